import type { Sign } from '../parts/signs.js';

export const sqliteSigns: readonly Sign[] = [
  { pattern: /SQLiteStudio|\bSQLite\b.{0,20} dump|Source Server Type\s*: SQLite/i, weight: 12, inComments: true },
  { pattern: /\bSQLite\b/i, weight: 3, inComments: true },
  // SQLite keeps a table's definition as it was typed, in whatever dialect, so the opening of `.dump` outweighs all.
  { pattern: /^\s*PRAGMA foreign_keys=OFF;\s*BEGIN TRANSACTION;/im, weight: 40 },
  { pattern: /^\s*PRAGMA\s+[\w.]+\s*[=(;]/im, weight: 12 },
  {
    pattern: /\bAUTOINCREMENT\b|\bWITHOUT ROWID\b|\bsqlite_(sequence|master|schema)\b|\bCREATE VIRTUAL TABLE\b/i,
    weight: 12,
  },
  { pattern: /\bINSERT OR (REPLACE|IGNORE)\b|\bCOLLATE NOCASE\b|\bRAISE\s*\(\s*(ABORT|FAIL|IGNORE)/i, weight: 10 },
  { pattern: /^\.(mode|headers|bail|read|open|print)\b/m, weight: 10 },
  { pattern: /^\s*BEGIN TRANSACTION;\s*(CREATE|DROP) TABLE/im, weight: 7 },
  { pattern: /\bDATETIME\s*\(\s*'|\bstrftime\s*\(|\bchar\(10\)\)[,)]/i, weight: 5 },
  { pattern: /\bCREATE TRIGGER\b[^;$]{0,300}\bBEGIN\s+(UPDATE|INSERT|DELETE|SELECT)\b/i, weight: 3 },
  { pattern: /\bINTEGER\s+(NOT NULL\s+)?PRIMARY KEY\b|\bVALUES\(|[(,]X'/, weight: 2 },
  { pattern: /\bTABLE IF (NOT )?EXISTS \[|\]\s+(INTEGER|TEXT|BLOB)\b/i, weight: 4 },
  { pattern: /\bTABLE\s+\[/i, weight: 2 },
];

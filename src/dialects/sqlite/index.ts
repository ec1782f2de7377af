import type { Cursor } from '../../sql/cursor.js';
import { plainSession, type Session, withSetting } from '../../sql/session.js';
import { Opening } from '../boundary.js';
import type { Boundary, Dialect } from '../dialect.js';
import { sqliteBookkeeping } from './bookkeeping.js';
import { sqlitePartialRestore } from './partial-restore.js';

/** A trigger ends at `; END ;` and nowhere else, so the END of a CASE cannot close it. */
class SqliteBoundary implements Boundary {
  private readonly trigger = new Opening(/^(EXPLAIN (QUERY PLAN )?)?CREATE (TEMP |TEMPORARY )?TRIGGER /);
  private afterDelimiter = false;
  private afterEnd = false;

  token(key: string): boolean {
    this.trigger.add(key);
    this.afterEnd = this.afterDelimiter && key === 'END';
    this.afterDelimiter = false;
    return false;
  }

  delimiter(): boolean {
    this.afterDelimiter = true;
    return !this.inBlock;
  }

  get inBlock(): boolean {
    return this.trigger.matches && !this.afterEnd;
  }
}

const SESSION_PRAGMAS =
  /^(foreign_keys|defer_foreign_keys|ignore_check_constraints|recursive_triggers|synchronous|encoding)$/;

function applyPragma(cursor: Cursor): Session | undefined {
  if (!cursor.accept('PRAGMA')) return undefined;
  const key = cursor.qualifiedName()?.at(-1)?.text.toLowerCase() ?? '';
  if (!cursor.acceptAny('=', '(')) return cursor.session;
  const scriptOnly = key === 'writable_schema';
  if (!scriptOnly && !SESSION_PRAGMAS.test(key)) return cursor.session;
  return withSetting(cursor.session, key, { value: cursor.peek().text, sql: `${cursor.source()};`, scriptOnly });
}

export const sqlite: Dialect = {
  name: 'sqlite',
  title: 'SQLite',
  aliases: ['sqlite3'],
  syntax: {
    identifierQuotes: ['""', '``', '[]'],
    lineComments: ['--'],
    blockComments: 'flat',
    wordCharacters: '$',
  },
  naming: { unquotedCase: 'kept', letterCase: 'ignored', qualifier: 'schema', defaultSchema: 'main' },
  initialSession: plainSession,
  boundary: () => new SqliteBoundary(),
  isDirective: (line) => /^(\.[a-z]|#)/i.test(line),
  applySetting: applyPragma,
  bookkeeping: sqliteBookkeeping,
  partialRestore: sqlitePartialRestore,
  catalogTables: /^sqlite_(sequence|master|schema|stat\d)$/i,
  transaction: { begin: 'BEGIN TRANSACTION;', commit: 'COMMIT;' },
  unorderedLoad: { before: 'PRAGMA foreign_keys = OFF;', after: 'PRAGMA foreign_keys = ON;' },
  closingLines: [
    { header: /^PRAGMA foreign_keys=OFF;\r?\nBEGIN TRANSACTION;/m, closing: /^(COMMIT|END)\b/im, text: 'COMMIT;' },
    { header: /^(\xef\xbb\xbf)?BEGIN TRANSACTION;\s*(CREATE|DROP) TABLE/, closing: /^COMMIT\b/im, text: 'COMMIT;' },
  ],
  signs: [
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
  ],
};

import type { Sign } from '../parts/signs.js';

export const mssqlSigns: readonly Sign[] = [
  { pattern: /Object:\s+\w+ \[.*Script Date:|Source Server Type\s*: SQL Server/i, weight: 12, inComments: true },
  { pattern: /^[ \t]*GO[ \t]*\r?$/im, weight: 12 },
  {
    pattern: /\bSET\s+(ANSI_NULLS|QUOTED_IDENTIFIER|NOCOUNT|IDENTITY_INSERT|DATEFORMAT|XACT_ABORT)\b|^:setvar\b/im,
    weight: 12,
  },
  {
    pattern: /\b(NON)?CLUSTERED\b|(?<!AS )\bIDENTITY\s*\(\s*\d+\s*,|\bUNIQUEIDENTIFIER\b|\bDATETIME2\b|\(MAX\)/i,
    weight: 8,
  },
  { pattern: /\[_\]\.\[_\]|\bdbo\.|\bGETDATE\(\)|\bOBJECT_ID\(|\bDECLARE\s+@/i, weight: 7 },
  { pattern: /\bINSERT\s+\[|\[_\]\s+\[_\]/i, weight: 5 },
  { pattern: /\b(BIG)?INT\s+(NOT NULL\s+|PRIMARY KEY\s+)?IDENTITY\b/i, weight: 7 },
  // No other dialect takes one INSERT after another without a semicolon.
  { pattern: /^\s*INSERT\b[^;]{0,2000}?\)\s*^\s*INSERT\b/im, weight: 9 },
  { pattern: /\bNVARCHAR\b|[(,]\s*N'/i, weight: 2 },
  { pattern: /\b(TABLE|INTO)\s+\[/i, weight: 1 },
];

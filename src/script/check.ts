import { recovering } from '../dialects/recovering.js';
import { type CheckOptions, SyntaxChecker } from './checker.js';
import { type DialectOptions, dialectOf } from './options.js';
import { piecesOfText } from './pass.js';
import type { SqlSyntaxError } from './syntax-error.js';

export interface CheckSyntaxOptions extends DialectOptions, CheckOptions {}

/**
 * Lists a script's syntax errors, at most one for each statement. PostgreSQL and Oracle have a full grammar.
 * In the other dialects it finds unclosed strings, comments, parentheses and blocks.
 */
export async function checkSyntax(sql: string, options: CheckSyntaxOptions = {}): Promise<SqlSyntaxError[]> {
  const dialect = recovering(dialectOf(sql, options));
  const checker = await SyntaxChecker.open(dialect, options);
  for (const located of piecesOfText(sql, dialect)) await checker.see(located);
  return checker.finish();
}

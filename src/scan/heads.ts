import type { CopyOptions } from '../sql/copy-options.js';
import type { Cursor } from '../sql/cursor.js';
import type { Description, RowsHead } from './statement.js';

/** T-SQL's `TOP (5)`, between a verb and its table. An INSERT into a table named top has no number there. */
export function skipTop(cursor: Cursor): void {
  if (!cursor.at('TOP', '(') || !(cursor.peek(2).kind === 'number' || cursor.peek(2).key.startsWith('@'))) return;
  cursor.next();
  cursor.skip();
  cursor.accept('PERCENT');
}

/**
 * Reads `INSERT … INTO name (columns)`, and leaves the cursor at what supplies the rows.
 * The role is `change` until the scanner finds literal rows.
 */
export function readInsertHead(cursor: Cursor): Description {
  const type = cursor.key === 'REPLACE' ? 'REPLACE' : 'INSERT';
  cursor.acceptAny('INSERT', 'REPLACE');
  skipTop(cursor);
  if (cursor.at('ALL', 'INTO')) return { type, role: 'change' };
  let conflict: RowsHead['conflict'] = type === 'REPLACE' ? 'replace' : undefined;
  while (cursor.acceptAny('LOW_PRIORITY', 'DELAYED', 'HIGH_PRIORITY'));
  const resolution = cursor.accept('OR') ? cursor.next().key : cursor.acceptAny('IGNORE');
  if (resolution === 'IGNORE') conflict = 'ignore';
  if (resolution === 'REPLACE') conflict = 'replace';
  cursor.accept('INTO');

  const tableName = cursor.qualifiedName();
  // MERGE has `INSERT VALUES (…)`, with no table of its own.
  const isNameless = tableName?.length === 1 && !tableName[0]!.quoted && /^values$/i.test(tableName[0]!.text);
  if (!tableName || isNameless) return { type, role: 'change' };
  if (cursor.accept('AS')) cursor.identifier();
  if (cursor.acceptAny('PARTITION', 'WITH')) cursor.skip();
  const isAlias =
    cursor.peek().kind === 'word' && !['VALUES', 'VALUE', 'SELECT', 'SET', 'DEFAULT'].includes(cursor.key);
  if (isAlias && ['(', 'VALUES'].includes(cursor.peek(1).key)) cursor.next();
  const columns = cursor.identifierList();
  if (cursor.accept('OVERRIDING')) cursor.index += 2;
  return { type, role: 'change', tableName, head: { form: 'values', columns, conflict } };
}

function readCopyOptions(cursor: Cursor): CopyOptions {
  const given: Partial<CopyOptions> = {};
  const argument = (): string => {
    cursor.accept('AS');
    return cursor.next().text;
  };
  while (!cursor.done) {
    const { key, text } = cursor.next();
    if (/^(csv|binary)$/i.test(text)) given.format = text.toLowerCase() === 'csv' ? 'csv' : 'binary';
    if (key === 'DELIMITER' || key === 'DELIMITERS') given.delimiter = argument();
    if (key === 'NULL' && (cursor.key === 'AS' || cursor.peek().kind === 'string')) given.nullText = argument();
    if (key === 'QUOTE' && (cursor.key === 'AS' || cursor.peek().kind === 'string')) given.quote = argument();
    if (key === 'ESCAPE') given.escape = argument();
    if (key === 'HEADER') given.header = !/^(false|off|0)$/i.test(cursor.peek().text);
  }
  const isCsv = given.format === 'csv';
  const defaults = {
    delimiter: isCsv ? ',' : '\t',
    nullText: isCsv ? '' : '\\N',
    quote: '"',
    escape: given.quote ?? '"',
  };
  return { format: 'text', header: false, ...defaults, ...given };
}

/** Reads what follows `COPY`. */
export function readCopyHead(cursor: Cursor): Description {
  const tableName = cursor.qualifiedName();
  const columns = cursor.identifierList();
  if (!tableName || !cursor.accept('FROM')) return { type: 'COPY', role: 'other' };
  if (!cursor.accept('STDIN')) return { type: 'COPY', role: 'change', tableName };
  return { type: 'COPY', role: 'rows', tableName, head: { form: 'copy', columns, copy: readCopyOptions(cursor) } };
}

/** Names the clause that follows an INSERT's last row. */
export function readTailClause(cursor: Cursor): 'none' | 'ignore' | 'upsert' | 'returning' | 'unreadable' {
  if (cursor.done) return 'none';
  if (cursor.key === 'RETURNING' || cursor.key === 'RETURN') return 'returning';
  if (cursor.key === 'AS') cursor.skipTo('ON');
  if (cursor.at('ON', 'DUPLICATE')) return 'upsert';
  if (!cursor.at('ON', 'CONFLICT') || !cursor.skipTo('DO')) return 'unreadable';
  return cursor.at('DO', 'NOTHING') ? 'ignore' : 'upsert';
}

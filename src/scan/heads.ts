import type { CopyOptions } from '../sql/copy-options.js';
import type { Cursor } from '../sql/cursor.js';
import { readInsertHead } from '../syntax/parser/insert-head.js';
import type { Description, RowsHead } from './statement.js';

/**
 * Describes `INSERT … INTO name (columns)`, and leaves the cursor at what supplies the rows.
 * The role is `change` until the scanner finds literal rows.
 */
export function describeInsertHead(cursor: Cursor): Description {
  const type = cursor.key === 'REPLACE' ? 'REPLACE' : 'INSERT';
  const head = readInsertHead(cursor)?.head;
  if (!head) return { type, role: 'change' };
  const { table, columns, modifiers } = head;
  let conflict: RowsHead['conflict'];
  if (type === 'REPLACE' || modifiers.includes('OR REPLACE')) conflict = 'replace';
  if (modifiers.includes('IGNORE') || modifiers.includes('OR IGNORE')) conflict = 'ignore';
  return { type, role: 'change', tableName: table, head: { form: 'values', columns, conflict } };
}

/** The places in a head at which columns can be added, as offsets in the head's code. */
export interface HeadLayout {
  /** The end of the table's name, or of its list of columns. */
  namesEnd: number;
  /** The parenthesis that closes the list of columns, if there is a list. */
  listEnd: number;
  /** The head says OVERRIDING already. */
  overrides: boolean;
  /** The head goes on with DEFAULT VALUES. */
  takesDefaults: boolean;
}

export function layoutOfHead(cursor: Cursor, form: RowsHead['form']): HeadLayout {
  const head = form === 'copy' ? undefined : readInsertHead(cursor)?.head;
  if (form === 'copy') cursor.skipTo('FROM');
  const listEnd = cursor.tokensSince(0).findLast(({ key }) => key === ')')?.start ?? 0;
  return {
    namesEnd: cursor.offset,
    listEnd,
    overrides: head?.overriding !== undefined,
    takesDefaults: cursor.key === 'DEFAULT',
  };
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

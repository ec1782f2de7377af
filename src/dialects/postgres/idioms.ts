import type { Cursor } from '../../sql/cursor.js';
import { parseNameInString } from '../../sql/names.js';
import type { Bookkeeping, Declaration } from '../parts/idioms.js';

export function postgresBookkeeping(cursor: Cursor): Bookkeeping | undefined {
  if (!cursor.accept('SELECT')) return undefined;
  cursor.accept('PG_CATALOG', '.');
  if (!cursor.accept('SETVAL', '(')) return undefined;
  cursor.accept('PG_CATALOG', '.');
  const byColumn = cursor.accept('PG_GET_SERIAL_SEQUENCE', '(');
  if (cursor.peek().kind !== 'string') return undefined;
  const name = parseNameInString(cursor.peek().text);
  return byColumn ? { role: 'counter', table: name } : { role: 'counter', object: name };
}

/** Reads the counter that `SELECT setval('s', 40, true)` sets. */
export function postgresDeclaration(cursor: Cursor): Declaration | undefined {
  if (!cursor.skipTo('SETVAL') || !cursor.accept('SETVAL', '(') || !cursor.skipTo(',')) return undefined;
  cursor.next();
  const digits = `${cursor.acceptAny('-') ?? ''}${cursor.next().text}`;
  return /^-?\d+$/.test(digits)
    ? { kind: 'counter', value: BigInt(digits), isUsed: !/^f/i.test(cursor.peek(1).text) }
    : undefined;
}

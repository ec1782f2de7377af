import type { Cursor } from '../../sql/cursor.js';
import { decimal, float, integer, moment, plain, type TypeRule, typeRules, varying } from '../../sql/types.js';
import type { Declaration, Reading } from '../reading.js';

/** SQLite's rules of affinity, in its order. What it calls numeric holds whatever it is given. */
function affinity(name: string): TypeRule {
  if (name.includes('int')) return integer(8);
  if (/char|clob|text/.test(name)) return varying('text');
  return /real|floa|doub/.test(name) ? float(8) : plain('any');
}

/** `INSERT INTO sqlite_sequence VALUES('t', 9)` */
function counterRow(cursor: Cursor): Declaration | undefined {
  if (cursor.peek(2).text !== 'sqlite_sequence' || !cursor.skipTo('VALUES')) return undefined;
  const digits = cursor.peek(4).text;
  return /^\d+$/.test(digits) ? { kind: 'counter', value: BigInt(digits), isUsed: true } : undefined;
}

export const sqliteReading: Reading = {
  types: typeRules({
    'boolean, bool, bit': plain('boolean'),
    'numeric, decimal, dec, number, money': decimal(),
    date: plain('date'),
    'datetime, timestamp': moment('timestamp', 6),
    'json, uuid, guid, time': plain('any'),
  }),
  unknownType: affinity,
  declaration: counterRow,
  rowIdType: 'integer',
  looseTypes: true,
  implicitlySkips: ['generated'],
  nullTakesIdentity: true,
  clientFoldsCrlf: true,
  allowsUngrouped: true,
  integerDivision: true,
  dates: () => ({ order: 'ymd', pivot: 70 }),
};

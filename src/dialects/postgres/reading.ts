import type { Cursor } from '../../sql/cursor.js';
import { decimal, float, integer, moment, padded, plain, typeRules, varying } from '../../sql/types.js';
import type { Declaration, Reading } from '../reading.js';

/** `SELECT setval('s', 40, true)` */
function sequenceValue(cursor: Cursor): Declaration | undefined {
  if (!cursor.skipTo('SETVAL') || !cursor.accept('SETVAL', '(') || !cursor.skipTo(',')) return undefined;
  cursor.next();
  const digits = `${cursor.acceptAny('-') ?? ''}${cursor.next().text}`;
  return /^-?\d+$/.test(digits)
    ? { kind: 'counter', value: BigInt(digits), isUsed: !/^f/i.test(cursor.peek(1).text) }
    : undefined;
}

export const postgresReading: Reading = {
  types: typeRules({
    'smallint, int2, smallserial, serial2': integer(2),
    'integer, int, int4, serial, serial4': integer(4),
    'bigint, int8, bigserial, serial8, oid': integer(8),
    'numeric, decimal, dec': decimal(),
    money: plain('decimal', { precision: 19, scale: 2 }),
    'real, float4': float(4),
    'double precision, float8': float(8),
    float: ([precision = 53]) => ({ kind: 'float', bytes: precision > 24 ? 8 : 4 }),
    'boolean, bool': plain('boolean'),
    bit: padded('bits'),
    'bit varying, varbit': varying('bits'),
    'character, char, nchar': padded('text'),
    'character varying, varchar, char varying, text, citext, name, bpchar': varying('text'),
    bytea: plain('binary'),
    date: plain('date'),
    'time, time without time zone': moment('time', 6),
    'timetz, time with time zone': moment('time', 6, { withZone: true }),
    'timestamp, timestamp without time zone': moment('timestamp', 6),
    'timestamptz, timestamp with time zone': moment('timestamp', 6, { withZone: true }),
    interval: plain('interval'),
    json: plain('json', { keepsText: true }),
    jsonb: plain('json'),
    uuid: plain('uuid'),
    xml: plain('xml'),
  }),
  declaration: sequenceValue,
  serialTypes: /serial/,
  implicitlySkips: [],
  allowsShortRows: true,
  nationalIsPadded: true,
  binaryInText: 'prefixed',
  integerDivision: true,
  dates: (session) => ({
    order: /dmy|euro/i.test(session.settings.get('datestyle')?.value ?? '') ? 'dmy' : 'mdy',
    pivot: 70,
  }),
};

import type { Cursor } from '../../sql/cursor.js';
import { parseNameInString } from '../../sql/names.js';
import { float, moment, padded, plain, type TypeRule, typeRules, varying } from '../../sql/types.js';
import type { Declaration, Reading } from '../reading.js';

const number: TypeRule = ([precision, scale = 0]) => {
  if (precision === undefined) return { kind: 'decimal' };
  if (scale !== 0 || precision > 18) {
    return { kind: 'decimal', precision: Math.max(precision - Math.min(scale, 0), scale), scale: Math.max(scale, 0) };
  }
  return { kind: 'integer', bytes: precision <= 4 ? 2 : precision <= 9 ? 4 : 8, precision };
};

const SEQUENCE = String.raw`(?<![\w$#."])(?<sequence>[\w$#."]+)\."?nextval"?`;
const NEW_COLUMN = String.raw`:new\."?(?<column>[\w$#]+)"?`;
const NUMBERINGS = [`${SEQUENCE}\\s+INTO\\s+${NEW_COLUMN}`, `${NEW_COLUMN}\\s*:=\\s*${SEQUENCE}\\s*;`].map(
  (source) => new RegExp(source, 'i'),
);

/** Before there were identity columns, a trigger gave each new row a sequence's next value. */
function numberingTrigger(cursor: Cursor): Declaration | undefined {
  if (!cursor.skipTo('TRIGGER') || !cursor.skipTo('BEFORE') || !cursor.accept('BEFORE', 'INSERT')) return undefined;
  const body = cursor.source(cursor.offset);
  const { column, sequence } = NUMBERINGS.map((pattern) => pattern.exec(body)?.groups).find(Boolean) ?? {};
  return column && sequence ? { kind: 'identity', column, sequence: parseNameInString(sequence) } : undefined;
}

export const oracleReading: Reading = {
  types: typeRules({
    number,
    'decimal, dec, numeric, integer, int, smallint': ([precision = 38, scale = 0]) => number([precision, scale]),
    // FLOAT is a NUMBER with a binary limit on its digits, and holds more of them than a double.
    'float, real, double precision': plain('decimal'),
    binary_float: float(4),
    binary_double: float(8),
    boolean: plain('boolean'),
    'char, character, nchar': padded('text'),
    'varchar2, nvarchar2, varchar, character varying, clob, nclob, long, rowid, urowid': varying('text'),
    'raw, blob, long raw': varying('binary'),
    date: moment('timestamp', 0),
    timestamp: moment('timestamp', 6),
    'timestamp with time zone, timestamp with local time zone': moment('timestamp', 6, { withZone: true }),
    interval: plain('interval'),
    json: plain('json'),
    xmltype: plain('xml'),
  }),
  declaration: numberingTrigger,
  implicitlySkips: ['generated'],
  nullTakesIdentity: true,
  emptyIsNull: true,
  allowsDecimalComma: true,
  binaryInText: 'bare',
  dates: (session) => ({ order: 'dmy', pivot: 50, format: session.settings.get('nls_date_format')?.value }),
};

import type { TypeRule } from '../../sql/types.js';
import { float, padded, plain, temporal, typeRules, varying } from '../../sql/types.js';
import type { SourceTypes } from '../parts/types.js';

const number: TypeRule = ([precision, scale = 0]) => {
  if (precision === undefined) return { kind: 'decimal' };
  if (scale !== 0 || precision > 18) {
    return { kind: 'decimal', precision: Math.max(precision - Math.min(scale, 0), scale), scale: Math.max(scale, 0) };
  }
  return { kind: 'integer', bytes: precision <= 4 ? 2 : precision <= 9 ? 4 : 8, precision };
};

export const oracleTypes: SourceTypes = {
  rules: typeRules({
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
    date: temporal('timestamp', 0),
    timestamp: temporal('timestamp', 6),
    'timestamp with time zone, timestamp with local time zone': temporal('timestamp', 6, { withZone: true }),
    interval: plain('interval'),
    json: plain('json'),
    xmltype: plain('xml'),
  }),
  limits: { rowid: { kind: 'other' }, urowid: { kind: 'other' } },
  byteTypes: /^(var)?char(?!.*\bchar\s*\))/i,
};

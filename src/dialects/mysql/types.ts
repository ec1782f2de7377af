import { decimal, float, integer, padded, plain, temporal, typeRules, varying } from '../../sql/types.js';
import type { SourceTypes } from '../parts/types.js';

export const mysqlTypes: SourceTypes = {
  rules: typeRules({
    'tinyint, int1': ([width]) => ({ kind: 'integer', bytes: 1, isFlag: width === 1 }),
    'bool, boolean': plain('integer', { bytes: 1, isFlag: true }),
    'smallint, int2, year': integer(2),
    'mediumint, int3': integer(3),
    'int, integer, int4': integer(4),
    'bigint, int8': integer(8),
    serial: integer(8, true),
    'decimal, dec, numeric, fixed': decimal(10),
    float: ([precision = 0, scale]) => ({ kind: 'float', bytes: scale === undefined && precision > 24 ? 8 : 4 }),
    'double, double precision, real, float8': float(8),
    bit: ([length = 1]) => (length === 1 ? { kind: 'boolean' } : { kind: 'bits', length, fixed: true }),
    // The server takes the padding off again when a value is read.
    'char, character, nchar, national char': varying('text', 1),
    'varchar, character varying, nvarchar, national varchar': varying('text'),
    'tinytext, text, mediumtext, longtext, long, long varchar': plain('text'),
    binary: padded('binary'),
    varbinary: varying('binary'),
    'tinyblob, blob, mediumblob, longblob, long varbinary, vector': plain('binary'),
    'geometry, point, linestring, polygon, multipoint, multilinestring, multipolygon, geometrycollection, geomcollection':
      plain('binary', { isSpatial: true }),
    date: plain('date'),
    time: temporal('time', 0, { isDuration: true }),
    'datetime, timestamp': temporal('timestamp', 0),
    json: plain('json'),
    uuid: plain('uuid'),
    'inet4, inet6': plain('text', { length: 45 }),
    enum: plain('enum'),
    set: plain('set'),
  }),
  serialTypes: /^serial$/,
  modifyRedefines: true,
  limits: {
    tinytext: { length: 255 },
    tinyblob: { length: 255 },
    year: { range: [1901n, 2155n] },
    inet4: { kind: 'ipv4' },
    inet6: { kind: 'ipv6' },
    vector: { kind: 'other' },
  },
  byteTypes: /^tinytext/i,
};

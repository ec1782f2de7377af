import { Cursor } from '../../sql/cursor.js';
import { decimal, float, integer, moment, padded, plain, typeRules, varying } from '../../sql/types.js';
import type { Declaration, Reading } from '../reading.js';
import { extendedProperty, mssql } from './index.js';

/** `sp_addtype name, 'varchar(11)', 'NOT NULL'` */
function aliasType(cursor: Cursor): Declaration {
  const definition = new Cursor(Buffer.from(cursor.peek(2).text), mssql.syntax, mssql.initialSession);
  return { kind: 'type', name: cursor.peek().text, definition, nullable: !/not/i.test(cursor.peek(4).text) };
}

function declaration(cursor: Cursor): Declaration | undefined {
  if (cursor.accept('DBCC', 'CHECKIDENT', '(')) {
    const digits = cursor.skipTo('RESEED') ? cursor.peek(2).text : '';
    return /^\d+$/.test(digits) ? { kind: 'counter', value: BigInt(digits), isUsed: true } : undefined;
  }
  const property = extendedProperty(cursor);
  if (!property) return cursor.tokensSince(0).at(-1)?.key === 'SP_ADDTYPE' ? aliasType(cursor) : undefined;
  const isDescription = property.name === 'MS_Description' && /^(COLUMN)?$/i.test(property.level2type ?? '');
  return isDescription ? { kind: 'comment', column: property.level2name, text: property.value ?? '' } : undefined;
}

export const mssqlReading: Reading = {
  types: typeRules({
    bit: plain('boolean'),
    tinyint: integer(1, true),
    smallint: integer(2),
    'int, integer': integer(4),
    bigint: integer(8),
    'decimal, dec, numeric': decimal(18),
    money: plain('decimal', { precision: 19, scale: 4 }),
    smallmoney: plain('decimal', { precision: 10, scale: 4 }),
    real: float(4),
    'double precision': float(8),
    float: ([precision = 53]) => ({ kind: 'float', bytes: precision > 24 ? 8 : 4 }),
    'char, character, nchar': padded('text'),
    'varchar, nvarchar, character varying, text, ntext': varying('text'),
    sysname: plain('text', { length: 128 }),
    binary: padded('binary'),
    'varbinary, image': varying('binary'),
    'timestamp, rowversion': plain('binary', { length: 8 }),
    date: plain('date'),
    time: moment('time', 7),
    smalldatetime: moment('timestamp', 0),
    datetime: moment('timestamp', 3),
    datetime2: moment('timestamp', 7),
    datetimeoffset: moment('timestamp', 7, { withZone: true }),
    uniqueidentifier: plain('uuid'),
    xml: plain('xml'),
    json: plain('json'),
    'sql_variant, hierarchyid, geography, geometry': plain('any'),
  }),
  declaration,
  implicitlySkips: ['generated', 'identity'],
  emptyIsZero: { day: '1900-01-01' },
  plusJoinsText: true,
  convertsTypeFirst: true,
  hasTransactSelect: true,
  hasBinaryDates: true,
  ignoresCase: true,
  integerDivision: true,
  likeHasClasses: true,
  dates(session) {
    const format = session.settings.get('dateformat')?.value.toLowerCase();
    return { order: format === 'dmy' || format === 'ymd' ? format : 'mdy', pivot: 50 };
  },
};

import type { ColumnType } from '../../sql/types.js';
import { words } from '../../syntax/printer/expressions.js';
import type { ColumnUse, TargetType } from '../parts/target.js';
import { AS_TEXT, boundedDecimal, secondsOf } from '../parts/target-types.js';
import { LONG_TEXT, MAX_KEY_BYTES } from './fit.js';
import { mysqlPrinter } from './printer.js';

const INTEGERS = ['tinyint', 'smallint', 'mediumint', 'int'];
const MAX_VARCHAR = 16_383;

/** CHAR would drop trailing spaces, so all text is of varying length. */
function textType(length: number | undefined, use: ColumnUse): TargetType {
  const varchar = (size: number): TargetType => ({
    sql: `varchar(${size})`,
    family: 'text',
    keyBytes: size * 4,
    isInRow: true,
  });
  const maxKey = MAX_KEY_BYTES / 4;
  if (length && length <= (use.inKey ? maxKey : MAX_VARCHAR)) return varchar(length);
  if (!use.inKey || use.length > maxKey) return LONG_TEXT;
  return {
    ...varchar(Math.max(255, use.length)),
    loss: 'a key needs a length; this one holds every value in the dump',
  };
}

function binaryType(length: number | undefined, use: ColumnUse): TargetType {
  const size = length ?? (use.inKey ? Math.max(255, use.length) : Number.POSITIVE_INFINITY);
  if (size > MAX_KEY_BYTES) return { sql: 'longblob', family: 'binary', keyBytes: Number.POSITIVE_INFINITY };
  return { sql: `varbinary(${size})`, family: 'binary', keyBytes: size };
}

export function mysqlTypeFor(type: ColumnType, use: ColumnUse): TargetType {
  const { kind, length, values = [] } = type;
  const asText = { ...textType(undefined, use), loss: AS_TEXT };
  switch (kind) {
    case 'integer':
      return {
        sql: words(INTEGERS[(type.bytes ?? 8) - 1] ?? 'bigint', type.unsigned && 'unsigned'),
        family: 'integer',
      };
    case 'decimal':
      return boundedDecimal(type, use, 65, 30) ?? asText;
    case 'float':
      return { sql: 'double', family: 'number' };
    case 'boolean':
      return { sql: 'tinyint(1)', family: 'boolean' };
    case 'bits':
      return type.fixed && length && length <= 64
        ? { sql: `bit(${length})`, family: 'integer', adapt: 'bits' }
        : asText;
    case 'text':
      return textType(length, use);
    case 'binary':
      return binaryType(length, use);
    case 'date':
      return { sql: 'date', family: 'datetime' };
    case 'time':
    case 'timestamp': {
      if (kind === 'time' && type.withZone) return asText;
      const { digits, loss } = secondsOf(type, use, 6);
      const sql = `${kind === 'time' ? 'time' : 'datetime'}${digits > 0 ? `(${digits})` : ''}`;
      return {
        sql,
        family: 'datetime',
        loss: loss ?? (type.withZone ? 'its times are in UTC, without a zone' : undefined),
        adapt: type.withZone ? 'utc' : undefined,
        secondDigits: kind === 'timestamp' ? digits : undefined,
      };
    }
    case 'json':
      return type.keepsText ? LONG_TEXT : { sql: 'json', family: 'other', keyBytes: Number.NaN, isJson: true };
    case 'uuid':
      return { sql: 'char(36)', family: 'text', keyBytes: 144 };
    case 'enum':
      if (values.length === 0 || values.some((value) => value.endsWith(' ') || value.length > 255))
        return textType(undefined, use);
      return { sql: `enum(${values.map(mysqlPrinter.text).join(', ')})`, family: 'text', isEnum: true };
    case 'xml':
    case 'set':
      return textType(undefined, use);
    default:
      return asText;
  }
}

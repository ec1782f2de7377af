import type { ColumnType } from '../../sql/types.js';
import type { ColumnUse, TargetType } from '../parts/target.js';
import { AS_TEXT, boundedDecimal, secondsOf, signedBytes } from '../parts/target-types.js';

const MAX_KEY_CHARACTERS = 450;
const LARGE = Number.POSITIVE_INFINITY;

/** SQL Server counts a length in UTF-16 units, of which a character outside the basic plane takes two. */
function textType(declared: number | undefined, use: ColumnUse): TargetType {
  const length = declared && Math.max(declared, Math.min(declared * 2, use.length));
  // The usual collations would take keys that differ only by case for duplicates.
  const collation = use.inKey ? ' COLLATE Latin1_General_100_BIN2' : '';
  if (length && length <= 4000) return { sql: `nvarchar(${length})${collation}`, family: 'text' };
  if (!use.inKey || use.length > MAX_KEY_CHARACTERS) return { sql: 'nvarchar(max)', family: 'text', keyBytes: LARGE };
  const loss = 'a key needs a length; this one holds every value in the dump';
  return { sql: `nvarchar(${MAX_KEY_CHARACTERS})${collation}`, family: 'text', loss };
}

export function mssqlTypeFor(type: ColumnType, use: ColumnUse): TargetType {
  const { kind, length } = type;
  const asText = { ...textType(undefined, use), loss: AS_TEXT };
  switch (kind) {
    case 'integer': {
      const bytes = signedBytes(type);
      if (bytes > 8) return { sql: 'decimal(20,0)', family: 'number' };
      if (type.bytes === 1 && type.unsigned) return { sql: 'tinyint', family: 'integer' };
      return { sql: bytes <= 2 ? 'smallint' : bytes <= 4 ? 'int' : 'bigint', family: 'integer' };
    }
    case 'decimal':
      return boundedDecimal(type, use, 38, 38) ?? asText;
    case 'float':
      return { sql: type.bytes === 4 ? 'real' : 'float', family: 'number' };
    case 'boolean':
      return { sql: 'bit', family: 'boolean' };
    case 'bits':
      return type.fixed && length && length < 64 ? { sql: 'bigint', family: 'integer', adapt: 'bits' } : asText;
    case 'text':
      return textType(length, use);
    case 'binary': {
      const size = length ?? (use.inKey && use.length <= 900 ? 900 : LARGE);
      return size <= 8000
        ? { sql: `varbinary(${size})`, family: 'binary' }
        : { sql: 'varbinary(max)', family: 'binary', keyBytes: LARGE };
    }
    case 'date':
      return { sql: 'date', family: 'datetime' };
    case 'time':
    case 'timestamp': {
      if (kind === 'time' && type.withZone) return asText;
      const { digits, loss } = secondsOf(type, use, 7);
      if (type.withZone) return { sql: `datetimeoffset(${digits})`, family: 'datetime', loss, adapt: 'utc' };
      return { sql: `${kind === 'time' ? 'time' : 'datetime2'}(${digits})`, family: 'datetime', loss };
    }
    case 'uuid':
      return { sql: 'uniqueidentifier', family: 'other' };
    case 'enum':
      return textType(Math.max(1, ...(type.values ?? []).map((value) => value.length)), use);
    case 'json':
    case 'xml':
    case 'set':
      return textType(undefined, use);
    default:
      return asText;
  }
}

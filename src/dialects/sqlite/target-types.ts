import type { ColumnType } from '../../sql/types.js';
import type { ColumnUse, TargetType } from '../parts/target.js';
import { AS_TEXT } from '../parts/target-types.js';

const TEXT: TargetType = { sql: 'TEXT', family: 'text' };
/** A numeric column stores a 64-bit integer or a double, so longer numbers would be rounded. */
const LONG_NUMBER: TargetType = {
  ...TEXT,
  loss: 'its numbers have more digits than SQLite keeps, and are kept as text',
};

export function sqliteTypeFor(type: ColumnType, use: ColumnUse): TargetType {
  const { kind, length, precision, scale = 0 } = type;
  switch (kind) {
    case 'integer':
      return type.unsigned && use.digits > 18 ? LONG_NUMBER : { sql: 'INTEGER', family: 'integer' };
    case 'decimal':
      if (use.hasFraction ? use.digits + use.scale > 15 : use.digits > 18) return LONG_NUMBER;
      return { sql: precision === undefined ? 'NUMERIC' : `NUMERIC(${precision},${scale})`, family: 'number' };
    case 'float':
      return { sql: 'REAL', family: 'number' };
    case 'boolean':
      return { sql: 'BOOLEAN', family: 'boolean' };
    case 'bits':
      return type.fixed && length && length < 64 ? { sql: 'INTEGER', family: 'integer', adapt: 'bits' } : TEXT;
    case 'text':
      return length ? { sql: `VARCHAR(${length})`, family: 'text' } : TEXT;
    case 'binary':
      return { sql: 'BLOB', family: 'binary' };
    case 'date':
      return { sql: 'DATE', family: 'datetime' };
    case 'timestamp':
      // SQLite's date functions do not read a zone of hours alone, and text in one zone sorts by time.
      if (type.withZone)
        return { sql: 'DATETIME', family: 'datetime', adapt: 'utc', loss: 'its times are in UTC, without a zone' };
      return { sql: 'DATETIME', family: 'datetime' };
    case 'array':
    case 'other':
      return { ...TEXT, loss: AS_TEXT };
    default:
      return TEXT;
  }
}

import type { ColumnType } from '../../sql/types.js';
import { quoted, textNode } from '../../syntax/build.js';
import type { ColumnUse, TargetType } from '../parts/target.js';
import { AS_TEXT, secondsOf, signedBytes } from '../parts/target-types.js';
import { postgresPrinter } from './printer.js';

/** Types that every server has, and that no other dialect knows. */
const OWN_TYPES =
  /^(inet|cidr|macaddr8?|tsvector|tsquery|point|line|lseg|box|path|polygon|circle|(int4|int8|num|ts|tstz|date)(multi)?range|pg_lsn)$/;
export const LARGEST: Record<string, bigint> = {
  smallint: 2n ** 15n - 1n,
  integer: 2n ** 31n - 1n,
  bigint: 2n ** 63n - 1n,
};
const MAX_VARCHAR = 10_485_760;

function dateTimeType(type: ColumnType, use: ColumnUse): TargetType {
  const { digits, loss } = secondsOf(type, use, 6);
  const name = `${type.kind}${type.withZone ? 'tz' : ''}`;
  return { sql: digits === 6 || digits === 0 ? name : `${name}(${digits})`, family: 'datetime', loss };
}

export function postgresTypeFor(type: ColumnType, use: ColumnUse, quote: (name: string) => string): TargetType {
  const { kind, length, precision, scale = 0 } = type;
  switch (kind) {
    case 'integer': {
      const bytes = signedBytes(type);
      if (bytes > 8) return { sql: 'numeric(20,0)', family: 'number' };
      return { sql: bytes <= 2 ? 'smallint' : bytes <= 4 ? 'integer' : 'bigint', family: 'integer' };
    }
    case 'decimal':
      return {
        sql: precision === undefined || use.hasNonFinite ? 'numeric' : `numeric(${precision},${scale})`,
        family: 'number',
      };
    case 'float':
      return { sql: type.bytes === 4 ? 'real' : 'double precision', family: 'number' };
    case 'boolean':
      return { sql: 'boolean', family: 'boolean' };
    case 'bits':
      return { sql: `bit${type.fixed ? '' : ' varying'}${length === undefined ? '' : `(${length})`}`, family: 'other' };
    case 'text':
      if (!length || length > MAX_VARCHAR) return { sql: 'text', family: 'text' };
      return { sql: `${type.fixed ? 'char' : 'varchar'}(${length})`, family: 'text' };
    case 'binary':
      return { sql: 'bytea', family: 'binary' };
    case 'date':
      return { sql: 'date', family: 'datetime' };
    case 'time':
    case 'timestamp':
      return dateTimeType(type, use);
    case 'json':
      // jsonb reorders keys, which matters only where the source kept them as written.
      return { sql: type.keepsText ? 'json' : 'jsonb', family: 'other', isJson: true, isUnordered: type.keepsText };
    case 'interval':
    case 'uuid':
      return { sql: kind, family: 'other' };
    case 'xml':
      return use.isNative ? { sql: 'xml', family: 'other', isUnordered: true } : { sql: 'text', family: 'text' };
    case 'enum': {
      if (!use.isNative) return { sql: 'text', family: 'text' };
      const definition = `${postgresPrinter.statement({ kind: 'create enum', name: [quoted(type.name)], labels: (type.values ?? []).map(textNode) })};`;
      return { sql: quote(type.name), family: 'other', definition, isEnum: true };
    }
    case 'array': {
      const element = postgresTypeFor(type.element!, use, quote);
      return {
        ...element,
        sql: `${element.sql}[]`,
        family: 'other',
        isEnum: undefined,
        isJson: undefined,
        isUnordered: undefined,
      };
    }
    case 'other':
      if (use.isNative && OWN_TYPES.test(type.name))
        return { sql: type.name, family: 'other', isUnordered: ['point', 'polygon'].includes(type.name) };
      return { sql: 'text', family: 'text', loss: AS_TEXT };
    default:
      return { sql: 'text', family: 'text' };
  }
}

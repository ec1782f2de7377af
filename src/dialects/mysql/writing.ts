import { formatText } from '../../sql/notation.js';
import type { ColumnType } from '../../sql/types.js';
import {
  AS_TEXT,
  boundedDecimal,
  checkClause,
  createTableSql,
  foreignKeyClause,
  insertHead,
  partList,
  secondsOf,
  words,
} from '../ddl.js';
import { literalsOf } from '../literals.js';
import type { ColumnUse, TargetColumn, TargetIndex, TargetTable, TargetType, Writing } from '../writing.js';
import { fitToMysql, LONG_TEXT, MAX_KEY_BYTES } from './fit.js';
import { mysql } from './index.js';

const literals = literalsOf(mysql);
const text = (value: string): string => formatText(value, literals);

const INTEGERS = ['tinyint', 'smallint', 'mediumint', 'int'];
const MAX_VARCHAR = 16_383;

/** CHAR would drop trailing spaces, so all text is of varying length. */
function textType(length: number | undefined, use: ColumnUse): TargetType {
  const varchar = (size: number): TargetType => ({ sql: `varchar(${size})`, family: 'text', keyBytes: size * 4 });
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

function typeOf(type: ColumnType, use: ColumnUse): TargetType {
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
      return { sql: 'date', family: 'moment' };
    case 'time':
    case 'timestamp': {
      if (kind === 'time' && type.withZone) return asText;
      const { digits, loss } = secondsOf(type, use, 6);
      const sql = `${kind === 'time' ? 'time' : 'datetime'}${digits > 0 ? `(${digits})` : ''}`;
      return {
        sql,
        family: 'moment',
        loss: loss ?? (type.withZone ? 'its times are in UTC, without a zone' : undefined),
        adapt: type.withZone ? 'utc' : undefined,
      };
    }
    case 'json':
      return type.keepsText ? LONG_TEXT : { sql: 'json', family: 'other', keyBytes: Number.NaN };
    case 'uuid':
      return { sql: 'char(36)', family: 'text', keyBytes: 144 };
    case 'enum':
      if (values.length === 0 || values.some((value) => value.endsWith(' ') || value.length > 255))
        return textType(undefined, use);
      return { sql: `enum(${values.map(text).join(', ')})`, family: 'text', isEnum: true };
    case 'xml':
    case 'set':
      return textType(undefined, use);
    default:
      return asText;
  }
}

/** Only the time and plain values of short types may stand without parentheses. */
function defaultSql(value: string, { sql, keyBytes = 0 }: TargetType): string {
  if (value === 'CURRENT_TIMESTAMP' && sql.startsWith('datetime')) return sql.replace('datetime', value);
  const isLiteral = /^(-?[\d.]+(e[+-]?\d+)?|X?'([^']|'')*')$/i.test(value);
  return isLiteral && Number.isFinite(keyBytes) ? value : `(${value})`;
}

function columnSql({
  name,
  type,
  nullable,
  default: value,
  onUpdate,
  identity,
  generated,
  comment,
}: TargetColumn): string {
  return words(
    name,
    type.sql,
    generated && `GENERATED ALWAYS AS (${generated.sql}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
    !nullable && !generated && 'NOT NULL',
    value !== undefined && `DEFAULT ${defaultSql(value, type)}`,
    onUpdate && `ON UPDATE ${defaultSql(onUpdate, type)}`,
    identity && 'AUTO_INCREMENT',
    comment && `COMMENT ${text(comment)}`,
  );
}

function indexSql(index: TargetIndex): string {
  const kind = index.role === 'primary' ? 'PRIMARY KEY' : `${index.role === 'index' ? '' : 'UNIQUE '}KEY ${index.name}`;
  return `${kind} (${partList(index)})`;
}

// Keys that differ only by case, accent or trailing spaces must stay distinct, and each server has its own name for that.
const EXACT_TEXT =
  'DEFAULT CHARSET=utf8mb4 /*!80017 COLLATE=utf8mb4_0900_bin */ /*M!100202 COLLATE=utf8mb4_nopad_bin */';

function createTable(table: TargetTable): string[] {
  const elements = [...table.columns.map(columnSql), ...table.indexes.map(indexSql), ...table.checks.map(checkClause)];
  return [
    `${words(createTableSql(table, elements), 'ENGINE=InnoDB', EXACT_TEXT, table.comment && `COMMENT=${text(table.comment)}`)};`,
  ];
}

export const mysqlWriting: Writing = {
  dialect: mysql,
  literals,
  names: {
    maxBytes: 64,
    ignoresCase: true,
    hasSchemas: false,
    indexesAreGlobal: false,
    forbidden: /^primary$| $|[\u{10000}-\u{10ffff}]/iu,
  },
  can: { conditionsAsValues: true, onUpdate: true, limit: true },
  holds: { badDates: 'none', nonFinite: 'none' },
  hasPacketLimit: true,
  type: typeOf,
  casts: { integer: 'signed', number: 'decimal(65,10)', text: 'char', date: 'date', moment: 'datetime' },
  functions: {
    now: 'CURRENT_TIMESTAMP',
    today: 'CURRENT_DATE',
    clock: 'CURRENT_TIME',
    uuid: 'uuid()',
    length: 'char_length($1)',
    bytes: 'length($1)',
    substring: 'substring($*)',
    position: 'instr($1, $2)',
    left: 'left($1, $2)',
    right: 'right($1, $2)',
    ceiling: 'ceiling($1)',
    floor: 'floor($1)',
    round: 'round($1, $2)',
    year: 'year($1)',
    month: 'month($1)',
    day: 'day($1)',
    date: 'date($1)',
    greatest: 'greatest($*)',
    least: 'least($*)',
    join: 'group_concat($1 SEPARATOR $2)',
    divide: '($1 DIV $2)',
    matches: '($1 REGEXP $2)',
  },
  fit: fitToMysql,

  header: [
    'SET NAMES utf8mb4;',
    "SET @old_sql_mode = @@sql_mode, sql_mode = 'NO_AUTO_VALUE_ON_ZERO,STRICT_ALL_TABLES';",
    'SET @old_foreign_key_checks = @@foreign_key_checks, foreign_key_checks = 0;',
    '/*M!100201 SET check_constraint_checks = 0 */;',
  ].join('\n'),
  footer:
    'SET foreign_key_checks = @old_foreign_key_checks, sql_mode = @old_sql_mode;\n/*M!100201 SET check_constraint_checks = 1 */;',
  terminator: ';',
  createTable,
  finishTable: () => [],
  setCounters: ({ name, columns }) =>
    columns.flatMap(({ identity }) =>
      identity && identity.next > 1n ? [`ALTER TABLE ${name} AUTO_INCREMENT = ${identity.next};`] : [],
    ),
  linkTable: ({ name, foreignKeys }) =>
    foreignKeys.map((key) => `ALTER TABLE ${name} ADD ${foreignKeyClause(key, false)};`),
  createView: (name, columns, query) => `${words('CREATE VIEW', name, columns, 'AS', query)};`,
  insert(table, columns, conflict) {
    // INSERT IGNORE would also let wrong values in.
    const keep = conflict?.key.slice(0, 1).map(({ name }) => `${name} = ${name}`);
    const assignments = conflict?.action === 'update' ? conflict.assignments : keep;
    return [
      insertHead(table, columns),
      `${assignments ? ` ON DUPLICATE KEY UPDATE ${assignments.join(', ')}` : ''};\n`,
    ];
  },
  newValue: (column) => `VALUES(${column})`,
};

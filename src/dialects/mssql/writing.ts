import { formatText } from '../../sql/notation.js';
import type { ColumnType } from '../../sql/types.js';
import {
  AS_TEXT,
  boundedDecimal,
  checkClause,
  createIndexSql,
  createTableSql,
  foreignKeyClause,
  insertHead,
  isConstraint,
  keyClause,
  nameList,
  secondsOf,
  signedBytes,
  words,
} from '../ddl.js';
import { literalsOf } from '../literals.js';
import type { ColumnUse, Conflict, TargetColumn, TargetTable, TargetType, Writing } from '../writing.js';
import { fitToMssql } from './fit.js';
import { mssql } from './index.js';

const literals = literalsOf(mssql);
const text = (value: string): string => formatText(value, literals);
const batch = (sql: string): string => `${sql}\nGO`;

const MAX_KEY_CHARACTERS = 450;
const LARGE = Number.POSITIVE_INFINITY;

/** A length counts UTF-16 units here, of which a character outside the basic plane takes two. */
function textType(declared: number | undefined, use: ColumnUse): TargetType {
  const length = declared && Math.max(declared, Math.min(declared * 2, use.length));
  // The usual collations would take keys that differ only by case for duplicates.
  const collation = use.inKey ? ' COLLATE Latin1_General_100_BIN2' : '';
  if (length && length <= 4000) return { sql: `nvarchar(${length})${collation}`, family: 'text' };
  if (!use.inKey || use.length > MAX_KEY_CHARACTERS) return { sql: 'nvarchar(max)', family: 'text', keyBytes: LARGE };
  const loss = 'a key needs a length; this one holds every value in the dump';
  return { sql: `nvarchar(${MAX_KEY_CHARACTERS})${collation}`, family: 'text', loss };
}

function typeOf(type: ColumnType, use: ColumnUse): TargetType {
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
      return { sql: 'date', family: 'moment' };
    case 'time':
    case 'timestamp': {
      if (kind === 'time' && type.withZone) return asText;
      const { digits, loss } = secondsOf(type, use, 7);
      if (type.withZone) return { sql: `datetimeoffset(${digits})`, family: 'moment', loss, adapt: 'utc' };
      return { sql: `${kind === 'time' ? 'time' : 'datetime2'}(${digits})`, family: 'moment', loss };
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

function columnSql({ name, type, nullable, default: value, identity, generated }: TargetColumn): string {
  if (generated) return words(name, `AS (${generated.sql})`, generated.stored && 'PERSISTED');
  return words(
    name,
    type.sql,
    identity && `IDENTITY(${identity.start},${identity.increment})`,
    nullable ? 'NULL' : 'NOT NULL',
    value !== undefined && `DEFAULT (${value})`,
  );
}

function comments({ bareSchema = 'dbo', bareName, comment, columns }: TargetTable): string[] {
  const describe = (remark: string | undefined, ...path: string[]): string[] => {
    if (!remark) return [];
    // An argument must be one literal, not an expression.
    const values = [
      'MS_Description',
      remark.replace(/[\0\r\n]+/g, ' ').replaceAll('$(', '$ ('),
      'SCHEMA',
      bareSchema,
      'TABLE',
      bareName,
      ...path,
    ];
    return [batch(`EXEC sp_addextendedproperty ${values.map(text).join(', ')};`)];
  };
  return [...describe(comment), ...columns.flatMap((column) => describe(column.comment, 'COLUMN', column.bareName))];
}

function merge(
  { name }: TargetTable,
  columns: readonly TargetColumn[],
  { key, action, assignments }: Conflict,
): [string, string] {
  const matches = key.map((column) => `${name}.${column.name} = excluded.${column.name}`).join(' AND ');
  const update = action === 'update' && `WHEN MATCHED THEN UPDATE SET ${assignments.join(', ')}`;
  const insert = `WHEN NOT MATCHED THEN INSERT (${nameList(columns)}) VALUES (${columns.map((column) => `excluded.${column.name}`).join(', ')})`;
  return [
    `MERGE INTO ${name} USING (VALUES\n`,
    `${words(`) AS excluded (${nameList(columns)}) ON ${matches}`, update, insert)};\n`,
  ];
}

const alter = (table: TargetTable, clause: string, unchecked = false): string => {
  return batch(`ALTER TABLE ${table.name} ${unchecked ? 'WITH NOCHECK ' : ''}ADD ${clause};`);
};

export const mssqlWriting: Writing = {
  dialect: mssql,
  literals,
  names: { maxBytes: 128, ignoresCase: true, hasSchemas: true, indexesAreGlobal: true, forbidden: /^#|\$\(/ },
  can: { fullJoin: true, integerDivision: true },
  holds: { badDates: 'none', nonFinite: 'none' },
  type: typeOf,
  textOperator: '+',
  casts: { integer: 'bigint', number: 'decimal(38,10)', text: 'nvarchar(4000)', date: 'date', moment: 'datetime2' },
  functions: {
    now: 'SYSDATETIME()',
    today: 'CAST(SYSDATETIME() AS date)',
    clock: 'CAST(SYSDATETIME() AS time)',
    uuid: 'NEWID()',
    length: 'LEN($1)',
    substring: 'SUBSTRING($1, $2, $3)',
    position: 'CHARINDEX($2, $1)',
    left: 'LEFT($1, $2)',
    right: 'RIGHT($1, $2)',
    ceiling: 'CEILING($1)',
    floor: 'FLOOR($1)',
    round: 'ROUND($1, $2)',
    year: 'YEAR($1)',
    month: 'MONTH($1)',
    day: 'DAY($1)',
    date: 'CAST($1 AS date)',
    join: 'STRING_AGG($1, $2)',
    divide: '($1 / $2)',
  },
  fit: fitToMssql,

  header: batch('SET ANSI_NULLS ON;\nSET QUOTED_IDENTIFIER ON;\nSET NOCOUNT ON;'),
  footer: '',
  terminator: ';\nGO',
  createSchema: (name, bareName) =>
    batch(`IF SCHEMA_ID(${text(bareName)}) IS NULL EXEC (${text(`CREATE SCHEMA ${name}`)});`),
  createTable: (table) => [
    batch(
      `${createTableSql(table, [...table.columns.map(columnSql), ...table.indexes.filter(isConstraint).map(keyClause)])};`,
    ),
    ...comments(table),
  ],
  finishTable: (table) => [
    ...table.indexes.filter((index) => !isConstraint(index)).map((index) => batch(createIndexSql(table, index))),
    ...table.checks.map((check) => alter(table, checkClause(check), check.unchecked)),
  ],
  setCounters: ({ name, columns }) =>
    columns.flatMap(({ identity, use }) => {
      if (!identity || identity.next === identity.start) return [];
      // A table that has never had a row starts at the value itself, and any other at the one after.
      return [
        batch(
          `DBCC CHECKIDENT (${text(name)}, RESEED, ${use.digits > 0 ? identity.next - identity.increment : identity.next});`,
        ),
      ];
    }),
  linkTable: (table) => table.foreignKeys.map((key) => alter(table, foreignKeyClause(key, false), key.unchecked)),
  createView: (name, columns, query) => batch(`${words('CREATE VIEW', name, columns, 'AS', query)};`),
  insert(table, columns, conflict) {
    const [open, close] = conflict ? merge(table, columns, conflict) : [insertHead(table, columns), ';\n'];
    const identity = (state: string): string =>
      columns.some((column) => column.identity) ? `SET IDENTITY_INSERT ${table.name} ${state};\n` : '';
    return [identity('ON') + open, `${close}${identity('OFF')}GO\n`];
  },
  newValue: (column) => `excluded.${column}`,
};

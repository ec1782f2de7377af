import { quoteWith } from '../../sql/names.js';
import {
  alter,
  type ColumnSql,
  isSameType,
  type Patching,
  type Steps,
  standardDrop,
  standardIndex,
  type TableSql,
  words,
} from './patching.js';

const literal = (text: string): string => `N${quoteWith("''", text)}`;

const typeOf = ({ type, collation }: ColumnSql): string => words(type.written, collation && `COLLATE ${collation}`);
const nullness = ({ nullable }: ColumnSql): string => (nullable ? 'NULL' : 'NOT NULL');

function column(column: ColumnSql): string {
  const { name, generated, identity } = column;
  if (generated) return words(name, 'AS', generated.sql, generated.stored && 'PERSISTED');
  const counts = identity && !identity.sequence && `IDENTITY(${identity.start}, ${identity.increment})`;
  const byDefault = identity?.sequence ? `NEXT VALUE FOR ${identity.sequence}` : column.default;
  return words(name, typeOf(column), counts, nullness(column), byDefault && `DEFAULT ${byDefault}`);
}

/** A default is a constraint, whose name the server may have made up. */
function dropDefault(table: TableSql, { name, default: byDefault }: ColumnSql): string[] {
  if (!byDefault) return [];
  const where = `parent_object_id = OBJECT_ID(${literal(table.name)}) AND QUOTENAME(COL_NAME(parent_object_id, parent_column_id)) = ${literal(name)}`;
  const drop = `${literal(alter(table, 'DROP CONSTRAINT '))} + QUOTENAME(name)`;
  return [`DECLARE @drop nvarchar(max) = (SELECT ${drop} FROM sys.default_constraints WHERE ${where});\nEXEC (@drop)`];
}

function alterColumn(table: TableSql, from: ColumnSql, to: ColumnSql): Steps {
  if (Boolean(from.identity) !== Boolean(to.identity) || from.comment !== to.comment) return undefined;
  const retypes = !isSameType(from, to);
  const changesDefault = retypes || from.default !== to.default;
  const redefines = retypes || from.nullable !== to.nullable;
  return [
    ...(changesDefault ? dropDefault(table, from) : []),
    ...(redefines ? [alter(table, `ALTER COLUMN ${to.name} ${typeOf(to)} ${nullness(to)}`)] : []),
    ...(changesDefault && to.default ? [alter(table, `ADD DEFAULT ${to.default} FOR ${to.name}`)] : []),
  ];
}

export const mssqlPatching: Patching = {
  open: () => ['SET XACT_ABORT ON', 'SET QUOTED_IDENTIFIER ON', 'SET DATEFORMAT ymd', 'BEGIN TRANSACTION'],
  close: ['COMMIT'],
  terminate: (sql, hasBody) => `${sql}${hasBody ? '' : ';'}\nGO`,

  column,
  addColumn: (table, added) => [alter(table, words('ADD', column(added), added.default && 'WITH VALUES'))],
  dropColumn: (table, dropped) => [...dropDefault(table, dropped), alter(table, `DROP COLUMN ${dropped.name}`)],
  alterColumn,
  commentTable: () => undefined,

  addIndex: standardIndex,
  addConstraint: (table, clause, isUnchecked) => [alter(table, words(isUnchecked && 'WITH NOCHECK', 'ADD', clause))],
  drop: (table, kind, name) =>
    name && kind.endsWith('index') ? [`DROP INDEX ${name} ON ${table.name}`] : standardDrop(table, kind, name),

  switchTriggers: (table, isOn) => alter(table, `${isOn ? 'ENABLE' : 'DISABLE'} TRIGGER ALL`),

  rowsPerInsert: 1000,
  identityInsert: ({ name }) => ({
    before: `SET IDENTITY_INSERT ${name} ON`,
    after: `SET IDENTITY_INSERT ${name} OFF`,
  }),
  setCounter: (table, { identity }, next) =>
    identity?.sequence
      ? [`ALTER SEQUENCE ${identity.sequence} RESTART WITH ${next}`]
      : [`DBCC CHECKIDENT (${literal(table.name)}, RESEED, ${next - (identity?.increment ?? 1n)})`],
  // A zone needs its minutes.
  spell: (text, type) => (type.withZone && /:\d\d(\.\d+)?[+-]\d\d$/.test(text) ? literal(`${text}:00`) : undefined),
  readOnlyTypes: /^(timestamp|rowversion)$/,
};

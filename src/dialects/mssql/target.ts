import { addNode, identityNode, nullabilityNode, operation, quoted } from '../../syntax/build.js';
import { words } from '../../syntax/printer/expressions.js';
import type { ColumnDefinition, StatementTree } from '../../syntax/tree/index.js';
import type { Conflict, Target, TargetColumn, TargetTable } from '../parts/target.js';
import {
  checkNode,
  columnNode,
  createIndexNode,
  createTableNode,
  excludedValue,
  insertFrame,
  isConstraint,
  keyNode,
  namesOf,
  pathOf,
  referenceNode,
} from '../parts/target-nodes.js';
import { fitToMssql } from './fit.js';
import { mssqlPrinter as printer } from './printer.js';
import { mssqlTypeFor } from './target-types.js';

const { text } = printer;
const batch = (sql: string): string => `${sql}\nGO`;
const statement = (tree: StatementTree): string => batch(`${printer.statement(tree)};`);

function columnOf(column: TargetColumn): ColumnDefinition {
  const { nullable, identity, generated } = column;
  // A computed column takes its type from its formula.
  if (generated) return { ...columnNode(printer, column, []), type: undefined };
  return columnNode(printer, column, [identity && identityNode('IDENTITY', identity), nullabilityNode(nullable)]);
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

/** Returns what goes before and after the rows of a MERGE, which stands in for an upsert. */
function merge(
  table: TargetTable,
  columns: readonly TargetColumn[],
  { key, action, assignments }: Conflict,
): [string, string] {
  const matches = key.map(({ bareName }) =>
    operation('=', [{ kind: 'name', name: [...pathOf(table), quoted(bareName)] }, excludedValue(bareName)]),
  );
  const values = columns.map(({ bareName }) => excludedValue(bareName));
  const update =
    action === 'update' &&
    printer.mergeBranch({ kind: 'merge branch', when: 'MATCHED', action: 'UPDATE', assignments });
  const insert = printer.mergeBranch({
    kind: 'merge branch',
    when: 'NOT MATCHED',
    action: 'INSERT',
    columns: namesOf(columns),
    values,
  });
  const rest = words(
    printer.identifiers(namesOf(columns)),
    printer.clause('ON', operation('AND', matches)),
    update,
    insert,
  );
  return [`MERGE INTO ${table.name} USING (VALUES\n`, `) AS excluded ${rest};\n`];
}

export const mssqlTarget: Target = {
  printer,
  names: { maxBytes: 128, ignoresCase: true, hasSchemas: true, indexesAreGlobal: true, forbidden: /^#|\$\(/ },
  can: { fullJoin: true, groupSetOperations: true },
  holds: { badDates: 'none', nonFinite: 'none' },
  type: mssqlTypeFor,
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
    concat: '$1 + $2',
    toInteger: 'CAST($1 AS bigint)',
    toNumber: 'CAST($1 AS decimal(38,10))',
    toText: 'CAST($1 AS nvarchar(4000))',
    toTimestamp: 'CAST($1 AS datetime2)',
    conditionAsBoolean: 'CASE WHEN $1 THEN 1 WHEN NOT $1 THEN 0 END',
  },
  fit: fitToMssql,

  header: batch('SET ANSI_NULLS ON;\nSET QUOTED_IDENTIFIER ON;\nSET NOCOUNT ON;'),
  footer: '',
  terminator: ';\nGO',
  createSchema: (name, bareName) =>
    batch(`IF SCHEMA_ID(${text(bareName)}) IS NULL EXEC (${text(`CREATE SCHEMA ${name}`)});`),
  createTable: (table) => [
    statement(
      createTableNode(table, [...table.columns.map(columnOf), ...table.indexes.filter(isConstraint).map(keyNode)]),
    ),
    ...comments(table),
  ],
  finishTable: (table) => [
    ...table.indexes.filter((index) => !isConstraint(index)).map((index) => statement(createIndexNode(table, index))),
    ...table.checks.map((check) => statement(addNode(pathOf(table), checkNode(check), check.unchecked))),
  ],
  setCounters: ({ name, columns }) =>
    columns.flatMap(({ identity, use }) => {
      if (!identity || identity.next === identity.start) return [];
      // A table that has never had a row starts at the value itself, and any other table at the next value.
      return [
        batch(
          `DBCC CHECKIDENT (${text(name)}, RESEED, ${use.digits > 0 ? identity.next - identity.increment : identity.next});`,
        ),
      ];
    }),
  linkTable: (table) =>
    table.foreignKeys.map((key) => statement(addNode(pathOf(table), referenceNode(key, false), key.unchecked))),
  createView: statement,
  insert(table, columns, conflict) {
    const [open, close] = conflict ? merge(table, columns, conflict) : insertFrame(printer, table, columns);
    const identity = (state: string): string =>
      columns.some((column) => column.identity) ? `SET IDENTITY_INSERT ${table.name} ${state};\n` : '';
    return [identity('ON') + open, `${close}${identity('OFF')}GO\n`];
  },
  newValue: excludedValue,
};

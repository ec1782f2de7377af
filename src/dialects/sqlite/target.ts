import { identityNode, idiom, nullabilityNode } from '../../syntax/build.js';
import type { ColumnDefinition, StatementTree } from '../../syntax/tree/index.js';
import type { Target, TargetColumn, TargetTable } from '../parts/target.js';
import {
  checkNode,
  columnNode,
  comesFirst,
  createIndexNode,
  createTableNode,
  excludedValue,
  insertFrame,
  isConstraint,
  keyNode,
  onConflictNode,
  referenceNode,
} from '../parts/target-nodes.js';
import { sqlitePrinter as printer } from './printer.js';
import { sqliteTypeFor } from './target-types.js';

const { text } = printer;
const statement = (tree: StatementTree): string => `${printer.statement(tree)};`;

function rowIdOf({ indexes }: TargetTable): TargetColumn | undefined {
  const [part, ...others] = indexes.find(({ role }) => role === 'primary')?.parts ?? [];
  return part?.column?.identity && others.length === 0 ? part.column : undefined;
}

/** SQLite keeps a definition's text, remarks included. */
const remark = (comment: string | undefined): string | undefined =>
  comment && `/* ${comment.replace(/\*(?=\/)/g, '* ').replace(/\s+/g, ' ')} */`;

function columnOf(column: TargetColumn): ColumnDefinition {
  const { nullable, identity } = column;
  const comment = remark(column.comment);
  return columnNode(printer, column, [
    identity && { kind: 'key', role: 'primary', parts: [] },
    identity && identityNode('AUTOINCREMENT'),
    !nullable && nullabilityNode(false),
    comment && idiom(comment),
  ]);
}

function createTable(table: TargetTable): string[] {
  const keys = table.indexes.filter((index) => isConstraint(index) && !(index.role === 'primary' && rowIdOf(table)));
  const columns = table.columns.map(columnOf);
  columns[0]!.remark = remark(table.comment);
  const elements = [
    ...columns,
    ...keys.map(keyNode),
    ...table.checks.map(checkNode),
    ...table.foreignKeys.map((key) => referenceNode(key, true)),
  ];
  const early = table.indexes.filter((index) => !isConstraint(index) && comesFirst(table, index));
  return [createTableNode(table, elements), ...early.map((index) => createIndexNode(table, index))].map(statement);
}

export const sqliteTarget: Target = {
  printer,
  names: { maxBytes: 1000, ignoresCase: true, hasSchemas: false, indexesAreGlobal: true, forbidden: /^sqlite_/i },
  can: {
    partialIndexes: true,
    expressionIndexes: true,
    fullJoin: true,
    limit: true,
  },
  holds: { badDates: 'all', nonFinite: 'infinite', infinity: '9e999' },
  type: sqliteTypeFor,
  functions: {
    length: 'length($1)',
    bytes: 'length(CAST($1 AS BLOB))',
    substring: 'substr($all)',
    position: 'instr($1, $2)',
    left: 'substr($1, 1, $2)',
    right: 'substr($1, -($2), $2)',
    round: 'round($1, $2)',
    year: 'CAST(substr($1, 1, 4) AS INTEGER)',
    month: 'CAST(substr($1, 6, 2) AS INTEGER)',
    day: 'CAST(substr($1, 9, 2) AS INTEGER)',
    date: 'substr($1, 1, 10)',
    greatest: 'max($all)',
    least: 'min($all)',
    join: 'group_concat($1, $2)',
    toInteger: 'CAST($1 AS INTEGER)',
    toNumber: 'CAST($1 AS REAL)',
    toText: 'CAST($1 AS TEXT)',
    glob: '$1 GLOB $2',
  },
  fit(tables, note) {
    for (const table of tables) {
      for (const column of table.columns) {
        if (!column.identity) continue;
        if (column === rowIdOf(table) && column.type.sql === 'INTEGER') {
          if (column.identity.increment !== 1n) note(table, 'identity', `${column.bareName} counts in steps of 1`);
          continue;
        }
        note(
          table,
          'identity',
          `${column.bareName} no longer counts by itself: in SQLite only a primary key of one integer can`,
        );
        column.identity = undefined;
      }
    }
  },

  // The source has let these rows in, perhaps with its own checks off.
  header: 'PRAGMA foreign_keys = OFF;\nPRAGMA ignore_check_constraints = ON;\nBEGIN TRANSACTION;',
  footer: 'COMMIT;\nPRAGMA ignore_check_constraints = OFF;',
  terminator: ';',
  createTable,
  finishTable: (table) =>
    table.indexes
      .filter((index) => !isConstraint(index) && !comesFirst(table, index))
      .map((index) => statement(createIndexNode(table, index))),
  setCounters(table) {
    const next = rowIdOf(table)?.identity?.next ?? 1n;
    const name = text(table.bareName);
    if (next <= 1n) return [];
    return [
      `DELETE FROM sqlite_sequence WHERE name = ${name};`,
      `INSERT INTO sqlite_sequence VALUES (${name}, ${next - 1n});`,
    ];
  },
  linkTable: () => [],
  createView: statement,
  insert: (table, columns, conflict) => insertFrame(printer, table, columns, conflict && onConflictNode(conflict)),
  newValue: excludedValue,
};

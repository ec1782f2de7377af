import { formatText } from '../../sql/notation.js';
import type { ColumnType } from '../../sql/types.js';
import {
  AS_TEXT,
  checkClause,
  createIndexSql,
  createTableSql,
  foreignKeyClause,
  insertOnConflict,
  isConstraint,
  keyClause,
  words,
} from '../ddl.js';
import { literalsOf } from '../literals.js';
import type { ColumnUse, TargetColumn, TargetIndex, TargetTable, TargetType, Writing } from '../writing.js';
import { sqlite } from './index.js';

const literals = literalsOf(sqlite);
const TEXT: TargetType = { sql: 'TEXT', family: 'text' };
/** A numeric column stores a 64-bit integer or a double, so longer numbers would be rounded. */
const LONG_NUMBER: TargetType = {
  ...TEXT,
  loss: 'its numbers have more digits than SQLite keeps, and are kept as text',
};

function typeOf(type: ColumnType, use: ColumnUse): TargetType {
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
      return { sql: 'DATE', family: 'moment' };
    case 'timestamp':
      // SQLite's date functions do not read a zone of hours alone, and text in one zone sorts by time.
      if (type.withZone)
        return { sql: 'DATETIME', family: 'moment', adapt: 'utc', loss: 'its times are in UTC, without a zone' };
      return { sql: 'DATETIME', family: 'moment' };
    case 'array':
    case 'other':
      return { ...TEXT, loss: AS_TEXT };
    default:
      return TEXT;
  }
}

function rowIdOf({ indexes }: TargetTable): TargetColumn | undefined {
  const [part, ...others] = indexes.find(({ role }) => role === 'primary')?.parts ?? [];
  return part?.column?.identity && others.length === 0 ? part.column : undefined;
}

/** SQLite keeps a definition's text, remarks included. */
const remark = (comment: string | undefined): string | undefined =>
  comment && `/* ${comment.replace(/\*(?=\/)/g, '* ').replace(/\s+/g, ' ')} */`;

function columnSql({ name, type, nullable, default: value, identity, generated, comment }: TargetColumn): string {
  const isBare = /^(-?[\d.]+|'([^']|'')*'|CURRENT_\w+)$/.test(value ?? '');
  return words(
    name,
    type.sql,
    identity && 'PRIMARY KEY AUTOINCREMENT',
    generated && `GENERATED ALWAYS AS (${generated.sql}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
    !nullable && 'NOT NULL',
    value !== undefined && `DEFAULT ${isBare ? value : `(${value})`}`,
    remark(comment),
  );
}

const comesFirst = (table: TargetTable, index: TargetIndex): boolean => table.needsKeysFirst && index.role !== 'index';

function createTable(table: TargetTable): string[] {
  const keys = table.indexes.filter((index) => isConstraint(index) && !(index.role === 'primary' && rowIdOf(table)));
  const elements = [
    ...table.columns.map(columnSql),
    ...keys.map(keyClause),
    ...table.checks.map(checkClause),
    ...table.foreignKeys.map((key) => foreignKeyClause(key, true)),
  ];
  elements[0] = words(remark(table.comment), elements[0]);
  const early = table.indexes.filter((index) => !isConstraint(index) && comesFirst(table, index));
  return [`${createTableSql(table, elements)};`, ...early.map((index) => createIndexSql(table, index))];
}

export const sqliteWriting: Writing = {
  dialect: sqlite,
  literals,
  names: { maxBytes: 1000, ignoresCase: true, hasSchemas: false, indexesAreGlobal: true, forbidden: /^sqlite_/i },
  can: {
    conditionsAsValues: true,
    partialIndexes: true,
    expressionIndexes: true,
    fullJoin: true,
    limit: true,
    integerDivision: true,
  },
  holds: { badDates: 'all', nonFinite: 'infinite', infinity: '9e999' },
  type: typeOf,
  textOperator: '||',
  casts: { integer: 'INTEGER', number: 'REAL', text: 'TEXT' },
  functions: {
    now: 'CURRENT_TIMESTAMP',
    today: 'CURRENT_DATE',
    clock: 'CURRENT_TIME',
    length: 'length($1)',
    bytes: 'length(CAST($1 AS BLOB))',
    substring: 'substr($*)',
    position: 'instr($1, $2)',
    left: 'substr($1, 1, $2)',
    right: 'substr($1, -($2), $2)',
    round: 'round($1, $2)',
    year: 'CAST(substr($1, 1, 4) AS INTEGER)',
    month: 'CAST(substr($1, 6, 2) AS INTEGER)',
    day: 'CAST(substr($1, 9, 2) AS INTEGER)',
    date: 'substr($1, 1, 10)',
    greatest: 'max($*)',
    least: 'min($*)',
    join: 'group_concat($1, $2)',
    divide: '($1 / $2)',
    glob: '($1 GLOB $2)',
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
      .map((index) => createIndexSql(table, index)),
  setCounters(table) {
    const next = rowIdOf(table)?.identity?.next ?? 1n;
    const name = formatText(table.bareName, literals);
    if (next <= 1n) return [];
    return [
      `DELETE FROM sqlite_sequence WHERE name = ${name};`,
      `INSERT INTO sqlite_sequence VALUES (${name}, ${next - 1n});`,
    ];
  },
  linkTable: () => [],
  createView: (name, columns, query) => `${words('CREATE VIEW', name, columns, 'AS', query)};`,
  insert: insertOnConflict,
  newValue: (column) => `excluded.${column}`,
};

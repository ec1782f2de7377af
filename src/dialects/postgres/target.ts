import {
  addNode,
  alterTableNode,
  commentNode,
  idiom,
  nullabilityNode,
  numberNode,
  optionNode,
  quoted,
  textNode,
} from '../../syntax/build.js';
import type { CheckClause, ColumnDefinition, Identity, Reference, StatementTree } from '../../syntax/tree/index.js';
import type {
  Target,
  TargetCheck,
  TargetColumn,
  TargetForeignKey,
  TargetIndex,
  TargetTable,
  TargetType,
} from '../parts/target.js';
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
  pathOf,
  referenceNode,
} from '../parts/target-nodes.js';
import { postgresPrinter as printer } from './printer.js';
import { LARGEST, postgresTypeFor } from './target-types.js';

const { text } = printer;
const statement = (tree: StatementTree): string => `${printer.statement(tree)};`;

/** A counter that goes down, or starts below 1, needs the whole range of its type. */
function identityOf({ increment, next }: NonNullable<TargetColumn['identity']>, type: TargetType): Identity {
  const largest = LARGEST[type.sql] ?? 0n;
  const values = { 'INCREMENT BY': increment, MINVALUE: -largest - 1n, MAXVALUE: largest, 'START WITH': 1n };
  const options = Object.entries(values).map(([name, value]) => optionNode(name, numberNode(value)));
  return { kind: 'identity', form: 'BY DEFAULT', options: increment === 1n && next > 0n ? [] : options };
}

function columnOf(column: TargetColumn): ColumnDefinition {
  const { type, nullable, identity, generated } = column;
  const stored = { ...column, generated: generated && { ...generated, stored: true } };
  return columnNode(printer, stored, [identity && identityOf(identity, type), !nullable && nullabilityNode(false)]);
}

function indexSql(table: TargetTable, index: TargetIndex): string {
  return statement(isConstraint(index) ? addNode(pathOf(table), keyNode(index)) : createIndexNode(table, index));
}

/** Runs a statement, and turns the named errors into a warning from the server. */
function guarded(sql: string, errors: string, warning: string): string {
  const body = `BEGIN\n  ${sql};\nEXCEPTION WHEN ${errors} THEN\n  RAISE WARNING '%: %', ${text(warning)}, SQLERRM;\nEND`;
  let tag = '$$';
  while (body.includes(tag)) tag = `$_${tag.slice(1)}`;
  return `DO ${tag} ${body} ${tag};`;
}

/** Other servers let rows in that break a constraint, and compare text more loosely. Such rows must not stop the load. */
function addConstraint(
  table: TargetTable,
  { name, unchecked }: TargetCheck | TargetForeignKey,
  node: CheckClause | Reference,
): string[] {
  const isChecked = table.isNative && !unchecked;
  const add = statement(addNode(pathOf(table), isChecked ? node : { ...node, states: [...node.states, 'NOT VALID'] }));
  if (table.isNative) return [add];
  const validate = printer.statement(alterTableNode(pathOf(table), idiom(`VALIDATE CONSTRAINT ${name}`)));
  return [add, guarded(validate, 'integrity_constraint_violation', `${name} holds for new rows only`)];
}

function comments(table: TargetTable): string[] {
  const path = pathOf(table);
  const ofColumns = table.columns.flatMap(({ bareName, comment }) =>
    comment ? [commentNode('COLUMN', [...path, quoted(bareName)], comment)] : [],
  );
  return [...(table.comment ? [commentNode('TABLE', path, table.comment)] : []), ...ofColumns].map(statement);
}

export const postgresTarget: Target = {
  printer,
  names: {
    maxBytes: 63,
    ignoresCase: false,
    hasSchemas: true,
    indexesAreGlobal: true,
    forbidden: /^(tableoid|[xc]m(in|ax)|ctid)$/,
  },
  can: {
    copy: true,
    partition: true,
    booleans: true,

    partialIndexes: true,
    expressionIndexes: true,
    fullJoin: true,
    limit: true,
    groupSetOperations: true,
  },
  holds: { badDates: 'infinite', nonFinite: 'all' },
  maxIndexedBytes: 2600,
  type: postgresTypeFor,
  functions: {
    clock: 'LOCALTIME',
    uuid: 'gen_random_uuid()',
    length: 'length($1)',
    bytes: 'octet_length($1)',
    substring: 'substr($all)',
    position: 'strpos($1, $2)',
    left: 'left($1, $2)',
    right: 'right($1, $2)',
    ceiling: 'ceil($1)',
    floor: 'floor($1)',
    round: 'round(CAST($1 AS numeric), $2)',
    year: 'CAST(EXTRACT(YEAR FROM $1) AS integer)',
    month: 'CAST(EXTRACT(MONTH FROM $1) AS integer)',
    day: 'CAST(EXTRACT(DAY FROM $1) AS integer)',
    date: 'CAST($1 AS date)',
    greatest: 'greatest($all)',
    least: 'least($all)',
    join: 'string_agg($1, $2)',
    toInteger: 'CAST($1 AS bigint)',
    toNumber: 'CAST($1 AS numeric)',
    toText: 'CAST($1 AS text)',
    toTimestamp: 'CAST($1 AS timestamp)',
    booleanAsCondition: '$1',
    booleanAsInteger: 'CAST($1 AS integer)',
    numberAsBoolean: '$1 <> 0',
    matches: '$1 ~ $2',
  },

  blob: (digits) => textNode(`\\x${digits}`),
  header: "SET client_encoding = 'UTF8';\nSET standard_conforming_strings = on;\nSET TIME ZONE 'UTC';\nBEGIN;",
  footer: 'COMMIT;',
  terminator: ';',
  createSchema: (name) => `CREATE SCHEMA IF NOT EXISTS ${name};`,
  createTable: (table) => [
    statement(createTableNode(table, table.columns.map(columnOf), table.partitionBy ? [idiom(table.partitionBy)] : [])),
    ...comments(table),
    ...table.indexes.filter((index) => comesFirst(table, index)).map((index) => indexSql(table, index)),
  ],
  finishTable: (table) => [
    ...table.indexes.filter((index) => !comesFirst(table, index)).map((index) => indexSql(table, index)),
    ...table.checks.flatMap((check) => addConstraint(table, check, checkNode(check))),
  ],
  setCounters: ({ name, columns }) =>
    columns.flatMap(({ identity, bareName, type }) => {
      if (!identity || identity.next === 1n || identity.next > LARGEST[type.sql]!) return [];
      const sequence = `pg_get_serial_sequence(${text(name)}, ${text(bareName)})`;
      const isUsed = identity.increment === 1n && identity.next > 1n;
      return [`SELECT setval(${sequence}, ${isUsed ? identity.next - 1n : identity.next}, ${isUsed});`];
    }),
  linkTable: (table) => table.foreignKeys.flatMap((key) => addConstraint(table, key, referenceNode(key, true))),
  attach(table) {
    if (!table.partitionOf) return undefined;
    const { parent, bound } = table.partitionOf;
    return statement(
      alterTableNode(pathOf(parent), { kind: 'attach partition', partition: pathOf(table), rest: idiom(bound) }),
    );
  },
  // PostgreSQL is stricter about types and grouping than the others, and only it can tell.
  createView: (view) =>
    guarded(
      printer.statement(view),
      'syntax_error_or_access_rule_violation OR data_exception',
      `view ${printer.name(view.name)} was not created`,
    ),
  insert: (table, columns, conflict) => insertFrame(printer, table, columns, conflict && onConflictNode(conflict)),
  newValue: excludedValue,
};

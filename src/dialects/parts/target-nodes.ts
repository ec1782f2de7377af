// This file builds the nodes for the parts of a converted table, which every target hands to its own printer.

import type { Identifier, QualifiedName } from '../../sql/names.js';
import { defaultNode, quoted, typeNode } from '../../syntax/build.js';
import type { SqlPrinter } from '../../syntax/printer/statements.js';
import type {
  CheckClause,
  ColumnDefinition,
  CreateIndex,
  CreateTable,
  Expression,
  Generated,
  IndexElement,
  InsertHead,
  Key,
  Reference,
  TableElement,
  Upsert,
} from '../../syntax/tree/index.js';
import type {
  Conflict,
  TargetCheck,
  TargetColumn,
  TargetForeignKey,
  TargetIndex,
  TargetIndexPart,
  TargetName,
  TargetTable,
} from './target.js';

export const isConstraint = ({ role }: TargetIndex): boolean => role === 'primary' || role === 'unique';

/** Whether an index must exist before the rows, since their upserts need it. */
export const comesFirst = (table: TargetTable, index: TargetIndex): boolean =>
  table.needsKeysFirst && index.role !== 'index';

/** Returns an index part's column, unless the part holds only a prefix of the column or an expression. */
export const wholeColumnOf = ({ column, value, prefix }: TargetIndexPart): TargetColumn | undefined =>
  value.kind === 'name' && prefix === undefined ? column : undefined;

export function pathOf({ bareSchema, bareName }: Pick<TargetTable, 'bareSchema' | 'bareName'>): QualifiedName {
  return bareSchema === undefined ? [quoted(bareName)] : [quoted(bareSchema), quoted(bareName)];
}

export const namesOf = (columns: readonly TargetName[]): Identifier[] =>
  columns.map(({ bareName }) => quoted(bareName));

/** Defines a column with its type, its formula and its default, and with the clauses that a target adds to these. */
export function columnNode(
  printer: SqlPrinter,
  column: TargetColumn,
  clauses: Parameters<SqlPrinter['arrange']>[0],
): ColumnDefinition {
  const { bareName, type, generated, default: value } = column;
  const formula: Generated | undefined = generated && {
    kind: 'generated',
    value: generated.value,
    isStored: generated.stored,
  };
  return {
    kind: 'column definition',
    name: quoted(bareName),
    type: typeNode(type.sql),
    clauses: printer.arrange([formula, value && defaultNode(value), ...clauses]),
  };
}

export function indexElementsOf({ parts }: TargetIndex): IndexElement[] {
  return parts.map(({ value, prefix, descending }) => ({ kind: 'index element', value, prefix, descending }));
}

/** Builds a primary or unique key as a constraint, whose columns have no direction. */
export function keyNode(index: TargetIndex): Key {
  const parts = indexElementsOf(index).map((part) => ({ ...part, descending: false }));
  return { kind: 'key', name: quoted(index.bareName), role: index.role === 'primary' ? 'primary' : 'unique', parts };
}

export function checkNode({ bareName, condition }: TargetCheck): CheckClause {
  return { kind: 'check', name: quoted(bareName), condition, states: [] };
}

export function referenceNode(key: TargetForeignKey, canDefer: boolean): Reference {
  return {
    kind: 'foreign key',
    name: quoted(key.bareName),
    columns: namesOf(key.columns),
    parent: pathOf(key.parent),
    parentColumns: namesOf(key.parentColumns),
    onDelete: key.onDelete,
    onUpdate: key.onUpdate,
    states: key.deferred && canDefer ? ['DEFERRABLE', 'INITIALLY DEFERRED'] : [],
  };
}

export function createTableNode(
  table: TargetTable,
  elements: TableElement[],
  options: CreateTable['options'] = [],
): CreateTable {
  return { kind: 'create table', name: pathOf(table), elements, options };
}

export function createIndexNode(table: TargetTable, index: TargetIndex): CreateIndex {
  const { bareName, role, where } = index;
  return {
    kind: 'create index',
    name: [quoted(bareName)],
    isUnique: role !== 'index',
    table: pathOf(table),
    parts: indexElementsOf(index),
    where,
  };
}

/** Returns what goes before and after the rows of an INSERT. */
export function insertFrame(
  printer: SqlPrinter,
  table: TargetTable,
  columns: readonly TargetColumn[],
  upsert?: Upsert,
): [open: string, close: string] {
  const head: InsertHead = {
    kind: 'insert head',
    verb: 'INSERT',
    modifiers: [],
    table: pathOf(table),
    columns: columns.length > 0 ? namesOf(columns) : undefined,
  };
  return [`${printer.insertHead(head)} VALUES\n`, upsert ? ` ${printer.upsert(upsert)};\n` : ';\n'];
}

/** Builds the upsert clause that PostgreSQL and SQLite share. */
export function onConflictNode({ action, key, assignments }: Conflict): Upsert {
  return { kind: 'upsert', form: 'ON CONFLICT', key: action === 'update' ? namesOf(key) : undefined, assignments };
}

/** Names a value of the row that was to be inserted, where that row is called `excluded`. */
export function excludedValue(column: string): Expression {
  return { kind: 'name', name: [{ text: 'excluded', quoted: false }, quoted(column)] };
}

import type { QualifiedName } from '../sql/names.js';
import { textOf } from '../syntax/inspect.js';
import type { CreateTable, OptionClause, TableElement } from '../syntax/tree/index.js';
import { addColumn } from './columns.js';
import { addConstraint } from './constraints.js';
import { type Context, integerOf, newSequence } from './context.js';
import type { Column, TableSchema } from './model.js';

function copyColumns(from: TableSchema, to: TableSchema): Column[] {
  return from.columns.map((column) => {
    const own = to.allColumns.find((other) => other.stored === column.stored);
    return own ?? { ...column, since: 0 };
  });
}

function inherit(table: TableSchema, parents: readonly TableSchema[]): void {
  const inherited = parents.flatMap((parent) => copyColumns(parent, table));
  const all = [...inherited, ...table.allColumns];
  table.allColumns = all.filter((column, index) => all.findIndex((other) => other.stored === column.stored) === index);
}

function copyLike(context: Context, table: TableSchema, name: QualifiedName): boolean {
  const model = context.tableNamed(name);
  if (!model) return false;
  const columns = copyColumns(model, table).map((column) => ({
    ...column,
    identity: column.identity && newSequence(column.name),
  }));
  table.allColumns.push(...columns);
  table.indexes = model.indexes.map((index) => ({
    ...index,
    parts: index.parts.map((part) => ({ ...part, column: part.column && table.column(part.column.stored) })),
  }));

  return true;
}

/** Adds a column or a constraint. What the model cannot follow is kept as an opaque piece. */
export function addElement(context: Context, table: TableSchema, element: TableElement, unchecked = false): void {
  let isApplied = element.kind === 'column definition';
  if (element.kind === 'column definition') addColumn(context, table, element);
  else if (element.kind === 'like table') isApplied = copyLike(context, table, element.table);
  else if (element.kind !== 'unparsed') isApplied = addConstraint(context, table, element, unchecked);
  if (!isApplied) context.keepClause(element, table);
}

/** Applies an option that CREATE and ALTER TABLE share. */
export function applyTableOption(table: TableSchema, { name, value }: OptionClause): void {
  const text = textOf(value);
  if (text !== undefined) table.optionValues.set(name, text);
  if (name === 'COMMENT') table.comment = text;
  if (name === 'COLLATE') table.collation = text;
  for (const { identity } of name === 'AUTO_INCREMENT' ? table.columns : []) {
    if (identity) identity.next = integerOf(value);
  }
}

/** A constraint may name columns that are defined after it, so those that open with a keyword of their own come second. */
function comesSecond(element: TableElement): boolean {
  return element.kind === 'key' ? element.role !== 'index' : element.kind === 'check' || element.kind === 'foreign key';
}

/** Applies a CREATE TABLE, and returns false if its columns come from a query, a type or a module. */
export function applyCreateTable(context: Context, table: TableSchema, tree: CreateTable): boolean {
  const { elements = [], options } = tree;
  Object.assign(table, {
    allColumns: [],
    indexes: [],
    foreignKeys: [],
    checks: [],
    optionValues: new Map(),
    line: context.line,
  });
  table.version++;
  if (tree.partitionOf) table.partitionOf = context.tableNamed(tree.partitionOf);
  const parents = options.flatMap((option) => (option.kind === 'inherits' ? option.parents : []));
  table.inherits = parents.flatMap((name) => context.tableNamed(name) ?? []);
  inherit(table, table.partitionOf ? [table.partitionOf] : table.inherits);
  if (tree.like) copyLike(context, table, tree.like);
  for (const element of elements.toSorted((a, b) => Number(comesSecond(a)) - Number(comesSecond(b))))
    addElement(context, table, element);
  table.options = context.source(tree.optionsSpan!).trim();
  table.isDeclared = table.allColumns.length > 0 || tree.elements !== undefined;
  if (table.partitionOf) table.partitionBound = tree.bound ? context.written(tree.bound).sql : '';
  for (const option of options) {
    if (option.kind === 'option') applyTableOption(table, option);
    if (option.kind === 'partition by') table.partitionBy = context.written(option);
  }
  if (tree.query) return false;
  const [key, ...others] = table.primaryKey ?? [];
  const hasRowIds = !options.some((option) => option.kind === 'option' && option.name === 'WITHOUT ROWID');
  if (key && key.type.name === context.dialect.types.rowIdType && others.length === 0 && hasRowIds)
    key.identity ??= newSequence(key.name);
  return table.isDeclared;
}

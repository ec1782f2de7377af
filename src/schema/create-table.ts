import { readColumn } from './columns.js';
import { readTableConstraint } from './constraints.js';
import { type Context, newSequence } from './context.js';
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

function copyLike(context: Context, table: TableSchema): boolean {
  const model = context.tableNamed(context.cursor.qualifiedName());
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
  context.cursor.skipTo(',');
  return true;
}

/** Constraints may name columns that are defined after them, so they are read second. */
function readElements(context: Context, table: TableSchema): void {
  const { cursor } = context;
  const constraints: number[] = [];
  do {
    const start = cursor.index;
    if (cursor.key === ')') break;
    const isConstraint = /^(CONSTRAINT|PRIMARY|FOREIGN|UNIQUE|CHECK)$/.test(cursor.key);
    if (isConstraint) constraints.push(start);
    else if (cursor.accept('LIKE')) {
      if (!copyLike(context, table)) context.keepClause(start, table);
    } else if (!readTableConstraint(context, table)) readColumn(context, table);
    cursor.skipTo(',');
  } while (cursor.accept(','));
  const end = cursor.index;
  for (const start of constraints) {
    cursor.index = start;
    readTableConstraint(context, table);
  }
  cursor.index = end;
  cursor.accept(')');
}

/** Reads one option that CREATE and ALTER TABLE share. False if it is none that the model keeps. */
export function readTableOption(context: Context, table: TableSchema): boolean {
  const { cursor } = context;
  const option = cursor.acceptAny('AUTO_INCREMENT', 'COMMENT', 'COLLATE');
  if (!option) return false;
  cursor.accept('=');
  if (option === 'COMMENT') table.comment = cursor.next().text;
  if (option === 'COLLATE') table.collation = cursor.next().text;
  if (option !== 'AUTO_INCREMENT') return true;
  const next = context.integer();
  for (const { identity } of table.columns) {
    if (identity) identity.next = next;
  }
  return true;
}

function parentsAfter(context: Context): TableSchema[] {
  const { cursor } = context;
  const start = cursor.index;
  const parents: TableSchema[] = [];
  if (cursor.skipTo('INHERITS') && cursor.accept('INHERITS', '(')) {
    do {
      const parent = context.tableNamed(cursor.qualifiedName());
      if (parent) parents.push(parent);
    } while (cursor.accept(','));
  }
  cursor.index = start;
  return parents;
}

export function readPartitionBound(context: Context): string {
  const { cursor } = context;
  const start = cursor.index;
  cursor.skipTo('PARTITION', 'TABLESPACE', 'USING');
  return cursor.textSince(start);
}

/** Reads what follows the name in CREATE TABLE. False if the columns come from a query, a type or a module. */
export function readCreateTable(context: Context, table: TableSchema): boolean {
  const { cursor, reading } = context;
  Object.assign(table, { allColumns: [], indexes: [], foreignKeys: [], checks: [], line: context.line });
  table.version++;
  if (cursor.accept('PARTITION', 'OF')) table.partitionOf = context.tableNamed(cursor.qualifiedName());
  table.inherits = parentsAfter(context);
  inherit(table, table.partitionOf ? [table.partitionOf] : table.inherits);
  if (cursor.accept('LIKE')) copyLike(context, table);
  if (cursor.accept('SHARING', '=')) cursor.next();
  if (cursor.key === '(' && cursor.peek(1).key !== 'SELECT') {
    cursor.next();
    readElements(context, table);
  }
  table.options = cursor.source(cursor.offset).trim();
  table.isDeclared = table.allColumns.length > 0 || cursor.tokensSince(0).at(-1)?.key === ')';
  if (table.partitionOf) table.partitionBound = readPartitionBound(context);

  const [key, ...others] = table.primaryKey ?? [];
  const isRowId = key?.type.name === reading.rowIdType && others.length === 0;
  let hasRowIds = true;
  while (!cursor.done) {
    const start = cursor.index;
    if (cursor.key === 'SELECT' || cursor.at('AS', '(')) return false;
    if (cursor.accept('WITHOUT', 'ROWID')) hasRowIds = false;
    else if (cursor.accept('PARTITION', 'BY')) {
      while (!cursor.done && cursor.key !== '(') cursor.next();
      cursor.skip();
      table.partitionBy = cursor.textSince(start);
    } else if (!readTableOption(context, table)) cursor.skip();
  }
  if (key && isRowId && hasRowIds) key.identity ??= newSequence(key.name);
  return table.isDeclared;
}

// This file applies indexes, views, sequences, types and comments to the model. Each function says whether it could.

import type { Declaration } from '../dialects/parts/idioms.js';
import { lastPart } from '../sql/names.js';
import { literalOf, saysUnparsed } from '../syntax/inspect.js';
import { SqlParser } from '../syntax/parse.js';
import type { AddLabel, CommentOn, CreateDomain, CreateEnum, CreateIndex, CreateView } from '../syntax/tree/index.js';
import { addIndex, checkOf, indexPartsOf, methodOf } from './constraints.js';
import type { Context } from './context.js';
import type { Index, TableSchema, UserType } from './model.js';
import { declaredType } from './types.js';

export function applyCreateIndex(context: Context, table: TableSchema, tree: CreateIndex): boolean {
  const kind = ['FULLTEXT', 'SPATIAL', 'XML', 'COLUMNSTORE'].find((word) => saysUnparsed(tree.modifiers, word));
  const name = tree.name && lastPart(tree.name).text;
  const index: Index = {
    name,
    role: tree.isUnique ? 'unique index' : 'index',
    parts: indexPartsOf(context, table, tree.parts),
    where: tree.where && context.written(tree.where),
    method: kind?.toLowerCase() ?? methodOf(tree.method),
    line: context.line,
  };
  // Oracle's exports create a constraint's index again, before or after it.
  if (!table.indexes.some((other) => name !== undefined && other.name === name && other.role !== 'index'))
    addIndex(table, index);
  return true;
}

export function applyView(context: Context, tree: CreateView, sql: string): boolean {
  const { statement, registry, schema, line } = context;
  const table = registry.resolve(statement.objectName!, statement.session);
  schema.views.set(table, {
    table,
    columns: tree.columns,
    query: context.written(tree.query),
    materialized: tree.isMaterialized,
    sql,
    line,
  });
  return true;
}

function defineType(context: Context, name: string, user: UserType): true {
  context.schema.types.set(name.toLowerCase(), user);
  return true;
}

export function applyEnum(context: Context, { name: path, labels }: CreateEnum): boolean {
  const name = lastPart(path).text;
  const values = labels.flatMap((label) => literalOf(label) ?? []);
  return defineType(context, name, { type: { kind: 'enum', name, written: name, values }, nullable: true, checks: [] });
}

export function applyLabel({ schema }: Context, { name, label }: AddLabel): boolean {
  // The columns of the type share its list, so they get the label too.
  const values = schema.types.get(lastPart(name).text.toLowerCase())?.type.values as string[] | undefined;
  const text = literalOf(label);
  if (text !== undefined) values?.push(text);
  return values !== undefined && text !== undefined;
}

export function applyDomain(context: Context, { name, type, clauses }: CreateDomain): boolean {
  if (!type) return false;
  const base = declaredType(type, context.dialect.types, context.schema.types);
  const user: UserType = { nullable: true, ...base.user, type: base.type, checks: [...(base.user?.checks ?? [])] };
  for (const clause of clauses) {
    if (clause.kind === 'nullability' && !clause.isNullable) user.nullable = false;
    if (clause.kind === 'default clause') user.default = context.written(clause.value);
    if (clause.kind === 'check') user.checks.push(checkOf(context, clause));
  }
  return defineType(context, lastPart(name).text, user);
}

export function applyComment(context: Context, table: TableSchema, { object, name, text }: CommentOn): boolean {
  const subject = object === 'TABLE' ? table : context.column(table, lastPart(name));
  if (subject) subject.comment = literalOf(text) || undefined;
  return subject !== undefined;
}

/**
 * Applies a dialect's own way to set a counter, describe a column or name a type. Returns false if the model cannot
 * hold all of it.
 */
export function applyDeclaration(context: Context, table: TableSchema | undefined, declaration: Declaration): boolean {
  const { statement, dialect, schema } = context;
  if (declaration.kind === 'comment') {
    const subject = declaration.column === undefined ? table : table?.column(declaration.column);
    if (subject) subject.comment = declaration.text;
    return subject !== undefined;
  }
  if (declaration.kind === 'identity') {
    const column = table?.column(declaration.column);
    if (column) column.identity ??= context.sequenceNamed(declaration.sequence);
    if (table) table.version++;
    // The trigger may do more than number the rows.
    return false;
  }
  if (declaration.kind === 'type') {
    const node = new SqlParser(Buffer.from(declaration.definition), dialect, dialect.initialSession).asType();
    if (node.kind === 'unparsed') return false;
    const { type } = declaredType(node, dialect.types, schema.types);
    return defineType(context, declaration.name, { type, nullable: declaration.nullable, checks: [] });
  }
  const sequence = statement.objectName
    ? context.sequenceNamed(statement.objectName)
    : table?.columns.find((column) => column.identity)?.identity;
  if (sequence) sequence.next = declaration.value + (declaration.isUsed ? sequence.increment : 0n);
  return sequence !== undefined;
}

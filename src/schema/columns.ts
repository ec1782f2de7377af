// This file applies the definitions of columns to the model.

import { nameNode, quoted } from '../syntax/build.js';
import { drawnSequence, textOf, withoutCasts, wordOf } from '../syntax/inspect.js';
import type {
  ColumnBody,
  ColumnClause,
  ColumnDefinition,
  Expression,
  Identity,
  OptionClause,
  TreeNode,
  TypeName,
} from '../syntax/tree/index.js';
import { rewrite } from '../syntax/walk.js';
import { addForeignKey, addIndex, checkOf } from './constraints.js';
import type { Context } from './context.js';
import { applySequenceOptions, newSequence } from './context.js';
import type { Check, Column, TableSchema } from './model.js';
import { declaredType, NO_TYPE } from './types.js';

/** A default that draws on a sequence makes an identity column. */
export function setDefault(context: Context, column: Column, value: Expression): void {
  const sequence = drawnSequence(value);
  if (sequence) column.identity = context.sequenceNamed(sequence);
  column.default = sequence || withoutCasts(value).kind === 'null' ? undefined : context.written(value);
}

function applyIdentity(context: Context, column: Column, { form, options }: Identity): void {
  const named = options.find((option) => option.kind === 'option' && option.name === 'SEQUENCE NAME');
  if (named?.kind === 'option' && named.value?.kind === 'name')
    column.identity = context.sequenceNamed(named.value.name);
  column.identity ??= newSequence(column.name);
  applySequenceOptions(column.identity, options);
  if (form !== 'AUTO_INCREMENT' && form !== 'AUTOINCREMENT') column.nullable = false;
  if (form !== 'AUTO_INCREMENT' && form !== 'IDENTITY')
    column.identityClause = form === 'BY DEFAULT ON NULL' ? 'BY DEFAULT' : form;
}

function moveColumn(context: Context, table: TableSchema, column: Column, afterName: string | undefined): void {
  // Rows that were given before the move keep their order, so only a new column can be placed.
  if (table.hasRows && column.since !== context.statement.offset) return;
  const after = afterName === undefined ? undefined : table.column(afterName);
  const others = table.allColumns.filter((other) => other !== column);
  table.allColumns = others.toSpliced(after ? others.indexOf(after) + 1 : 0, 0, column);
}

function applyOption(context: Context, table: TableSchema, column: Column, { name, value }: OptionClause): void {
  const text = textOf(value);
  if (name === 'ON UPDATE') column.onUpdate = context.written(value!);
  else if (name === 'COLLATE') column.collation = text;
  else if (name === 'BINARY') column.collation = 'binary';
  else if (name === 'COMMENT') column.comment = text;
  else if (name === 'INVISIBLE') column.invisible = true;
  else if (name === 'FIRST' || name === 'AFTER') moveColumn(context, table, column, text);
  else if (name === 'CHARACTER SET') {
    column.charset = text;
    if (text?.toLowerCase() === 'binary' && column.type.kind === 'text')
      column.type = { ...column.type, kind: 'binary' };
  }
}

function applyClause(context: Context, table: TableSchema, column: Column, clause: ColumnClause): void {
  switch (clause.kind) {
    case 'nullability':
      column.nullable = clause.isNullable;
      if (!clause.isNullable) column.notNullName = clause.name?.text;
      break;
    case 'default clause':
      setDefault(context, column, clause.value);
      break;
    case 'identity':
      applyIdentity(context, column, clause);
      break;
    case 'generated':
      column.generated = { expression: context.written(clause.value), stored: clause.isStored };
      break;
    case 'key':
      addIndex(table, {
        name: clause.name?.text,
        role: clause.role,
        parts: [{ column, descending: false }],
        line: context.line,
      });
      break;
    case 'foreign key':
      addForeignKey(context, table, [column], clause);
      break;
    case 'check':
      table.checks.push(checkOf(context, clause));
      break;
    case 'option':
      applyOption(context, table, column, clause);
  }
}

/** Turns a domain's check into a check on a column of that domain, with the column in place of `VALUE`. */
function checkOnColumn(check: Check, { stored }: Column): Check {
  const isValue = (node: TreeNode): boolean =>
    node.kind === 'name' && !node.name[0]!.quoted && wordOf(node) === 'VALUE';
  const tree = rewrite(check.expression.tree, (node) => (isValue(node) ? nameNode(stored) : node));
  return { ...check, name: undefined, expression: { ...check.expression, tree } };
}

export function setType(context: Context, table: TableSchema, column: Column, node: TypeName): void {
  const { types } = context.dialect;
  const { type, user } = declaredType(node, types, context.schema.types);
  column.type = type;
  if (types.serialTypes?.test(type.name) && type.kind === 'integer') {
    const { written, stored } = table.table;
    column.identity = context.sequenceNamed([...written.slice(0, -1), quoted(`${stored}_${column.stored}_seq`)]);
    column.nullable = false;
  }
  if (!user) return;
  column.nullable &&= user.nullable;
  column.default ??= user.default;
  table.checks.push(...user.checks.map((check) => checkOnColumn(check, column)));
}

export function applyColumnBody(
  context: Context,
  table: TableSchema,
  column: Column,
  { type, clauses }: ColumnBody,
): void {
  if (type) setType(context, table, column, type);
  for (const clause of clauses) applyClause(context, table, column, clause);
  table.version++;
}

/** Adds a column. One that the table has already, by inheritance, is refined. */
export function addColumn(context: Context, table: TableSchema, definition: ColumnDefinition): void {
  const { statement, line } = context;
  const stored = context.stored(definition.name);
  let column = table.allColumns.find((other) => other.stored === stored && other.until === undefined);
  if (!column) {
    const since = statement.type === 'CREATE_TABLE' ? 0 : statement.offset;
    column = { name: definition.name.text, stored, type: NO_TYPE, nullable: true, line, since };
    table.allColumns.push(column);
  }
  applyColumnBody(context, table, column, definition);
}

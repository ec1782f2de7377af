import type { Identifier } from '../sql/names.js';
import { optionNode } from '../syntax/build.js';
import { saysUnparsed } from '../syntax/inspect.js';
import type {
  AlterAction,
  AlterColumn,
  AlterTable,
  ColumnDefinition,
  DropPart,
  SwitchConstraint,
} from '../syntax/tree/index.js';
import { applyColumnBody, setDefault } from './columns.js';
import type { Context } from './context.js';
import { applySequenceOptions } from './context.js';
import { addElement, applyTableOption } from './create-table.js';
import type { Column, TableSchema } from './model.js';

/** Actions that say how a table is stored or loaded, and nothing of what it holds. */
const STORAGE =
  /^(ROW_FORMAT|ALGORITHM|LOCK|CLUSTER|REPLICA|DEFAULT|CONVERT|VALIDATE|LOGGING|NOLOGGING|MOVE|REBUILD|FORCE)$/;

function rename(context: Context, table: TableSchema, column: Column, name: Identifier): void {
  if (table.hasRows && context.stored(name).toLowerCase() !== column.stored.toLowerCase()) {
    column.formerNames = [...(column.formerNames ?? []), column.stored];
  }
  Object.assign(column, { name: name.text, stored: context.stored(name) });
  table.version++;
}

function modify(
  context: Context,
  table: TableSchema,
  definition: ColumnDefinition,
  formerName: Identifier | undefined,
): boolean {
  const column = context.column(table, formerName ?? definition.name);
  if (!column) return false;
  if (formerName) rename(context, table, column, definition.name);
  if (context.dialect.types.modifyRedefines)
    Object.assign(column, { nullable: true, default: undefined, onUpdate: undefined, comment: undefined });
  applyColumnBody(context, table, column, definition);
  return true;
}

function alterColumn(context: Context, table: TableSchema, action: AlterColumn): boolean {
  const { change, value } = action;
  const column = context.column(table, action.name);
  if (!column) return false;
  applyColumnBody(context, table, column, action);
  if (change === 'SET DEFAULT') setDefault(context, column, value!);
  else if (change === 'DROP DEFAULT') column.default = undefined;
  else if (change === 'SET NOT NULL' || change === 'DROP NOT NULL') column.nullable = change === 'DROP NOT NULL';
  else if (change === 'DROP IDENTITY') column.identity = undefined;
  else if (change === 'RESTART' && column.identity)
    applySequenceOptions(column.identity, [optionNode('RESTART WITH', value)]);
  // What USING makes of the old values, only a server can work out.
  return change !== 'TYPE' || !saysUnparsed(action.rest, 'USING');
}

function dropColumn(context: Context, table: TableSchema, name: Identifier): boolean {
  const column = context.column(table, name);
  if (!column) return false;
  column.until = context.statement.offset;
  table.indexes = table.indexes.filter(({ parts }) => !parts.some((part) => part.column === column));
  table.foreignKeys = table.foreignKeys.filter(({ columns }) => !columns.includes(column));
  table.version++;
  return true;
}

export function dropNamed(table: TableSchema, name: string): void {
  const isKept = (thing: { name?: string }): boolean => thing.name?.toLowerCase() !== name.toLowerCase();
  table.indexes = table.indexes.filter(isKept);
  table.foreignKeys = table.foreignKeys.filter(isKept);
  table.checks = table.checks.filter(isKept);
}

function drop(context: Context, table: TableSchema, { part, names, ifExists = false }: DropPart): boolean {
  if (part === 'COLUMN') return names.filter((name) => !dropColumn(context, table, name)).length === 0 || ifExists;
  if (part === 'PRIMARY KEY') table.indexes = table.indexes.filter(({ role }) => role !== 'primary');
  for (const { text } of names) dropNamed(table, text);
  return true;
}

/** Turning a constraint off and on again is how scripts load rows in any order. */
function switchConstraint(table: TableSchema, action: SwitchConstraint): void {
  const name = action.name.text.toLowerCase();
  for (const constraint of [...table.foreignKeys, ...table.checks]) {
    if (name === 'all' || constraint.name?.toLowerCase() === name)
      constraint.unchecked = action.verb === 'NOCHECK' || action.verb === 'DISABLE';
  }
}

/** Applies one action, and returns false if the model cannot follow it. */
function applyAction(context: Context, table: TableSchema, action: AlterAction): boolean {
  switch (action.kind) {
    case 'add':
      for (const element of action.elements) addElement(context, table, element, action.isUnchecked);
      return true;
    case 'drop part':
      return drop(context, table, action);
    case 'modify':
      return action.columns.filter((column) => !modify(context, table, column, action.formerName)).length === 0;
    case 'alter column':
      return alterColumn(context, table, action);
    case 'rename column': {
      const column = context.column(table, action.from);
      if (column) rename(context, table, column, action.to);
      return column !== undefined;
    }
    case 'switch constraint':
      switchConstraint(table, action);
      return true;
    case 'attach partition': {
      const partition = context.tableNamed(action.partition);
      if (partition)
        Object.assign(partition, {
          partitionOf: table,
          partitionBound: action.rest ? context.written(action.rest).sql : '',
        });
      return partition !== undefined;
    }
    case 'set options':
      for (const option of action.options) {
        if (option.kind === 'option') applyTableOption(table, option);
      }
      return true;
    case 'unparsed':
      return STORAGE.test(action.tokens[0]?.key ?? '');
  }
}

/** An action that the model cannot follow is kept as an opaque piece. */
export function applyAlterTable(context: Context, table: TableSchema, { actions }: AlterTable): void {
  for (const action of actions) {
    if (!applyAction(context, table, action)) context.keepClause(action, table);
  }
}

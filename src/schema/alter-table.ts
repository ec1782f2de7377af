import { readColumn, readColumnBody, readDefault, setDefault, setType } from './columns.js';
import { readTableConstraint } from './constraints.js';
import { type Context, readSequenceOption } from './context.js';
import { readPartitionBound, readTableOption } from './create-table.js';
import type { Column, TableSchema } from './model.js';
import { readType } from './types.js';

/** Actions that say how a table is stored or loaded, and nothing of what it holds. */
const STORAGE =
  /^(ENGINE|ROW_FORMAT|ALGORITHM|LOCK|CLUSTER|REPLICA|DEFAULT|CHARSET|CONVERT|VALIDATE|LOGGING|NOLOGGING|MOVE|REBUILD|FORCE)$/;

/** Reads `thing` or `(thing, thing)`. */
function eachOf(context: Context, read: () => boolean): boolean {
  const { cursor } = context;
  if (!cursor.accept('(')) return read();
  let isRead = true;
  do {
    isRead = read() && isRead;
    cursor.skipTo(',');
  } while (cursor.accept(','));
  return cursor.accept(')') && isRead;
}

function add(context: Context, table: TableSchema, unchecked: boolean): boolean {
  const { cursor } = context;
  if (cursor.key === 'PARTITION') return false;
  const isColumn = cursor.accept('COLUMN');
  cursor.accept('IF', 'NOT', 'EXISTS');
  return eachOf(context, () => {
    if (isColumn || !readTableConstraint(context, table, unchecked)) readColumn(context, table);
    return true;
  });
}

function rename(context: Context, table: TableSchema, column: Column): boolean {
  const name = context.cursor.identifier();
  if (!name) return false;
  if (table.hasRows && context.stored(name).toLowerCase() !== column.stored.toLowerCase()) {
    column.formerNames = [...(column.formerNames ?? []), column.stored];
  }
  Object.assign(column, { name: name.text, stored: context.stored(name) });
  table.version++;
  return true;
}

function modify(context: Context, table: TableSchema, renames: boolean): boolean {
  const { cursor, reading } = context;
  const column = context.column(table, cursor.identifier());
  if (!column || (renames && !rename(context, table, column))) return false;
  if (reading.modifyRedefines)
    Object.assign(column, { nullable: true, default: undefined, onUpdate: undefined, comment: undefined });
  readColumnBody(context, table, column);
  return true;
}

function alterColumn(context: Context, table: TableSchema): boolean {
  const { cursor, reading, schema } = context;
  const column = context.column(table, cursor.identifier());
  if (!column) return false;
  table.version++;
  if (cursor.accept('SET', 'DEFAULT')) setDefault(context, column, readDefault(context));
  else if (cursor.accept('DROP', 'DEFAULT')) column.default = undefined;
  else if (cursor.accept('SET', 'NOT', 'NULL')) column.nullable = false;
  else if (cursor.accept('DROP', 'NOT', 'NULL')) column.nullable = true;
  else if (cursor.accept('DROP', 'IDENTITY')) column.identity = undefined;
  else if (cursor.accept('TYPE') || cursor.accept('SET', 'DATA', 'TYPE')) {
    const declared = readType(cursor, reading, schema.types);
    if (declared) setType(context, table, column, declared);
    return cursor.key !== 'USING';
  } else if (cursor.key === 'RESTART' && column.identity) readSequenceOption(context, column.identity);
  else if (cursor.key !== 'SET') {
    cursor.accept('ADD');
    readColumnBody(context, table, column);
  }
  return true;
}

function dropColumn(context: Context, table: TableSchema): boolean {
  const column = context.column(table, context.cursor.identifier());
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

function drop(context: Context, table: TableSchema): boolean {
  const { cursor } = context;
  if (cursor.accept('PRIMARY', 'KEY')) {
    table.indexes = table.indexes.filter(({ role }) => role !== 'primary');
    return true;
  }
  const isNamed = cursor.accept('FOREIGN', 'KEY') || cursor.acceptAny('CONSTRAINT', 'INDEX', 'KEY', 'CHECK');
  cursor.accept('COLUMN');
  const isOptional = cursor.accept('IF', 'EXISTS');
  if (!isNamed) return eachOf(context, () => dropColumn(context, table)) || isOptional;
  dropNamed(table, cursor.next().text);
  return true;
}

/** Turning a constraint off and on again is how scripts load rows in any order. */
function switchConstraint(context: Context, table: TableSchema, isOn: boolean): boolean {
  const { cursor } = context;
  const name = cursor.next().text.toLowerCase();
  for (const constraint of [...table.foreignKeys, ...table.checks]) {
    if (name === 'all' || constraint.name?.toLowerCase() === name) constraint.unchecked = !isOn;
  }
  return true;
}

function attachPartition(context: Context, table: TableSchema): boolean {
  const partition = context.tableNamed(context.cursor.qualifiedName());
  if (!partition) return false;
  partition.partitionOf = table;
  partition.partitionBound = readPartitionBound(context);
  return true;
}

function readAction(context: Context, table: TableSchema, previous: string): boolean {
  const { cursor } = context;
  const unchecked = cursor.accept('WITH', 'NOCHECK');
  cursor.accept('WITH', 'CHECK');
  if (cursor.accept('ADD')) return add(context, table, unchecked);
  if (cursor.accept('DROP')) return drop(context, table);
  if (cursor.accept('ATTACH', 'PARTITION')) return attachPartition(context, table);
  if (cursor.peek(1).key === 'CONSTRAINT' && /^(CHECK|NOCHECK|ENABLE|DISABLE)$/.test(cursor.key)) {
    const isOn = /^(CHECK|ENABLE)$/.test(cursor.next().key);
    cursor.next();
    return switchConstraint(context, table, isOn);
  }
  if (cursor.accept('RENAME', 'COLUMN')) {
    const column = context.column(table, cursor.identifier());
    return column !== undefined && cursor.accept('TO') && rename(context, table, column);
  }
  const verb = cursor.acceptAny('MODIFY', 'CHANGE', 'ALTER');
  if (verb) cursor.accept('COLUMN');
  if (verb === 'ALTER') return alterColumn(context, table);
  if (verb) return eachOf(context, () => modify(context, table, verb === 'CHANGE'));
  if (readTableOption(context, table) || STORAGE.test(cursor.key)) return true;
  // SQL Server says ADD once for a whole list.
  return previous === 'ADD' && !/^(OWNER|ENABLE|DISABLE|SET|RENAME)$/.test(cursor.key) && add(context, table, false);
}

/** Reads what follows the name in ALTER TABLE. An action that the model cannot follow is kept as an opaque piece. */
export function readAlterTable(context: Context, table: TableSchema): void {
  const { cursor } = context;
  let previous = '';
  do {
    const start = cursor.index;
    const verb = cursor.key === 'WITH' ? cursor.peek(2).key : cursor.key;
    if (!readAction(context, table, previous)) context.keepClause(start, table);
    if (previous !== 'ADD') previous = verb;
    cursor.skipTo(',');
  } while (cursor.accept(','));
}

import type { Conflict, TargetColumn, TargetTable } from '../dialects/writing.js';
import type { Statement } from '../scan/statement.js';
import type { TableSchema } from '../schema/model.js';
import type { Cursor } from '../sql/cursor.js';
import type { Scope } from './expression.js';
import { refuse } from './operand.js';
import { QueryTranslator } from './query.js';
import type { Translation } from './translation.js';

function assignments(translation: Translation, cursor: Cursor, table: TableSchema, scope: Scope): string[] {
  const { build, writing } = translation;
  const list: string[] = [];
  do {
    const column = table.column(cursor.qualifiedName()?.at(-1)?.text ?? '');
    const target = (column && translation.columns.get(column)) ?? refuse('an unknown column');
    if (!cursor.accept('=')) refuse(`"${cursor.peek().text}"`);
    const operand = translation.expression(cursor, scope);
    const isFlag =
      target.type.family === 'boolean' &&
      writing.can.booleans &&
      operand.family !== 'other' &&
      operand.family !== 'text';
    list.push(`${target.name} = ${isFlag ? build.condition(operand) : build.value(operand).sql}`);
  } while (cursor.accept(','));
  return list;
}

/** The key by which the rows of an upsert meet those that are there. */
export function conflictKey(target: TargetTable, given: readonly TargetColumn[]): TargetColumn[] | undefined {
  const keys = target.indexes
    .filter(({ role, where }) => role !== 'index' && !where)
    .sort((a, b) => Number(b.role === 'primary') - Number(a.role === 'primary'));
  return keys
    .map(({ parts }) => parts.flatMap(({ column }) => column ?? []))
    .find((key) => key.length > 0 && key.every((column) => given.includes(column)));
}

/** Translates `ON DUPLICATE KEY UPDATE …` or `ON CONFLICT … DO UPDATE SET …`. */
export function translateUpsert(
  translation: Translation,
  cursor: Cursor,
  table: TableSchema,
  usualKey: TargetColumn[],
): Conflict {
  const alias = cursor.accept('AS') ? cursor.next().text.toLowerCase() : 'excluded';
  const own = translation.scopeOf(table, `${translation.tables.get(table)!.name}.`);
  const bare = translation.scopeOf(table);
  const newValue: NonNullable<Scope['newValue']> = (name) => {
    const operand = bare.column(name);
    return operand && { ...operand, sql: translation.writing.newValue(operand.sql) };
  };
  const scope: Scope = {
    newValue,
    column: (name) => (name.at(-2)?.text.toLowerCase() === alias ? newValue(name) : own.column(name)),
  };
  const named = cursor.accept('ON', 'CONFLICT') ? cursor.identifierList() : undefined;
  const key =
    named?.map(({ text }) => translation.columns.get(table.column(text)!) ?? refuse('an unknown column')) ?? usualKey;
  cursor.skipTo('UPDATE');
  cursor.next();
  cursor.accept('SET');
  const list = assignments(translation, cursor, table, scope);
  return cursor.done ? { action: 'update', key, assignments: list } : refuse(`"${cursor.peek().text}"`);
}

/** Translates an UPDATE, DELETE, TRUNCATE or INSERT … SELECT of one table. */
export function translateChange(translation: Translation, cursor: Cursor, statement: Statement): string {
  const table =
    (statement.table && translation.source.schema.byTable.get(statement.table)) ?? refuse('an unknown table');
  const { name } =
    (table.partitionOf ? undefined : translation.tables.get(table)) ?? refuse('a table that is not in the output');
  const context = translation.queryContext(statement.session);
  const own = translation.scopeOf(table, `${name}.`);
  const scope: Scope = {
    ...own,
    subquery: () => {
      const { sql, columns } = new QueryTranslator(cursor, context, own).query();
      return { sql, family: columns[0]?.family ?? 'other' };
    },
  };
  const verb = cursor.acceptAny('UPDATE', 'DELETE', 'TRUNCATE', 'INSERT') ?? refuse('its kind');
  cursor.acceptAny('FROM', 'TABLE', 'INTO');
  cursor.qualifiedName();
  let sql = `DELETE FROM ${name}`;
  if (verb === 'UPDATE')
    sql = cursor.accept('SET')
      ? `UPDATE ${name} SET ${assignments(translation, cursor, table, scope).join(', ')}`
      : refuse('an alias or a join');
  if (verb === 'INSERT') {
    const columns = cursor
      .identifierList()
      ?.map((column) => translation.scopeOf(table).column([column])?.sql ?? refuse('an unknown column'));
    sql = `INSERT INTO ${name}${columns ? ` (${columns.join(', ')})` : ''}\n${new QueryTranslator(cursor, context).query().sql}`;
  }
  if (cursor.accept('WHERE')) sql += ` WHERE ${translation.build.clause(translation.expression(cursor, scope))}`;
  return cursor.done ? sql + translation.writing.terminator : refuse(`"${cursor.peek().text}"`);
}

import { lastPart } from '../sql/names.js';
import { readDefault } from './columns.js';
import { addIndex, readCheck, readIndexBody } from './constraints.js';
import { type Context, readSequenceOption } from './context.js';
import type { Index, TableSchema, UserType } from './model.js';
import { readType } from './types.js';

/** Moves to just after the name in `CREATE … KIND [IF NOT EXISTS] name`. */
export function skipPastName({ cursor }: Context, kind: string): void {
  while (!cursor.done && !cursor.accept(kind)) cursor.next();
  cursor.accept('CONCURRENTLY');
  if (!cursor.accept('IF', 'NOT', 'EXISTS')) cursor.accept('IF', 'EXISTS');
  if (cursor.peek(1).kind !== 'symbol') cursor.accept('ONLY');
  if (cursor.key !== 'ON') cursor.qualifiedName();
}

export function readCreateIndex(context: Context, table: TableSchema): boolean {
  const { cursor, statement, line } = context;
  cursor.skipTo('INDEX');
  const modifiers = cursor.tokensSince(0).map(({ key }) => key);
  const method = modifiers.find((key) => /^(FULLTEXT|SPATIAL|XML|COLUMNSTORE)$/.test(key))?.toLowerCase();
  const name = statement.objectName && lastPart(statement.objectName).text;
  const index: Index = { name, role: modifiers.includes('UNIQUE') ? 'unique index' : 'index', parts: [], method, line };
  cursor.skipTo('ON');
  cursor.next();
  cursor.accept('ONLY');
  cursor.qualifiedName();
  if (!readIndexBody(context, table, index)) return false;
  if (cursor.skipTo('WHERE') && cursor.accept('WHERE')) {
    const start = cursor.index;
    cursor.skipTo('WITH', 'ON');
    index.where = context.expressionSince(start);
  }
  // Oracle's exports create a constraint's index again, before or after it.
  if (!table.indexes.some((other) => name !== undefined && other.name === name && other.role !== 'index'))
    addIndex(table, index);
  return true;
}

export function readView(context: Context): boolean {
  const { cursor, statement, registry, schema, line } = context;
  skipPastName(context, 'VIEW');
  const columns = cursor.identifierList();
  if (!statement.objectName || !cursor.skipTo('AS') || !cursor.accept('AS')) return false;
  const start = cursor.index;
  while (!cursor.done && !(cursor.key === 'WITH' && /^(NO|DATA|CHECK|CASCADED|LOCAL|READ)$/.test(cursor.peek(1).key))) {
    if (cursor.key === ';') break;
    cursor.skip();
  }
  const table = registry.resolve(statement.objectName, statement.session);
  const materialized = statement.type.includes('MATERIALIZED');
  schema.views.set(table, {
    table,
    columns,
    query: context.expressionSince(start),
    materialized,
    sql: cursor.source(),
    line,
  });
  return true;
}

export function readSequence(context: Context): boolean {
  const { cursor, statement } = context;
  if (!statement.objectName) return false;
  const sequence = context.sequenceNamed(statement.objectName);
  skipPastName(context, 'SEQUENCE');
  if (cursor.key === 'OWNER') return false;
  while (!cursor.done) {
    if (!readSequenceOption(context, sequence)) cursor.skip();
  }
  return true;
}

function defineType(context: Context, name: string, user: UserType): true {
  context.schema.types.set(name.toLowerCase(), user);
  return true;
}

/** Enums, domains and SQL Server's alias types. */
export function readUserType(context: Context): boolean {
  const { cursor, statement, reading, schema } = context;
  if (!statement.objectName) return false;
  const name = lastPart(statement.objectName).text;
  const isDomain = statement.type === 'CREATE_DOMAIN';
  skipPastName(context, isDomain ? 'DOMAIN' : 'TYPE');
  if (statement.type === 'ALTER_TYPE') {
    const type = schema.types.get(name.toLowerCase())?.type;
    if (!type?.values || !cursor.accept('ADD', 'VALUE')) return false;
    cursor.accept('IF', 'NOT', 'EXISTS');
    (type.values as string[]).push(cursor.next().text);
    return true;
  }
  if (cursor.accept('AS', 'ENUM')) {
    const values = context.parenthesized()?.tokens.flatMap((token) => (token.kind === 'string' ? [token.text] : []));
    return defineType(context, name, {
      type: { kind: 'enum', name, written: name, values },
      nullable: true,
      checks: [],
    });
  }
  if (isDomain) cursor.accept('AS');
  const base = isDomain || cursor.accept('FROM') ? readType(cursor, reading, schema.types) : undefined;
  if (!base) return false;
  const user: UserType = { nullable: true, ...base.user, type: base.type, checks: [...(base.user?.checks ?? [])] };
  while (!cursor.done) {
    if (cursor.accept('NOT', 'NULL')) user.nullable = false;
    else if (cursor.accept('DEFAULT')) user.default = readDefault(context);
    else if (cursor.accept('CHECK')) readCheck(context, user.checks);
    else cursor.skip();
  }
  return defineType(context, name, user);
}

export function readComment(context: Context, table: TableSchema): boolean {
  const { cursor } = context;
  const kind = cursor.peek(2).key;
  cursor.index = 3;
  const name = cursor.qualifiedName();
  const subject = kind === 'TABLE' ? table : kind === 'COLUMN' && context.column(table, name?.at(-1));
  if (!subject || !cursor.accept('IS')) return false;
  const parts = [];
  while (cursor.peek().kind === 'string') parts.push(cursor.next().text);
  subject.comment = parts.join('') || undefined;
  return true;
}

/** A dialect's own way to set a counter, describe a column or name a type. */
export function readDeclaration(context: Context, table: TableSchema | undefined): boolean {
  const { cursor, statement, reading, schema } = context;
  const declaration = reading.declaration?.(cursor);
  if (!declaration) return false;
  if (declaration.kind === 'comment') {
    const subject = declaration.column === undefined ? table : table?.column(declaration.column);
    if (subject) subject.comment = declaration.text;
    return subject !== undefined;
  }
  if (declaration.kind === 'identity') {
    const column = table?.column(declaration.column);
    if (column) column.identity ??= context.sequenceNamed(declaration.sequence);
    if (table) table.version++;
    // The trigger may do more than that.
    return false;
  }
  if (declaration.kind === 'type') {
    const base = readType(declaration.definition, reading, schema.types);
    return (
      base !== undefined &&
      defineType(context, declaration.name, { type: base.type, nullable: declaration.nullable, checks: [] })
    );
  }
  const sequence = statement.objectName
    ? context.sequenceNamed(statement.objectName)
    : table?.columns.find((column) => column.identity)?.identity;
  if (sequence) sequence.next = declaration.value + (declaration.isUsed ? sequence.increment : 0n);
  return sequence !== undefined;
}

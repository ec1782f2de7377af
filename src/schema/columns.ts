import { parseNameInString } from '../sql/names.js';
import type { Token } from '../sql/tokenizer.js';
import { addIndex, readCheck, readReference } from './constraints.js';
import { type Context, newSequence, readSequenceOption } from './context.js';
import type { Column, Expression, TableSchema } from './model.js';
import { type DeclaredType, NO_TYPE, readType } from './types.js';

/** Words that end a default's expression. */
const AFTER_DEFAULT = [
  ...', NOT NULL CONSTRAINT PRIMARY UNIQUE CHECK REFERENCES COLLATE COMMENT ON AUTO_INCREMENT GENERATED'.split(' '),
  ...'ENABLE IDENTITY ROWGUIDCOL INVISIBLE AFTER FIRST FOREIGN KEY'.split(' '),
];

export function readDefault(context: Context): Expression {
  const { cursor } = context;
  const start = cursor.index;
  cursor.skip();
  for (let brackets = 0; !cursor.done && cursor.key !== ')'; cursor.skip()) {
    if (cursor.key === '[' || cursor.key === 'CASE') brackets++;
    if (cursor.key === ']' || cursor.key === 'END') brackets--;
    if (brackets <= 0 && AFTER_DEFAULT.includes(cursor.key)) break;
  }
  return context.expressionSince(start);
}

/** The sequence in `nextval('s')`, `s.NEXTVAL` or `NEXT VALUE FOR s`, if that is all that the tokens say. */
export function drawnSequenceName(tokens: readonly Token[]): ReturnType<typeof parseNameInString> | undefined {
  const words = tokens.filter(({ key }) => key !== '(' && key !== ')');
  const asName = (parts: Token[]) =>
    parts.filter(({ key }) => key !== '.').map(({ text, kind }) => ({ text, quoted: kind !== 'word' }));
  const isName = (parts: Token[]): boolean =>
    parts.length > 0 && parts.every(({ kind, key }) => kind === 'word' || kind === 'name' || key === '.');
  const rest = words.slice(words[0]?.key === 'NEXT' ? 3 : 1);
  if (words[0]?.key === 'NEXTVAL' && rest[0]?.kind === 'string') {
    return rest.slice(1).every(({ kind, key }) => kind === 'word' || key === '::')
      ? parseNameInString(rest[0].text)
      : undefined;
  }
  if ((words[0]?.key === 'NEXTVAL' || (words[0]?.key === 'NEXT' && words[2]?.key === 'FOR')) && isName(rest))
    return asName(rest);
  return words.length > 2 && /^nextval$/i.test(words.at(-1)!.text) && isName(words)
    ? asName(words.slice(0, -1))
    : undefined;
}

/** A default that draws on a sequence makes an identity column. */
export function setDefault(context: Context, column: Column, expression: Expression | undefined): void {
  const sequence = expression && drawnSequenceName(expression.tokens);
  if (sequence) column.identity = context.sequenceNamed(sequence);
  const isNull = expression?.tokens[0]?.key === 'NULL';
  column.default = sequence || isNull ? undefined : expression;
}

/** Oracle lists an identity's options without parentheses, and these may come before those that matter. */
function skipSequenceLimit(context: Context): boolean {
  if (!/^(NO)?(MINVALUE|MAXVALUE|CACHE|ORDER|CYCLE|KEEP|SCALE)$/.test(context.cursor.key)) return false;
  context.cursor.next();
  context.integer();
  return true;
}

/** Reads what follows `IDENTITY`. */
function readIdentity(context: Context, column: Column): void {
  const { cursor } = context;
  column.identity ??= newSequence(column.name);
  column.nullable = false;
  const isEnclosed = cursor.accept('(');
  const seed = isEnclosed ? context.integer() : undefined;
  if (seed !== undefined) {
    column.identity.start = seed;
    if (cursor.accept(',')) column.identity.increment = context.integer() ?? 1n;
  }
  while (
    readSequenceOption(context, column.identity) ||
    skipSequenceLimit(context) ||
    (isEnclosed && !cursor.done && !cursor.accept(')'))
  ) {
    if (cursor.accept('SEQUENCE', 'NAME'))
      column.identity = context.sequenceNamed(cursor.qualifiedName() ?? parseNameInString(column.name));
    else if (isEnclosed && !['START', 'INCREMENT', 'RESTART', ')'].includes(cursor.key)) cursor.skip();
  }
}

/** Reads what follows `AS`. SQL Server needs no parentheses around it. */
function readGenerated(context: Context, column: Column): void {
  const { cursor } = context;
  const start = cursor.index;
  cursor.skip();
  cursor.skipTo(...AFTER_DEFAULT, 'STORED', 'PERSISTED', 'PERSISTENT', 'VIRTUAL');
  const expression = context.expressionSince(start);
  column.generated = { expression, stored: cursor.acceptAny('STORED', 'PERSISTED', 'PERSISTENT') !== undefined };
}

function addKey(context: Context, table: TableSchema, column: Column, role: 'primary' | 'unique', name?: string): void {
  addIndex(table, { name, role, parts: [{ column, descending: false }], line: context.line });
}

/** Reads one clause of a column's definition. `name` is the constraint name before it. */
function readClause(context: Context, table: TableSchema, column: Column, name: string | undefined): void {
  const { cursor } = context;
  if (cursor.accept('NOT', 'NULL')) Object.assign(column, { nullable: false, notNullName: name });
  else if (cursor.accept('NULL')) column.nullable = true;
  else if (cursor.accept('DEFAULT')) {
    cursor.accept('ON', 'NULL');
    setDefault(context, column, readDefault(context));
  } else if (cursor.accept('ON', 'UPDATE')) column.onUpdate = readDefault(context);
  else if (cursor.key === 'AUTO_INCREMENT' || cursor.key === 'AUTOINCREMENT') {
    if (cursor.next().key === 'AUTOINCREMENT') column.identityClause = 'AUTOINCREMENT';
    column.identity ??= newSequence(column.name);
  } else if (cursor.accept('IDENTITY') || cursor.accept('AS', 'IDENTITY')) readIdentity(context, column);
  else if (cursor.accept('GENERATED')) {
    const clause = cursor.key === 'ALWAYS' ? 'ALWAYS' : 'BY DEFAULT';
    if (cursor.skipTo('AS', ',') && cursor.at('AS', 'IDENTITY')) column.identityClause = clause;
  } else if (cursor.accept('AS', 'ROW')) cursor.next();
  else if (cursor.accept('AS')) readGenerated(context, column);
  else if (cursor.accept('FOREIGN', 'KEY')) cursor.identifierList();
  else if (cursor.accept('REFERENCES')) readReference(context, table, [column], name);
  else if (cursor.accept('PRIMARY', 'KEY')) addKey(context, table, column, 'primary', name);
  else if (cursor.accept('UNIQUE')) addKey(context, table, column, 'unique', name);
  else if (cursor.accept('CHECK')) readCheck(context, table.checks, name);
  else if (cursor.accept('COLLATE')) column.collation = cursor.qualifiedName()?.at(-1)?.text;
  else if (cursor.accept('COMMENT')) column.comment = cursor.next().text;
  else if (cursor.accept('INVISIBLE')) column.invisible = true;
  else if (cursor.accept('CHARACTER', 'SET') || cursor.accept('CHARSET')) {
    column.charset = cursor.next().text;
    if (/^binary$/i.test(column.charset) && column.type.kind === 'text')
      column.type = { ...column.type, kind: 'binary' };
  } else if (cursor.accept('BINARY')) column.collation = 'binary';
  else if (cursor.key === 'FIRST' || cursor.key === 'AFTER') moveColumn(context, table, column);
  else cursor.skip();
}

function moveColumn(context: Context, table: TableSchema, column: Column): void {
  const { cursor } = context;
  const after = cursor.next().key === 'AFTER' ? context.column(table, cursor.identifier()) : undefined;
  // Rows that were given before the move keep their order, so only a new column can be placed.
  if (table.hasRows && column.since !== context.statement.offset) return;
  const others = table.allColumns.filter((other) => other !== column);
  table.allColumns = others.toSpliced(after ? others.indexOf(after) + 1 : 0, 0, column);
}

export function setType(context: Context, table: TableSchema, column: Column, { type, user }: DeclaredType): void {
  column.type = type;
  if (context.reading.serialTypes?.test(type.name) && type.kind === 'integer') {
    const { written, stored } = table.table;
    column.identity = context.sequenceNamed([
      ...written.slice(0, -1),
      { text: `${stored}_${column.stored}_seq`, quoted: true },
    ]);
    column.nullable = false;
  }
  if (!user) return;
  column.nullable &&= user.nullable;
  column.default ??= user.default;
  for (const check of user.checks) {
    const asColumn = (token: Token): Token =>
      token.key === 'VALUE' ? { ...token, kind: 'name', key: '', text: column.stored } : token;
    table.checks.push({
      ...check,
      name: undefined,
      expression: { ...check.expression, tokens: check.expression.tokens.map(asColumn) },
    });
  }
}

/** Reads the type and clauses after a column's name, up to its comma. */
export function readColumnBody(context: Context, table: TableSchema, column: Column): void {
  const { cursor, reading, schema } = context;
  const declared = readType(cursor, reading, schema.types);
  if (declared) setType(context, table, column, declared);
  while (!cursor.done && cursor.key !== ',' && cursor.key !== ')') {
    const isNamed = cursor.accept('CONSTRAINT') && !['CHECK', 'PRIMARY', 'UNIQUE'].includes(cursor.key);
    readClause(context, table, column, isNamed ? cursor.identifier()?.text : undefined);
  }
  table.version++;
}

/** Reads a column's definition. One that the table has already, by inheritance, is refined. */
export function readColumn(context: Context, table: TableSchema): void {
  const { cursor, statement, line } = context;
  const start = cursor.index;
  const name = cursor.peek().kind === 'number' ? { text: cursor.next().text, quoted: true } : cursor.identifier();
  if (!name) {
    context.keepClause(start, table);
    return;
  }
  const stored = context.stored(name);
  let column = table.allColumns.find((other) => other.stored === stored && other.until === undefined);
  if (!column) {
    const since = statement.type === 'CREATE_TABLE' ? 0 : statement.offset;
    column = { name: name.text, stored, type: NO_TYPE, nullable: true, line, since };
    table.allColumns.push(column);
  }
  readColumnBody(context, table, column);
}

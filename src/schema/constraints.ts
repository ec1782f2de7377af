import type { Context } from './context.js';
import type { Check, Column, ForeignKey, Index, IndexPart, ReferentialAction, TableSchema } from './model.js';

function readIndexPart(context: Context, table: TableSchema): IndexPart {
  const { cursor } = context;
  const start = cursor.index;
  const part: IndexPart = { descending: false };
  const column = context.column(table, cursor.identifier());
  if (column && cursor.key === '(' && cursor.peek(1).kind === 'number' && cursor.peek(2).key === ')') {
    part.prefix = Number(cursor.peek(1).text);
    cursor.skip();
  }
  // After a column may come its operator class, which is a word.
  if (column && (cursor.peek().kind !== 'symbol' || cursor.key === ',' || cursor.key === ')')) {
    part.column = column;
  } else {
    cursor.index = start;
    cursor.skipTo(',', 'ASC', 'DESC', 'COLLATE', 'NULLS');
    part.expression = context.expressionSince(start);
  }
  while (!cursor.done && cursor.key !== ',' && cursor.key !== ')') {
    if (cursor.accept('DESC')) part.descending = true;
    else if (cursor.accept('COLLATE')) part.collation = cursor.qualifiedName()?.at(-1)?.text;
    else cursor.skip();
  }
  return part;
}

/** Reads from an index's name or `USING` on, through its list of parts. */
export function readIndexBody(context: Context, table: TableSchema, index: Index): boolean {
  const { cursor } = context;
  while (!cursor.done && !['(', ',', ')'].includes(cursor.key)) {
    if (cursor.accept('USING')) {
      const method = cursor.next().text.toLowerCase();
      if (method !== 'btree') index.method ??= method;
    } else if (
      !cursor.acceptAny('KEY', 'INDEX', 'CLUSTERED', 'NONCLUSTERED', 'NULLS', 'NOT', 'DISTINCT', 'IF', 'EXISTS')
    ) {
      const { text } = cursor.next();
      index.name ??= text;
    }
  }
  if (!cursor.accept('(')) return false;
  do index.parts.push(readIndexPart(context, table));
  while (cursor.accept(','));
  return cursor.accept(')');
}

export function addIndex(table: TableSchema, index: Index): void {
  // Oracle creates a unique index and then a constraint of the same name that takes it over.
  const isTakenOver = (other: Index): boolean => {
    return (
      (other.role === 'primary' && index.role === 'primary') || (index.name !== undefined && other.name === index.name)
    );
  };
  table.indexes = [...table.indexes.filter((other) => !isTakenOver(other)), index];
}

function readAction(context: Context): ReferentialAction {
  const { cursor } = context;
  const first = cursor.next().key;
  return (first === 'SET' || first === 'NO' ? `${first} ${cursor.next().key}` : first) as ReferentialAction;
}

/** Reads what may follow a constraint to say when it holds. */
function readState(context: Context, constraint: { unchecked?: boolean; deferred?: boolean }): boolean {
  const { cursor } = context;
  if (cursor.accept('NOT', 'VALID') || cursor.accept('NOT', 'ENFORCED') || cursor.acceptAny('DISABLE', 'NOVALIDATE')) {
    constraint.unchecked = true;
  } else if (cursor.accept('INITIALLY')) {
    constraint.deferred = cursor.next().key === 'DEFERRED';
  } else {
    return (
      cursor.accept('NOT', 'DEFERRABLE') || cursor.acceptAny('DEFERRABLE', 'ENABLE', 'VALIDATE', 'RELY') !== undefined
    );
  }
  return true;
}

/** Reads what follows `REFERENCES`. */
export function readReference(
  context: Context,
  table: TableSchema,
  columns: Column[],
  name?: string,
): ForeignKey | undefined {
  const { cursor, line } = context;
  const parentName = cursor.qualifiedName();
  if (!parentName) return undefined;
  const key: ForeignKey = {
    name,
    columns,
    parentName,
    parentColumnNames: cursor.identifierList() ?? [],
    session: cursor.session,
    line,
  };
  for (;;) {
    if (cursor.accept('ON', 'DELETE')) key.onDelete = readAction(context);
    else if (cursor.at('ON', 'UPDATE') && !cursor.peek(2).key.startsWith('CURRENT')) {
      cursor.index += 2;
      key.onUpdate = readAction(context);
    } else if (cursor.accept('MATCH')) cursor.next();
    else if (!readState(context, key)) break;
  }
  table.foreignKeys = [...table.foreignKeys.filter((other) => name === undefined || other.name !== name), key];
  return key;
}

/** Reads what follows `CHECK`. */
export function readCheck(context: Context, checks: Check[], name?: string): Check | undefined {
  context.cursor.accept('NOT', 'FOR', 'REPLICATION');
  const expression = context.parenthesized();
  if (!expression) return undefined;
  const check: Check = { name, expression, line: context.line };
  while (readState(context, check));
  checks.push(check);
  return check;
}

function readForeignKey(context: Context, table: TableSchema, name?: string): ForeignKey | undefined {
  const { cursor } = context;
  cursor.accept('IF', 'NOT', 'EXISTS');
  const indexName = cursor.key === '(' ? undefined : cursor.next().text;
  const columns = cursor.identifierList()?.map((identifier) => context.column(table, identifier));
  if (!columns?.every((column) => column !== undefined) || !cursor.accept('REFERENCES')) return undefined;
  return readReference(context, table, columns, name ?? indexName);
}

/** `KEY` and `INDEX` are column names in most dialects, so what follows decides. */
function startsIndex(context: Context, table: TableSchema): boolean {
  const { cursor } = context;
  if (!['KEY', 'INDEX', 'FULLTEXT', 'SPATIAL'].includes(cursor.key)) return false;
  for (
    let ahead = 1;
    ahead <= 5 && ![',', ')', ''].includes(cursor.peek(ahead).key || cursor.peek(ahead).text);
    ahead++
  ) {
    if (cursor.peek(ahead).key !== '(') continue;
    const first = cursor.peek(ahead + 1);
    const isType = ahead === 2 && context.reading.types.has(cursor.peek(1).key.toLowerCase());
    return (
      first.key === '(' ||
      (first.kind !== 'number' && (!isType || table.column(first.text) !== undefined) && first.key !== 'MAX')
    );
  }
  return false;
}

/**
 * Reads a table constraint or index up to its comma. False, with nothing taken, if none comes next.
 * `unchecked` is SQL Server's WITH NOCHECK.
 */
export function readTableConstraint(context: Context, table: TableSchema, unchecked = false): boolean {
  const { cursor, line } = context;
  const start = cursor.index;
  const kinds = ['PRIMARY', 'UNIQUE', 'FOREIGN', 'CHECK', 'DEFAULT'];
  const isNamed = cursor.accept('CONSTRAINT');
  const name = isNamed && !kinds.includes(cursor.key) ? cursor.identifier()?.text : undefined;
  let read: object | undefined;

  if (cursor.accept('FOREIGN', 'KEY')) {
    read = readForeignKey(context, table, name);
  } else if (cursor.accept('CHECK')) {
    read = readCheck(context, table.checks, name);
  } else if (cursor.accept('DEFAULT')) {
    const from = cursor.index;
    while (cursor.skipTo('FOR', ',') && cursor.at('FOR') && cursor.tokensSince(from).at(-1)?.key === 'VALUE')
      cursor.next();
    const expression = context.expressionSince(from);
    const column = cursor.accept('FOR') ? context.column(table, cursor.identifier()) : undefined;
    if (column) column.default = expression;
    read = column;
  } else if (cursor.at('PRIMARY', 'KEY') || cursor.key === 'UNIQUE' || startsIndex(context, table)) {
    const opener = cursor.next().key;
    const role = ({ PRIMARY: 'primary', UNIQUE: 'unique' } as const)[opener] ?? 'index';
    const index: Index = {
      name,
      role,
      parts: [],
      method: /^(FULLTEXT|SPATIAL)$/.test(opener) ? opener.toLowerCase() : undefined,
      line,
    };
    if (readIndexBody(context, table, index)) {
      addIndex(table, index);
      read = index;
    }
  } else if (
    !isNamed &&
    !cursor.at('EXCLUDE', 'USING') &&
    !cursor.at('PERIOD', 'FOR') &&
    !cursor.at('SUPPLEMENTAL', 'LOG')
  ) {
    return false;
  }

  if (!read) context.keepClause(start, table);
  else if (unchecked) Object.assign(read, { unchecked });
  // SQLite lets one table constraint follow another without a comma.
  if (cursor.skipTo(',', 'CONSTRAINT', 'FOREIGN') && cursor.key !== ',') readTableConstraint(context, table, unchecked);
  return true;
}

import type { Dialect } from '../dialects/dialect.js';
import type { Reading } from '../dialects/reading.js';
import type { Statement } from '../scan/statement.js';
import type { TableRegistry } from '../scan/tables.js';
import type { Cursor } from '../sql/cursor.js';
import { type Identifier, lastPart, type QualifiedName, storedName } from '../sql/names.js';
import type { Column, Expression, Schema, Sequence, TableSchema } from './model.js';

/** One statement that is being read into the model. */
export class Context {
  constructor(
    readonly cursor: Cursor,
    readonly statement: Statement,
    readonly schema: Schema,
    readonly registry: TableRegistry,
    readonly dialect: Dialect,
    readonly reading: Reading,
  ) {}

  get line(): number {
    return this.statement.line;
  }

  stored(identifier: Identifier): string {
    return storedName(identifier, this.dialect.naming);
  }

  column(table: TableSchema, identifier: Identifier | undefined): Column | undefined {
    return identifier && table.column(this.stored(identifier));
  }

  tableNamed(name: QualifiedName | undefined): TableSchema | undefined {
    const table = name && this.registry.find(name, this.statement.session);
    return table && this.schema.byTable.get(table);
  }

  sequenceNamed(name: QualifiedName): Sequence {
    const key = this.registry.resolve(name, this.statement.session);
    const sequence = this.schema.sequences.get(key) ?? newSequence(lastPart(name).text, this.line);
    this.schema.sequences.set(key, sequence);
    return sequence;
  }

  /** All from token number `start` up to the cursor. */
  expressionSince(start: number): Expression {
    const { cursor } = this;
    return { sql: cursor.textSince(start), tokens: cursor.tokensSince(start), session: cursor.session };
  }

  /** Takes `(…)` and gives what is inside. */
  parenthesized(): Expression | undefined {
    const { cursor } = this;
    if (!cursor.accept('(')) return undefined;
    const start = cursor.index;
    cursor.skipTo();
    const expression = this.expressionSince(start);
    cursor.next();
    return expression;
  }

  /** Keeps the clause from token number `start` to the next comma as an opaque piece. */
  keepClause(start: number, table: TableSchema): void {
    const { cursor } = this;
    cursor.skipTo(',');
    const sql = cursor.textSince(start);
    if (sql) this.schema.opaque.push({ type: 'CLAUSE', sql, line: this.line, table: table.table });
  }

  integer(): bigint | undefined {
    const { cursor } = this;
    const ahead = cursor.key === '-' || cursor.key === '+' ? 1 : 0;
    const { kind, text } = cursor.peek(ahead);
    if ((kind !== 'number' && kind !== 'string') || !/^-?\d+$/.test(text)) return undefined;
    const sign = cursor.key === '-' ? -1n : 1n;
    cursor.index += ahead + 1;
    return sign * BigInt(text);
  }
}

export function newSequence(name: string, line = 0): Sequence {
  return { name, line, start: 1n, increment: 1n };
}

/** Reads `START WITH 5`, `INCREMENT BY 2` or `RESTART 9`, if one comes next. */
export function readSequenceOption(context: Context, sequence: Sequence): boolean {
  const { cursor } = context;
  const option = cursor.acceptAny('START', 'INCREMENT', 'RESTART');
  if (!option) return false;
  cursor.acceptAny('WITH', 'BY', '=');
  const value = context.integer();
  if (value !== undefined) sequence[({ START: 'start', INCREMENT: 'increment' } as const)[option] ?? 'next'] = value;
  return true;
}

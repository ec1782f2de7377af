import type { Dialect } from '../dialects/dialect.js';
import type { Statement } from '../scan/statement.js';
import type { TableRegistry } from '../scan/tables.js';
import { decodeText } from '../sql/encoding.js';
import { type Identifier, lastPart, type QualifiedName, storedName } from '../sql/names.js';
import { literalOf } from '../syntax/inspect.js';
import type { Expression, OptionClause, Span, Unparsed } from '../syntax/tree/index.js';
import type { Column, Schema, Sequence, TableSchema, Written } from './model.js';

/** One statement that is being read into the model. */
export class Context {
  constructor(
    private readonly code: Buffer,
    readonly statement: Statement,
    readonly schema: Schema,
    readonly registry: TableRegistry,
    readonly dialect: Dialect,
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

  /** Returns a stretch of the statement, as written. */
  source({ start, end }: Span): string {
    return decodeText(this.code.subarray(start, end), this.statement.session.encoding);
  }

  written<Tree extends { span?: Span }>(tree: Tree): Written<Tree> {
    return { sql: this.source(tree.span!), tree, session: this.statement.session };
  }

  /** Keeps a clause that the model has no place for, as an opaque piece. */
  keepClause({ span }: { span?: Span }, { table }: TableSchema): void {
    const { line, session } = this.statement;
    const sql = this.source(span!);
    if (sql) this.schema.opaque.push({ type: 'CLAUSE', sql, line, table, session });
  }
}

export function newSequence(name: string, line = 0): Sequence {
  return { name, line, start: 1n, increment: 1n };
}

export function integerOf(value: Expression | undefined): bigint | undefined {
  const digits = literalOf(value) ?? '';
  return /^-?\d+$/.test(digits) ? BigInt(digits) : undefined;
}

const SEQUENCE_FIELDS: Record<string, 'start' | 'increment' | 'next'> = {
  'START WITH': 'start',
  'INCREMENT BY': 'increment',
  'RESTART WITH': 'next',
};

export function applySequenceOptions(sequence: Sequence, options: readonly (OptionClause | Unparsed)[]): void {
  for (const option of options.filter((each) => each.kind === 'option')) {
    const [field, value] = [SEQUENCE_FIELDS[option.name], integerOf(option.value)];
    if (field && value !== undefined) sequence[field] = value;
  }
}

import type { ScriptDialect } from '../dialects/dialect.js';
import { scriptDialects } from '../dialects/index.js';
import type { Input } from '../input/open.js';
import { Dump, type ReadOptions } from '../scan/dump.js';
import { MAX_STATEMENT_BYTES } from '../scan/scanner.js';
import { DumpError } from '../support/errors.js';
import { formatBytes, formatCount } from '../support/format.js';
import { dataOf, type LocatedPiece, opensStatement, type SqlStatement, toStatement } from './locator.js';
import { type DialectOptions, dialectOf } from './options.js';
import { piecesOfDump, piecesOfText } from './pass.js';
import { unclosedError } from './unclosed.js';

export interface SplitStatementsOptions extends DialectOptions {
  /** Gives a statement that ends inside a string, comment or block as it is, instead of a `SqlSyntaxError`. */
  allowUnclosed?: boolean;
  /** `false` leaves out the `data` of COPY statements, which can be of any size. */
  copyData?: boolean;
}

export interface ReadStatementsOptions extends SplitStatementsOptions, Omit<ReadOptions, 'input'> {}

/** Turns pieces into statements, joining each COPY with its data. */
class StatementAssembler {
  private copy: SqlStatement | undefined;

  constructor(
    private readonly dialect: ScriptDialect,
    private readonly options: SplitStatementsOptions,
  ) {}

  /** Returns the statement that this piece completes, if any. */
  add(located: LocatedPiece): SqlStatement | undefined {
    const { piece } = located;
    if (piece.part === 'cut' && !this.options.allowUnclosed) throw unclosedError(located, piece, this.dialect).error;
    if (piece.part === 'head') this.copy = toStatement(located);
    const { copy } = this;
    if (!copy) return opensStatement(piece) ? toStatement(located) : undefined;
    if (this.options.copyData !== false) copy.data = withData(copy, dataOf(located) ?? '');
    if (piece.part === 'head' || piece.part === 'rows') return undefined;
    this.copy = undefined;
    return copy;
  }
}

function withData({ data = '', startLine: line }: SqlStatement, more: string): string {
  if (data.length + more.length <= MAX_STATEMENT_BYTES) return data + more;
  throw new DumpError(
    `the COPY data at line ${formatCount(line)} is longer than the limit of ${formatBytes(MAX_STATEMENT_BYTES)}`,
    { hint: 'Pass copyData: false to leave it out.', line, code: 'TOO_LARGE' },
  );
}

/** Cuts a script into statements, where the dialect's own client would. Commands to the client are left out. */
export function splitStatements(sql: string, options: SplitStatementsOptions = {}): SqlStatement[] {
  const dialect = dialectOf(sql, options);
  const assembler = new StatementAssembler(dialect, options);
  const statements: SqlStatement[] = [];
  for (const located of piecesOfText(sql, dialect)) {
    const statement = assembler.add(located);
    if (statement) statements.push(statement);
  }
  return statements;
}

/**
 * Works like `splitStatements` on a path or a Node or web stream, plain or compressed. It holds one statement at a
 * time.
 */
export async function* readStatements(input: Input, options: ReadStatementsOptions = {}): AsyncGenerator<SqlStatement> {
  const dump = await Dump.open({ ...options, input }, { dialects: scriptDialects });
  try {
    const assembler = new StatementAssembler(dump.dialect, options);
    for await (const located of piecesOfDump(dump)) {
      options.signal?.throwIfAborted();
      const statement = assembler.add(located);
      if (statement) yield statement;
    }
  } finally {
    dump.close();
  }
}

/**
 * Returns the type of the first statement in `sql`, such as `SELECT` or `CREATE_TABLE`, or `UNKNOWN` if there is none.
 */
export function classifyStatement(sql: string, options: DialectOptions = {}): string {
  for (const { piece } of piecesOfText(sql, dialectOf(sql, options))) {
    if (opensStatement(piece)) return piece.statement.type;
  }
  return 'UNKNOWN';
}

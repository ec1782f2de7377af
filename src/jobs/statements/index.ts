import type { ScriptDialect } from '../../dialects/dialect.js';
import { scriptDialects } from '../../dialects/index.js';
import { recovering } from '../../dialects/recovering.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import type { Statement } from '../../scan/statement.js';
import { type CheckLevel, SyntaxChecker } from '../../script/checker.js';
import { dataOf, type LocatedPiece, opensStatement, toStatement } from '../../script/locator.js';
import { piecesOfDump } from '../../script/pass.js';
import { plural } from '../../support/format.js';

export interface StatementsOptions extends ReadOptions, SelectionOptions {
  /** `false` leaves the type, the content or the positions out of each statement. */
  types?: boolean;
  content?: boolean;
  positions?: boolean;
  checkSyntax?: boolean;
  /** Checking stops after this many errors. Default: 5. `Infinity` finds all. */
  maxErrors?: number;
  /** Gives each error a `context` of this many lines before and after its own. */
  contextLines?: number;
  /** Gives each error its `statement`. */
  errorStatement?: boolean;
}

export interface ListedStatement {
  type?: string;
  /** The statement's text from the first token to the last, without the terminator. */
  content?: string;
  table: string | null;
  /** The positions of the first and the last character of `content`, counting from 1. */
  start_line?: number;
  start_column?: number;
  end_line?: number;
  end_column?: number;
  /** The lines that follow `COPY … FROM stdin`, without the closing `\.`. */
  data?: string;
}

export interface ListedError {
  line: number;
  column: number;
  message: string;
  context?: string;
  statement?: string;
}

export interface StatementsResult {
  dialect: string;
  statements: ListedStatement[];
  errors: ListedError[];
  input_file: string;
  dialect_confidence: string;
  statement_count: number;
  /** The kind of check that was made. `lexical` finds only unclosed strings, comments, parentheses and blocks. */
  syntax_check: CheckLevel;
  warnings: string[];
}

export type StatementsSummary = Omit<StatementsResult, 'statements'>;

/** Takes the statements as they are found, so that none need be kept. */
export interface StatementSink {
  begin?(dialect: string): void;
  /** A statement with a `data` field is followed by calls of `data`, and then by `endData`. */
  statement(statement: ListedStatement): void;
  data(text: string): void;
  endData?(): void;
}

const DEFAULT_MAX_ERRORS = 5;

function toListed(located: LocatedPiece, options: StatementsOptions): ListedStatement {
  const { type, text, table, startLine, startColumn, endLine, endColumn } = toStatement(located);
  const { types = true, content = true, positions = true } = options;
  // Fields are set one by one, because spreading takes a quarter of the time of a dump with an INSERT a row.
  const listed = {} as ListedStatement;
  if (types) listed.type = type;
  if (content) listed.content = text;
  listed.table = table ?? null;
  if (positions) {
    listed.start_line = startLine;
    listed.start_column = startColumn;
    listed.end_line = endLine;
    listed.end_column = endColumn;
  }
  if (content && located.piece.part === 'head') listed.data = '';
  return listed;
}

async function list(
  dump: Dump<ScriptDialect>,
  checker: SyntaxChecker,
  options: StatementsOptions,
  sink: StatementSink,
) {
  const selection = new Selection(options);
  const isSelected = ({ table, objectName, session, type }: Statement): boolean => {
    const subject =
      table ?? (objectName && type.endsWith('VIEW') ? dump.registry.resolve(objectName, session) : undefined);
    return subject ? selection.includes(subject) : !options.tables?.length;
  };
  let count = 0;
  for await (const located of piecesOfDump(dump)) {
    const { piece } = located;
    await checker.see(located);
    if (!isSelected(piece.statement)) continue;
    if (opensStatement(piece)) {
      count++;
      sink.statement(toListed(located, options));
    } else if (piece.statement.role === 'rows' && options.content !== false) {
      sink.data(dataOf(located) ?? '');
      if (piece.part !== 'rows') sink.endData?.();
    }
  }
  selection.check(dump.registry.relations);
  return count;
}

/** Does the work of `statements` in flat memory, by handing each statement to `sink`. */
export async function streamStatements(options: StatementsOptions, sink: StatementSink): Promise<StatementsSummary> {
  const { checkSyntax = false, maxErrors = DEFAULT_MAX_ERRORS, contextLines } = options;
  const dialects = checkSyntax ? scriptDialects.map(recovering) : scriptDialects;
  return Dump.use(options, { dialects }, async (dump) => {
    const { dialect, warnings } = dump;
    const onUnknown = (line: number): void =>
      warnings.add(
        `the grammar cannot judge the statement at line ${line}, so it had only the lexical checks`,
        'unknown',
      );
    const checker = await SyntaxChecker.open(dialect, { maxErrors, contextLines, onUnknown }, checkSyntax);
    sink.begin?.(dialect.name);
    const count = await list(dump, checker, options, sink);
    const errors = checker.finish().map(({ line, column, message, context, statement }) => ({
      line,
      column,
      message,
      ...(context !== undefined && { context }),
      ...(options.errorStatement && { statement }),
    }));
    if (dump.damage?.code === 'NOT_SQL' && errors.length === 0) throw dump.damage;
    if (checker.level === 'lexical') {
      warnings.once(
        `there is no grammar for ${dialect.title}, so only unclosed strings, comments, parentheses and blocks were looked for`,
      );
    }
    if (checker.hasMore)
      warnings.once(`checking stopped after ${plural(maxErrors, 'error')}; --all-errors shows the rest`);
    return {
      dialect: dialect.name,
      errors,
      input_file: dump.path ?? '-',
      dialect_confidence: dump.confidence,
      statement_count: count,
      syntax_check: checker.level,
      warnings: warnings.list(),
    };
  });
}

/** Lists a script's statements, and on request its syntax errors. The result holds them all: `readStatements` does not. */
export async function statements(options: StatementsOptions): Promise<StatementsResult> {
  const found: ListedStatement[] = [];
  const { dialect, ...rest } = await streamStatements(options, {
    statement: (statement) => found.push(statement),
    data(text) {
      found.at(-1)!.data += text;
    },
  });
  return { dialect, statements: found, ...rest };
}

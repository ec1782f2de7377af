import type { ScriptDialect } from '../../dialects/dialect.js';
import type { Dump } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import type { Statement } from '../../scan/statement.js';
import type { SyntaxChecker } from '../../script/checker.js';
import { dataOf, type LocatedPiece, opensStatement, toStatement } from '../../script/locator.js';
import { piecesOfDump } from '../../script/pass.js';

interface ListOptions extends SelectionOptions {
  types?: boolean;
  content?: boolean;
  positions?: boolean;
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

/** Takes the statements as they are found, so that none need be kept. */
export interface StatementSink {
  begin?(dialect: string): void;
  /** A statement with a `data` field is followed by calls of `data`, and then by `endData`. */
  statement(statement: ListedStatement): void;
  data(text: string): void;
  endData?(): void;
}

function toListed(located: LocatedPiece, options: ListOptions): ListedStatement {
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

/** Shows every statement to the checker and the chosen ones to the sink. Returns how many were chosen. */
export async function listStatements(
  dump: Dump<ScriptDialect>,
  checker: SyntaxChecker,
  options: ListOptions,
  sink: StatementSink,
): Promise<number> {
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

import type { ScriptDialect } from '../dialects/dialect.js';
import { DumpError } from '../support/errors.js';
import { formatCount, preview } from '../support/format.js';
import type { CutPiece, Piece, Role, Statement } from './statement.js';

const CUT_HINT = 'The file looks cut short. `split --salvage` keeps every complete row.';
/** How much of the first and last comments is searched for a header and a closing line. */
const EDGE = 2048;

const SESSION_ROLES: readonly Role[] = ['setting', 'transaction', 'database', 'separator'];
/** mysqldump's complaint about tablespaces is called an error, but the dump goes on. */
const TOOL_ERROR = /^.*(dump\S*: (got error|error|couldn't)|^error: )(?!.*tablespaces).*$/im;

const VERBS = new Set(
  (
    'SELECT INSERT REPLACE UPDATE DELETE MERGE CREATE ALTER DROP TRUNCATE COPY SET USE BEGIN COMMIT ROLLBACK GRANT REVOKE ' +
    'LOCK UNLOCK PRAGMA COMMENT CALL DO DECLARE EXECUTE PRINT EXPLAIN SHOW DESCRIBE ANALYZE VACUUM VALUES TABLE SAVEPOINT ' +
    'PLSQL TSQL BATCH LOAD RENAME REFRESH FLUSH PREPARE DBCC RAISERROR RESET ATTACH CHECKPOINT DENY OPTIMIZE REINDEX'
  ).split(' '),
);

function truncation(message: string, line: number, statement: Statement): DumpError {
  const table = statement.table?.name;
  return new DumpError(`${message}${table === undefined ? '' : ` (table ${table})`}`, {
    hint: CUT_HINT,
    line,
    table,
    code: 'TRUNCATED',
  });
}

function notSql(name: string, start: string): DumpError {
  return new DumpError(`${name} is not SQL: it starts with "${preview(start, 40)}"`, {
    hint: 'Give a dump in plain SQL, as mysqldump, pg_dump or `sqlite3 .dump` write it.',
    code: 'NOT_SQL',
  });
}

export function cutError(name: string, piece: CutPiece): DumpError {
  const { inside, opened, statement } = piece;
  if (statement.index === 0 && statement.role === 'other' && !VERBS.has(statement.type)) {
    return notSql(name, piece.bytes.toString('utf8', piece.codeStart, piece.codeStart + 200));
  }
  const what = inside === 'parentheses' ? 'parentheses in a statement' : `a ${inside}`;
  return truncation(
    `${name} ends inside ${what} that opens at line ${formatCount(opened.line)}`,
    opened.line,
    statement,
  );
}

/** Watches a pass for signs that the input is not SQL, or stops between two statements. */
export class TruncationDetector {
  private closingLine: NonNullable<ScriptDialect['closingLines']>[number] | undefined;
  private header = '';
  private hasClosingLine = false;
  private isCommitted = false;
  private last: Statement | undefined;
  private firstCode: string | undefined;
  private isSql = false;
  private hasContent = false;
  private toolError: string | undefined;

  constructor(
    private readonly dialect: ScriptDialect,
    private readonly name: string,
  ) {}

  see(piece: Piece): void {
    if (piece.part === 'rows' || piece.part === 'tail') return;
    const { statement, bytes } = piece;
    const isCode = statement.role !== 'comment' && !statement.isDirective;
    if (isCode) this.last = statement;
    this.hasContent ||= isCode && !SESSION_ROLES.includes(statement.role);
    if (statement.type === 'CLIENT_MESSAGE') this.toolError ??= TOOL_ERROR.exec(bytes.toString('utf8', 0, EDGE))?.[0];
    if (isCode && !this.isSql) {
      this.firstCode ??= bytes.toString('utf8', piece.codeStart, piece.codeStart + 200);
      this.isSql = VERBS.has(statement.type.split('_')[0]!);
    }
    if (piece.offset < EDGE && !this.closingLine) {
      this.header += bytes.toString('latin1', 0, EDGE);
      this.closingLine = this.dialect.closingLines?.find(({ header }) => header.test(this.header));
    }
    if (statement.role === 'transaction') this.isCommitted = statement.type === 'COMMIT';
    if (!this.closingLine) return;
    // In dumps that were joined, only the last one's closing line counts.
    if (piece.part === 'head' || statement.type === 'CREATE_TABLE') this.hasClosingLine = false;
    else this.hasClosingLine ||= this.closingLine.closing.test(bytes.toString('latin1', 0, EDGE));
  }

  /** The line of the last statement. */
  get lastLine(): number | undefined {
    return this.last?.line;
  }

  private get lacksClosingLine(): boolean {
    const { closingLine } = this;
    // Statements may be added below a COMMIT, so a closing COMMIT counts if it ends the last transaction.
    const hasClosingLine = closingLine?.closing.test(this.dialect.transaction.commit)
      ? this.isCommitted
      : this.hasClosingLine;
    return closingLine !== undefined && !hasClosingLine;
  }

  /** The sign, if there is one, that the tool which wrote the input failed. It is valid at the end of the input. */
  get failure(): string | undefined {
    if (this.closingLine)
      return this.lacksClosingLine
        ? `lacks the closing "${this.closingLine.text}" that its header promises`
        : undefined;
    if (this.toolError) return `holds an error of the dump tool ("${preview(this.toolError, 100)}")`;
    return this.hasContent ? undefined : 'holds no definition and no row';
  }

  /**
   * Judges the input at its end. Returns an error if it is not SQL or is surely truncated, and otherwise any warnings.
   */
  verdict(lacksTerminator: boolean): DumpError | string[] {
    const { name, last, closingLine, lacksClosingLine } = this;
    if (this.firstCode !== undefined && !this.isSql) return notSql(name, this.firstCode);
    const line = formatCount(last?.line ?? 1);
    if (last && lacksTerminator && lacksClosingLine) {
      return truncation(`${name} ends inside a statement that opens at line ${line}`, last.line, last);
    }
    if (closingLine && lacksClosingLine)
      return [`${name} may be cut short: its header promises a closing "${closingLine.text}", which never comes`];
    if (lacksTerminator) return [`${name} may be cut short: its last statement, at line ${line}, has no terminator`];
    return last ? [] : [`${name} holds no SQL statement`];
  }
}

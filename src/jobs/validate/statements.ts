import { tailProblem } from '../../rows/reader.js';
import type { Dump } from '../../scan/dump.js';
import type { CutPiece, Piece, Statement, TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import { isValidText } from '../../sql/encoding.js';
import { formatCount, preview } from '../../support/format.js';
import { statementFault } from '../../syntax/faults.js';
import { saysUnparsed } from '../../syntax/inspect.js';
import { SqlParser } from '../../syntax/parse.js';
import type { Findings, IssueCode, Severity } from './findings.js';

/** Statements that can bring a table's name into being without a CREATE TABLE of that name. */
const NAMING = /^(RENAME|ALTER_TABLE|CREATE_SYNONYM|SELECT|EXECUTE|DECLARE|DO|\w+_BLOCK)$/;
const NAMING_WORDS = /rename|synonym|\binto\b|\bcreate\b|@\w+\s+(as\s+)?table\b/i;
const MAX_NAMING_BYTES = 4 << 20;

/** The first pass makes these checks, which find all that shows without reading a row's values. */
export class StatementChecks {
  /** Tables that are defined a second time after some of their rows. */
  readonly redefined = new Set<Table>();
  readonly triggered = new Set<Table>();
  private readonly created = new Map<Table, Statement>();
  private readonly firstRows = new Map<Table, Statement>();
  private namingText = '';
  private last: Statement | undefined;
  private joints = 0;
  private isCut = false;

  constructor(
    private readonly dump: Dump,
    private readonly findings: Findings,
  ) {}

  get hasDefinitions(): boolean {
    return this.dump.registry.tables.some((table) => this.created.has(table));
  }

  /** Whether the dump ends too soon, and before or inside this table's rows. */
  mayBeCutOff(table: Table): boolean {
    return this.isCut && (!this.firstRows.has(table) || table === this.last?.table);
  }

  take(piece: Piece): void {
    const { statement } = piece;
    const { table } = statement;
    if (statement.role !== 'comment' && statement.role !== 'separator' && !statement.isDirective) this.last = statement;
    if (piece.part === 'text') this.takeText(piece);
    else if (piece.part === 'cut') this.takeCut(piece);
    else if (piece.part === 'rows') this.joints += piece.joints;
    else if (piece.part === 'head') {
      this.joints = 0;
      if (table && !this.firstRows.has(table)) this.firstRows.set(table, statement);
    } else {
      const problem = tailProblem(piece);
      if (problem)
        this.findings.add('SYNTAX', 'error', table, () => ({ ...problem, index: statement.index + this.joints }));
    }
  }

  finish(): void {
    this.checkEnd();
    if (!this.hasDefinitions) {
      if (this.firstRows.size > 0) this.findings.skip('ddl_dml_consistency', 'the dump defines no tables');
      return;
    }
    for (const [table, rows] of this.firstRows) {
      const definition = this.created.get(table);
      if (definition ? definition.offset < rows.offset : this.namingText.includes(table.stored.toLowerCase())) continue;
      const when = definition ? `is not created until line ${formatCount(definition.line)}` : 'the dump never creates';
      this.report('DDL_MISSING_TABLE', 'error', rows, `rows are inserted into ${table.name}, which ${when}`);
    }
  }

  private report(code: IssueCode, severity: Severity, { table, line, index }: Statement, message: string): void {
    this.findings.add(code, severity, table, () => ({ message, line, index }));
  }

  private takeText(piece: TextPiece): void {
    const { statement } = piece;
    const { type, role, session } = statement;
    const code = piece.bytes.subarray(piece.codeStart, piece.codeEnd);
    const reportFault = (kind: IssueCode, severity: Severity, fault: string): void =>
      this.report(kind, severity, statement, `${fault}: ${preview(code.toString('utf8', 0, 500))}`);
    if (type === 'CLIENT_MESSAGE') reportFault('SYNTAX', 'error', 'this is a message from the dump tool, not SQL');
    if (statement.isDirective || role === 'comment' || role === 'separator') return;
    this.noteDefinition(statement, code);
    if (!isValidText(code, session.encoding))
      reportFault('ENCODING', 'warning', `the statement is not valid ${session.encoding ?? 'utf-8'}`);
    // The text around a block's inner statements is no whole statement.
    if (role === 'block' && statement.block) return;
    const fault = statementFault(this.dump.cursor(piece), statement, this.dump.dialect.grammar(session));
    if (fault) reportFault('SYNTAX', 'error', fault);
  }

  private noteDefinition(statement: Statement, code: Buffer): void {
    const { type, table, objectName, session, bookkeeping } = statement;
    const view = type === 'CREATE_VIEW' && objectName ? this.dump.registry.find(objectName, session) : undefined;
    const defined = type === 'CREATE_TABLE' || bookkeeping?.storage ? table : view;
    if (defined && this.firstRows.has(defined)) this.redefined.add(defined);
    if (defined && !this.created.has(defined)) this.created.set(defined, statement);
    if (type === 'CREATE_TRIGGER' && table) this.triggered.add(table);
    const text = NAMING.test(type) && this.namingText.length < MAX_NAMING_BYTES ? code.toString() : '';
    if (NAMING_WORDS.test(text)) this.namingText += text.toLowerCase();
  }

  /** Where a terminator ends nothing inside parentheses, one lost `)` swallows the rest of the file. */
  private takeCut(piece: CutPiece): void {
    if (piece.inside !== 'parentheses' && piece.inside !== 'row') return;
    const { statement, bytes, opened } = piece;
    const rest = new SqlParser(bytes.subarray(0, 1 << 20), this.dump.dialect, statement.session).asUnparsed();
    if (saysUnparsed(rest, ';'))
      this.report('SYNTAX', 'error', { ...statement, line: opened.line }, 'a "(" is never closed');
  }

  private checkEnd(): void {
    const { findings } = this;
    const last = this.last && { ...this.last, index: this.last.index + (this.last.role === 'rows' ? this.joints : 0) };
    const { damage, doubts, dialect } = this.dump;
    if (damage) {
      this.isCut = true;
      const code = damage.code === 'TRUNCATED' ? 'TRUNCATED' : 'SYNTAX';
      findings.add(code, 'error', last?.table, () => ({
        message: damage.message,
        line: damage.line,
        index: last?.index,
      }));
    } else if (!last) {
      for (const message of doubts) findings.add('TRUNCATED', 'error', undefined, () => ({ message }));
    } else {
      const isOpen = last.sessionAfter.inTransaction && !dialect.transaction.implicit;
      // People trim the last lines off a dump, but leave its last table whole.
      const stopsAtWork = isOpen || last.role === 'rows' || /^(LOCK_TABLE|ROLLBACK|DROP_TABLE)$/.test(last.type);
      const severity = stopsAtWork && !last.lacksTerminator ? 'error' : 'warning';
      this.isCut = severity === 'error' && doubts.length > 0;
      for (const doubt of doubts) this.report('TRUNCATED', severity, last, doubt);
      if (isOpen && doubts.length === 0)
        this.report('TRUNCATED', 'warning', last, 'the dump ends inside a transaction, which it never commits');
    }
  }
}

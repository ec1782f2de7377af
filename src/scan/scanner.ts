import type { Boundary } from '../dialects/boundary.js';
import type { ScriptDialect } from '../dialects/dialect.js';
import { Cursor } from '../sql/cursor.js';
import { type Enclosure, Lexeme, Lexer } from '../sql/lexer.js';
import type { Session } from '../sql/session.js';
import { DumpError } from '../support/errors.js';
import { formatBytes, formatCount } from '../support/format.js';
import { isClientMessage, StatementDescriber } from './describer.js';
import { readTailClause } from './heads.js';
import { Kernel, MAX_JOINT } from './kernel.js';
import { RowScanner } from './row-scanner.js';
import type { CutPiece, Description, Piece, Statement, TailPiece } from './statement.js';
import { Window } from './window.js';

export interface ScannerOptions {
  /** Uses the SIMD kernel. Without it the scanner is the plain reference scanner, which starts in microseconds. */
  kernel?: boolean;
  /** `false` hands out each INSERT as one text piece. COPY data always comes as rows. */
  rows?: boolean;
  /** `false` gives every INSERT its own head and tail. */
  runs?: boolean;
  /** Hands out a very long row in parts, so that memory stays flat. Spans are then not to be used. */
  splitLongRows?: boolean;
  /** Never waits for the rest of a line once a statement is complete, as a shell needs. */
  eager?: boolean;
  /** Keeps a routine's body in one piece where the dialect's client would cut it at its semicolons. */
  wholeRoutines?: boolean;
  session?: Session;
  /** Lets scanners of one dump share what they have learned of its heads. */
  describer?: StatementDescriber;
}

/** The size limits of what is held in memory at once: one statement without rows, or one row. */
export const MAX_STATEMENT_BYTES = 256 << 20;
export const MAX_ROW_BYTES = 1 << 30;
/** Past this many bytes, comments and (on request) a row are handed out before they end. */
const LONG = 1 << 20;
const MAX_KEYWORD = 32;

/** The keywords that can give an INSERT its rows, other than a list of values. */
const SOURCES = new Set(['SELECT', 'SET', 'EXEC', 'EXECUTE', 'DEFAULT', 'TABLE', 'ROW']);

const COMMENT: Description = { type: 'COMMENT_ONLY', role: 'comment' };
const SEPARATOR: Description = { type: 'SEPARATOR', role: 'separator' };

/** `lead` is the comments and space before a statement, and `line-end` what follows its terminator. */
type Phase = 'lead' | 'directive' | 'code' | 'line-end' | 'values' | 'copy' | 'copy-end';

/**
 * Cuts a script into pieces, where the dialect's own client would cut it. Put bytes in with `push` (or `room` and
 * `filled`), and call `next` until it returns nothing. Each byte is read once, except for comments between two
 * statements that have no terminator between them.
 */
export class Scanner {
  session: Session;
  statementCount = 0;
  /** The last statement ran into the end of the input without a terminator. */
  lacksTerminator = false;

  private readonly window: Window;
  private readonly lexer: Lexer;
  private readonly rows: RowScanner;
  private readonly describer: StatementDescriber;

  private phase: Phase = 'lead';
  private boundary!: Boundary;
  /** The window indexes of the current statement's code. `stop` is where its terminator ends. */
  private codeStart = 0;
  private codeEnd = 0;
  private stop = 0;
  private depth = 0;
  private firstKey: string | undefined;
  private previousKey = '';
  private hasSource = false;
  private isDirective = false;
  /** The statement whose head has been handed out and whose tail has not. */
  private current: Statement | undefined;
  private brokenRow = false;
  /** The last head, and the text since its last row, for as long as that could be a joint. */
  private lastHead: Description | undefined;
  private sinceLastRow = '';
  /** Where a string or comment began, once its first bytes have left the window. */
  private released: CutPiece['opened'] | undefined;

  constructor(
    private readonly dialect: ScriptDialect,
    private readonly options: ScannerOptions = {},
  ) {
    const kernel = options.kernel ? new Kernel(dialect.syntax) : undefined;
    this.session = options.session ?? dialect.initialSession;
    this.window = new Window(kernel);
    this.lexer = new Lexer(dialect.syntax, this.window, this.session);
    this.lexer.moveTo(this.window.start);
    this.rows = new RowScanner(this.window, this.lexer, kernel);
    this.describer = options.describer ?? new StatementDescriber(dialect);
  }

  /** Returns memory to read up to `size` bytes into. Call `filled` afterwards. */
  room(size: number): Buffer {
    const { window, lexer } = this;
    this.checkHeldSize();
    const moved = window.makeRoom(size);
    lexer.position -= moved;
    lexer.enclosureStart -= moved;
    this.codeStart -= moved;
    this.codeEnd -= moved;
    this.stop -= moved;
    this.rows.shift(moved);
    return window.bytes.subarray(window.end, window.end + size);
  }

  filled(size: number): void {
    this.window.end += size;
  }

  push(bytes: Uint8Array): void {
    this.room(bytes.length).set(bytes);
    this.filled(bytes.length);
  }

  /** Tells the scanner that no more input will come. */
  finish(): void {
    this.window.final = true;
  }

  /** Returns what has been put in and not yet handed out, and what it leaves open. */
  get pending(): {
    bytes: Buffer;
    hasCode: boolean;
    enclosure?: Enclosure;
    depth: number;
    inBlock: boolean;
    inCopy: boolean;
  } {
    const { window, phase } = this;
    const hasCode = phase !== 'lead';
    return {
      bytes: window.bytes.subarray(window.start, window.end),
      hasCode,
      enclosure: this.lexer.enclosure,
      depth: phase === 'values' ? this.rows.depth : this.depth,
      inBlock: phase === 'code' && this.boundary.inBlock,
      inCopy: phase === 'copy',
    };
  }

  /** Returns the next piece, or undefined until more input has come. */
  next(): Piece | undefined {
    for (;;) {
      const { phase } = this;
      const piece = this.step();
      if (piece || this.phase === phase) return piece;
    }
  }

  /** Each step returns a piece, changes the phase, or has run out of input. */
  private step(): Piece | undefined {
    switch (this.phase) {
      case 'lead':
        return this.scanLead();
      case 'directive':
        return this.scanDirective();
      case 'code':
        return this.scanCode();
      case 'line-end':
        return this.scanLineEnd();
      case 'values':
      case 'copy':
        return this.scanRows();
      case 'copy-end':
        this.codeStart = this.window.start;
        this.codeEnd = this.window.start;
        return this.releaseTail(this.lexer.position);
    }
  }

  private scanLead(): Piece | undefined {
    const { lexer, window } = this;
    for (;;) {
      const start = lexer.position;
      const { lineIsBlank } = lexer;
      if (!lexer.enclosure && start < window.end && window.bytes[start]! > 0x20) {
        const line = this.lineAhead();
        if (line === undefined) return undefined;
        if (line.startsWith('\xef\xbb\xbf')) {
          lexer.position += 3;
          continue;
        }
        const isMessage = this.statementCount === 0 && isClientMessage(line);
        if (isMessage || this.dialect.isDirective?.(line, this.session)) return this.beginStatement('directive', start);
      }
      const lexeme = lexer.next();
      if (lexeme === Lexeme.None) return this.starveInLead();
      if (lexeme === Lexeme.BatchLine) return this.releaseSeparator(start);
      const endsLongComment = lexeme === Lexeme.Comment && !lexer.enclosure && lexer.enclosureStart < window.start;
      if (endsLongComment) return this.releaseComments();
      // An empty statement is as good as white space.
      if (lexeme <= Lexeme.Comment || lexeme >= Lexeme.Delimiter) continue;
      lexer.moveTo(start);
      lexer.lineIsBlank = lineIsBlank;
      lexer.inVersionedComment = false;
      return this.beginStatement('code', start);
    }
  }

  private lineAhead(): string | undefined {
    const { window, lexer } = this;
    const line = lexer.peekLine();
    if (line !== undefined || !this.options.eager) return line;
    const rest = window.bytes.toString('latin1', lexer.position, window.end);
    return rest.includes(this.session.delimiter) ? rest : undefined;
  }

  private starveInLead(): Piece | undefined {
    const { window, lexer } = this;
    if (window.final && lexer.enclosure === 'comment') {
      this.codeStart = window.end;
      return this.releaseCut('comment');
    }
    return lexer.position - window.start > (window.final ? 0 : LONG) ? this.releaseComments() : undefined;
  }

  private releaseComments(): Piece {
    const { lexer } = this;
    this.noteEnclosure();
    this.codeStart = lexer.position;
    this.codeEnd = lexer.position;
    this.lastHead = undefined;
    return this.releaseCode('text', this.newStatement(COMMENT, false), lexer.position);
  }

  private beginStatement(phase: 'code' | 'directive', start: number): undefined {
    this.phase = phase;
    this.isDirective = phase === 'directive';
    this.codeStart = start;
    this.codeEnd = start;
    this.firstKey = undefined;
    this.previousKey = '';
    this.hasSource = false;
    const keepsBodies = this.options.wholeRoutines && this.session.delimiter === ';';
    this.boundary = (keepsBodies ? this.dialect.routineBoundary?.() : undefined) ?? this.dialect.boundary();
    if (this.isDirective) this.lexer.skipLine();
    return undefined;
  }

  private scanDirective(): undefined {
    const { lexer, window } = this;
    lexer.next();
    if (lexer.enclosure && !window.final) return undefined;
    this.codeEnd = lexer.position;
    return this.endCode(lexer.position);
  }

  private scanCode(): Piece | undefined {
    const { lexer, window } = this;
    for (;;) {
      const start = lexer.position;
      const continues = lexer.enclosure !== undefined;
      const lexeme = lexer.next();
      if (lexeme === Lexeme.None) return window.final ? this.endOfInputInCode() : undefined;
      if (lexeme <= Lexeme.Comment) continue;
      if (lexeme === Lexeme.BatchLine) return this.endCode(this.codeEnd);
      if (lexeme === Lexeme.Send) return this.endCode(lexer.position);
      if (lexeme === Lexeme.Delimiter) {
        if (this.boundary.delimiter(this.depth)) return this.endCode(lexer.position);
      } else if (lexeme !== Lexeme.VersionMark && !continues) {
        const key = this.keyOf(lexeme, start);
        if (this.boundary.token(key, this.depth)) return this.endCode(this.codeEnd);
        const head = key === '(' && this.opensRows() ? this.releaseInsertHead(start) : undefined;
        if (head) return head;
        if (key === '(') this.depth++;
        if (key === ')' && this.depth > 0) this.depth--;
        this.firstKey ??= key;
        this.hasSource ||= SOURCES.has(key) || (key === '(' && this.previousKey === 'VALUES');
        this.previousKey = key;
      }
      this.codeEnd = lexer.position;
    }
  }

  private keyOf(lexeme: Lexeme, start: number): string {
    const { bytes } = this.window;
    if (lexeme === Lexeme.Symbol) return String.fromCharCode(bytes[start]!);
    const end = this.lexer.position;
    return lexeme === Lexeme.Word && end - start <= MAX_KEYWORD
      ? bytes.toString('latin1', start, end).toUpperCase()
      : '';
  }

  private opensRows(): boolean {
    const { previousKey, firstKey } = this;
    if (previousKey !== 'VALUES' && previousKey !== 'VALUE') return false;
    return (
      (firstKey === 'INSERT' || firstKey === 'REPLACE') &&
      this.depth === 0 &&
      !this.current &&
      this.options.rows !== false
    );
  }

  private endOfInputInCode(): Piece | undefined {
    const { lexer, firstKey } = this;
    if (lexer.enclosure && lexer.enclosure !== 'line comment') return this.releaseCut(lexer.enclosure);
    if (lexer.inVersionedComment) return this.releaseCut('comment');
    if (this.depth > 0) return this.releaseCut('parentheses');
    if (this.boundary.inBlock) return this.releaseCut('block');
    const awaitsRows = (firstKey === 'INSERT' || firstKey === 'REPLACE') && !this.hasSource && !this.current;
    if (awaitsRows && this.options.rows !== false) return this.releaseCut('statement');
    this.lacksTerminator = !this.dialect.optionalTerminator || !lexer.lineIsBlank;
    if (this.current) this.current.lacksTerminator = this.lacksTerminator;
    return this.endCode(this.codeEnd);
  }

  private endCode(stop: number): undefined {
    this.stop = stop;
    this.depth = 0;
    this.lexer.inVersionedComment = false;
    this.lexer.moveTo(stop);
    this.phase = 'line-end';
    return undefined;
  }

  /** A statement takes the rest of its line with it if that is blank. COPY data starts on the next line in any case. */
  private scanLineEnd(): Piece | undefined {
    const { window, lexer, stop } = this;
    const mayBeCopy = this.dialect.syntax.inlineCopy && !this.current && (this.firstKey === 'COPY' || this.isDirective);
    const peeked = lexer.peekLine();
    if (peeked === undefined && (mayBeCopy || !this.options.eager)) return undefined;
    const rest = peeked ?? '';
    const afterLine = stop + rest.length + 1;
    const hasLineEnd = afterLine <= window.end && window.bytes[afterLine - 1] === 0x0a;
    const end = hasLineEnd && rest.trim() === '' ? afterLine : stop;
    if (this.current) return this.releaseTail(end);

    const code = window.bytes.subarray(this.codeStart, this.codeEnd);
    const [description, after] = this.describer.describe(code, this.session, this.isDirective);
    const hasData = description.role === 'rows' && mayBeCopy;
    const statement = this.newStatement(description, this.isDirective && !hasData);
    if (description.role === 'rows' && !hasData) statement.role = 'change';
    statement.sessionAfter = after;
    if (this.boundary.keptDelimiter) statement.needsDelimiter = true;
    this.session = after;
    this.lastHead = undefined;
    lexer.follow(after);
    if (hasData) return this.releaseHead(statement, hasLineEnd ? afterLine : stop, 'copy', '');
    this.phase = 'lead';
    lexer.moveTo(end);
    return this.releaseCode('text', statement, end);
  }

  private releaseSeparator(start: number): Piece {
    this.codeStart = start;
    this.codeEnd = this.lexer.position;
    this.extendJoint(this.codeEnd);
    return this.releaseCode('text', this.newStatement(SEPARATOR, true), this.codeEnd);
  }

  private releaseInsertHead(rowStart: number): Piece | undefined {
    const text = this.window.bytes.toString('latin1', this.codeStart, rowStart);
    const description = this.describer.describeHead(text, this.session);
    if (!description) return undefined;
    this.extendJoint(rowStart);
    const joint = description === this.lastHead && this.options.runs !== false ? this.sinceLastRow : '';
    this.lastHead = description;
    this.sinceLastRow = '';
    return this.releaseHead(this.newStatement(description, false), rowStart, 'values', joint);
  }

  private extendJoint(end: number): void {
    const { window } = this;
    if (this.sinceLastRow.length + end - window.start > MAX_JOINT) this.lastHead = undefined;
    if (this.lastHead) this.sinceLastRow += window.bytes.toString('latin1', window.start, end);
  }

  private releaseHead(statement: Statement, end: number, phase: 'values' | 'copy', joint: string): Piece {
    const piece = this.releaseCode('head', statement, end);
    this.current = statement;
    this.phase = phase;
    this.rows.begin(statement, joint);
    return piece;
  }

  private scanRows(): Piece | undefined {
    const { rows, window, lexer } = this;
    const copy = this.current?.head?.copy;
    let stop = copy ? rows.scanCopy(copy) : rows.scanValues(this.boundary);
    const isWhole = !copy && rows.depth === 0 && !rows.expectsRow && lexer.enclosure !== 'comment';
    if (stop === 'starved' && window.final && isWhole) stop = rows.endValues();
    if (stop === 'ended') {
      this.phase = copy ? 'copy-end' : 'code';
      this.brokenRow = rows.depth > 0;
      this.codeStart = lexer.position;
      this.codeEnd = lexer.position;
    }
    if (rows.count > 0) {
      const piece = rows.release();
      this.statementCount += piece.joints;
      return piece;
    }
    if (stop === 'ended') return undefined;
    if (window.final) {
      this.codeStart = window.start;
      const enclosure = lexer.enclosure === 'line comment' ? undefined : lexer.enclosure;
      return this.releaseCut(copy ? 'COPY block' : (enclosure ?? (rows.depth > 0 ? 'row' : 'statement')));
    }
    if (!this.options.splitLongRows || lexer.position - window.start <= LONG) return undefined;
    this.noteEnclosure();
    return rows.release(lexer.position);
  }

  private releaseTail(end: number): TailPiece {
    const { window, codeStart, codeEnd } = this;
    const code = window.bytes.subarray(codeStart, codeEnd);
    let clause = code.length > 0 ? readTailClause(new Cursor(code, this.dialect.syntax, this.session)) : 'none';
    if (this.brokenRow) clause = 'unreadable';
    if (clause !== 'none') this.lastHead = undefined;
    this.extendJoint(end);
    const piece = this.releaseCode('tail', this.current!, end);
    this.current = undefined;
    this.phase = 'lead';
    this.lexer.moveTo(end);
    return Object.assign(piece, { clause });
  }

  private releaseCut(inside: CutPiece['inside']): CutPiece {
    const { window, lexer } = this;
    this.noteEnclosure();
    this.codeEnd = window.end;
    const code = window.bytes.subarray(this.codeStart, this.codeEnd);
    const statement =
      this.current ??
      this.newStatement(code.length > 0 ? this.describer.describe(code, this.session, false)[0] : COMMENT, false);
    let opened = { line: statement.line, offset: statement.offset };
    if (lexer.enclosure === inside) opened = this.released!;
    if (inside === 'row') opened = this.placeOf(Math.max(this.rows.rowStart, window.start));
    this.phase = 'lead';
    this.current = undefined;
    this.depth = 0;
    lexer.inVersionedComment = false;
    lexer.moveTo(window.end);
    return Object.assign(this.releaseCode('cut', statement, window.end), { inside, opened });
  }

  private noteEnclosure(): void {
    const { lexer, window } = this;
    if (lexer.enclosure && lexer.enclosureStart >= window.start) this.released = this.placeOf(lexer.enclosureStart);
  }

  private placeOf(index: number): CutPiece['opened'] {
    return { line: this.window.lineAt(index), offset: this.window.offsetAt(index) };
  }

  private newStatement(description: Description, isDirective: boolean): Statement {
    const { session, window, codeStart } = this;
    const index = isDirective || description === COMMENT ? this.statementCount : this.statementCount++;
    // Every field is spelled out, so that all statements have one object shape.
    return {
      type: description.type,
      role: description.role,
      tableName: description.tableName,
      objectName: description.objectName,
      bookkeeping: description.bookkeeping,
      partition: description.partition,
      head: description.role === 'rows' ? description.head : undefined,
      isDirective,
      index,
      line: window.lineAt(codeStart),
      offset: window.offsetAt(codeStart),
      session,
      sessionAfter: session,
      lacksTerminator: this.lacksTerminator && description !== COMMENT,
      table: undefined,
    };
  }

  private releaseCode<Part extends Piece['part']>(part: Part, statement: Statement, end: number) {
    const codeStart = this.codeStart - this.window.start;
    const codeEnd = this.codeEnd - this.window.start;
    const { bytes, line, offset } = this.window.release(end);
    return { part, statement, bytes, line, offset, codeStart, codeEnd };
  }

  private checkHeldSize(): void {
    const { window } = this;
    const isRow = this.phase === 'values' || this.phase === 'copy';
    const limit = isRow ? MAX_ROW_BYTES : MAX_STATEMENT_BYTES;
    if (window.end - window.start <= limit) return;
    const line = window.lineAt(isRow ? window.start : this.codeStart);
    const what = isRow ? 'row' : 'statement';
    throw new DumpError(`the ${what} at line ${formatCount(line)} is longer than the limit of ${formatBytes(limit)}`, {
      hint: 'Check the dialect: under the wrong one, a quote or a block can seem never to close.',
      line,
      code: 'TOO_LARGE',
    });
  }
}

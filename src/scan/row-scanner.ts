import type { Boundary } from '../dialects/boundary.js';
import type { CopyOptions } from '../sql/copy-options.js';
import { pairTestFor } from '../sql/encoding.js';
import { Lexeme, type Lexer } from '../sql/lexer.js';
import { type Kernel, Slot, SPAN_CAPACITY } from './kernel.js';
import { RowPlace, type RowsPiece, type Statement } from './statement.js';
import type { Window } from './window.js';

const NEWLINE = 0x0a;

/** Why scanning stopped. At `ended` the rows are over, and the lexer stands where the tail goes on. */
export type RowsStop = 'starved' | 'full' | 'ended';

/** Finds the rows of one INSERT or COPY after another, with the kernel where there is one. */
export class RowScanner {
  /** The number of open parentheses in the current row. */
  depth = 0;
  /** A comma has been read, so a row must follow. */
  expectsRow = false;
  /** The window index at which the current row began. */
  rowStart = 0;
  /** The window index at which the last whole row ended. */
  rowEnd = 0;
  count = 0;

  private statement!: Statement;
  private place = RowPlace.AfterHead;
  private joints = 0;
  private plainSpans = new Int32Array(0);
  private kernelFits = false;
  private skipsHeader = false;
  private inCsvQuotes = false;

  constructor(
    private readonly window: Window,
    private readonly lexer: Lexer,
    private readonly kernel?: Kernel,
  ) {}

  /** Starts at the first row, where the head has just been released. */
  begin(statement: Statement, joint: string): void {
    const { session, head } = statement;
    this.statement = statement;
    this.depth = 0;
    this.expectsRow = true;
    this.rowStart = this.window.start;
    this.rowEnd = this.window.start;
    this.place = RowPlace.AfterHead;
    this.skipsHeader = head?.copy?.header ?? false;
    this.inCsvQuotes = false;
    this.kernelFits = head?.copy
      ? head.copy.format !== 'csv'
      : session.delimiter === ';' && !pairTestFor(session.encoding);
    this.kernel?.prepare(session, joint);
    this.lexer.moveTo(this.window.start);
  }

  shift(distance: number): void {
    this.rowStart -= distance;
    this.rowEnd -= distance;
  }

  scanValues(boundary: Boundary): RowsStop {
    const { lexer, window } = this;
    for (;;) {
      if (this.kernelCanGoOn()) this.runValuesKernel(this.kernel!);
      if (this.count === SPAN_CAPACITY) return 'full';
      const start = lexer.position;
      const lexeme = lexer.next();
      if (lexeme === Lexeme.None) return 'starved';
      if (lexeme === Lexeme.Space || lexeme === Lexeme.Comment) continue;
      const symbol = lexeme === Lexeme.Symbol ? window.bytes[start] : 0;

      if (this.depth > 0) {
        const breaksOff = lexeme === Lexeme.Delimiter ? boundary.delimiter(this.depth) : lexeme >= Lexeme.Send;
        if (breaksOff) return this.endValues();
        if (symbol === 0x28) this.depth++;
        if (symbol === 0x29 && --this.depth === 0) this.addRow(lexer.position);
      } else if (symbol === 0x28 && this.expectsRow) {
        this.rowStart = start;
        this.depth = 1;
        this.expectsRow = false;
      } else if (symbol === 0x2c && !this.expectsRow) {
        this.expectsRow = true;
      } else {
        return this.endValues();
      }
    }
  }

  /** Whatever follows the last whole row is the tail, and is read again as such. */
  endValues(): RowsStop {
    this.lexer.moveTo(Math.max(this.rowEnd, this.window.start));
    return 'ended';
  }

  private kernelCanGoOn(): boolean {
    const { lexer } = this;
    if (!this.kernel || !this.kernelFits || this.expectsRow || lexer.inVersionedComment) return false;
    if (this.depth === 0) return lexer.position === this.rowEnd;
    return lexer.enclosure ? lexer.inPlainString : !lexer.lineIsBlank;
  }

  private runValuesKernel(kernel: Kernel): void {
    const { lexer, window } = this;
    const { slots } = kernel;
    slots[Slot.Depth] = this.depth;
    slots[Slot.InString] = lexer.enclosure ? 1 : 0;
    slots[Slot.StringStart] = lexer.enclosureStart;
    this.storeRows(slots);
    const stop = kernel.run.scanValues(lexer.position, window.end, window.start);
    if (stop === lexer.position) return;
    this.loadRows(slots);
    this.depth = slots[Slot.Depth]!;
    lexer.moveTo(stop);
    if (slots[Slot.InString]) lexer.enterPlainString(slots[Slot.StringStart]!);
  }

  /** Scans the lines of a COPY. At `ended` the lexer stands after the line of the end marker. */
  scanCopy(options: CopyOptions): RowsStop {
    const { lexer, window, kernel } = this;
    while (this.count < SPAN_CAPACITY) {
      if (lexer.position === this.rowStart) {
        const ahead = window.bytes.toString('latin1', lexer.position, Math.min(lexer.position + 4, window.end));
        if (!window.final && /^(\\(\.\r?)?)?$/.test(ahead)) return 'starved';
        const marker = /^\\\.\r?(\n|$)/.exec(ahead);
        if (marker) {
          lexer.moveTo(lexer.position + marker[0].length);
          return 'ended';
        }
      }
      if (lexer.position === window.end) return 'starved';
      if (kernel && this.kernelFits && !this.skipsHeader) {
        this.storeRows(kernel.slots);
        lexer.position = kernel.run.scanLines(lexer.position, window.end, window.start);
        this.loadRows(kernel.slots);
      } else {
        this.readCopyLine(options);
      }
    }
    return 'full';
  }

  private readCopyLine(options: CopyOptions): void {
    const { lexer } = this;
    const { bytes, end } = this.window;
    const quote = options.format === 'csv' ? options.quote.charCodeAt(0) : -1;
    const escaper = options.escape === options.quote ? -1 : options.escape.charCodeAt(0);
    while (lexer.position < end) {
      const byte = bytes[lexer.position++];
      if (byte === quote && !(this.inCsvQuotes && bytes[lexer.position - 2] === escaper))
        this.inCsvQuotes = !this.inCsvQuotes;
      if (byte !== NEWLINE || this.inCsvQuotes) continue;
      if (!this.skipsHeader) this.addRow(lexer.position);
      this.skipsHeader = false;
      this.rowStart = lexer.position;
      return;
    }
  }

  private storeRows(slots: Int32Array): void {
    slots[Slot.RowStart] = this.rowStart;
    slots[Slot.RowEnd] = this.rowEnd;
    slots[Slot.RowCount] = this.count;
    slots[Slot.RowPlace] = this.place;
    slots[Slot.Joints] = this.joints;
  }

  private loadRows(slots: Int32Array): void {
    this.rowStart = slots[Slot.RowStart]!;
    this.rowEnd = slots[Slot.RowEnd]!;
    this.count = slots[Slot.RowCount]!;
    this.place = slots[Slot.RowPlace]!;
    this.joints = slots[Slot.Joints]!;
  }

  private addRow(end: number): void {
    const at = this.count++ * 3;
    if (!this.kernel && at === this.plainSpans.length) {
      const grown = new Int32Array(Math.max(12, at * 2));
      grown.set(this.plainSpans);
      this.plainSpans = grown;
    }
    const spans = this.kernel?.spans ?? this.plainSpans;
    spans[at] = this.rowStart - this.window.start;
    spans[at + 1] = end - this.window.start;
    spans[at + 2] = this.place;
    if (this.place === RowPlace.AfterJoint) this.joints++;
    this.place = RowPlace.AfterComma;
    this.rowEnd = end;
  }

  /** Hands out the rows found so far, with the bytes up to `end`. */
  release(end = this.rowEnd): RowsPiece {
    const { statement, count, joints } = this;
    const spans = (this.kernel?.spans ?? this.plainSpans).subarray(0, count * 3);
    const { bytes, line, offset } = this.window.release(end);
    this.count = 0;
    this.joints = 0;
    return { part: 'rows', statement, bytes, line, offset, rowCount: count, spans, joints };
  }
}

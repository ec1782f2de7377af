import type { RowsPiece } from '../scan/statement.js';
import { countNewlines } from '../scan/window.js';
import type { Column, TableSchema } from '../schema/model.js';
import { FIELD_WORDS, type RowKernel, Slot } from './kernel.js';
import type { RowPlan } from './plan.js';
import type { Kind, Value } from './value.js';

/** A row that could not be read. Its fields are not to be used. */
export interface RowProblem {
  row: number;
  code: 'SYNTAX' | 'COLUMN_COUNT' | 'EXPRESSION';
  /** The description of the problem, without its place. */
  message: string;
  line: number;
  offset: number;
}

/** A value that is not what its column's type leads one to expect. It is kept as it was written. */
export interface ValueFault {
  row: number;
  column: number;
  /**
   * What is wrong with the value. `date` means no real day, such as 0000-00-00, infinity or a year BC. `number` means
   * NaN or an infinity. `type` means a value of another type altogether. `encoding` means bytes that are not valid in
   * the dump's encoding, and were read as windows-1252.
   */
  fault: 'date' | 'number' | 'type' | 'encoding';
}

export const ROW_READ = 0;
const ROW_BAD = 2;

/**
 * The rows of one piece, as the source database would hold them. Fields are in the order of
 * `columns`, whatever order the statement gives them in, and those that it leaves out have their
 * defaults. All of it is valid only until the reader's next `read`.
 */
export class RowBatch {
  readonly rowCount: number;
  readonly width: number;
  readonly problems: RowProblem[] = [];
  readonly valueFaults: ValueFault[] = [];
  private readonly fields: number;
  private readonly statuses: number;
  private linePlace = { at: 0, line: 0 };

  constructor(
    readonly kernel: RowKernel,
    readonly piece: RowsPiece,
    /** The plan of the rows. It stays the same object while statements have the same shape, so it can key a cache. */
    readonly plan: RowPlan,
  ) {
    this.rowCount = piece.rowCount;
    this.width = plan.columns.length;
    this.fields = kernel.words[Slot.Fields]! / 4;
    this.statuses = kernel.words[Slot.Statuses]!;
  }

  get table(): TableSchema {
    return this.plan.table;
  }

  get columns(): readonly Column[] {
    return this.plan.columns;
  }

  /** The buffer that `start` and `end` point into. `set` may replace it. */
  get memory(): Buffer {
    return this.kernel.bytes;
  }

  private word(row: number, column: number, part: number): number {
    return this.kernel.words[this.fields + (row * this.width + column) * FIELD_WORDS + part]!;
  }

  isRead(row: number): boolean {
    return this.kernel.bytes[this.statuses + row] === ROW_READ;
  }

  kind(row: number, column: number): Kind {
    return this.word(row, column, 0);
  }

  start(row: number, column: number): number {
    return this.word(row, column, 1);
  }

  end(row: number, column: number): number {
    return this.word(row, column, 2);
  }

  /** Returns where the field's literal or expression stands in `piece.bytes`, or -1 if the row leaves it out. */
  literalStart(row: number, column: number): number {
    return this.word(row, column, 3);
  }

  literalEnd(row: number, column: number): number {
    return this.word(row, column, 4);
  }

  bytes(row: number, column: number): Buffer {
    return this.memory.subarray(this.start(row, column), this.end(row, column));
  }

  text(row: number, column: number): string {
    return this.memory.toString('utf8', this.start(row, column), this.end(row, column));
  }

  /** Returns a copy of a field, which outlives the batch. */
  value(row: number, column: number): Value {
    return { kind: this.kind(row, column), bytes: Buffer.from(this.bytes(row, column)) };
  }

  set(row: number, column: number, { kind, bytes }: Value): void {
    const { length } = bytes;
    const start = this.kernel.add(bytes);
    this.point(row, column, kind, start, start + length);
  }

  /** Points a field at bytes that are in `memory` already. */
  point(row: number, column: number, kind: Kind, start: number, end: number): void {
    const { words } = this.kernel;
    const at = this.fields + (row * this.width + column) * FIELD_WORDS;
    words[at] = kind;
    words[at + 1] = start;
    words[at + 2] = end;
  }

  setLiteral(row: number, column: number, start: number, end: number): void {
    const at = this.fields + (row * this.width + column) * FIELD_WORDS;
    this.kernel.words[at + 3] = start;
    this.kernel.words[at + 4] = end;
  }

  /** Rows that are not read are skipped by every writer. */
  setRead(row: number, isRead: boolean): void {
    this.kernel.bytes[this.statuses + row] = isRead ? ROW_READ : ROW_BAD;
  }

  reject(row: number, code: RowProblem['code'], message: string): void {
    this.setRead(row, false);
    this.problems.push({ row, code, message, line: this.lineOf(row), offset: this.offsetOf(row) });
  }

  offsetOf(row: number): number {
    return this.piece.offset + this.piece.spans[row * 3]!;
  }

  /** Returns the line of a row. It is quickest when rows are asked for in order. */
  lineOf(row: number): number {
    const at = this.piece.spans[row * 3]!;
    const from = at >= this.linePlace.at ? this.linePlace : { at: 0, line: 0 };
    this.linePlace = { at, line: from.line + countNewlines(this.piece.bytes, from.at, at) };
    return this.piece.line + this.linePlace.line;
  }
}

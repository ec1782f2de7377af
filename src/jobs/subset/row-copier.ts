import type { Sink } from '../../output/sink.js';
import { type HeadPiece, RowPlace, type RowsPiece } from '../../scan/statement.js';
import type { CounterValues } from './counter-values.js';
import { shiftingTables } from './drawn-values.js';
import type { Subset } from './kept-rows.js';
import type { RowSpace, RowTable } from './model.js';
import { StatementFilter } from './statement-filter.js';

/** An INSERT or COPY, or a run of like INSERTs, whose rows are being read. */
export interface StatementRun {
  table: RowTable;
  /** The statement's head, with its own copy of the bytes. */
  head: HeadPiece;
  /** What stands between two statements of the run, before the head comes again. */
  joint: { tail: Buffer; separator: Buffer };
}

/** Copies the kept rows of each statement to one output. A statement begins with its first kept row. */
export class RowCopier {
  readonly script: StatementFilter;
  readonly shifting: Set<RowTable>;
  /** For each table, the place in the subset of its next kept row. */
  private readonly cursors: number[];
  private isOpen = false;
  private closing: Buffer | undefined;

  constructor(
    space: RowSpace,
    private readonly subset: Subset,
    sink: Sink,
  ) {
    this.script = new StatementFilter(sink);
    this.shifting = shiftingTables(space, subset);
    this.cursors = space.tables.map((table) => subset.startOf(table));
  }

  /** `first` is the number of the piece's first row. */
  rows(run: StatementRun, piece: RowsPiece, first: number, givenValues: CounterValues | undefined): void {
    const { subset, script } = this;
    const { table } = run;
    const { bytes, spans, rowCount } = piece;
    const counterValues = this.shifting.has(table) ? givenValues : undefined;
    const stop = subset.startOf(table) + subset.countOf(table);
    let cursor = this.cursors[table.index]!;
    let done = 0;
    if (run.head.statement.head?.copy && spans[2] === RowPlace.AfterHead) {
      // A COPY stays, even with no rows, and so does its line of names.
      this.open(run, counterValues, cursor);
      script.write(bytes.subarray(0, spans[0]));
    }
    while (cursor < stop) {
      const row = subset.rows.get(cursor) - first;
      if (row >= rowCount) break;
      this.passJoints(run, piece, done, row + 1);
      const gap = row === 0 ? 0 : spans[row * 3 - 2]!;
      const start = this.isOpen && spans[row * 3 + 2] !== RowPlace.AfterHead ? gap : spans[row * 3]!;
      if (!this.isOpen) this.open(run, counterValues, cursor);
      done = row + 1;
      cursor++;
      if (counterValues) {
        script.write(bytes.subarray(start, spans[row * 3]));
        script.write(counterValues.rowWithValues(row));
        this.closing = counterValues.closing(row, cursor === stop);
        continue;
      }
      for (; cursor < stop && done < rowCount && subset.rows.get(cursor) === first + done; cursor++) done++;
      script.write(bytes.subarray(start, spans[done * 3 - 2]));
    }
    this.passJoints(run, piece, done, rowCount);
    this.cursors[table.index] = cursor;
  }

  /** Ends a statement. Returns false if it had no kept row, and is left out. */
  close(tail: Buffer, missingTerminator = ''): boolean {
    const { script, isOpen, closing } = this;
    if (isOpen) script.write(tail);
    else script.drop(tail);
    if (closing?.length) {
      script.write(Buffer.from(missingTerminator));
      script.addLines(closing);
    }
    this.isOpen = false;
    this.closing = undefined;
    return isOpen;
  }

  /** Writes a head for a statement that stays whatever becomes of its rows. */
  keepEmpty(run: StatementRun): void {
    if (!this.isOpen) this.open(run, undefined, 0);
  }

  private open({ head, table }: StatementRun, counterValues: CounterValues | undefined, cursor: number): void {
    if (counterValues && cursor === this.subset.startOf(table)) this.script.addLines(counterValues.opening());
    this.script.begin(counterValues ? counterValues.headWithColumns() : head.bytes);
    this.isOpen = true;
  }

  /**
   * Ends the open statement if the dump starts another before any of these rows, as if the two had been read
   * separately.
   */
  private passJoints({ joint }: StatementRun, { spans, joints }: RowsPiece, from: number, to: number): void {
    for (let row = from; joints > 0 && row < to; row++) {
      if (spans[row * 3 + 2] !== RowPlace.AfterJoint) continue;
      this.close(joint.tail);
      this.script.separate(joint.separator);
      return;
    }
  }
}

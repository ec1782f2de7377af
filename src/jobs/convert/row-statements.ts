import type { Sink } from '../../output/sink.js';

/** What goes around a stretch of rows, and how many rows it may hold. */
export interface Frame {
  open: string;
  close: string;
  /** The most rows in one statement. COPY has no limit and no commas, and leaves this unset. */
  maxRows?: number;
}

/** This stays well under the smallest packet limit in use, 4 MB. */
const MAX_STATEMENT_BYTES = 1_000_000;
/** Each row of an INSERT is written with this after it. */
export const ROW_SEPARATOR = ',\n';

/** Puts written rows into statements. Where they are cut depends on the rows alone, not on how they were batched. */
export class RowStatements {
  /** The size of the longest row so far. */
  maxRowBytes = 0;
  private frame: Frame | undefined;
  private rows = 0;
  private bytes = 0;

  constructor(private readonly sink: Sink) {}

  write(frame: Frame, output: Buffer, rowEnds: Int32Array): void {
    if (frame.open !== this.frame?.open || frame.close !== this.frame.close) this.close();
    if (frame.maxRows === undefined) {
      this.append(frame, output);
      return;
    }
    let from = 0;
    let start = 0;
    for (const end of rowEnds) {
      const size = end - start;
      if (this.rows > 0 && (this.rows >= frame.maxRows || this.bytes + size > MAX_STATEMENT_BYTES)) {
        this.append(frame, output.subarray(from, start));
        this.close();
        from = start;
      }
      this.rows++;
      this.bytes += size;
      if (size > this.maxRowBytes) this.maxRowBytes = size;
      start = end;
    }
    this.append(frame, output.subarray(from));
  }

  /** Ends the open statement, if there is one. */
  close(): void {
    if (this.frame) this.sink.write(this.frame.close);
    this.frame = undefined;
    this.rows = 0;
    this.bytes = 0;
  }

  /** The last row's separator is held back until it is known that another row follows. */
  private append(frame: Frame, rows: Buffer): void {
    if (rows.length === 0) return;
    const isList = frame.maxRows !== undefined;
    if (!this.frame) this.sink.write(frame.open);
    else if (isList) this.sink.write(ROW_SEPARATOR);
    this.frame = frame;
    this.sink.write(isList ? rows.subarray(0, -ROW_SEPARATOR.length) : rows);
  }
}

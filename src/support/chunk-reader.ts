import { readSync } from 'node:fs';
import { withFileError } from './errors.js';

const CHUNK = 256 * 1024;

/** Reads ranges of an open file. Small ranges that lie close together cost one system call. */
export class ChunkReader {
  private readonly buffer = Buffer.allocUnsafe(CHUNK);
  private start = 0;
  private end = 0;

  constructor(
    private readonly descriptor: number,
    private readonly name: string,
  ) {}

  /** Returns the first bytes of a range, or none at the end of the file. They are valid until the next call. */
  read(start: number, end: number): Buffer {
    const isHeld = start >= this.start && start < this.end && (end <= this.end || end - start > CHUNK);
    if (!isHeld) {
      this.start = start;
      this.end =
        start + withFileError('read', this.name, () => readSync(this.descriptor, this.buffer, 0, CHUNK, start));
    }
    return this.buffer.subarray(start - this.start, Math.min(end, this.end) - this.start);
  }
}

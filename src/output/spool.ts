import { closeSync, openSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ChunkReader } from '../support/chunk-reader.js';
import { withFileError } from '../support/errors.js';
import { removeScratch, scratchFolder } from '../support/scratch.js';
import { writeAll } from '../support/write-all.js';

const MEMORY = 2 << 20;
const WRITE_BYTES = 256 * 1024;

/** Bytes that are first all written and then read in any order. Once they outgrow memory they go to a temporary file. */
export class Spool {
  size = 0;
  private readonly buffer = Buffer.allocUnsafeSlow(MEMORY);
  private used = 0;
  private file: { folder: string; descriptor: number; reader?: ChunkReader } | undefined;

  write(bytes: Uint8Array): void {
    this.size += bytes.length;
    if (this.used + bytes.length > (this.file ? WRITE_BYTES : MEMORY)) this.flush();
    if (this.file && bytes.length >= WRITE_BYTES / 2) {
      this.flush();
      this.send(bytes);
      return;
    }
    this.buffer.set(bytes, this.used);
    this.used += bytes.length;
  }

  /** Returns the first bytes of a range. They are valid until the next call. */
  read(start: number, end: number): Buffer {
    const { file } = this;
    if (!file) return this.buffer.subarray(start, Math.min(end, this.used));
    if (!file.reader) {
      this.flush();
      file.reader = new ChunkReader(file.descriptor, file.folder);
    }
    return file.reader.read(start, end);
  }

  close(): void {
    const { file } = this;
    this.file = undefined;
    if (!file) return;
    closeSync(file.descriptor);
    removeScratch(file.folder);
  }

  private flush(): void {
    if (!this.file) {
      const folder = scratchFolder();
      const descriptor = inTemporaryFolder(() => openSync(join(folder, 'spool'), 'w+'));
      this.file = { folder, descriptor };
    }
    if (this.used > 0) this.send(this.buffer.subarray(0, this.used));
    this.used = 0;
  }

  private send(bytes: Uint8Array): void {
    // A writing thread here, before the output's own, would take the process over its memory budget.
    inTemporaryFolder(() => writeAll(this.file!.descriptor, bytes));
  }
}

function inTemporaryFolder<T>(work: () => T): T {
  return withFileError('write a temporary file in', `${tmpdir()} (TMPDIR chooses the folder)`, work);
}

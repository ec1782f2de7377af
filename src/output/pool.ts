import { openSync } from 'node:fs';
import { withFileError } from '../support/errors.js';
import { type JobOptions, Pace } from '../support/pace.js';
import type { Compressor } from './compress.js';
import { FileWriter } from './file-writer.js';
import type { Sink } from './sink.js';

export interface PoolOptions {
  /** The most that one file holds back. */
  bufferSize?: number;
  compressor?: Compressor;
  /** What to call the files in a message, since their own names are temporary. */
  name: string;
}

const DEFAULT_BUFFER = 256 * 1024;
const FIRST_BUFFER = 512;
const MEMORY_BUDGET = 16 << 20;
const MAX_OPEN_FILES = 48;
const EMPTY = Buffer.alloc(0);

/** A file of a `WriterPool`. With no path it only counts. */
export class PooledFile implements Sink {
  /** The number of bytes written, before compression. */
  bytesWritten = 0;
  private buffer = EMPTY;
  private used = 0;

  constructor(
    private readonly pool: WriterPool,
    readonly path: string | undefined,
  ) {}

  write(data: Uint8Array | string): void {
    const { pool } = this;
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    this.bytesWritten += bytes.length;
    if (this.path === undefined) return;
    // Half a buffer is worth a system call of its own, and saves the copy.
    const isLarge = bytes.length >= pool.bufferSize / 2;
    if (isLarge || this.used + bytes.length > pool.bufferSize) this.flush();
    if (isLarge) {
      pool.append(this.path, bytes);
      return;
    }
    if (this.used + bytes.length > this.buffer.length) this.grow(bytes.length);
    this.buffer.set(bytes, this.used);
    this.used += bytes.length;
  }

  /** Buffers start small, so that thousands of short files cost little. */
  private grow(more: number): void {
    const size = Math.min(Math.max(FIRST_BUFFER, (this.used + more) * 2), this.pool.bufferSize);
    this.pool.reserve(this, size);
    const buffer = Buffer.allocUnsafeSlow(size);
    this.buffer.copy(buffer, 0, 0, this.used);
    this.buffer = buffer;
  }

  flush(): void {
    if (this.used > 0 && this.path !== undefined) this.pool.append(this.path, this.buffer.subarray(0, this.used));
    this.used = 0;
  }

  /** Writes what is held back and gives up the buffer. The file can still be written to. */
  rest(): void {
    this.flush();
    this.buffer = EMPTY;
  }
}

/** Buffered writers for any number of new files, within a fixed total of memory and of open files. */
export class WriterPool {
  readonly bufferSize: number;
  /** The open files. This map and `reserved` are in order of age, so that the oldest entry is evicted first. */
  private readonly descriptors = new Map<string, number>();
  private readonly reserved = new Map<PooledFile, number>();
  private readonly writer = new FileWriter();
  private memory = 0;
  /** The file that the compressor's last block went to. */
  private packing: string | undefined;

  constructor(private readonly options: PoolOptions) {
    this.bufferSize = options.bufferSize ?? options.compressor?.blockSize ?? DEFAULT_BUFFER;
  }

  /** Returns a writer for a new file, which is created with its first byte. */
  file(path: string | undefined): PooledFile {
    return new PooledFile(this, path);
  }

  reserve(file: PooledFile, size: number): void {
    this.memory += size - (this.reserved.get(file) ?? 0);
    this.reserved.delete(file);
    for (const [oldest, held] of this.reserved) {
      if (this.memory <= MEMORY_BUDGET) break;
      oldest.rest();
      this.reserved.delete(oldest);
      this.memory -= held;
    }
    this.reserved.set(file, size);
  }

  append(path: string, bytes: Uint8Array): void {
    const { compressor } = this.options;
    if (path !== this.packing) this.endPacking();
    this.packing = path;
    this.send(path, compressor?.pack(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)) ?? bytes);
  }

  private endPacking(): void {
    const { compressor } = this.options;
    if (compressor?.end && this.packing !== undefined) this.send(this.packing, compressor.end());
    this.packing = undefined;
  }

  private send(path: string, bytes: Uint8Array): void {
    withFileError('write', this.options.name, () =>
      this.writer.write(this.descriptors.get(path) ?? this.open(path), bytes),
    );
  }

  private open(path: string): number {
    for (const [oldest, descriptor] of this.descriptors) {
      if (this.descriptors.size < MAX_OPEN_FILES) break;
      this.descriptors.delete(oldest);
      this.writer.close(descriptor);
    }
    const descriptor = openSync(path, 'a');
    this.descriptors.set(path, descriptor);
    return descriptor;
  }

  /** Writes all that is held back, a file at a time, since compressing it may take a while. */
  async flush({ signal }: JobOptions): Promise<void> {
    const pace = new Pace({ signal });
    for (const file of this.reserved.keys()) {
      file.rest();
      if (pace.isDue) await pace.turn();
    }
  }

  /** Writes all that is held back, and closes the files. */
  finish(): void {
    for (const file of this.reserved.keys()) file.rest();
    this.endPacking();
    withFileError('write', this.options.name, () => {
      this.writer.finish();
      this.close();
    });
  }

  close(): void {
    const descriptors = [...this.descriptors.values()];
    this.descriptors.clear();
    this.reserved.clear();
    this.memory = 0;
    for (const descriptor of descriptors) this.writer.close(descriptor);
    this.writer.stop();
  }
}

import { closeSync, readSync } from 'node:fs';
import { withFileError } from '../support/errors.js';

const CHUNK = 256 * 1024;

type Fill = (target: Buffer) => number | Promise<number>;

/** Bytes that can be looked at before they are read. */
export class Source {
  /** The number of bytes taken from the underlying file or stream, including those that were only peeked at. */
  position = 0;
  private ahead: Buffer = Buffer.alloc(0);
  /** A failure met while peeking waits until the bytes before it have been read. */
  private failure: { error: unknown } | undefined;
  private isClosed = false;

  constructor(
    private readonly fill: Fill,
    private readonly release: () => void,
  ) {}

  /** Reads a regular file straight into the caller's memory. */
  static ofFile(descriptor: number, name: string): Source {
    const fill: Fill = (target) => withFileError('read', name, () => readSync(descriptor, target));
    // Standard input stays open, so that an output can still be checked against it.
    return new Source(fill, () => descriptor !== 0 && closeSync(descriptor));
  }

  static ofChunks(chunks: AsyncIterable<Uint8Array | string>, release: () => void = () => {}): Source {
    const iterator = chunks[Symbol.asyncIterator]();
    let rest: Uint8Array = new Uint8Array(0);
    const fill: Fill = async (target) => {
      while (rest.length === 0) {
        const { done, value } = await iterator.next();
        if (done) return 0;
        rest = typeof value === 'string' ? Buffer.from(value) : value;
      }
      const size = Math.min(rest.length, target.length);
      target.set(rest.subarray(0, size));
      rest = rest.subarray(size);
      return size;
    };
    return new Source(fill, () => {
      iterator.return?.().catch(() => {});
      release();
    });
  }

  /** Returns at least `size` bytes, or all that there are, without using them up. */
  async peek(size: number): Promise<Buffer> {
    if (this.ahead.length >= size) return this.ahead;
    const bytes = Buffer.allocUnsafe(size);
    let length = this.ahead.copy(bytes);
    try {
      for (let more = 1; more > 0 && length < size && !this.failure; length += more) {
        more = await this.take(bytes.subarray(length));
      }
    } catch (error) {
      if (length === 0) throw error;
      this.failure = { error };
    }
    this.ahead = bytes.subarray(0, length);
    return this.ahead;
  }

  /** Fills the front of `target`. Returns 0 at the end. */
  async read(target: Buffer): Promise<number> {
    if (this.ahead.length === 0) return this.take(target);
    const size = this.ahead.copy(target);
    this.ahead = this.ahead.subarray(size);
    return size;
  }

  private async take(target: Buffer): Promise<number> {
    if (this.failure) throw this.failure.error;
    const size = await this.fill(target);
    this.position += size;
    return size;
  }

  /** Yields the remaining bytes, in buffers that the caller may keep. */
  async *chunks(size = CHUNK): AsyncGenerator<Buffer> {
    for (;;) {
      const chunk = Buffer.allocUnsafe(size);
      const length = await this.read(chunk);
      if (length === 0) return;
      yield chunk.subarray(0, length);
    }
  }

  close(): void {
    if (!this.isClosed) this.release();
    this.isClosed = true;
  }
}

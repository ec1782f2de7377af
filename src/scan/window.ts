import type { Kernel } from './kernel.js';

/** The number of bytes kept before `start`, for the lexer to look back at. */
const HISTORY = 8;

export function countNewlines(bytes: Buffer, start = 0, end = bytes.length): number {
  let count = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] === 0x0a) count++;
  }
  return count;
}

/**
 * The part of the input that is in memory.
 *
 *   HISTORY <= start <= end <= bytes.length
 *
 * Bytes before `start` have been handed out as pieces. Those from `start` to `end` stay, across
 * refills, until `release` hands them out. Only `makeRoom` moves bytes.
 */
export class Window {
  bytes: Buffer;
  start = HISTORY;
  end = HISTORY;
  final = false;
  /** Where `start` stands in the whole input. */
  offset = 0;
  line = 1;

  constructor(private readonly kernel?: Kernel) {
    this.bytes = kernel?.window ?? Buffer.allocUnsafe(HISTORY);
    this.bytes.fill('\n', 0, HISTORY);
  }

  /** Frees `size` bytes after `end`. Returns how far the kept bytes moved toward the front. */
  makeRoom(size: number): number {
    const moved = this.start - HISTORY;
    if (moved > 0) {
      this.bytes.copyWithin(0, moved, this.end);
      this.start -= moved;
      this.end -= moved;
    }
    if (this.end + size > this.bytes.length) this.grow(Math.max(this.end + size, Math.ceil(this.bytes.length * 1.5)));
    return moved;
  }

  private grow(size: number): void {
    if (this.kernel) {
      this.kernel.resize(size);
      this.bytes = this.kernel.window;
      return;
    }
    const bytes = Buffer.allocUnsafe(size);
    this.bytes.copy(bytes, 0, 0, this.end);
    this.bytes = bytes;
  }

  lineAt(index: number): number {
    const { kernel, start } = this;
    return this.line + (kernel ? kernel.run.countNewlines(start, index) : countNewlines(this.bytes, start, index));
  }

  offsetAt(index: number): number {
    return this.offset + index - this.start;
  }

  /** Hands out the bytes up to `index`. */
  release(index: number): { bytes: Buffer; line: number; offset: number } {
    const released = { bytes: this.bytes.subarray(this.start, index), line: this.line, offset: this.offset };
    this.line = this.lineAt(index);
    this.offset = this.offsetAt(index);
    this.start = index;
    return released;
  }
}

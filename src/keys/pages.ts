import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { withFileError } from '../support/errors.js';
import { removeScratch, scratchFolder } from '../support/scratch.js';

export const PAGE_SIZE = 4096;
const MIN_FRAMES = 4;
const MAX_FRAMES = 2 ** 31 / PAGE_SIZE - 1;

// These bits make up the state of a frame.
const USED = 1;
const CHANGED = 2;

/**
 * Any number of pages in a fixed amount of memory. When that is full, a page that was not used
 * lately moves to a temporary file. An address is valid until the next page is asked for.
 */
export class Pages {
  readonly bytes: Buffer;
  readonly words: Int32Array;
  readonly numbers: Float64Array;
  /** For each page its frame, counted from 1, or 0 while it is on disk. */
  private frameOf = new Int32Array(1024);
  private readonly pageIn: Int32Array;
  private readonly states: Uint8Array;
  private count = 0;
  private hand = 0;
  private file: { folder: string; descriptor: number } | undefined;

  constructor(budget: number) {
    const frames = Math.min(Math.max(Math.floor(budget / PAGE_SIZE), MIN_FRAMES), MAX_FRAMES);
    // The system gives this memory only as it is touched.
    const memory = new ArrayBuffer(frames * PAGE_SIZE);
    this.bytes = Buffer.from(memory);
    this.words = new Int32Array(memory);
    this.numbers = new Float64Array(memory);
    this.pageIn = new Int32Array(frames);
    this.states = new Uint8Array(frames);
  }

  get hasSpilled(): boolean {
    return this.file !== undefined;
  }

  /** Returns the number of a new page of zeros. */
  add(): number {
    const frame = this.count < this.pageIn.length ? this.count : this.evict();
    const page = this.count++;
    if (page === this.frameOf.length) {
      const larger = new Int32Array(page * 2);
      larger.set(this.frameOf);
      this.frameOf = larger;
    }
    this.bytes.fill(0, frame * PAGE_SIZE, (frame + 1) * PAGE_SIZE);
    this.place(page, frame);
    this.states[frame] = USED | CHANGED;
    return page;
  }

  /** Returns where a page stands in `bytes`. */
  address(page: number, toChange: boolean): number {
    const frame = (this.frameOf[page] || this.load(page)) - 1;
    this.states[frame]! |= toChange ? USED | CHANGED : USED;
    return frame * PAGE_SIZE;
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    removeScratch(this.file.folder);
    this.file = undefined;
  }

  private place(page: number, frame: number): void {
    this.frameOf[page] = frame + 1;
    this.pageIn[frame] = page;
  }

  private load(page: number): number {
    const frame = this.evict();
    this.transfer(readSync, page, frame);
    this.place(page, frame);
    return frame + 1;
  }

  /** Frees the next frame that has not been used since the hand last passed it. */
  private evict(): number {
    const { states } = this;
    for (; states[this.hand]! & USED; this.hand = (this.hand + 1) % states.length) states[this.hand]! &= ~USED;
    const frame = this.hand;
    const page = this.pageIn[frame]!;
    if (states[frame]! & CHANGED) this.transfer(writeSync, page, frame);
    states[frame] = 0;
    this.frameOf[page] = 0;
    this.hand = (frame + 1) % states.length;
    return frame;
  }

  private transfer(move: (...place: [number, Buffer, number, number, number]) => number, page: number, frame: number) {
    this.file ??= createFile();
    const { folder, descriptor } = this.file;
    withFileError('keep keys in', folder, () => {
      for (let done = 0; done < PAGE_SIZE; ) {
        const moved = move(descriptor, this.bytes, frame * PAGE_SIZE + done, PAGE_SIZE - done, page * PAGE_SIZE + done);
        if (moved === 0) throw new Error('the file was cut short');
        done += moved;
      }
    });
  }
}

function createFile(): { folder: string; descriptor: number } {
  const folder = scratchFolder();
  return { folder, descriptor: withFileError('keep keys in', folder, () => openSync(join(folder, 'keys'), 'w+')) };
}

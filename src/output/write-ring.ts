import { errorCode } from '../support/errors.js';
import { writeAll } from '../support/write-all.js';

/**
 * The header words of the ring. `Given` and `Done` only grow: a block is in the ring while it has been given and is not
 * yet done.
 */
enum HeaderWord {
  IsReady,
  Given,
  Done,
  FailureLength,
  /** A descriptor and a length for each block. */
  Blocks,
}

const BLOCKS = 16;
/** Waking a thread costs about as much as copying a block, so each side lets this many blocks gather first. */
const BATCH = 8;
export const BLOCK_BYTES = 272 * 1024;
const FAILURE = 192;
const HEADER = 256;

/** Shared memory through which one thread hands writes to another, in order. */
export class WriteRing {
  private readonly words: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer(HEADER + BLOCKS * BLOCK_BYTES)) {
    this.words = new Int32Array(memory, 0, FAILURE / 4);
  }

  get isReady(): boolean {
    return Atomics.load(this.words, HeaderWord.IsReady) === 1;
  }

  get isBusy(): boolean {
    return this.pending > 0;
  }

  private get pending(): number {
    return Atomics.load(this.words, HeaderWord.Given) - Atomics.load(this.words, HeaderWord.Done);
  }

  private block(number: number): Buffer {
    return Buffer.from(
      this.memory,
      HEADER + (number % BLOCKS) * BLOCK_BYTES,
      this.words[HeaderWord.Blocks + (number % BLOCKS) * 2 + 1],
    );
  }

  private waitUntilAtMost(pending: number): void {
    const { words } = this;
    for (
      let done = Atomics.load(words, HeaderWord.Done);
      words[HeaderWord.Given]! - done > pending;
      done = Atomics.load(words, HeaderWord.Done)
    ) {
      Atomics.wait(words, HeaderWord.Done, done);
    }
  }

  /**
   * Queues a write, and throws the error of an earlier one if any has failed. `bytes` is at most a block, and not
   * empty.
   */
  give(descriptor: number, bytes: Uint8Array): void {
    const { words } = this;
    if (this.pending === BLOCKS) this.waitUntilAtMost(BLOCKS - BATCH);
    this.throwFailure();
    const number = words[HeaderWord.Given]!;
    words.set([descriptor, bytes.length], HeaderWord.Blocks + (number % BLOCKS) * 2);
    // Unlike `set`, `fill` copies to shared memory at full speed.
    this.block(number).fill(bytes);
    Atomics.store(words, HeaderWord.Given, number + 1);
    if (this.pending >= BATCH) Atomics.notify(words, HeaderWord.Given);
  }

  drain(): void {
    Atomics.notify(this.words, HeaderWord.Given);
    this.waitUntilAtMost(0);
  }

  throwFailure(): void {
    const length = Atomics.load(this.words, HeaderWord.FailureLength);
    if (length === 0) return;
    const code = Buffer.from(this.memory, FAILURE, length).toString();
    throw Object.assign(new Error(code), { code });
  }

  /** Runs the writer thread's loop forever. After a failure it writes nothing more. */
  serve(): never {
    const { words } = this;
    Atomics.store(words, HeaderWord.IsReady, 1);
    for (let number = 0; ; number++) {
      while (Atomics.load(words, HeaderWord.Given) === number) Atomics.wait(words, HeaderWord.Given, number);
      try {
        if (words[HeaderWord.FailureLength] === 0)
          writeAll(words[HeaderWord.Blocks + (number % BLOCKS) * 2]!, this.block(number));
      } catch (error) {
        Atomics.store(
          words,
          HeaderWord.FailureLength,
          Buffer.from(this.memory, FAILURE, HEADER - FAILURE).write(errorCode(error) ?? 'EIO'),
        );
      }
      Atomics.store(words, HeaderWord.Done, number + 1);
      if (this.pending <= BLOCKS - BATCH) Atomics.notify(words, HeaderWord.Done);
    }
  }
}

import { closeSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { startThread } from '../support/threads.js';
import { writeAll } from '../support/write-all.js';
import { BLOCK_BYTES, WriteRing } from './write-ring.js';

/** Below this much, a thread's start costs more than it saves. */
const WARM_UP_BYTES = 8 << 20;
/** A smaller write is not worth waking a thread for. */
const MIN_BYTES = 32 << 10;

/** Writes to regular files, in order. Once there is much to write, another thread does it while this one reads on. */
export class FileWriter {
  private bytesSeen = 0;
  private thread: { ring: WriteRing; worker: Worker | undefined } | undefined;

  /** A failure may be thrown by a later call than the one that met it. */
  write(descriptor: number, bytes: Uint8Array): void {
    // A very large write is one that the user asked to be made at once.
    const ring = bytes.length >= MIN_BYTES && bytes.length <= 4 * BLOCK_BYTES ? this.ringFor(bytes.length) : undefined;
    if (ring) {
      for (let at = 0; at < bytes.length; at += BLOCK_BYTES)
        ring.give(descriptor, bytes.subarray(at, at + BLOCK_BYTES));
    } else if (this.thread?.ring.isBusy && bytes.length > 0 && bytes.length < MIN_BYTES) {
      this.thread.ring.give(descriptor, bytes);
    } else {
      this.finish();
      writeAll(descriptor, bytes);
    }
  }

  /** Returns once everything is written. Call it before a file is kept. */
  finish(): void {
    this.thread?.ring.drain();
    this.thread?.ring.throwFailure();
  }

  close(descriptor: number): void {
    this.thread?.ring.drain();
    closeSync(descriptor);
  }

  /** Ends the thread. Its failure, if it had one, is forgotten. */
  stop(): void {
    this.thread?.ring.drain();
    void this.thread?.worker?.terminate();
    this.thread = undefined;
    this.bytesSeen = 0;
  }

  private ringFor(size: number): WriteRing | undefined {
    this.bytesSeen += size;
    if (!this.thread && this.bytesSeen >= WARM_UP_BYTES) {
      const ring = new WriteRing();
      this.thread = { ring, worker: availableParallelism() > 1 ? startThread('write', ring.memory) : undefined };
    }
    return this.thread?.ring.isReady ? this.thread.ring : undefined;
  }
}

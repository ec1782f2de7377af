// A write to a pipe lasts as long as its reader likes, and no signal is seen while this thread waits in one. So bytes for
// a pipe are queued, and are written by another thread when the job next gives the event loop a turn.
import { fstatSync, write } from 'node:fs';
import { errorCode } from './errors.js';
import { waitOnPeer } from './peers.js';
import { writeAll } from './write-all.js';

/** This many bytes fit into any new pipe, so they are written at once. */
const FIRST_BYTES = 4096;
const BACKED_UP_BYTES = 1 << 20;
/** A job that writes more than this between two turns has to wait after all. */
const STORE_BYTES = 8 << 20;

/** One queue for all outlets keeps their order, since two of them may be the same pipe. */
const queue: { outlet: Outlet; bytes: Buffer }[] = [];
let store: Buffer | undefined;
let stored = 0;
let draining: Promise<void> | undefined;

const isIdle = (): boolean => queue.length === 0 && !draining;
export const isBackedUp = (): boolean => stored >= BACKED_UP_BYTES;

/** An open descriptor that is not a file of the job's own: standard output, a pipe or a device. */
export class Outlet {
  /** The first error that a write met. Nothing more is written after it. */
  failure: unknown;
  private isPipe: boolean | undefined;
  private bytesTaken = 0;

  constructor(readonly descriptor: number) {}

  write(bytes: Uint8Array): void {
    if (this.failure || bytes.length === 0) return;
    this.bytesTaken += bytes.length;
    if (isIdle() && (this.bytesTaken <= FIRST_BYTES || !this.mayStall())) {
      this.writeNow(bytes);
    } else if (stored + bytes.length <= STORE_BYTES) {
      this.enqueue(bytes);
    } else if (draining) {
      queue.push({ outlet: this, bytes: Buffer.from(bytes) });
    } else {
      drainNow();
      this.writeNow(bytes);
    }
  }

  /** Forgets what is still queued. */
  abandon(): void {
    this.failure ??= new Error('the output was given up');
  }

  writeNow(bytes: Uint8Array): void {
    try {
      if (!this.failure) writeAll(this.descriptor, bytes);
    } catch (error) {
      this.failure = error;
    }
  }

  async writeSoon(bytes: Buffer): Promise<void> {
    for (let done = 0; done < bytes.length && !this.failure; ) {
      try {
        done += await waitOnPeer(writeSome(this.descriptor, bytes.subarray(done)));
      } catch (error) {
        if (errorCode(error) === 'EAGAIN') await new Promise((resolve) => setTimeout(resolve, 1));
        else this.failure = error;
      }
    }
  }

  private mayStall(): boolean {
    if (this.isPipe === undefined) {
      const stats = fstatSync(this.descriptor);
      this.isPipe = stats.isFIFO() || stats.isSocket();
    }
    return this.isPipe;
  }

  private enqueue(bytes: Uint8Array): void {
    store ??= Buffer.allocUnsafeSlow(STORE_BYTES);
    store.set(bytes, stored);
    const last = queue.at(-1);
    const continues = last?.outlet === this && last.bytes.buffer === store.buffer;
    const start = continues ? queue.pop()!.bytes.byteOffset : stored;
    stored += bytes.length;
    queue.push({ outlet: this, bytes: store.subarray(start, stored) });
  }
}

function writeSome(descriptor: number, bytes: Buffer): Promise<number> {
  return new Promise((resolve, reject) => {
    write(descriptor, bytes, (error, size) => (error ? reject(error) : resolve(size)));
  });
}

async function writeQueue(): Promise<void> {
  for (let next = queue.shift(); next; next = queue.shift()) await next.outlet.writeSoon(next.bytes);
  stored = 0;
  draining = undefined;
}

/** Resolves once all that is queued has been written, or has failed. */
export async function drain(): Promise<void> {
  if (isIdle()) return;
  draining ??= writeQueue();
  await draining;
}

/** Writes all that is queued synchronously, for code that cannot wait for a promise. */
export function drainNow(): void {
  if (draining) return;
  for (const { outlet, bytes } of queue.splice(0)) outlet.writeNow(bytes);
  stored = 0;
}

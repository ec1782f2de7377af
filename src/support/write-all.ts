import { writeSync } from 'node:fs';
import { errorCode } from './errors.js';

const pause = new Int32Array(new SharedArrayBuffer(4));

/** Writes every byte, through short writes and a full pipe. */
export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(pause, 0, 0, 0.2);
    }
  }
}

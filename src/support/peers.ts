// Node cannot exit while one of its threads waits for the other end of a pipe, so such waits are counted.
import { open } from 'node:fs';

let waits = 0;
let whenNone: (() => void) | undefined;

/** Marks a system call, made on another thread, that ends only when another process acts. */
export async function waitOnPeer<T>(call: Promise<T>): Promise<T> {
  waits++;
  try {
    return await call;
  } finally {
    if (--waits === 0) whenNone?.();
  }
}

/** Acts as soon as no such call is under way, and before the job goes on. */
export function onceNotWaiting(action: () => void): void {
  if (waits === 0) action();
  else whenNone = action;
}

/** Opens a named pipe off the main thread, since that waits until its other end is opened. */
export function openWithPeer(path: string, flags: 'r' | 'w'): Promise<number> {
  return waitOnPeer(
    new Promise((resolve, reject) => {
      open(path, flags, (error, descriptor) => (error ? reject(error) : resolve(descriptor)));
    }),
  );
}

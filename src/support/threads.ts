import { existsSync } from 'node:fs';
import type { Worker } from 'node:worker_threads';
import { addressSpaceLimit } from './address-space.js';
import { requirePackage } from './packages.js';

/** A thread that cannot reserve its addresses ends the whole process. */
const MIN_ADDRESS_SPACE = 32 * 2 ** 30;

/**
 * Starts one of the build's `name.worker.js` files. A thread must say itself that it is ready, and gets
 * no work until then, so one that cannot start (as in code that was bundled again) only costs speed.
 */
export function startThread(name: string, workerData: unknown): Worker | undefined {
  const script = new URL(`./${name}.worker.js`, import.meta.url);
  if (!existsSync(script) || addressSpaceLimit() < MIN_ADDRESS_SPACE) return undefined;
  const threads = requirePackage<typeof import('node:worker_threads')>('node:worker_threads');
  const worker = new threads.Worker(script, { workerData, execArgv: [], trackUnmanagedFds: false });
  worker.on('error', () => {}).unref();
  return worker;
}

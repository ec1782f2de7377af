import { readFileSync } from 'node:fs';

/** Returns what `ulimit -v` allows, in bytes. Only Linux enforces it and reports it. */
export function addressSpaceLimit(): number {
  try {
    const limit = /^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1];
    return Number(limit ?? Number.POSITIVE_INFINITY);
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

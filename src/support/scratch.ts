import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode, withFileError } from './errors.js';

const PREFIX = '.sql-splitter-tmp.';
const live = new Set<string>();
let serial = 0;

/** Removes every scratch path of this process synchronously, as exit and signal handlers need. */
export function removeAllScratch(): void {
  for (const path of live) removeScratch(path);
}

const REMOVAL_TRIES = 10;

/**
 * Removes a scratch path. What cannot be removed is left for the next run, so that no error hides the job's own result.
 */
export function removeScratch(path: string): void {
  for (let tries = 1; ; tries++) {
    try {
      rmSync(path, { recursive: true, force: true });
      break;
    } catch (error) {
      // After a failure, writes already under way can still create files in the folder.
      if (errorCode(error) !== 'ENOTEMPTY' || tries === REMOVAL_TRIES) break;
    }
  }
  keepScratch(path);
}

/** Stops watching a path, once it has been renamed into place. */
export function keepScratch(path: string): void {
  live.delete(path);
  if (live.size === 0) process.off('exit', removeAllScratch);
}

export const isScratchName = (name: string): boolean => name.startsWith(PREFIX);

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Clears what killed runs left. The host is in the name because a folder may be shared. */
function clearAbandoned(folder: string, prefix: string): void {
  try {
    for (const name of readdirSync(folder)) {
      if (!name.startsWith(prefix)) continue;
      const pid = Number.parseInt(name.slice(prefix.length), 10);
      if (pid > 0 && !isRunning(pid)) rmSync(join(folder, name), { recursive: true, force: true });
    }
  } catch {
    // A folder that cannot be listed or cleared may still take new files.
  }
}

/** Returns a new hidden name in `folder`. Whatever is put there is removed when the process ends. */
export function scratchPath(folder: string): string {
  const prefix = `${PREFIX}${hostname().replace(/\W/g, '_')}.`;
  // A folder of this process's own has nothing from another run, and may hold many thousand files.
  if (!folder.includes(`${prefix}${process.pid}.`)) clearAbandoned(folder, prefix);
  const path = join(folder, `${prefix}${process.pid}.${serial++}${Math.random().toString(36).slice(1, 8)}`);
  if (live.size === 0) process.on('exit', removeAllScratch);
  live.add(path);
  return path;
}

/** Creates a private folder for spools and spills, in the system's temporary folder. */
export function scratchFolder(): string {
  const path = scratchPath(tmpdir());
  withFileError('create a temporary folder in', tmpdir(), () => mkdirSync(path, { mode: 0o700 }));
  return path;
}

import { mkdirSync, rmdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { withFileError } from '../support/errors.js';
import { statIfPresent } from '../support/files.js';

/** Makes a folder and those above it. Returns a function that removes the ones that were made, if they are empty. */
export function makeFolder(path: string): () => void {
  const missing: string[] = [];
  for (let folder = resolve(path); !statIfPresent(folder) && !missing.includes(folder); folder = dirname(folder)) {
    missing.push(folder);
  }
  if (missing.length > 0) withFileError('create', path, () => mkdirSync(path, { recursive: true }));
  return () => {
    try {
      for (const folder of missing) rmdirSync(folder);
    } catch {
      // The folder has files, so it stays.
    }
  };
}

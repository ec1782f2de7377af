import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { DumpError } from '../support/errors.js';

/** The files that these paths and globs name, each once. A name that exists is never taken for a glob. */
export async function expandInputs(patterns: readonly string[]): Promise<string[]> {
  const files: string[] = [];
  for (const pattern of patterns) {
    if (!/[*?[{]/.test(pattern) || existsSync(pattern)) {
      files.push(pattern);
      continue;
    }
    const { glob } = await import('tinyglobby');
    const matches = await glob(pattern, { absolute: pattern.startsWith('/'), expandDirectories: false });
    if (matches.length === 0) throw new DumpError(`no file matches ${pattern}`);
    files.push(...matches.sort());
  }
  return [...new Set(files)];
}

/** `backups/shop.sql.gz` as `shop`. */
export function fileStem(path: string): string {
  if (path === '-') return 'stdin';
  const name = basename(path).replace(/\.(gz|zst|bz2|xz|zip)$/i, '');
  return name.replace(/(?<=.)\.[^.]*$/, '');
}

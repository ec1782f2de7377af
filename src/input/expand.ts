import { type Dirent, existsSync, readdir } from 'node:fs';
import path, { basename } from 'node:path';
import { DumpError, errorCode, fileError } from '../support/errors.js';
import { statIfPresent } from '../support/files.js';

const WILDCARD = /[*?[{]/;

export interface ExpandedInputs {
  files: string[];
  /** The folders that a glob had to look into, and could not. */
  unread: { path: string; error: DumpError }[];
}

/**
 * Splits a glob into the folder that it starts in and a pattern with `/` between its parts. A folder that exists is
 * taken as it is written, whatever its name holds, and parentheses are plain unless they belong to a group such as
 * `@(a|b)`.
 */
export function splitGlob(
  glob: string,
  isFolder: (path: string) => boolean,
  { sep, parse, join }: path.PlatformPath = path,
): { base: string; pattern: string } {
  const { root } = parse(glob);
  const parts = glob.slice(root.length).split(sep === '/' ? '/' : /[\\/]/);
  let base = root;
  while (parts.length > 1 && isFolder(join(base, parts[0]!))) base = join(base, parts.shift()!);
  const pattern = parts
    .join('/')
    .replace(/\\.|[?*+@!]\([^)]*\)|[()]/g, (text) => (text.length > 1 ? text : `\\${text}`));
  return { base, pattern };
}

/** A link that leads nowhere would be passed over. As a file it is tried, and reported. */
function withBrokenLinkAsFile(entry: Dirent, folder: string): Dirent {
  if (!entry.isSymbolicLink() || existsSync(path.join(folder, entry.name))) return entry;
  return Object.assign(entry, { isFile: () => true, isSymbolicLink: () => false });
}

async function expandGlob(text: string, unread: ExpandedInputs['unread']): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const { base, pattern } = splitGlob(text, (folder) => statIfPresent(folder)?.isDirectory() ?? false);
  const cwd = path.resolve(base);
  // The library passes over a folder that it cannot list, so it is given a way to list that takes note.
  const list = (folder: string, _: unknown, done: (error: Error | null, entries: Dirent[]) => void): void =>
    readdir(folder, { withFileTypes: true }, (error, entries = []) => {
      const name = path.join(base, path.relative(cwd, folder));
      if (error && !/^(ENOENT|ENOTDIR)$/.test(errorCode(error) ?? ''))
        unread.push({ path: name, error: fileError('look into', name, error) });
      done(
        null,
        entries.map((entry) => withBrokenLinkAsFile(entry, folder)),
      );
    });
  const matches = await glob(pattern, { cwd, expandDirectories: false, fs: { readdir: list as typeof readdir } });
  return matches.sort().map((match) => path.join(base, match));
}

/** Returns the files that these paths and globs name, each once. A name that exists is never taken for a glob. */
export async function expandInputs(patterns: readonly string[]): Promise<ExpandedInputs> {
  const files: string[] = [];
  const unread: ExpandedInputs['unread'] = [];
  for (const pattern of patterns) {
    const known = unread.length;
    const matches = WILDCARD.test(pattern) && !existsSync(pattern) ? await expandGlob(pattern, unread) : [pattern];
    if (matches.length === 0 && unread.length === known) throw new DumpError(`no file matches ${pattern}`);
    for (const match of matches) files.push(match);
  }
  return { files: [...new Set(files)], unread };
}

/** Returns a file's name without its folder and extensions: `shop` for `backups/shop.sql.gz`. */
export function fileStem(file: string): string {
  if (file === '-') return 'stdin';
  const name = basename(file).replace(/\.(gz|zst|bz2|xz|zip)$/i, '');
  return name.replace(/(?<=.)\.[^.]*$/, '');
}

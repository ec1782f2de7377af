import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { containerOf } from '../input/formats.js';
import { InputFile } from '../input/open.js';
import { withFileError } from '../support/errors.js';
import { FORMAT_LINE_REACH, FORMAT_VERSION, findFormatLine, newerFormat } from './format.js';

export const SQL_FILE = /^[^.].*\.sql(\.(gz|zst|bz2|xz))?$/i;

export function firstBytes(path: string): Buffer {
  const start = Buffer.allocUnsafe(FORMAT_LINE_REACH);
  const descriptor = withFileError('read', path, () => openSync(path, 'r'));
  try {
    const size = withFileError('read', path, () => readSync(descriptor, start));
    return start.subarray(0, size);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Returns the format version of a file, compressed or not, that starts with the line that `split` writes. In a file
 * that the manifest lists, an edit may have moved that line down.
 */
export async function formatOf(path: string, isListed: boolean): Promise<number | undefined> {
  let start = firstBytes(path);
  if (containerOf(start)) {
    const { source } = await new InputFile(path).unpack();
    start = await source.peek(FORMAT_LINE_REACH).finally(() => source.close());
  }
  const line = findFormatLine(start);
  if (!line || (line.above.length > 0 && !isListed)) return undefined;
  if (line.version > FORMAT_VERSION) throw newerFormat(path, line.version);
  return line.version;
}

/** Sorts `2.sql` before `10.sql`. */
const sortKey = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(20, '0'));

export function sqlFileNames(folder: string): string[] {
  const names = withFileError('read', folder, () => readdirSync(folder)).filter((name) => SQL_FILE.test(name));
  const keyed = names.sort().map((name) => ({ name, key: sortKey(name) }));
  return keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ name }) => name);
}

import { closeSync, mkdirSync, openSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileStem } from '../../input/expand.js';
import { containerOf } from '../../input/formats.js';
import { InputFile } from '../../input/open.js';
import type { Named } from '../../scan/selection.js';
import { firstBytes, formatOf, SQL_FILE, sqlFileNames } from '../../split-folder/files.js';
import type { Manifest } from '../../split-folder/format.js';
import { GLOBAL, MANIFEST } from '../../split-folder/format.js';
import { DumpError, fileError, withFileError } from '../../support/errors.js';
import { writeAll } from '../../support/write-all.js';

export const PART_NAME = /^part-\d+$/;

export interface SourceFile {
  path: string;
  /** The file's table. The global file and numbered parts have none. */
  table: Named | undefined;
  /** The version of the format in which `split` wrote the file. Another tool's file has none. */
  version: number | undefined;
  literal: readonly number[];
}

async function save(chunks: AsyncIterable<Buffer>, path: string): Promise<void> {
  const inScratch = <T>(work: () => T): T => withFileError('unpack into', tmpdir(), work);
  const descriptor = inScratch(() => openSync(path, 'w'));
  try {
    for await (const chunk of chunks) inScratch(() => writeAll(descriptor, chunk));
  } finally {
    closeSync(descriptor);
  }
}

/** A tar ends with blocks of zeros. Without them, whole files may be missing. */
async function* wholeTar(chunks: AsyncIterable<Buffer>, path: string): AsyncGenerator<Buffer> {
  let zeros = 0;
  for await (const chunk of chunks) {
    const last = chunk.findLastIndex((byte) => byte !== 0);
    zeros = last < 0 ? zeros + chunk.length : chunk.length - 1 - last;
    yield chunk;
  }
  if (zeros >= 1024) return;
  throw new DumpError(`${path} is cut short: the tar archive has no end`, {
    hint: 'Copy or download it again.',
    code: 'TRUNCATED',
  });
}

/** Parts are read out of order, so a compressed file is unpacked first. */
export async function plainCopy(path: string, scratch: () => string): Promise<string> {
  if (!containerOf(firstBytes(path))) return path;
  const { source } = await new InputFile(path).unpack();
  const copy = join(scratch(), `${basename(path)}.plain`);
  await save(source.chunks(), copy).finally(() => source.close());
  return copy;
}

/** Unpacks an archive's SQL files and manifest into one flat folder. Names inside it never choose a path. */
export async function unpackArchive(path: string, scratch: string): Promise<string> {
  const folder = join(scratch, 'archive');
  mkdirSync(folder);
  const seen = new Set<string>();
  const nameOf = (member: string): string | undefined => {
    const name = basename(member.replaceAll('\\', '/'));
    if (name !== MANIFEST && !SQL_FILE.test(name)) return undefined;
    if (seen.has(name))
      throw new DumpError(`${path} holds more than one ${name}`, { hint: 'Unpack it, and merge one folder.' });
    seen.add(name);
    return name;
  };

  if (containerOf(firstBytes(path)) === 'zip') {
    const { openZip } = await import('../../input/zip.js');
    const zip = await openZip(path, path);
    try {
      for (const member of zip.members) {
        const name = nameOf(member.name);
        if (name) await save(member.chunks(), join(folder, name));
      }
    } finally {
      zip.close();
    }
    return folder;
  }

  const { source } = await new InputFile(path).unpack();
  try {
    if ((await source.peek(262)).toString('latin1', 257, 262) !== 'ustar') {
      throw new DumpError(`${path} is not a folder, a zip or a tar archive`, {
        hint: 'Give the folder that `split` wrote.',
      });
    }
    const { unpackTar } = await import('modern-tar/fs');
    const unpacker = unpackTar(folder, {
      strict: true,
      filter: (header) => header.type === 'file' && nameOf(header.name) !== undefined,
      map: (header) => ({ ...header, name: basename(header.name.replaceAll('\\', '/')), mode: 0o600 }),
    });
    await pipeline(wholeTar(source.chunks(), path), unpacker);
  } catch (error) {
    throw fileError('unpack', path, error);
  } finally {
    source.close();
  }
  return folder;
}

/** Lists a folder's SQL files: first in the manifest's order, then the global file, then the rest by name. */
export async function listSources(folder: string, manifest: Manifest | undefined): Promise<SourceFile[]> {
  const listed = new Map(manifest?.files.map((entry, index) => [entry.file, { ...entry, index }]));
  const rank = (name: string): number => listed.get(name)?.index ?? listed.size + (fileStem(name) === GLOBAL ? 0 : 1);
  const sources: SourceFile[] = [];
  for (const name of sqlFileNames(folder).sort((a, b) => rank(a) - rank(b))) {
    const path = join(folder, name);
    if (!withFileError('read', path, () => statSync(path)).isFile()) continue;
    const entry = listed.get(name);
    const stem = fileStem(name);
    const version = await formatOf(path, entry !== undefined);
    const unlisted = stem === GLOBAL || (version !== undefined && PART_NAME.test(stem)) ? undefined : stem;
    const tableName = entry ? entry.table : unlisted;
    const spellings = entry?.spellings ?? [stem, stem.slice(stem.lastIndexOf('.') + 1)];
    sources.push({
      path,
      version,
      literal: entry?.literal ?? [],
      table: tableName === undefined ? undefined : { name: tableName, spellings },
    });
  }
  return sources;
}

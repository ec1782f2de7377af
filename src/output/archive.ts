import type { Readable } from 'node:stream';
import { copyPaced, type JobOptions } from '../support/pace.js';
import { requirePackage } from '../support/packages.js';
import type { Sink } from './sink.js';

export type ArchiveKind = 'zip' | 'tar';

export interface ArchiveEntry {
  /** The path of the file on disk. */
  path: string;
  /** The file's name in the archive. */
  name: string;
}

const ENDING = /\.(zip|tgz|tar(\.(gz|zst|bz2|xz))?)$/i;

export function archiveKind(path: string): ArchiveKind | undefined {
  if (!ENDING.test(path)) return undefined;
  return /\.zip$/i.test(path) ? 'zip' : 'tar';
}

export const withoutArchiveEnding = (path: string): string => path.replace(ENDING, '');

/** Streams a zip. The library turns to Zip64 where sizes or the number of files call for that. */
function zipped(entries: readonly ArchiveEntry[]): Readable {
  const zip = new (requirePackage<typeof import('yazl')>('yazl').ZipFile)();
  const stream = zip.outputStream as Readable;
  zip.on('error', (error: Error) => stream.destroy(error));
  for (const { path, name } of entries) zip.addFile(path, name);
  zip.end();
  return stream;
}

async function tarred(entries: readonly ArchiveEntry[]): Promise<Readable> {
  const { packTar } = await import('modern-tar/fs');
  const sources = entries.map(({ path, name }) => ({ type: 'file' as const, source: path, target: name }));
  return packTar(sources, { concurrency: 1 });
}

export async function writeArchive(
  kind: ArchiveKind,
  entries: readonly ArchiveEntry[],
  sink: Sink,
  { signal }: JobOptions,
): Promise<void> {
  await copyPaced(kind === 'zip' ? zipped(entries) : await tarred(entries), sink, signal);
}

import { createReadStream } from 'node:fs';
import { DumpError } from '../support/errors.js';
import type { Sink } from './output.js';

export interface ArchiveEntry {
  /** The file on disk, and its name in the archive. */
  path: string;
  name: string;
  size: number;
}

export function archiveKind(path: string): 'zip' | 'tar' | undefined {
  if (/\.zip$/i.test(path)) return 'zip';
  return /\.(tgz|tar(\.(gz|zst|bz2|xz))?)$/i.test(path) ? 'tar' : undefined;
}

/** fflate does not write Zip64. */
const ZIP_BYTES = 2 ** 32 - 1;
const ZIP_ENTRIES = 65535;

function tooLargeForZip(): DumpError {
  return new DumpError('the output is too large for a zip, which holds 4 GB and 65,535 files', {
    hint: 'Write a .tar.gz instead.',
  });
}

async function writeZip(entries: readonly ArchiveEntry[], sink: Sink, signal?: AbortSignal): Promise<void> {
  if (entries.length > ZIP_ENTRIES || entries.some(({ size }) => size >= ZIP_BYTES)) throw tooLargeForZip();
  const { Zip, ZipDeflate } = await import('fflate');
  let written = 0;
  let failure: unknown;
  const zip = new Zip((error, bytes) => {
    try {
      if (error) throw error;
      written += bytes.length;
      if (written >= ZIP_BYTES) throw tooLargeForZip();
      if (!failure) sink.write(bytes);
    } catch (problem) {
      failure ??= problem;
    }
  });
  for (const { path, name } of entries) {
    const member = new ZipDeflate(name);
    zip.add(member);
    for await (const chunk of createReadStream(path, { signal })) {
      member.push(chunk);
      if (failure) throw failure;
    }
    member.push(new Uint8Array(0), true);
  }
  zip.end();
  if (failure) throw failure;
}

async function writeTar(entries: readonly ArchiveEntry[], sink: Sink, signal?: AbortSignal): Promise<void> {
  const { packTar } = await import('modern-tar/fs');
  const sources = entries.map(({ path, name }) => ({ type: 'file' as const, source: path, target: name }));
  for await (const chunk of packTar(sources, { concurrency: 1 })) {
    signal?.throwIfAborted();
    sink.write(chunk);
  }
}

export function writeArchive(
  kind: 'zip' | 'tar',
  entries: readonly ArchiveEntry[],
  sink: Sink,
  signal?: AbortSignal,
): Promise<void> {
  return kind === 'zip' ? writeZip(entries, sink, signal) : writeTar(entries, sink, signal);
}

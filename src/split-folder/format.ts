// This is the stored format of a split folder, which docs/formats.md describes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DumpError, errorCode, fileError } from '../support/errors.js';

export const FORMAT_VERSION = 2;
export const MANIFEST = '.sql-splitter.json';
export const GLOBAL = '_global';
/** The marker that ends every file from format 2 on, so that a truncated file can be detected. */
export const END_LINE = 'end';

/** A marker's line break belongs to the marker, since a part need not end with one. */
export const MARKER_PREFIX = '\n-- sql-splitter: ';
const PREFIX_BYTES = Buffer.from(MARKER_PREFIX);
/**
 * Node searches for a short needle with `memchr`, which is fastest if its first byte is rare, so it starts at the `q`.
 */
const NEEDLE_AT = MARKER_PREFIX.indexOf('q');
const NEEDLE = PREFIX_BYTES.subarray(NEEDLE_AT, NEEDLE_AT + 7);

/** The most bytes that one `omitted` marker carries. */
export const MAX_OMITTED = 1024;

export type Marker =
  | { kind: 'format' | 'part' | 'added-above' | 'added-below'; number: number }
  | { kind: 'omitted'; bytes: Buffer }
  | { kind: 'begin-added' | 'end-added' | typeof END_LINE };

export function markerText(marker: Marker): string {
  switch (marker.kind) {
    case 'format':
    case 'part':
      return `${marker.kind} ${marker.number}`;
    case 'added-above':
    case 'added-below':
      return `added ${marker.number} ${marker.number === 1 ? 'line' : 'lines'} ${marker.kind.slice('added-'.length)}`;
    case 'omitted':
      return `omitted ${marker.bytes.toString('hex')}`;
    default:
      return marker.kind.replace('-', ' ');
  }
}

export function parseMarker(line: string): Marker | undefined {
  const text = line.trimEnd();
  if (text === END_LINE) return { kind: END_LINE };
  if (text === 'begin added') return { kind: 'begin-added' };
  if (text === 'end added') return { kind: 'end-added' };
  const [word, value = '', unit, side] = text.split(' ');
  if (word === 'omitted' && /^([\da-f]{2})+$/.test(value)) return { kind: word, bytes: Buffer.from(value, 'hex') };
  if (!/^\d{1,15}$/.test(value)) return undefined;
  if ((word === 'format' || word === 'part') && !unit) return { kind: word, number: Number(value) };
  if (word === 'added' && /^lines?$/.test(unit ?? '') && (side === 'above' || side === 'below'))
    return { kind: `added-${side}`, number: Number(value) };
  return undefined;
}

/** Returns where the next line that looks like a marker starts, or -1. */
export function findMarker(bytes: Buffer, from: number): number {
  for (let found = bytes.indexOf(NEEDLE, from + NEEDLE_AT); found >= 0; found = bytes.indexOf(NEEDLE, found + 1)) {
    const at = found - NEEDLE_AT;
    if (bytes.subarray(at, at + PREFIX_BYTES.length).equals(PREFIX_BYTES)) return at;
  }
  return -1;
}

/** How far into a file its format line is looked for. */
export const FORMAT_LINE_REACH = 4096;

/** Returns a file's format line, and what an editor has put above it, without a byte-order mark. */
export function findFormatLine(bytes: Buffer): { version: number; above: Buffer; end: number } | undefined {
  const text = bytes.toString('latin1', 0, FORMAT_LINE_REACH);
  const match = /(?<=^|^\xef\xbb\xbf|\n)-- sql-splitter: format (\d+)[ \r]*(?=\n|$)/.exec(text);
  if (!match) return undefined;
  const above = bytes.subarray(text.startsWith('\xef\xbb\xbf') ? 3 : 0, match.index);
  return { version: Number(match[1]), above, end: match.index + match[0].length };
}

export interface ManifestFile {
  file: string;
  table?: string;
  spellings?: string[];
  /** Which of the lines that look like markers, counted from 0 after the format line, are the dump's own text. */
  literal?: number[];
}

export interface Manifest {
  format: number;
  dialect: string;
  /** The dump opens and commits transactions itself. */
  transactions: boolean;
  files: ManifestFile[];
}

function isPlainName(entry: ManifestFile | undefined): boolean {
  return typeof entry?.file === 'string' && /^[^/\\]+\.sql(\.\w+)?$/.test(entry.file);
}

export function newerFormat(path: string, version: number): DumpError {
  return new DumpError(`${path} is in split format ${version}, and this version reads up to ${FORMAT_VERSION}`, {
    hint: 'Upgrade sql-splitter.',
  });
}

export function readManifest(folder: string): Manifest | undefined {
  const path = join(folder, MANIFEST);
  let manifest: Manifest | undefined;
  try {
    manifest = JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    if (!(error instanceof SyntaxError)) throw fileError('read', path, error);
  }
  if (manifest && manifest.format > FORMAT_VERSION) throw newerFormat(path, manifest.format);
  if (Array.isArray(manifest?.files) && manifest.files.every(isPlainName)) return manifest;
  throw new DumpError(`${path} is damaged`, { hint: 'Delete it: the SQL files can be merged without it.' });
}

import type { PooledFile } from '../output/pool.js';
import { BYTE_ORDER_MARK, encodeText } from '../sql/encoding.js';
import { FORMAT_VERSION, findMarker, MARKER_PREFIX, MAX_OMITTED, type Marker, markerText } from './format.js';

/** Writes one file of a split folder: the dump's bytes, and the markers that let `merge` undo the rest. */
export class MarkedFile {
  /** The numbers of the marker-like lines that came from the dump, which the manifest records. */
  readonly literal: number[] = [];
  private markerLines = 0;
  /** The end of what was written, if a marker's prefix could start with it. */
  private partialPrefix = '\n';
  private afterMarker = true;

  constructor(readonly file: PooledFile) {
    file.write(`${MARKER_PREFIX.slice(1)}${markerText({ kind: 'format', number: FORMAT_VERSION })}\n`);
  }

  get size(): number {
    return this.file.bytesWritten;
  }

  mark(marker: Marker): void {
    this.file.write(`${MARKER_PREFIX.slice(this.afterMarker ? 1 : 0)}${markerText(marker)}\n`);
    this.markerLines++;
    this.partialPrefix = '\n';
    this.afterMarker = true;
  }

  /** Writes lines that are not the dump's. */
  add(lines: readonly string[], encoding?: string): void {
    if (lines.length > 0) this.addBytes(encodeText(lines.join('\n'), encoding));
  }

  addBytes(bytes: Buffer): void {
    this.mark({ kind: 'begin-added' });
    this.write(bytes);
    this.mark({ kind: 'end-added' });
  }

  /** Stores in markers the bytes of the dump that must not stand in this file as they are. */
  omit(bytes: Buffer): void {
    for (let at = 0; at < bytes.length; at += MAX_OMITTED)
      this.mark({ kind: 'omitted', bytes: bytes.subarray(at, at + MAX_OMITTED) });
  }

  write(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.noteLookAlikes(bytes);
    this.afterMarker = false;
    this.file.write(bytes);
  }

  private noteLookAlikes(bytes: Buffer): void {
    let partial = this.partialPrefix;
    if (partial) partial += bytes.toString('latin1', 0, MARKER_PREFIX.length - partial.length);
    if (partial === MARKER_PREFIX) this.literal.push(this.markerLines++);
    for (let at = findMarker(bytes, 0); at >= 0; at = findMarker(bytes, at + 1)) this.literal.push(this.markerLines++);

    for (let at = bytes.length - 1; at >= 0 && at > bytes.length - MARKER_PREFIX.length; at--) {
      if (bytes[at] !== 0x0a) continue;
      partial = bytes.toString('latin1', at);
      break;
    }
    this.partialPrefix = partial !== MARKER_PREFIX && MARKER_PREFIX.startsWith(partial) ? partial : '';
  }
}

/** Writes the dump's bytes. A byte-order mark is no SQL below a file's first line, so it goes into a marker. */
export function writeStatement(file: MarkedFile, bytes: Buffer): void {
  const isMarked = bytes[0] === 0xef && BYTE_ORDER_MARK.equals(bytes.subarray(0, 3));
  if (isMarked) file.omit(BYTE_ORDER_MARK);
  file.write(isMarked ? bytes.subarray(3) : bytes);
}

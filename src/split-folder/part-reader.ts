import { closeSync, openSync, readSync } from 'node:fs';
import type { Sink } from '../output/sink.js';
import { DumpError, withFileError } from '../support/errors.js';
import type { Marker } from './format.js';
import { END_LINE, findFormatLine, findMarker, MARKER_PREFIX, MAX_OMITTED, parseMarker } from './format.js';

const MAX_LINE = MARKER_PREFIX.length + MAX_OMITTED * 2 + 16;
/**
 * This many bytes are held back at the end of each read: a marker may start there, or take back the bytes before it.
 */
const HOLD_BACK = MAX_LINE + 64;
const MIN_READ = 4 * HOLD_BACK;
const MAX_READ = 256 * 1024 + HOLD_BACK;

let shared: Buffer | undefined;

/** Returns where the `count` lines that end at `end` begin. */
function linesBack(bytes: Buffer, end: number, count: number): number {
  let start = end;
  for (let line = 0; line < count && start > 1; line++) start = bytes.lastIndexOf(0x0a, start - 2) + 1;
  return start;
}

/** Reads one marked file a part at a time. It holds no memory and no open file in between. */
export class PartReader {
  /** The part that `copy` would write next, or undefined at the end of the file. */
  part: number | undefined = 0;
  /** The position of the next byte to read. */
  private position = 0;
  /** The next byte is the line break of the marker before it. */
  private atMarkerEnd = false;
  private isAdded = false;
  private linesToSkip = 0;
  private markerLines = 0;
  private readonly literal: Set<number>;

  constructor(
    readonly name: string,
    private readonly path: string,
    literal: readonly number[],
    private readonly version: number | undefined,
  ) {
    this.literal = new Set(literal);
  }

  /** Writes the dump's own bytes up to the next part. It pauses after each read. */
  *copy(sink: Sink): Generator<void> {
    shared ??= Buffer.allocUnsafe(MAX_READ);
    const buffer = shared;
    const descriptor = withFileError('read', this.name, () => openSync(this.path, 'r'));
    try {
      for (let size = MIN_READ; ; size = Math.min(size * 4, MAX_READ)) {
        const length = withFileError('read', this.name, () => readSync(descriptor, buffer, 0, size, this.position));
        if (this.consume(buffer.subarray(0, length), length < size, sink)) return;
        yield;
      }
    } finally {
      closeSync(descriptor);
    }
  }

  /** Writes what one read holds of the part, and returns true once the part is over. */
  private consume(bytes: Buffer, isLast: boolean, sink: Sink): boolean {
    const safeEnd = isLast ? bytes.length : bytes.length - MAX_LINE;
    let from = 0;
    let counted = -1;
    if (this.position === 0) {
      const formatLine = findFormatLine(bytes);
      if (formatLine) sink.write(formatLine.above);
      from = formatLine?.end ?? 0;
      this.atMarkerEnd = true;
    }
    for (let at = findMarker(bytes, from); at >= 0 && at < safeEnd; at = findMarker(bytes, at + 1)) {
      counted = at;
      const lineEnd = bytes.indexOf(0x0a, at + 1);
      const end = lineEnd < 0 ? bytes.length : lineEnd;
      const marker = this.literal.has(this.markerLines++)
        ? undefined
        : parseMarker(bytes.toString('latin1', at + MARKER_PREFIX.length, end));
      if (!marker || marker.kind === 'format' || (marker.kind === END_LINE && this.version === 1)) continue;
      // An editor that writes CRLF has lengthened the marker's own line breaks too.
      const start = bytes[end - 1] === 0x0d && bytes[at - 1] === 0x0d ? at - 1 : at;
      this.emit(bytes, from, marker.kind === 'added-above' ? linesBack(bytes, start, marker.number) : start, sink);
      from = end;
      this.atMarkerEnd = true;
      if (this.obey(marker, sink)) {
        this.position += from;
        return true;
      }
    }
    // The next read must not count a look-alike again.
    const end = Math.max(from, isLast ? safeEnd : Math.max(bytes.length - HOLD_BACK, counted + 1));
    this.emit(bytes, from, end, sink);
    this.position += end;
    if (!isLast) return false;
    if (this.isAdded) throw this.unbalanced();
    this.part = undefined;
    return true;
  }

  private obey(marker: Marker, sink: Sink): boolean {
    if (this.isAdded && marker.kind !== 'end-added') throw this.unbalanced();
    this.isAdded = marker.kind === 'begin-added';
    if (marker.kind === 'omitted') sink.write(marker.bytes);
    if (marker.kind === 'added-below') this.linesToSkip = marker.number;
    if (marker.kind === 'part') this.part = marker.number;
    return marker.kind === 'part';
  }

  private emit(bytes: Buffer, from: number, end: number, sink: Sink): void {
    if (end <= from) return;
    let rest = bytes.subarray(from + (this.atMarkerEnd ? 1 : 0), end);
    this.atMarkerEnd = false;
    for (; this.linesToSkip > 0; this.linesToSkip--) {
      const lineEnd = rest.indexOf(0x0a);
      if (lineEnd < 0) return;
      rest = rest.subarray(lineEnd + 1);
    }
    if (!this.isAdded) sink.write(rest);
  }

  private unbalanced(): DumpError {
    return new DumpError(`${this.name} has a "begin added" line without its "end added"`, {
      hint: 'Put the line back, or delete both and what stands between them.',
    });
  }
}

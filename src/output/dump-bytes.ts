import { closeSync, fstatSync, openSync, type Stats } from 'node:fs';
import type { Dump } from '../scan/dump.js';
import { ChunkReader } from '../support/chunk-reader.js';
import { DumpError, withFileError } from '../support/errors.js';
import { statIfPresent } from '../support/files.js';
import { Spool } from './spool.js';

/** Positions from here on are in the spool, and those below are offsets in the dump's own file. */
const SPOOLED = 2 ** 52;

/** Bytes of a dump that are wanted again after its pass: from its own file if that is plain, or else from a spool. */
export class DumpBytes {
  private readonly stats: Stats | undefined;
  private file: { descriptor: number; reader: ChunkReader } | undefined;
  private spool: Spool | undefined;

  /** Construct it before the dump is scanned. */
  constructor(private readonly dump: Dump) {
    const stats = dump.path === undefined ? undefined : statIfPresent(dump.path);
    this.stats = stats?.isFile() && !dump.compression && !dump.isTranscoded ? stats : undefined;
  }

  /** Whether keeping the dump's own bytes costs nothing. */
  get isSeekable(): boolean {
    return this.stats !== undefined;
  }

  /** The position of the dump's first byte, if every piece is kept in order. */
  get origin(): number {
    return this.stats ? 0 : SPOOLED;
  }

  /** Returns the position at which these bytes can be read again. `offset` is theirs in the dump, if they are from it. */
  keep(bytes: Buffer, offset: number | undefined): number {
    if (this.stats && offset !== undefined) return offset;
    this.spool ??= new Spool();
    const position = SPOOLED + this.spool.size;
    this.spool.write(bytes);
    return position;
  }

  /** Yields the bytes of a range. Each chunk is valid until the next is asked for. */
  *chunks(start: number, end: number): Generator<Buffer> {
    for (let at = start; at < end; ) {
      const chunk = at >= SPOOLED ? this.spool!.read(at - SPOOLED, end - SPOOLED) : this.open().reader.read(at, end);
      if (chunk.length === 0) throw this.changed();
      at += chunk.length;
      yield chunk;
    }
  }

  /** Returns a copy of a range, which the caller may keep. */
  read(start: number, end: number): Buffer {
    const bytes = Buffer.allocUnsafe(end - start);
    let size = 0;
    for (const chunk of this.chunks(start, end)) size += chunk.copy(bytes, size);
    return bytes;
  }

  /** Throws if the file is not the one that was scanned. */
  verify(): void {
    const then = this.stats;
    const now = then && fstatSync(this.open().descriptor);
    if (now?.ino !== then?.ino || now?.size !== then?.size || now?.mtimeMs !== then?.mtimeMs) throw this.changed();
  }

  close(): void {
    if (this.file) closeSync(this.file.descriptor);
    this.file = undefined;
    this.spool?.close();
  }

  private open(): NonNullable<DumpBytes['file']> {
    if (!this.file) {
      const path = this.dump.path!;
      const descriptor = withFileError('read', path, () => openSync(path, 'r'));
      this.file = { descriptor, reader: new ChunkReader(descriptor, path) };
    }
    return this.file;
  }

  private changed(): DumpError {
    return new DumpError(`${this.dump.name} changed while it was being read`, {
      hint: 'Wait until it has been written, and try again.',
    });
  }
}

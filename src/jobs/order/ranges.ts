import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { Output, type Sink, statIfPresent } from '../../output/output.js';
import type { Dump } from '../../scan/dump.js';
import { DumpError, withFileError } from '../../support/errors.js';
import type { Pace } from '../../support/pace.js';
import { removeScratch, scratchFolder } from '../../support/scratch.js';
import type { Block } from './block.js';

const CHUNK = 256 * 1024;

/** The dump's bytes by offset: from its own file if that is plain, or else from a copy made while it is scanned. */
export class Ranges {
  private readonly buffer = Buffer.allocUnsafe(CHUNK);
  private descriptor: number | undefined;
  private copied = 0;

  private constructor(
    private readonly dump: Dump,
    private readonly path: string,
    private readonly source: { stats: Stats } | { folder: string; spool: Output },
  ) {}

  /** Call before the dump is scanned. */
  static async open(dump: Dump): Promise<Ranges> {
    const stats = dump.path === undefined ? undefined : statIfPresent(dump.path);
    if (stats?.isFile() && !dump.compression && !dump.isTranscoded) return new Ranges(dump, dump.path!, { stats });
    const folder = scratchFolder();
    const path = join(folder, 'dump.sql');
    return new Ranges(dump, path, { folder, spool: await Output.open(path) });
  }

  /** Takes every piece's bytes, in order. */
  keep(bytes: Buffer): void {
    if ('spool' in this.source) this.source.spool.write(bytes);
  }

  async copy({ start, end, subject }: Block, sink: Sink, pace: Pace): Promise<void> {
    const { buffer, path } = this;
    const descriptor = this.openOnce();
    for (let at = start; at < end; ) {
      const size = withFileError('read', path, () => readSync(descriptor, buffer, 0, Math.min(CHUNK, end - at), at));
      if (size === 0) throw this.changed();
      sink.write(buffer.subarray(0, size));
      at += size;
      this.copied += size;
      if (pace.isDue)
        await pace.turn({ bytesRead: this.copied, totalBytes: this.dump.bytesScanned, table: subject?.name });
    }
  }

  /** Throws if the file is not the one that was scanned. */
  verify(): void {
    if (!('stats' in this.source)) return;
    const [then, now] = [this.source.stats, fstatSync(this.openOnce())];
    if (now.ino !== then.ino || now.size !== then.size || now.mtimeMs !== then.mtimeMs) throw this.changed();
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    if (!('spool' in this.source)) return;
    this.source.spool.discard();
    removeScratch(this.source.folder);
  }

  private openOnce(): number {
    if (this.descriptor === undefined && 'spool' in this.source) this.source.spool.commit();
    this.descriptor ??= withFileError('read', this.path, () => openSync(this.path, 'r'));
    return this.descriptor;
  }

  private changed(): DumpError {
    return new DumpError(`${this.dump.name} changed while it was being read`, {
      hint: 'Wait until it has been written, and try again.',
    });
  }
}

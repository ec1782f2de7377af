import { closeSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Dump } from '../scan/dump.js';
import { DumpError, fileError, UsageError, withFileError } from '../support/errors.js';
import { descriptorNamed, isInherited, isStandardOutput, statIfPresent } from '../support/files.js';
import { drain, Outlet } from '../support/outlet.js';
import { type JobOptions, Pace } from '../support/pace.js';
import { openWithPeer } from '../support/peers.js';
import { removeScratch, scratchFolder } from '../support/scratch.js';
import { type ArchiveKind, archiveKind, withoutArchiveEnding, writeArchive } from './archive.js';
import { type Compressor, compressionOfName, loadCompressor } from './compress.js';
import { refuseOtherFormat } from './names.js';
import { refuseToOverwrite } from './replacing.js';
import type { Sink } from './sink.js';
import { StagedFile } from './staged-file.js';

export interface OutputOptions extends Pick<JobOptions, 'signal'> {
  /** The dump that the output is made from. If that dump is empty, the output may not replace a file. */
  source?: Dump;
  /** Other files that the job reads, which it must not write over either. `undefined` is standard input. */
  inputs?: readonly (string | undefined)[];
  /** The output counts its bytes and writes nothing. */
  dryRun?: boolean;
  /** The job writes the archive or the image that the name stands for. */
  isBinary?: boolean;
}

const BUFFER = 256 * 1024;
const STDOUT = 1;

/**
 * One output: standard output, a pipe, or a file that gets its name only once it is whole. A name that ends in `.gz`,
 * `.zst`, `.bz2` or `.xz` is compressed, and one that ends in `.zip` or `.tar` is an archive of one file.
 */
export class Output implements Sink {
  /** The number of bytes written, before compression. */
  bytesWritten = 0;
  /** The output will take the place of a file that has something in it. */
  replaces = false;
  private readonly buffer: Buffer;
  private used = 0;
  private staged: StagedFile | undefined;
  private outlet: Outlet | undefined;
  private ownsOutlet = false;

  private constructor(
    private readonly name: string,
    private readonly compressor: Compressor | undefined,
  ) {
    this.buffer = Buffer.allocUnsafe(compressor?.blockSize ?? BUFFER);
  }

  /** Opens an output, and keeps it only if `work` succeeds. With no path, or `-`, it is standard output. */
  static async use<T>(
    path: string | undefined,
    options: OutputOptions,
    work: (output: Output) => Promise<T>,
  ): Promise<T> {
    const output = await Output.open(path === '-' ? undefined : path, options);
    try {
      const archive = path === undefined || options.isBinary || options.dryRun ? undefined : archiveKind(path);
      const result = await (archive ? output.pack(archive, options, work) : work(output));
      if (output.replaces) options.source?.refuseIfEmpty(output.name);
      await output.commit(options);
      return result;
    } finally {
      output.discard();
    }
  }

  private static async open(path: string | undefined, options: OutputOptions): Promise<Output> {
    const { source, inputs = [], dryRun, isBinary } = options;
    if (path === '') throw new UsageError('the name of the output is empty');
    if (path !== undefined && !isBinary) refuseOtherFormat(path);
    const format = path === undefined || dryRun ? undefined : compressionOfName(path);
    const output = new Output(path ?? 'standard output', format && (await loadCompressor(format)));
    const descriptor = isStandardOutput(path) ? STDOUT : descriptorNamed(path!);
    if (descriptor !== undefined && !isInherited(descriptor))
      throw new DumpError(`cannot write ${path}: it is not open`);
    refuseToOverwrite(output.name, source ? [source.path, ...inputs] : inputs, descriptor ?? path);
    if (dryRun) return output;
    if (descriptor !== undefined) output.outlet = new Outlet(descriptor);
    else await output.create(path!, source).catch((error) => output.fail(error));
    return output;
  }

  private async create(path: string, source: Dump | undefined): Promise<void> {
    const old = statIfPresent(path);
    // A device or a pipe cannot be replaced by renaming, and a folder fails here with a clear cause.
    if (old && !old.isFile()) {
      this.outlet = new Outlet(await openWithPeer(path, 'w'));
      this.ownsOutlet = true;
    } else {
      this.staged = new StagedFile(path, old, source?.warnings);
      this.replaces = (old?.size ?? 0) > 0;
    }
  }

  /** An archive names a file's size before its bytes, so they wait in the temporary folder. */
  private async pack<T>(kind: ArchiveKind, options: OutputOptions, work: (output: Output) => Promise<T>): Promise<T> {
    const folder = scratchFolder();
    try {
      const path = join(folder, 'member');
      const stem = withoutArchiveEnding(basename(this.name)) || 'output';
      const name = options.source && !/\.\w+$/.test(stem) ? `${stem}.sql` : stem;
      const result = await Output.use(path, { signal: options.signal }, (member) => {
        member.replaces = this.replaces;
        return work(member);
      });
      await writeArchive(kind, [{ path, name }], this, options);
      return result;
    } finally {
      removeScratch(folder);
    }
  }

  /** Whether what is written can still be taken back. */
  get canDiscard(): boolean {
    return this.outlet === undefined;
  }

  write(data: Uint8Array | string): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    this.bytesWritten += bytes.length;
    if (!this.staged && !this.outlet) return;
    if (!this.compressor && bytes.length >= BUFFER / 4) {
      this.flush();
      this.send(bytes);
      return;
    }
    for (let at = 0; at < bytes.length; ) {
      const size = Math.min(bytes.length - at, this.buffer.length - this.used);
      this.buffer.set(size === bytes.length ? bytes : bytes.subarray(at, at + size), this.used);
      this.used += size;
      at += size;
      if (this.used === this.buffer.length) this.flush();
    }
  }

  flush(): void {
    if (this.used === 0) return;
    const block = this.buffer.subarray(0, this.used);
    this.used = 0;
    this.send(this.compressor?.pack(block) ?? block);
  }

  private send(bytes: Uint8Array): void {
    withFileError('write', this.name, () => (this.staged ?? this.outlet)!.write(bytes));
    if (this.outlet?.failure) this.fail(this.outlet.failure);
  }

  private fail(error: unknown): never {
    throw fileError('write', this.name, error);
  }

  private async commit({ signal }: OutputOptions): Promise<void> {
    this.flush();
    if (this.compressor && this.bytesWritten === 0) this.send(this.compressor.pack(Buffer.alloc(0)));
    if (this.compressor?.end) this.send(this.compressor.end());
    if (this.outlet) await drain();
    if (this.outlet?.failure) this.fail(this.outlet.failure);
    const { staged } = this;
    if (!staged) return;
    await staged.finish().catch((error) => this.fail(error));
    // A signal that came during the last stretch of work still leaves what was there.
    await new Pace({ signal }).turn();
    withFileError('write', this.name, () => staged.commit());
  }

  private discard(): void {
    this.staged?.discard();
    this.outlet?.abandon();
    if (this.ownsOutlet) closeSync(this.outlet!.descriptor);
  }
}

import { chmodSync, closeSync, mkdirSync, openSync, realpathSync, renameSync, type Stats, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { DumpError, withFileError } from '../support/errors.js';
import { keepScratch, removeScratch, scratchPath } from '../support/scratch.js';
import { writeAll } from '../support/write-all.js';
import { type Compressor, compressionOfName, loadCompressor } from './compress.js';
import { FileWriter } from './file-writer.js';

/** Takes bytes. It has copied or written them by the time it returns. */
export interface Sink {
  write(data: Uint8Array | string): void;
}

export interface OutputOptions {
  /** Files that the job reads, which it must not write over. */
  inputs?: readonly (string | undefined)[];
  /** Count the bytes and write nothing. */
  dryRun?: boolean;
  /** Never compress, whatever the name. */
  raw?: boolean;
}

const BUFFER = 256 * 1024;
const COMPRESSED_BUFFER = 4 << 20;

export function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function refuseToOverwrite(path: string, inputs: OutputOptions['inputs'] = []): void {
  const target = statIfPresent(path);
  if (!target?.isFile()) return;
  for (const input of inputs) {
    const source = statIfPresent(input ?? '/dev/stdin');
    if (source?.ino === target.ino && source.dev === target.dev) {
      throw new DumpError(`cannot write ${path}: it is the input`, { hint: 'Choose another output name.' });
    }
  }
}

/**
 * One output: standard output, or a file that gets its name only on `commit`. A name that ends in
 * `.gz`, `.zst`, `.bz2` or `.xz` is compressed.
 */
export class Output implements Sink {
  /** Before compression. */
  bytesWritten = 0;
  /** It will take the place of a file that has something in it. */
  replaces = false;
  private readonly buffer: Buffer;
  private readonly writer = new FileWriter();
  private used = 0;
  private descriptor: number | undefined;
  private staged: { path: string; target: string } | undefined;

  private constructor(
    private readonly name: string,
    private readonly compressor: Compressor | undefined,
  ) {
    this.buffer = Buffer.allocUnsafe(compressor ? COMPRESSED_BUFFER : BUFFER);
  }

  /** With no path, or `-`, it is standard output. */
  static async open(path: string | undefined, options: OutputOptions = {}): Promise<Output> {
    const isFile = path !== undefined && path !== '-';
    const format = isFile && !options.dryRun && !options.raw ? compressionOfName(path) : undefined;
    const output = new Output(isFile ? path : 'standard output', format && (await loadCompressor(format)));
    if (isFile) refuseToOverwrite(path, options.inputs);
    if (options.dryRun) return output;
    if (isFile) withFileError('write', path, () => output.create(path));
    else output.descriptor = 1;
    return output;
  }

  /** Opens an output, and keeps it only if `work` succeeds. */
  static async use<T>(
    path: string | undefined,
    options: OutputOptions,
    work: (output: Output) => Promise<T>,
  ): Promise<T> {
    const output = await Output.open(path, options);
    try {
      const result = await work(output);
      output.commit();
      return result;
    } finally {
      output.discard();
    }
  }

  private create(path: string): void {
    const existing = statIfPresent(path);
    // A device or a pipe cannot be replaced by renaming, and a folder fails here with a clear cause.
    if (existing && !existing.isFile()) {
      this.descriptor = openSync(path, 'w');
      return;
    }
    const target = existing ? realpathSync(path) : path;
    mkdirSync(dirname(target), { recursive: true });
    this.staged = { path: scratchPath(dirname(target)), target };
    this.descriptor = openSync(this.staged.path, 'wx');
    this.replaces = (existing?.size ?? 0) > 0;
    if (existing) chmodSync(this.staged.path, existing.mode);
  }

  /** Whether what is written can still be taken back. */
  get canDiscard(): boolean {
    return this.staged !== undefined || this.descriptor === undefined;
  }

  write(data: Uint8Array | string): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    this.bytesWritten += bytes.length;
    if (this.descriptor === undefined) return;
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
    this.send(this.compressor?.(block) ?? block);
  }

  private send(bytes: Uint8Array): void {
    // A write to a pipe may never end, and would then keep its thread, and so the process, from exiting.
    withFileError('write', this.name, () =>
      this.staged ? this.writer.write(this.descriptor!, bytes) : writeAll(this.descriptor!, bytes),
    );
  }

  commit(): void {
    this.flush();
    if (this.compressor && this.bytesWritten === 0) this.send(this.compressor(Buffer.alloc(0)));
    withFileError('write', this.name, () => {
      this.writer.finish();
      this.close();
      if (this.staged) renameSync(this.staged.path, this.staged.target);
    });
    if (this.staged) keepScratch(this.staged.path);
    this.staged = undefined;
  }

  /** Does nothing after `commit`. */
  discard(): void {
    this.close();
    if (this.staged) removeScratch(this.staged.path);
    this.staged = undefined;
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    this.writer.stop();
    if (descriptor !== undefined && descriptor !== 1) closeSync(descriptor);
  }
}

import { closeSync, createReadStream, fstatSync, openSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { findEncoding, UTF8 } from '../sql/encoding.js';
import { DumpError, fileError, UsageError, withFileError } from '../support/errors.js';
import { descriptorNamed } from '../support/files.js';
import { openWithPeer } from '../support/peers.js';
import { removeScratch, scratchFolder } from '../support/scratch.js';
import { writeAll } from '../support/write-all.js';
import { containerOf, refuseNonSql, SIGNATURE_BYTES } from './formats.js';
import { Source } from './source.js';
import { type ByteOrder, transcodeUtf16, utf16OrderOf } from './utf16.js';

/** A path, `-` for standard input, or a Node or web stream. */
export type Input = string | AsyncIterable<Uint8Array | string>;

export interface UnpackedInput {
  source: Source;
  /** The outermost compression or archive format, if there is one. */
  compression: string | undefined;
  /** The size of the input, if it is known. `bytesRead` says how much of that has been read. */
  size: number | undefined;
  bytesRead(): number;
}

/** SQL text, ready to scan. */
export interface OpenInput extends UnpackedInput {
  /** The encoding, if the user or the bytes themselves have settled it. */
  encoding: string | undefined;
  isTranscoded: boolean;
}

/** Hosting panels compress twice now and then; anything deeper is no dump. */
const MAX_LAYERS = 4;

async function openPipe(path: string): Promise<Source> {
  if (!statSync(path).isFIFO()) return Source.ofChunks(createReadStream(path));
  // A socket waits without blocking a thread, so the process can still exit on a signal.
  const { Socket } = await import('node:net');
  const socket = new Socket({ fd: await openWithPeer(path, 'r'), readable: true, writable: false });
  return Source.ofChunks(socket, () => socket.destroy());
}

/** One input, which can be opened again if it is a file or was asked to be `rereadable`. */
export class InputFile {
  readonly name: string;
  readonly path: string | undefined;
  private readonly encoding: string | undefined;
  private scratch: string | undefined;
  private spoolPath: string | undefined;

  constructor(
    private readonly input: Input,
    encoding?: string,
    private readonly rereadable = false,
    streamName = 'the input',
  ) {
    // Standard input may be a socket, which cannot be opened by name.
    const isStdin = input === '-' || (typeof input === 'string' && descriptorNamed(input) === 0);
    this.path = typeof input === 'string' && !isStdin ? input : undefined;
    this.name = this.path ?? (isStdin ? 'standard input' : streamName);
    this.encoding = encoding === undefined ? undefined : findEncoding(encoding);
    if (encoding !== undefined && (!this.encoding || /^(utf-?(32|7)|ucs|hex|base64)/.test(this.encoding))) {
      throw new UsageError(`unknown encoding "${encoding}"`, {
        hint: 'Try utf-8, utf-16le, windows-1252, shift_jis or gbk.',
      });
    }
  }

  async open(): Promise<OpenInput> {
    const unpacked = await this.unpack();
    let { source } = unpacked;
    try {
      const start = await source.peek(SIGNATURE_BYTES);
      const order = this.byteOrder(start);
      if (order) source = Source.ofChunks(transcodeUtf16(source, order, this.name), () => unpacked.source.close());
      refuseNonSql(this.name, await source.peek(SIGNATURE_BYTES));
      const isMarked = order !== undefined || start.toString('latin1', 0, 3) === '\xef\xbb\xbf';
      const encoding = order ? UTF8 : (this.encoding ?? (isMarked ? UTF8 : undefined));
      return { ...unpacked, source, encoding, isTranscoded: order !== undefined };
    } catch (error) {
      source.close();
      throw error;
    }
  }

  /** Returns the bytes without their compression or zip archive, whether or not they are SQL. */
  async unpack(): Promise<UnpackedInput> {
    let unpacked = await this.openRaw();
    try {
      for (let layer = 0; layer < MAX_LAYERS; layer++) {
        const { source } = unpacked;
        const container = containerOf(await source.peek(8));
        if (!container) break;
        const compression = unpacked.compression ?? container;
        if (container === 'zip') {
          unpacked = { ...(await this.unzip(unpacked)), compression };
        } else {
          const { decompress } = await import('./decompress.js');
          unpacked = {
            ...unpacked,
            compression,
            source: Source.ofChunks(decompress(container, source, this.name), () => source.close()),
          };
        }
      }
      return unpacked;
    } catch (error) {
      unpacked.source.close();
      throw error;
    }
  }

  dispose(): void {
    if (this.scratch) removeScratch(this.scratch);
  }

  private byteOrder(start: Buffer): ByteOrder | undefined {
    const { encoding } = this;
    if (encoding === 'utf-16le' || encoding === 'utf-16be') return encoding;
    return utf16OrderOf(start) ?? (encoding === 'utf-16' ? 'utf-16le' : undefined);
  }

  private async openRaw(): Promise<UnpackedInput> {
    let source: Source;
    let size: number | undefined;
    const path = this.spoolPath ?? this.path;
    try {
      const stats = path === undefined ? undefined : statSync(path);
      if (stats?.isDirectory()) {
        throw new DumpError(`${path} is a folder, not a dump`, {
          hint: 'Name a file in it. `merge` joins a folder of SQL files.',
        });
      }
      if (path !== undefined && stats?.isFile()) {
        source = Source.ofFile(openSync(path, 'r'), this.name);
        size = stats.size;
      } else {
        source = path === undefined ? this.openStream() : await openPipe(path);
      }
    } catch (error) {
      throw fileError('read', this.name, error);
    }
    if (size === undefined && this.rereadable) {
      this.spoolPath = await this.spool(source);
      return this.openRaw();
    }
    return { source, size, compression: undefined, bytesRead: () => source.position };
  }

  private openStream(): Source {
    if (typeof this.input !== 'string') return Source.ofChunks(this.input);
    if (fstatSync(0).isFile()) return Source.ofFile(0, this.name);
    return Source.ofChunks(process.stdin, () => process.stdin.destroy());
  }

  /** A zip's table of contents is at its end, so it has to be a file. */
  private async unzip(outer: UnpackedInput): Promise<Omit<UnpackedInput, 'compression'>> {
    const { openZippedDump } = await import('./zip.js');
    const isFile = outer.size !== undefined && !outer.compression;
    const path = isFile ? (this.spoolPath ?? this.path)! : await this.spool(outer.source);
    outer.source.close();
    const { source, size } = await openZippedDump(path, this.name);
    return { source, size, bytesRead: () => source.position };
  }

  private async spool(source: Source): Promise<string> {
    this.scratch ??= scratchFolder();
    const path = join(this.scratch, `spool-${performance.now()}`);
    const descriptor = withFileError('write', path, () => openSync(path, 'wx'));
    try {
      const buffer = Buffer.allocUnsafe(256 * 1024);
      for (let size = await source.read(buffer); size > 0; size = await source.read(buffer)) {
        withFileError('keep a copy of the input in', this.scratch, () =>
          writeAll(descriptor, buffer.subarray(0, size)),
        );
      }
    } finally {
      closeSync(descriptor);
      source.close();
    }
    return path;
  }
}

import { DumpError } from '../support/errors.js';
import { importOptional } from '../support/packages.js';
import type { Source } from './source.js';
import { decodeWithTool } from './tools.js';
import { isBlank } from './trailing-whitespace.js';

const MAGIC = 0xfd2fb528;
const MAX_HEADER_BYTES = 18;
/** The largest window that the library's decoder takes, as with the zstd program without `--long`. */
const MAX_WINDOW = 2 ** 27;

interface Decoder {
  data(bytes: Buffer, emit: (bytes: Buffer) => void): void;
}

/** Takes exact counts of bytes from a source. */
class ExactReader {
  private rest: Buffer = Buffer.alloc(0);
  private readonly chunks: AsyncGenerator<Buffer>;

  constructor(source: Source) {
    this.chunks = source.chunks();
  }

  async has(size: number): Promise<boolean> {
    while (this.rest.length < size) {
      const { done, value } = await this.chunks.next();
      if (done) return false;
      this.rest = Buffer.concat([this.rest, value]);
    }
    return true;
  }

  /** Blank bytes after the last frame are passed over. */
  async isAtEnd(): Promise<boolean> {
    while (this.rest.every(isBlank)) {
      if (!(await this.has(this.rest.length + 1))) return true;
    }
    return false;
  }

  async take(size: number): Promise<Buffer> {
    if (!(await this.has(size))) throw new Error('unexpected end of file');
    const bytes = this.rest.subarray(0, size);
    this.rest = this.rest.subarray(size);
    return bytes;
  }
}

/** Yields one frame's headers and blocks, as RFC 8878 lays them out. */
async function* frameParts(reader: ExactReader): AsyncGenerator<Buffer> {
  const magic = await reader.take(4);
  if (magic.readUInt32LE() >>> 4 === 0x184d2a5) {
    await reader.take((await reader.take(4)).readUInt32LE());
    return;
  }
  if (magic.readUInt32LE() !== MAGIC) throw new Error('bytes that are no zstd frame');
  const descriptor = await reader.take(1);
  const flags = descriptor[0]!;
  const isSingleSegment = (flags >> 5) & 1;
  const contentSize = [isSingleSegment, 2, 4, 8][flags >> 6]!;
  const dictionaryId = [0, 1, 2, 4][flags & 3]!;
  yield Buffer.concat([magic, descriptor, await reader.take(1 - isSingleSegment + dictionaryId + contentSize)]);
  for (let isLast = false; !isLast; ) {
    const header = await reader.take(3);
    const fields = header.readUIntLE(0, 3);
    const repeatsOneByte = ((fields >> 1) & 3) === 1;
    isLast = (fields & 1) === 1;
    yield Buffer.concat([header, await reader.take(repeatsOneByte ? 1 : fields >> 3)]);
  }
  if (flags & 4) yield await reader.take(4);
}

/** Returns how far back a frame may refer, by its header. */
function windowOf(header: Buffer): number {
  if (header.length < 6 || header.readUInt32LE() !== MAGIC) return 0;
  const flags = header[4]!;
  if (!(flags & 0x20)) return 2 ** (10 + (header[5]! >> 3)) * (1 + (header[5]! & 7) / 8);
  // A single segment's window is its content, whose size follows the dictionary's id.
  const start = 5 + [0, 1, 2, 4][flags & 3]!;
  return header.subarray(start, start + [1, 2, 4, 8][flags >> 6]!).reduceRight((size, byte) => size * 256 + byte, 0);
}

/**
 * Yields the input a block at a time. That keeps memory flat and detects truncation, which the library does not report.
 */
async function* blocksOf(source: Source, checkHeader?: (header: Buffer) => void): AsyncGenerator<Buffer> {
  const reader = new ExactReader(source);
  while (!(await reader.isAtEnd())) {
    let isHeader = true;
    for await (const part of frameParts(reader)) {
      if (isHeader) checkHeader?.(part);
      isHeader = false;
      yield part;
    }
  }
}

async function* decodeWithLibrary(source: Source, name: string): AsyncGenerator<Buffer> {
  const { _NapiBindings } = await importOptional('@cloudpss/zstd', 'Reading zstd', () => import('@cloudpss/zstd/napi'));
  const decoder = new (_NapiBindings as unknown as { Decompressor: new () => Decoder }).Decompressor();
  const checkWindow = (header: Buffer): void => {
    if (windowOf(header) <= MAX_WINDOW) return;
    throw new DumpError(`${name} is packed with a long window, of ${Math.ceil(windowOf(header) / 2 ** 20)} MiB`, {
      hint: 'That takes the zstd program: zstd -dc --long=31 FILE | sql-splitter COMMAND -',
    });
  };
  for await (const part of blocksOf(source, checkWindow)) {
    const output: Buffer[] = [];
    decoder.data(part, (bytes) => output.push(Buffer.from(bytes)));
    yield* output;
  }
}

export async function* decodeZstd(source: Source, name: string): AsyncGenerator<Buffer> {
  const byLibrary = () => decodeWithLibrary(source, name);
  const isLong = windowOf(await source.peek(MAX_HEADER_BYTES)) > MAX_WINDOW;
  yield* isLong ? decodeWithTool(['zstd', '-dc', '--long=31'], blocksOf(source), byLibrary) : byLibrary();
}

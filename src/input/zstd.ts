import type { Source } from './source.js';

interface Decoder {
  data(bytes: Buffer, emit: (bytes: Buffer) => void): void;
}

/** Takes exact counts of bytes from a source. */
class Reader {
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

  async take(size: number): Promise<Buffer> {
    if (!(await this.has(size))) throw new Error('unexpected end of file');
    const bytes = this.rest.subarray(0, size);
    this.rest = this.rest.subarray(size);
    return bytes;
  }
}

/** One frame's headers and blocks, as RFC 8878 lays them out. */
async function* frameParts(reader: Reader): AsyncGenerator<Buffer> {
  const magic = await reader.take(4);
  if (magic.readUInt32LE() >>> 4 === 0x184d2a5) {
    await reader.take((await reader.take(4)).readUInt32LE());
    return;
  }
  if (magic.readUInt32LE() !== 0xfd2fb528) throw new Error('bytes that are no zstd frame');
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

/**
 * The decoder says nothing when a frame is cut, and inflates all that it is given at once.
 * Feeding it a block at a time finds the cut and keeps memory flat.
 */
export async function* decodeZstd(source: Source): AsyncGenerator<Buffer> {
  const { _NapiBindings } = await import('@cloudpss/zstd/napi');
  const decoder = new (_NapiBindings as unknown as { Decompressor: new () => Decoder }).Decompressor();
  const reader = new Reader(source);
  while (await reader.has(1)) {
    for await (const part of frameParts(reader)) {
      const output: Buffer[] = [];
      decoder.data(part, (bytes) => output.push(Buffer.from(bytes)));
      yield* output;
    }
  }
}

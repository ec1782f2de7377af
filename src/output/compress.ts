import type { Compression } from '../input/formats.js';
import { importOptional, requirePackage } from '../support/packages.js';

/** All four formats allow packed blocks to be joined, and their tools read the join as one file. */
export interface Compressor {
  /** The number of bytes to pack at a time. It is bounded because no signal is seen while a block is packed. */
  blockSize: number;
  pack(block: Buffer): Uint8Array;
  /** Returns the bytes that close the stream, where blocks continue one another. The next block starts a new stream. */
  end?(): Uint8Array;
}

const blockwise = (pack: Compressor['pack']): Compressor => ({ blockSize: 4 << 20, pack });

export const extensions: Record<Compression, string> = { gzip: '.gz', zstd: '.zst', bzip2: '.bz2', xz: '.xz' };

export function compressionOfName(path: string): Compression | undefined {
  if (/\.tgz$/i.test(path)) return 'gzip';
  return (Object.keys(extensions) as Compression[]).find((format) => path.toLowerCase().endsWith(extensions[format]));
}

interface Bzip2 {
  compressBZ2(
    bytes: Uint8Array,
    blockSize: number,
    workFactor: number,
  ): { error: number; error_msg: string; output: Uint8Array };
}

async function bzip2(): Promise<Compressor> {
  const start = requirePackage<() => { then(ready: (module: Bzip2) => void): void }>('libbzip2-wasm');
  // The module is its own thenable, so awaiting it would never end.
  const { library } = await new Promise<{ library: Bzip2 }>((resolve) =>
    start().then((library) => resolve({ library })),
  );
  return blockwise((block) => {
    const parts: Uint8Array[] = [];
    // The module's memory is fixed, and holds one bzip2 block with room to spare.
    for (let at = 0; at === 0 || at < block.length; at += 890_000) {
      const result = library.compressBZ2(block.subarray(at, at + 890_000), 9, 30);
      if (result.error !== 0) throw new Error(`bzip2 failed: ${result.error_msg}`);
      parts.push(Buffer.from(result.output));
    }
    return Buffer.concat(parts);
  });
}

interface LzmaStream {
  bufferHandler(output: Buffer | null | undefined, processed: unknown, error: unknown): void;
  easyEncoder(options: { preset: number }): void;
  code(input: Buffer | null, isAsync: boolean): void;
  resetUnderlying(): void;
}

/** xz is too slow for large blocks, so small ones are fed into one stream. */
async function xz(): Promise<Compressor> {
  const lzma = await importOptional('lzma-native', 'Writing xz', async () => {
    return requirePackage<{ Stream: new () => LzmaStream }>('lzma-native');
  });
  const parts: Buffer[] = [];
  let failure: unknown;
  let stream: LzmaStream | undefined;
  const start = (): LzmaStream => {
    const encoder = new lzma.Stream();
    encoder.bufferHandler = (output, _, error) => {
      failure ||= error;
      if (output) parts.push(output);
    };
    // Higher presets take more memory than a job has to spare.
    encoder.easyEncoder({ preset: 4 });
    return encoder;
  };
  const take = (): Buffer => {
    if (failure) throw failure;
    return Buffer.concat(parts.splice(0));
  };
  return {
    blockSize: 256 << 10,
    pack(block) {
      stream ??= start();
      if (block.length > 0) stream.code(block, false);
      return take();
    },
    end() {
      stream?.code(null, false);
      stream?.resetUnderlying();
      stream = undefined;
      return take();
    },
  };
}

export async function loadCompressor(format: Compression): Promise<Compressor> {
  if (format === 'bzip2') return bzip2();
  if (format === 'xz') return xz();
  if (format === 'zstd') {
    const { compress } = await import('@cloudpss/zstd');
    return blockwise((block) => compress(block, 3));
  }
  const { gzipSync } = await import('node:zlib');
  return blockwise((block) => gzipSync(block));
}

import type { Compression } from '../input/formats.js';
import { importOptional, requirePackage } from '../support/packages.js';

/** Packs one block. All four formats allow blocks to be joined, and their tools read the join as one file. */
export type Compressor = (block: Buffer) => Uint8Array;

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
  return (block) => {
    const parts: Uint8Array[] = [];
    // Its memory is fixed, and holds one bzip2 block with room to spare.
    for (let at = 0; at === 0 || at < block.length; at += 890_000) {
      const result = library.compressBZ2(block.subarray(at, at + 890_000), 9, 30);
      if (result.error !== 0) throw new Error(`bzip2 failed: ${result.error_msg}`);
      parts.push(Buffer.from(result.output));
    }
    return Buffer.concat(parts);
  };
}

interface LzmaStream {
  bufferHandler(output: Buffer | null | undefined, processed: unknown, error: unknown): void;
  easyEncoder(options: { preset: number }): void;
  code(input: Buffer | null, isAsync: boolean): void;
  resetUnderlying(): void;
}

async function xz(): Promise<Compressor> {
  const lzma = await importOptional('lzma-native', 'Writing xz', async () => {
    return requirePackage<{ Stream: new () => LzmaStream }>('lzma-native');
  });
  return (block) => {
    const parts: Buffer[] = [];
    let failure: unknown;
    const stream = new lzma.Stream();
    stream.bufferHandler = (output, _, error) => {
      failure ||= error;
      if (output) parts.push(output);
    };
    // Preset 4's dictionary covers a whole block; higher ones only cost memory.
    stream.easyEncoder({ preset: 4 });
    if (block.length > 0) stream.code(block, false);
    stream.code(null, false);
    stream.resetUnderlying();
    if (failure) throw failure;
    return Buffer.concat(parts);
  };
}

export async function loadCompressor(format: Compression): Promise<Compressor> {
  if (format === 'bzip2') return bzip2();
  if (format === 'xz') return xz();
  if (format === 'zstd') {
    const { compress } = await import('@cloudpss/zstd');
    return (block) => compress(block, 3);
  }
  const { gzipSync } = await import('node:zlib');
  return (block) => gzipSync(block);
}

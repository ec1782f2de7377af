import { loadCompressor } from '../../src/output/compress.ts';

/** A function that packs some bytes as one whole member. */
export async function packerOf(format) {
  const compressor = await loadCompressor(format);
  return (bytes) => Buffer.concat([compressor.pack(bytes), compressor.end?.() ?? Buffer.alloc(0)]);
}

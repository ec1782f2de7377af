import type { Duplex } from 'node:stream';
import { DumpError, errorMessage, explained, fileError } from '../support/errors.js';
import { importOptional, requirePackage } from '../support/packages.js';
import type { Compression } from './formats.js';
import { decodeGzip } from './gzip.js';
import { pump } from './pump.js';
import { Source } from './source.js';
import { decodeWithTool } from './tools.js';
import { TrailingWhitespace } from './trailing-whitespace.js';
import { decodeZstd } from './zstd.js';

const BZIP2_END = 0x177245385090n;

/** The closing mark is followed by a checksum of 32 bits, and by up to 7 that fill the last byte. */
function closesBzip2(last: Buffer): boolean {
  const bits = BigInt(`0x0${last.subarray(-11).toString('hex')}`);
  return [32n, 33n, 34n, 35n, 36n, 37n, 38n, 39n].some((shift) => BigInt.asUintN(48, bits >> shift) === BZIP2_END);
}

const closesXz = (last: Buffer): boolean => last.toString('latin1').endsWith('YZ');

/** The system's tool is several times faster than the fallback, and runs on another core. */
function decodeTrimmed(
  tool: string,
  source: Source,
  closes: (last: Buffer) => boolean,
  fallback: (source: Source) => AsyncGenerator<Buffer>,
): AsyncGenerator<Buffer> {
  const chunks = new TrailingWhitespace().trim(source.chunks(), closes);
  return decodeWithTool([tool, '-dc'], chunks, () => fallback(Source.ofChunks(chunks)));
}

async function* decodeBzip2(source: Source): AsyncGenerator<Buffer> {
  const decoder = requirePackage<() => Duplex>('unbzip2-stream')();
  const output: Buffer[] = [];
  let failure: unknown;
  decoder.on('data', (block: Buffer) => output.push(block));
  decoder.on('error', (error) => {
    // Reading past the end shows as a TypeError.
    failure ??= error instanceof TypeError ? new Error('unexpected end') : error;
  });
  // The decoder works synchronously, so each call has delivered all that it will.
  for await (const chunk of source.chunks(16 * 1024)) {
    decoder.write(chunk);
    yield* output.splice(0);
    if (failure) throw failure;
  }
  decoder.end();
  yield* output;
  if (failure) throw failure;
}

async function* decodeXz(source: Source): AsyncGenerator<Buffer> {
  const lzma = await importOptional('lzma-native', 'Reading xz without the xz program', async () => {
    return requirePackage<{ createDecompressor(options: object): Duplex; CONCATENATED: number }>('lzma-native');
  });
  const decoder = lzma.createDecompressor({ synchronous: true });
  let failure: unknown;
  // The decoder ends its output before it reports a failure.
  decoder.on('error', (error) => {
    failure = error;
  });
  yield* pump(source.chunks(4096), decoder, decoder);
  if (failure) throw failure;
}

const decoders: Record<Compression, (source: Source, name: string) => AsyncGenerator<Buffer>> = {
  gzip: decodeGzip,
  zstd: decodeZstd,
  bzip2: (source) => decodeTrimmed('bzip2', source, closesBzip2, decodeBzip2),
  xz: (source) => decodeTrimmed('xz', source, closesXz, decodeXz),
};

export function damagedStream(name: string, format: string, error: unknown): DumpError {
  if (error instanceof Error && 'syscall' in error) return fileError('read', name, error);
  const known = explained(error);
  if (known instanceof DumpError) return known;
  const reason = errorMessage(error);
  if (/unexpected(ly| end)|prematurely|no progress/i.test(reason)) {
    return new DumpError(`${name} is cut short: its ${format} data ends too soon`, {
      hint: 'Copy or download it again. `split --salvage` keeps every complete row.',
      code: 'TRUNCATED',
    });
  }
  return new DumpError(`${name} is corrupt: its ${format} data cannot be read (${reason})`, {
    hint: 'Copy or download it again.',
    code: 'CORRUPT',
  });
}

export async function* decompress(format: Compression, source: Source, name: string): AsyncGenerator<Buffer> {
  try {
    yield* decoders[format](source, name);
  } catch (error) {
    throw damagedStream(name, format, error);
  }
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type Duplex, Readable, type Writable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { DumpError, errorMessage } from '../support/errors.js';
import { importOptional, requirePackage } from '../support/packages.js';
import type { Compression } from './formats.js';
import type { Source } from './source.js';
import { decodeZstd } from './zstd.js';

/** Feeds `input` and yields from `output`, with all that came out before a failure. */
export async function* pump(chunks: AsyncIterable<Buffer>, input: Writable, output: Readable): AsyncGenerator<Buffer> {
  const feeder = Readable.from(chunks, { highWaterMark: 2 });
  feeder.on('error', (error) => output.destroy(error));
  input.on('error', () => {});
  feeder.pipe(input);
  try {
    yield* output;
  } catch (error) {
    const rest: Buffer | null = output.read();
    if (rest) yield rest;
    throw error;
  } finally {
    feeder.destroy();
  }
}

async function* decodeGzip(source: Source): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: 256 * 1024 });
  // zlib stops quietly at a zero byte between members, whatever follows it.
  let fed = 0;
  let significant = 0;
  async function* watched(): AsyncGenerator<Buffer> {
    for await (const chunk of source.chunks()) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) significant = fed + last + 1;
      fed += chunk.length;
      yield chunk;
    }
  }
  yield* pump(watched(), gunzip, gunzip);
  if (gunzip.bytesWritten < significant) throw new Error('more data follows a run of zeros');
}

/** The system's tool is several times faster than the fallback, and runs on another core. */
async function* decodeWithTool(
  tool: string,
  source: Source,
  fallback: () => AsyncGenerator<Buffer>,
): AsyncGenerator<Buffer> {
  const child = spawn(tool, ['-dc']);
  try {
    await once(child, 'spawn');
  } catch {
    yield* fallback();
    return;
  }
  let complaint = '';
  child.stderr.on('data', (text) => {
    complaint += text;
  });
  const closed = once(child, 'close');
  try {
    yield* pump(source.chunks(), child.stdin, child.stdout);
    const [code] = await closed;
    // bzip2 only remarks on bytes that it ignored.
    if (code !== 0 || /garbage/.test(complaint)) {
      throw new Error(complaint.trim().split(/[\n;]/)[0]?.replace(/^.*: /, '') || `${tool} failed`);
    }
  } finally {
    child.kill();
  }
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

const decoders: Record<Compression, (source: Source) => AsyncGenerator<Buffer>> = {
  gzip: decodeGzip,
  zstd: decodeZstd,
  bzip2: (source) => decodeWithTool('bzip2', source, () => decodeBzip2(source)),
  xz: (source) => decodeWithTool('xz', source, () => decodeXz(source)),
};

export function damagedStream(name: string, format: string, error: unknown): DumpError {
  if (error instanceof DumpError) return error;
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
    yield* decoders[format](source);
  } catch (error) {
    throw damagedStream(name, format, error);
  }
}

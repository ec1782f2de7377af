import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** The decoder gives all that a piece unpacks to at once, which may be thousands of times as much. */
const PIECE_BYTES = 2048;

interface Library {
  setWasmExports(exports: WebAssembly.Exports): void;
  DecompressionStreamZlib: new (format: 'deflate64-raw') => TransformStream<Uint8Array, Uint8Array>;
}

let loading: Promise<Library> | undefined;

async function load(): Promise<Library> {
  const entry = 'zlib-streams/zlib-streams';
  const library: Library = await import(`${entry}.js`);
  const code = readFileSync(createRequire(import.meta.url).resolve(`${entry}.wasm`));
  const { instance } = await WebAssembly.instantiate(code, { env: { emscripten_notify_memory_growth() {} } });
  library.setWasmExports(instance.exports);
  return library;
}

/** Unpacks what Windows Explorer writes for large files, and zlib does not read. */
export async function* inflate64(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  loading ??= load();
  const { readable, writable } = new (await loading).DecompressionStreamZlib('deflate64-raw');
  const writer = writable.getWriter();
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) await writer.write(chunk.subarray(at, at + PIECE_BYTES));
    }
    await writer.close();
  };
  // A failure to feed aborts the stream, so the loop below throws it.
  feed()
    .catch((error) => writer.abort(error))
    .catch(() => {});
  for await (const bytes of readable) yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

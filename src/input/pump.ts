import { Readable, type Writable } from 'node:stream';

/** Feeds `input` and yields from `output`, including all that came out before a failure. */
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

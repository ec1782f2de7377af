import { drain, isBackedUp } from './outlet.js';

export interface Progress {
  /** The bytes read so far, counted before decompression. Each pass over a dump starts again at 0. */
  bytesRead: number;
  /** The size of the input, which is unknown for a pipe. */
  totalBytes: number | undefined;
  table: string | undefined;
}

/** The options that every job takes. */
export interface JobOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

const TURN_MS = 50;

/** Jobs work synchronously for speed. This gives the event loop a turn now and then, for progress, pipes and Ctrl-C. */
export class Pace {
  private nextTurn = 0;

  constructor(private readonly options: JobOptions) {}

  get isDue(): boolean {
    return performance.now() >= this.nextTurn || isBackedUp();
  }

  async turn(progress?: Progress): Promise<void> {
    if (progress) this.options.onProgress?.(progress);
    await drain();
    // The first immediate may come before the loop has looked for signals.
    await new Promise(setImmediate);
    await new Promise(setImmediate);
    this.options.signal?.throwIfAborted();
    this.nextTurn = performance.now() + TURN_MS;
  }
}

/** Writes chunks that come faster than the event loop would otherwise get a turn. */
export async function copyPaced(
  chunks: AsyncIterable<Uint8Array | string> | Iterable<Uint8Array>,
  sink: { write(data: Uint8Array | string): void },
  signal: AbortSignal | undefined,
): Promise<void> {
  const pace = new Pace({ signal });
  for await (const chunk of chunks) {
    sink.write(chunk);
    if (pace.isDue) await pace.turn();
  }
}

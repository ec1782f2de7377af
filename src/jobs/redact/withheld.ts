import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Output, type OutputOptions, type Sink, statIfPresent } from '../../output/output.js';
import { removeScratch, scratchFolder } from '../../support/scratch.js';

/** Like `Output.use`, but a pipe too gets nothing unless `work` succeeds: its bytes wait in a temporary file. */
export async function writeWithheld<T>(
  path: string | undefined,
  options: OutputOptions & { signal?: AbortSignal },
  work: (sink: Sink) => Promise<T>,
): Promise<T> {
  const isStaged = path !== undefined && path !== '-' && (statIfPresent(path)?.isFile() ?? true);
  if (isStaged || options.dryRun) return Output.use(path, options, work);
  return Output.use(path, options, async (output) => {
    const folder = scratchFolder();
    try {
      const spool = join(folder, 'redacted.sql');
      const result = await Output.use(spool, {}, work);
      for await (const chunk of createReadStream(spool, { highWaterMark: 1 << 18 })) {
        options.signal?.throwIfAborted();
        output.write(chunk);
      }
      return result;
    } finally {
      removeScratch(folder);
    }
  });
}

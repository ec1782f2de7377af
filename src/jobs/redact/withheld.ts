import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Output, type OutputOptions } from '../../output/output.js';
import type { Sink } from '../../output/sink.js';
import { copyPaced } from '../../support/pace.js';
import { removeScratch, scratchFolder } from '../../support/scratch.js';

/** Like `Output.use`, but a pipe too gets nothing unless `work` succeeds: its bytes wait in a temporary file. */
export async function writeWithheld<T>(
  path: string | undefined,
  options: OutputOptions,
  work: (sink: Sink) => Promise<T>,
): Promise<T> {
  return Output.use(path, options, async (output) => {
    if (output.canDiscard) return work(output);
    const folder = scratchFolder();
    try {
      const spool = join(folder, 'redacted.sql');
      const result = await Output.use(spool, {}, work);
      await copyPaced(createReadStream(spool, { highWaterMark: 1 << 18 }), output, options.signal);
      return result;
    } finally {
      removeScratch(folder);
    }
  });
}

import { join } from 'node:path';
import { FileNamer } from '../../output/file-names.js';
import type { OutputOptions } from '../../output/output.js';
import { WriterPool } from '../../output/pool.js';
import { refuseToOverwrite } from '../../output/replacing.js';
import type { Sink } from '../../output/sink.js';
import { StagedFolder } from '../../output/staged-folder.js';
import type { Dump } from '../../scan/dump.js';
import { formatCount } from '../../support/format.js';
import type { Subsetter } from '../subset/subsetter.js';
import type { Shard } from './shards.js';

/** Writes a file for each tenant into a folder: all of them, or none. Returns their paths. */
export async function writeTenantFiles(
  folder: string,
  values: readonly string[],
  { source, inputs = [], dryRun, signal }: OutputOptions & { source: Dump },
  write: (sinks: Sink[]) => Promise<void>,
): Promise<string[]> {
  const namer = new FileNamer();
  const names = values.map((value) => `${namer.claim(`tenant_${value}`)}.sql`);
  const paths = names.map((name) => join(folder, name));
  for (const path of paths) refuseToOverwrite(path, [source.path, ...inputs]);
  const staged = dryRun ? undefined : new StagedFolder(folder);
  const pool = new WriterPool({ name: folder });
  try {
    const files = names.map((name) => pool.file(staged && join(staged.path, name)));
    await write(files);
    // A file appears only with its first write.
    for (const { path } of files) if (path) pool.append(path, Buffer.alloc(0));
    pool.finish();
    await staged?.commit(
      names.map((name) => [name, name]),
      { warnings: source.warnings, signal },
    );
    return paths;
  } catch (error) {
    pool.close();
    staged?.discard();
    throw error;
  }
}

/** Copies each shard's rows to the sink at the same index. */
export async function copyShards(subsetter: Subsetter, shards: readonly Shard[], sinks: Sink[]): Promise<void> {
  const residue = await subsetter.copy(shards.map(({ subset }, index) => ({ subset, sink: sinks[index]! })));
  if (residue)
    subsetter.dump.warnings.once(
      `the variables of blocks are copied as they are, and may hold values of rows that are left out (first at line ${formatCount(residue)})`,
    );
}

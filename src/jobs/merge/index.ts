import { Output } from '../../output/output.js';
import type { SelectionOptions } from '../../scan/selection.js';
import { round } from '../../support/format.js';
import type { JobOptions } from '../../support/pace.js';
import { Warnings } from '../../support/warnings.js';
import { warnOfLooseFiles, withFolder } from './folder.js';
import { type MergedScript, withScript } from './script.js';
import { chooseWrapping, writeScript } from './write.js';

export interface MergeOptions extends JobOptions, SelectionOptions {
  /** A folder of SQL files, or an archive of one. */
  input: string;
  /** The file to write. Default: standard output. */
  output?: string;
  dialect?: string;
  /** The encoding of the files that `split` did not write. */
  encoding?: string;
  /** Wraps the result in one transaction. */
  transaction?: boolean;
  /** `false` leaves out the comment and key-check lines that files from another tool get. */
  header?: boolean;
  dryRun?: boolean;
}

export interface MergeResult {
  input_dir: string;
  output_file: string | null;
  dialect: string;
  dry_run: boolean;
  /** Whether a header and a transaction were in fact added. */
  options: { header: boolean; transaction: boolean };
  statistics: { tables_merged: number; bytes_written: number; elapsed_secs: number; throughput_kb_per_sec: number };
  tables: string[];
  warnings: string[];
}

/** Joins a folder of SQL files into one dump. A folder that `split` wrote gives back its input, byte for byte. */
export async function merge(options: MergeOptions): Promise<MergeResult> {
  const { input, output, dryRun = false, signal } = options;
  const started = performance.now();
  const warnings = new Warnings();

  return withFolder(options, warnings, async (folder) => {
    const wrapping = chooseWrapping(folder, options, warnings);
    warnOfLooseFiles(folder, warnings);

    const { tables, bytes } = await Output.use(output, { inputs: folder.inputs, dryRun, signal }, async (sink) => {
      const write = (script: MergedScript) => writeScript(script, sink, { folder, wrapping, options, warnings });
      const tables = await withScript(folder, options, warnings, write);
      return { tables, bytes: sink.bytesWritten };
    });

    const seconds = (performance.now() - started) / 1000;
    return {
      input_dir: input,
      output_file: output ?? null,
      dialect: folder.dialect.name,
      dry_run: dryRun,
      options: wrapping,
      statistics: {
        tables_merged: tables.length,
        bytes_written: bytes,
        elapsed_secs: round(seconds, 3),
        throughput_kb_per_sec: round(bytes / 1024 / seconds, 1),
      },
      tables,
      warnings: warnings.list(),
    };
  });
}

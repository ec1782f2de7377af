import { Output } from '../../output/output.js';
import type { CleanUpOptions } from '../../scan/clean-up.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { type ChoiceOptions, checkChoice, choosesAll } from '../../selection/choice.js';
import { secondsSince } from '../../support/format.js';
import { copyAll, copyChosen } from './copy.js';

export interface ExtractOptions extends ReadOptions, ChoiceOptions, CleanUpOptions {
  /** The file to write. Default: standard output. */
  output?: string;
  dryRun?: boolean;
}

export interface ExtractResult {
  input_file: string;
  /** The file written, or `null` for standard output. */
  output_file: string | null;
  dialect: string;
  dialect_confidence: string;
  dry_run: boolean;
  /** The chosen tables, with their partitions. */
  tables: string[];
  views: string[];
  /** The schemas, types, functions and other objects that the script creates where they are missing. */
  needed: { kind: string; name: string }[];
  /** The databases that the script selects by itself, whichever one the client is connected to. */
  databases: string[];
  statistics: { bytes_read: number; bytes_written: number; elapsed_secs: number };
  warnings: string[];
}

/** Writes the chosen part of a dump as one script, which changes nothing that was not chosen. */
export async function extract(options: ExtractOptions): Promise<ExtractResult> {
  checkChoice(options);
  const started = performance.now();
  const { output: path, dryRun = false } = options;
  return Dump.use(options, {}, (dump) =>
    Output.use(path, { source: dump, dryRun, signal: options.signal }, async (output) => {
      const contents = await (choosesAll(options) ? copyAll : copyChosen)(dump, options, output);
      if (output.replaces) dump.refuseIfFailed(path!, options.salvage);
      if (dump.isTranscoded) dump.warnings.once(`${dump.name} is in UTF-16, and the script is written in UTF-8`);
      return {
        input_file: dump.path ?? '-',
        output_file: path === undefined || path === '-' ? null : path,
        dialect: dump.dialect.name,
        dialect_confidence: dump.confidence,
        dry_run: dryRun,
        ...contents,
        statistics: {
          bytes_read: dump.bytesScanned,
          bytes_written: output.bytesWritten,
          elapsed_secs: secondsSince(started),
        },
        warnings: dump.warnings.list(),
      };
    }),
  );
}

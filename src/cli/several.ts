import { expandInputs, fileStem } from '../input/expand.js';
import { FileNamer } from '../output/file-names.js';
import { DumpError, UsageError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { printable } from './table.js';
import type { Terminal } from './terminal.js';

export interface EachFile<Result> {
  /** `stem` is set where there are several files, and names this one's output. */
  run(file: string, stem: string | undefined): Promise<Result>;
  /** Prints a result for people. */
  show(result: Result): void;
  /** Whether a result means exit code 1. */
  fails?(result: Result): boolean;
}

/** What `--json` prints for several files. */
export interface SeveralResults<Result> {
  total_files: number;
  succeeded: number;
  failed: number;
  results: Result[];
  errors: { input_file: string; message: string }[];
}

/** Runs a job on each file that the operands name, going on past a bad one unless told not to. */
export async function forEachFile<Result>(
  operands: readonly string[],
  flags: { json?: boolean; 'fail-fast'?: boolean },
  terminal: Terminal,
  job: EachFile<Result>,
): Promise<number> {
  const files = await expandInputs(operands);
  // A glob gives the same layout whether it matches one file or many.
  if (operands.length === 1 && files[0] === operands[0]) {
    const result = await job.run(files[0]!, undefined);
    if (flags.json) terminal.json(result);
    else job.show(result);
    return job.fails?.(result) ? 1 : 0;
  }

  const stems = new FileNamer();
  const report: SeveralResults<Result> = {
    total_files: files.length,
    succeeded: 0,
    failed: 0,
    results: [],
    errors: [],
  };
  for (const file of files) {
    if (!flags.json) terminal.say(terminal.style('bold', printable(file)));
    try {
      const result = await job.run(file, stems.claim(fileStem(file)));
      report.results.push(result);
      report[job.fails?.(result) ? 'failed' : 'succeeded']++;
      if (!flags.json) job.show(result);
    } catch (error) {
      if (!(error instanceof DumpError) || error instanceof UsageError) throw error;
      terminal.error(error);
      report.errors.push({ input_file: file, message: error.message });
      report.failed++;
    }
    if (!flags.json) terminal.say();
    if (report.failed > 0 && flags['fail-fast']) break;
  }
  if (flags.json) terminal.json(report);
  else terminal.say(`${plural(files.length, 'file')}: ${report.succeeded} done, ${report.failed} failed`);
  return report.failed > 0 ? 1 : 0;
}

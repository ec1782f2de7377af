import { expandInputs, fileStem } from '../input/expand.js';
import { FileNamer } from '../output/file-names.js';
import { withSharedInputs } from '../output/replacing.js';
import { DumpError, explained, UsageError } from '../support/errors.js';
import { identityOf, statIfPresent } from '../support/files.js';
import { megabytes, plural, secondsSince } from '../support/format.js';
import { printable } from './table.js';
import type { Terminal } from './terminal.js';

/** Returns the size of a file on disk, in MiB. A pipe counts as 0. */
export const storedMegabytes = (file: string): number => megabytes(statIfPresent(file)?.size ?? 0);

export interface FileJob<Result, Summary> {
  /** `stem` is set where there are several files, and names this one's output. */
  run(file: string, stem: string | undefined): Promise<Result>;
  /** Prints a result for people. */
  show(result: Result): void;
  /** Returns whether a result means exit code 1. */
  fails?(result: Result): boolean;
  /** Returns the figures that stand at the top of a file's entry in the JSON for several files. */
  summarize?(result: Result, file: string): Summary;
}

interface FileOutcome {
  file: string;
  status: 'success' | 'failed';
  elapsed_secs: number;
}

/** What `--json` prints for several files. */
export interface SeveralResults<Result> {
  total_files: number;
  succeeded: number;
  /** The same as `succeeded`. */
  passed: number;
  failed: number;
  elapsed_secs: number;
  results: (Result & FileOutcome)[];
  /** The files that gave no result, and the folders that a glob could not look into. */
  errors: (FileOutcome & { input_file: string; message: string })[];
}

/** Runs a job on each file that the operands name, going on past a bad one unless told not to. */
export async function forEachFile<Result, Summary>(
  operands: readonly string[],
  flags: { json?: boolean; 'fail-fast'?: boolean },
  terminal: Terminal,
  job: FileJob<Result, Summary>,
): Promise<number> {
  const { files, unread } = await expandInputs(operands);
  // A glob gives the same layout whether it matches one file or many.
  if (operands.length === 1 && files[0] === operands[0]) {
    const result = await job.run(files[0]!, undefined);
    if (flags.json) terminal.json(result);
    else job.show(result);
    return job.fails?.(result) ? 1 : 0;
  }

  const started = performance.now();
  const stems = new FileNamer();
  const identities = new Set(files.flatMap((file) => identityOf(file === '-' ? 0 : file) ?? []));
  for (const file of files) terminal.refuseToPrintInto(file);
  const results: SeveralResults<Result>['results'] = [];
  const errors: SeveralResults<Result>['errors'] = [];
  const noteError = (file: string, error: DumpError, seconds: number): void => {
    terminal.error(error);
    errors.push({ input_file: file, message: error.message, file, status: 'failed', elapsed_secs: seconds });
  };
  for (const { path, error } of unread) noteError(path, error, 0);
  let succeeded = 0;
  for (const file of files) {
    if (flags['fail-fast'] && results.length + errors.length > succeeded) break;
    if (!flags.json) terminal.say(terminal.style('bold', printable(file)));
    const start = performance.now();
    try {
      const result = await withSharedInputs(identities, () => job.run(file, stems.claim(fileStem(file))));
      const status = job.fails?.(result) ? 'failed' : 'success';
      results.push({ file, status, elapsed_secs: secondsSince(start), ...job.summarize?.(result, file), ...result });
      if (status === 'success') succeeded++;
      if (!flags.json) job.show(result);
    } catch (thrown) {
      const error = explained(thrown);
      if (!(error instanceof DumpError) || error instanceof UsageError) throw error;
      noteError(file, error, secondsSince(start));
    }
    if (!flags.json) terminal.say();
  }
  const failed = results.length + errors.length - succeeded;
  const totals = { total_files: files.length, succeeded, passed: succeeded, failed };
  const report: SeveralResults<Result> = { ...totals, elapsed_secs: secondsSince(started), results, errors };
  if (flags.json) terminal.json(report);
  else terminal.say(`${plural(files.length, 'file')}: ${succeeded} done, ${failed} failed`);
  return failed > 0 ? 1 : 0;
}

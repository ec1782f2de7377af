import { basename, dirname, join } from 'node:path';
import type { SplitResult } from '../../jobs/split/index.js';
import { UsageError } from '../../support/errors.js';
import { formatBytes, parseSize, plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import {
  choiceFlags,
  choiceOf,
  cleanUpFlags,
  dryRunFlag,
  dumpsOperand,
  failFastFlag,
  jsonFlag,
  readFlags,
} from '../flags.js';
import { forEachFile } from '../several.js';
import { formatTable, printable } from '../table.js';
import { describeDialect, type Terminal } from '../terminal.js';

const FILES_SHOWN = 12;

function show(result: SplitResult, isVerbose: boolean, terminal: Terminal): void {
  const { statistics, files } = result;
  const largest = new Set(files.toSorted((a, b) => b.bytes - a.bytes).slice(0, isVerbose ? undefined : FILES_SHOWN));
  const rows = files.filter((file) => largest.has(file)).map(({ name, bytes }) => [name, formatBytes(bytes)]);
  const amount = `${formatBytes(statistics.bytes_processed)}, ${plural(statistics.statements_processed, 'statement')}`;
  terminal.say(`${describeDialect(result.dialect, result.dialect_confidence)}, ${amount}`);
  for (const line of formatTable(rows, 'lr')) terminal.say(`  ${line}`);
  if (files.length > rows.length)
    terminal.say(terminal.style('dim', `  and ${plural(files.length - rows.length, 'smaller file')}`));
  const verb = result.dry_run ? 'Would write' : 'Wrote';
  const what = `${plural(statistics.tables_found, 'table')} in ${plural(files.length, 'file')}`;
  terminal.say(
    `${terminal.style('green', verb)} ${what} to ${printable(result.output_dir)} (${statistics.elapsed_secs.toFixed(2)} s)`,
  );
  terminal.warn(...result.warnings);
}

function readSize(text: string | undefined): number | undefined {
  const size = text === undefined ? undefined : parseSize(text);
  if (text !== undefined && size === undefined)
    throw new UsageError(`--max-size takes a size such as 50MB, not "${text}"`);
  return size;
}

export interface SplitSummary {
  tables_found: number;
}

export const splitCommand = defineCommand({
  name: 'split',
  alias: 'sp',
  summary: 'Write each table to a file that restores alone',
  description:
    'Writes one file a table, with its definition, rows, indexes and triggers and the session settings that it was written under. All else goes to _global.sql, so nothing is dropped, and merge gives the dump back byte for byte.',
  operands: [dumpsOperand],
  flags: {
    output: {
      type: 'string',
      short: 'o',
      value: 'FOLDER',
      describe: 'A folder (default: output), or a .zip, .tar, .tgz or .tar.gz|zst|bz2|xz',
    },
    ...choiceFlags,
    compress: { type: 'string', choices: ['none', 'gzip', 'zstd', 'bzip2', 'xz'], describe: 'Compress each file' },
    'max-size': {
      type: 'string',
      value: 'SIZE',
      describe: 'Write numbered parts under this size (50MB, 2MiB) that load one after another',
    },
    ...cleanUpFlags,
    'io-strategy': {
      type: 'string',
      choices: ['auto', 'ssd', 'hdd', 'cheap'],
      describe: "A table's write buffer: 256 KB for auto and ssd, 8 MB for hdd, 4 MB for cheap flash",
    },
    verbose: { type: 'boolean', short: 'v', describe: 'List every file, not only the largest' },
    ...readFlags,
    ...dryRunFlag,
    ...jsonFlag,
    ...failFastFlag,
  },
  examples: [
    ['split dump.sql', 'One file a table, in ./output'],
    ['split dump.sql.gz --tables users,orders -o restore', 'Files for two tables only'],
    ['split dump.sql --max-size 50MB -o upload', 'Parts that fit an upload limit'],
  ],
  result: { file: 'src/jobs/split/index.ts', type: 'SplitResult' },
  fileSummary: { file: 'src/cli/commands/split.ts', type: 'SplitSummary' },
  async run(operands, flags, terminal) {
    const [{ split }, { archiveKind }] = await Promise.all([
      import('../../jobs/split/index.js'),
      import('../../output/archive.js'),
    ]);
    const { output = 'output' } = flags;
    const maxSize = readSize(flags['max-size']);
    const under = (stem: string): string =>
      archiveKind(output) ? join(dirname(output), stem, basename(output)) : join(output, stem);
    return forEachFile(operands, flags, terminal, {
      run: async (file, stem) =>
        split({
          ...(await terminal.readOptions(file, flags)),
          output: stem === undefined ? output : under(stem),
          ...choiceOf(flags),
          compress: flags.compress === 'none' ? undefined : flags.compress,
          maxSize,
          stripDefiner: flags['strip-definer'],
          salvage: flags.salvage,
          ioStrategy: flags['io-strategy'],
          dryRun: flags['dry-run'],
        }),
      show: (result) => show(result, flags.verbose ?? false, terminal),
      summarize: ({ statistics }): SplitSummary => ({ tables_found: statistics.tables_found }),
    });
  },
});

import { formatBytes, plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import { dryRunFlag, jsonFlag, outputFlag, readFlags, selectionFlags } from '../flags.js';
import { printable } from '../table.js';

export const mergeCommand = defineCommand({
  name: 'merge',
  alias: 'mg',
  summary: 'Join a folder of SQL files into one dump',
  description:
    'Gives back the dump that split read, byte for byte, with your edits and without the files that you deleted. Files from another tool are joined in the order of their names.',
  operands: [{ name: 'FOLDER', describe: 'A folder of .sql files, or an archive that split wrote' }],
  flags: {
    ...outputFlag,
    ...selectionFlags,
    transaction: { type: 'boolean', describe: 'Wrap the result in one transaction' },
    'no-header': { type: 'boolean', describe: 'Add no comment and key-check lines to files from another tool' },
    ...readFlags,
    ...dryRunFlag,
    ...jsonFlag,
  },
  examples: [
    ['merge output -o dump.sql.gz', 'Put a split dump back together'],
    ['merge output --exclude logs | mysql shop', 'Restore all but one table'],
  ],
  result: { file: 'src/jobs/merge/index.ts', type: 'MergeResult' },
  async run([folder = ''], flags, terminal) {
    // The JSON goes to standard error if the dump takes standard output.
    terminal.reserveOutput({ ...flags, json: false });
    const { merge } = await import('../../jobs/merge/index.js');
    const result = await merge({
      ...(await terminal.readOptions(folder, flags)),
      output: flags.output,
      tables: flags.tables,
      exclude: flags.exclude,
      transaction: flags.transaction,
      header: !flags['no-header'],
      dryRun: flags['dry-run'],
    });
    if (flags.json) {
      terminal.json(result, true);
      return 0;
    }
    const { tables_merged: tables, bytes_written: bytes } = result.statistics;
    const what = tables > 0 ? `${plural(tables, 'table')}, ${formatBytes(bytes)},` : formatBytes(bytes);
    const verb = terminal.style('green', result.dry_run ? 'Would merge' : 'Merged');
    terminal.say(`${verb} ${what} into ${printable(result.output_file ?? 'standard output')}`);
    terminal.warn(...result.warnings);
    return 0;
  },
});

import type { ExtractResult } from '../../jobs/extract/index.js';
import { formatBytes, listNames, plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import {
  choiceFlags,
  choiceOf,
  cleanUpFlags,
  dryRunFlag,
  dumpOperand,
  jsonFlag,
  outputFlag,
  readFlags,
} from '../flags.js';
import { printable } from '../table.js';
import { describeDialect, type Terminal } from '../terminal.js';

function show(result: ExtractResult, terminal: Terminal): void {
  const { tables, views, needed, databases, statistics } = result;
  const verb = terminal.style('green', result.dry_run ? 'Would extract' : 'Extracted');
  const what = `${plural(tables.length, 'table')}${views.length > 0 ? ` and ${plural(views.length, 'view')}` : ''}`;
  const source = describeDialect(result.dialect, result.dialect_confidence);
  const target = printable(result.output_file ?? 'standard output');
  terminal.say(`${verb} ${what}, ${formatBytes(statistics.bytes_written)}, from ${source} to ${target}`);
  if (needed.length > 0) {
    terminal.say(`Created where missing: ${printable(listNames(needed.map(({ kind, name }) => `${kind} ${name}`)))}`);
  }
  if (databases.length > 0) terminal.say(`The script selects its own database: ${printable(listNames(databases))}`);
  terminal.warn(...result.warnings);
}

export const extractCommand = defineCommand({
  name: 'extract',
  summary: 'Write chosen tables as one script that touches nothing else',
  description:
    'Writes the chosen tables and views with all that belongs to them, and creates the schemas, types and functions that they need where those are missing. The script changes nothing that was not chosen, so it loads into an empty database and into the live one. With no choice it is the whole dump as plain SQL.',
  operands: [dumpOperand],
  flags: { ...outputFlag, ...choiceFlags, ...cleanUpFlags, ...readFlags, ...dryRunFlag, ...jsonFlag },
  examples: [
    ['extract dump.sql.gz --tables orders | psql shop', 'Get one table back'],
    ['extract dump.sql.gz --exclude-data logs,sessions -o small.sql', 'Leave some tables empty'],
  ],
  result: { file: 'src/jobs/extract/index.ts', type: 'ExtractResult' },
  async run([file = ''], flags, terminal) {
    terminal.reserveOutput(flags);
    const { extract } = await import('../../jobs/extract/index.js');
    const result = await extract({
      ...(await terminal.readOptions(file, flags)),
      ...choiceOf(flags),
      output: flags.output,
      stripDefiner: flags['strip-definer'],
      salvage: flags.salvage,
      dryRun: flags['dry-run'],
    });
    if (flags.json) terminal.json(result);
    else show(result, terminal);
    return 0;
  },
});

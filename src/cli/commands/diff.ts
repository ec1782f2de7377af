import type { DiffResult } from '../../jobs/diff/index.js';
import type { KeyChoice } from '../../jobs/diff/layout.js';
import { UsageError } from '../../support/errors.js';
import { isStandardOutput } from '../../support/files.js';
import { defineCommand } from '../command.js';
import { jsonFlag, outputFlag, readFlags, selectionFlags, sideFlags } from '../flags.js';
import { printable } from '../table.js';
import type { Terminal } from '../terminal.js';

const COLOURS = { '+': 'green', '-': 'red', '~': 'yellow', '?': 'dim' } as const;

/** Parses `orders:shop+number`, or `id` for every table that has such a column. */
function parseKey(text: string): KeyChoice {
  const colon = text.lastIndexOf(':');
  const columns = text
    .slice(colon + 1)
    .split('+')
    .map((name) => name.trim());
  if (colon === 0 || columns.includes(''))
    throw new UsageError(`--primary-key takes table:column+column, not "${text}"`);
  return { table: colon < 0 ? undefined : text.slice(0, colon), columns };
}

function colourLine(line: string, terminal: Terminal): string {
  const colour = COLOURS[line.trimStart()[0] as keyof typeof COLOURS];
  return colour ? terminal.style(colour, line) : line;
}

async function report(result: DiffResult, format: 'text' | 'json', path: string, terminal: Terminal): Promise<void> {
  const { reportLines } = await import('./diff-report.js');
  const lines = format === 'json' ? [JSON.stringify(result, undefined, 2)] : reportLines(result).map(printable);
  if (path === '-') {
    for (const line of lines) terminal.print(format === 'json' ? line : colourLine(line, terminal));
    return;
  }
  const { Output } = await import('../../output/output.js');
  const inputs = [result.old_file, result.new_file].map((file) => (file === '-' ? undefined : file));
  await Output.use(path, { inputs }, async (output) => output.write(`${lines.join('\n')}\n`));
}

export const diffCommand = defineCommand({
  name: 'diff',
  alias: 'df',
  summary: 'Show what changed between two dumps, or write a patch',
  description:
    'Compares tables, columns, keys and indexes, and then every row by its primary key. Row order, batching, quoting and COPY against INSERT make no difference. With --format sql it writes a patch that turns the old database into the new one.',
  operands: [
    { name: 'OLD', describe: 'The earlier dump, plain or compressed; - for standard input' },
    { name: 'NEW', describe: 'The later dump' },
  ],
  flags: {
    format: {
      type: 'string',
      short: 'f',
      choices: ['text', 'json', 'sql'],
      describe: 'A report, or a patch in SQL (default: text)',
    },
    ...outputFlag,
    ...sideFlags,
    'primary-key': { type: 'list', value: 'TABLE:A+B', describe: "Match a table's rows by these columns" },
    'ignore-columns': { type: 'list', value: 'GLOBS', describe: 'Overlook these columns: table.column, or *.column' },
    'ignore-order': { type: 'boolean', describe: "Overlook the order of a table's columns" },
    'allow-no-pk': { type: 'boolean', describe: 'Compare a table without a key by whole rows' },
    'max-pk-entries': {
      type: 'integer',
      value: 'N',
      min: 0,
      describe: 'Leave out the tables that would pass N keys in all (default: no limit)',
    },
    verbose: { type: 'boolean', short: 'v', describe: 'Name the first rows that differ, with their changed values' },
    'exit-code': { type: 'boolean', describe: 'Exit with 1 if the dumps differ' },
    ...selectionFlags,
    ...readFlags,
    ...jsonFlag,
  },
  examples: [
    ['diff monday.sql.gz tuesday.sql.gz -v', 'What changed since last night?'],
    ['diff old.sql new.sql --format sql --allow-no-pk -o patch.sql', 'Bring a copy of the old database up to date'],
    ["diff old.sql new.sql --ignore-columns '*.updated_at' --exit-code", 'Fail if anything but timestamps changed'],
  ],
  result: { file: 'src/jobs/diff/index.ts', type: 'DiffResult' },
  async run([oldInput = '', newInput = ''], flags, terminal) {
    const { format = flags.json ? 'json' : 'text' } = flags;
    const output = isStandardOutput(flags.output) ? '-' : flags.output!;
    // With --output, --json prints the result beside a report or a patch in another format.
    if (format !== 'json' && (format === 'sql' || flags.json)) terminal.reserveOutput(flags);
    terminal.refuseToPrintInto(oldInput);
    terminal.refuseToPrintInto(newInput);
    const { diff } = await import('../../jobs/diff/index.js');
    const result = await diff({
      ...(await terminal.readOptions(oldInput === '-' ? oldInput : newInput, flags)),
      oldInput,
      newInput,
      patch: format === 'sql' ? output : undefined,
      schemaOnly: flags['schema-only'],
      dataOnly: flags['data-only'],
      primaryKeys: flags['primary-key']?.map(parseKey),
      ignoreColumns: flags['ignore-columns'],
      ignoreOrder: flags['ignore-order'],
      allowNoPk: flags['allow-no-pk'],
      maxPkEntries: flags['max-pk-entries'],
      verbose: flags.verbose,
      tables: flags.tables,
      exclude: flags.exclude,
    });
    if (format !== 'sql') await report(result, format, output, terminal);
    if (flags.json && output !== '-') terminal.json(result);
    else if (format === 'sql' || output !== '-') terminal.say((await import('./diff-report.js')).summaryLine(result));
    if (format !== 'json' && !flags.json) terminal.warn(...result.warnings);
    return flags['exit-code'] && result.differs ? 1 : 0;
  },
});

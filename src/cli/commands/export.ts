import type { ExportResult } from '../../jobs/export/index.js';
import { UsageError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import { defineCommand, mainFlags } from '../command.js';
import { dryRunFlag, dumpOperand, jsonFlag, readFlags, selectionFlags, sideFlags } from '../flags.js';
import { formatTable, printable } from '../table.js';
import { describeDialect, type Terminal } from '../terminal.js';

const TABLES_SHOWN = 12;
const MESSAGES_SHOWN = 5;

function show(result: ExportResult, folder: string, isDryRun: boolean, terminal: Terminal): void {
  const tables = Object.entries(result.per_table).sort(([, a], [, b]) => b.row_count - a.row_count);
  terminal.say(describeDialect(result.dialect, result.dialect_confidence));
  const rows = tables.slice(0, TABLES_SHOWN).map(([name, table]) => [name, plural(table.row_count, 'row')]);
  for (const line of formatTable(rows, 'lr')) terminal.say(`  ${line}`);
  if (tables.length > rows.length)
    terminal.say(terminal.style('dim', `  and ${plural(tables.length - rows.length, 'smaller table')}`));
  const what = `${plural(result.total_rows, 'row')} of ${plural(result.tables_processed, 'table')}`;
  terminal.say(`${terminal.style('green', isDryRun ? 'Would export' : 'Exported')} ${what} to ${printable(folder)}`);

  const lines = (severity: string, total: number): string[] => {
    const shown = result.messages.filter((entry) => entry.severity === severity).slice(0, MESSAGES_SHOWN);
    const texts = shown.map(
      ({ line, table, message }) =>
        `${line ? `line ${formatCount(line)}${table ? ` (${table})` : ''}: ` : ''}${message}`,
    );
    return total > shown.length
      ? [...texts, `and ${formatCount(total - shown.length)} more${isDryRun ? '' : ' in errors.log'}`]
      : texts;
  };
  terminal.warn(...lines('warning', result.warnings));
  if (result.errors === 0) return;
  terminal.fault(
    `${plural(result.errors, 'row')} could not be read, and the export lacks ${result.errors === 1 ? 'it' : 'them'}`,
    lines('error', result.errors),
  );
}

export const exportCommand = defineCommand({
  name: 'export',
  summary: 'Write the rows as CSV, TSV, JSON Lines or Parquet',
  description:
    "Writes each table's rows to data/, with schema.sql and load.sql for PostgreSQL, a manifest.json, and an errors.log of every row that could not be read and every value that was changed.",
  operands: [dumpOperand, { name: 'FOLDER', describe: 'Where to write (default: output)', optional: true }],
  flags: {
    output: { type: 'string', short: 'o', value: 'FOLDER', describe: 'Another way to give the folder' },
    force: {
      type: 'boolean',
      short: 'f',
      describe: 'Write into a folder that is not empty, replacing an earlier export',
    },
    format: {
      type: 'string',
      choices: ['csv', 'tsv', 'jsonl', 'parquet'],
      describe: 'Format of the data files (default: csv)',
    },
    tsv: { type: 'boolean', describe: 'The same as --format tsv' },
    delimiter: { type: 'string', value: 'CHARACTER', describe: 'Between fields; \\t or tab for a tab' },
    'null-marker': { type: 'string', value: 'TEXT', describe: 'What stands for NULL (default: \\N)' },
    'no-header': { type: 'boolean', describe: 'Leave out the row of column names' },
    spreadsheet: { type: 'boolean', describe: 'Write for Excel: text that looks like a formula stays text' },
    'binary-as-text': {
      type: 'boolean',
      describe: "Write BINARY and VARBINARY columns as text, as Wikipedia's dumps need",
    },
    'shard-rows': { type: 'integer', min: 1, describe: 'Give each table a folder of files with at most so many rows' },
    'no-postgres-ddl': {
      type: 'boolean',
      describe: 'Write no schema.sql or load.sql, and keep values that PostgreSQL cannot hold',
    },
    workers: { type: 'integer', min: 1, describe: 'Threads to use (default: the cores)' },
    ...selectionFlags,
    ...sideFlags,
    ...readFlags,
    ...dryRunFlag,
    ...jsonFlag,
    version: mainFlags.version,
  },
  examples: [
    ['export dump.sql.gz out', 'CSV files; then psql -d db -f out/load.sql'],
    ['export dump.sql out --format parquet --shard-rows 1000000', 'Parquet for Spark, Trino or DuckDB'],
  ],
  result: { file: 'src/jobs/export/index.ts', type: 'ExportResult' },
  async run([file = '', operand], flags, terminal) {
    if (operand !== undefined && flags.output !== undefined)
      throw new UsageError('give the folder once: as an argument, or with --output');
    if (flags.tsv && (flags.format ?? 'tsv') !== 'tsv')
      throw new UsageError(`--tsv and --format ${flags.format} exclude each other`);
    const folder = operand ?? flags.output ?? 'output';
    const { exportDump } = await import('../../jobs/export/index.js');
    const result = await exportDump({
      ...(await terminal.readOptions(file, flags)),
      output: folder,
      force: flags.force,
      format: flags.tsv ? 'tsv' : flags.format,
      delimiter: flags.delimiter?.replace(/^(\\t|tab)$/, '\t'),
      nullMarker: flags['null-marker'],
      header: !flags['no-header'],
      spreadsheet: flags.spreadsheet,
      binaryAsText: flags['binary-as-text'],
      shardRows: flags['shard-rows'],
      postgresDdl: !flags['no-postgres-ddl'],
      workers: flags.workers,
      tables: flags.tables,
      exclude: flags.exclude,
      schemaOnly: flags['schema-only'],
      dataOnly: flags['data-only'],
      dryRun: flags['dry-run'],
    });
    if (flags.json) terminal.json(result);
    else show(result, folder, flags['dry-run'] ?? false, terminal);
    return result.errors > 0 ? 1 : 0;
  },
});

import { join } from 'node:path';
import { dumpDialects } from '../../dialects/index.js';
import type { ConvertResult } from '../../jobs/convert/index.js';
import { UsageError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import {
  dialectNames,
  dryRunFlag,
  dumpsOperand,
  failFastFlag,
  jsonFlag,
  namesOfDialects,
  oneOf,
  outputFlag,
  readFlags,
  selectionFlags,
  sideFlags,
} from '../flags.js';
import { forEachFile } from '../several.js';
import { printable } from '../table.js';
import { describeDialect, type Terminal } from '../terminal.js';

const targetNames = namesOfDialects(dumpDialects.filter(({ loadTarget }) => loadTarget));

const SHOWN_OF_A_KIND = 3;

function show(result: ConvertResult, terminal: Terminal): void {
  const { conversion, statistics, warnings } = result;
  const kinds = new Map<string, ConvertResult['warnings']>();
  for (const note of warnings) kinds.set(note.kind, [...(kinds.get(note.kind) ?? []), note]);
  let isCut = false;
  for (const [kind, notes] of kinds) {
    const total = notes.reduce((sum, { count }) => sum + count, 0);
    const lines = notes.slice(0, SHOWN_OF_A_KIND).map(({ line, message, count }) => {
      return `line ${formatCount(line)}: ${message}${count > 1 ? ` (${formatCount(count)} times)` : ''}`;
    });
    isCut ||= notes.length > lines.length;
    terminal.warnAbout(
      `${kind} (${formatCount(total)})`,
      notes.length > lines.length ? [...lines, `and ${formatCount(notes.length - lines.length)} more`] : lines,
    );
  }
  const verb = terminal.style('green', result.dry_run ? 'Would convert' : 'Converted');
  const way = `from ${describeDialect(conversion.from, result.dialect_confidence)} to ${describeDialect(conversion.to)}`;
  const where = result.output_file === null ? '' : ` in ${printable(result.output_file)}`;
  const skipped =
    statistics.statements_skipped > 0 ? `; ${formatCount(statistics.statements_skipped)} kept only as comments` : '';
  if (statistics.statements_unchanged > 0)
    terminal.say(`The dump is ${describeDialect(conversion.to)} already, so it is unchanged${where}`);
  else terminal.say(`${verb} ${plural(statistics.statements_processed, 'statement')} ${way}${where}${skipped}`);
  if (isCut) terminal.say(terminal.style('dim', '--json lists every warning.'));
}

export const convertCommand = defineCommand({
  name: 'convert',
  alias: 'cv',
  summary: 'Write a dump in another dialect',
  description:
    'Writes a dump that loads into MySQL or MariaDB, PostgreSQL, SQLite or SQL Server, with its values, keys, defaults and plain views. Whatever does not carry over is a warning; routines and triggers stay in the output as comments.',
  operands: [dumpsOperand],
  flags: {
    to: {
      type: 'string',
      value: 'NAME',
      required: true,
      suggestions: targetNames,
      describe: `The target: ${oneOf(targetNames)}`,
    },
    from: { type: 'string', value: 'NAME', suggestions: dialectNames, describe: 'The same as --dialect' },
    output: { ...outputFlag.output, describe: `${outputFlag.output.describe}. A folder, for several files` },
    strict: { type: 'boolean', describe: 'Exit with 1 and write nothing if anything would be lost or changed' },
    'type-map': {
      type: 'repeated',
      value: 'RULE',
      describe: "Choose a type: 'tinyint(1)=smallint' or 'orders.flags=smallint'",
    },
    'no-copy': { type: 'boolean', describe: 'Give PostgreSQL INSERT statements instead of COPY' },
    ...selectionFlags,
    ...sideFlags,
    ...readFlags,
    ...dryRunFlag,
    ...jsonFlag,
    ...failFastFlag,
  },
  examples: [
    ['convert dump.sql.gz --to postgres | psql -v ON_ERROR_STOP=1 shop', 'Move from MySQL to PostgreSQL'],
    ['convert dump.sql --to sqlite | sqlite3 shop.db', 'A local copy in one file'],
  ],
  result: { file: 'src/jobs/convert/index.ts', type: 'ConvertResult' },
  async run(operands, flags, terminal) {
    terminal.reserveOutput(flags);
    const [{ convert }, { refuseArchiveName }] = await Promise.all([
      import('../../jobs/convert/index.js'),
      import('../../output/names.js'),
    ]);
    const outputOf = (stem: string | undefined): string | undefined => {
      if (stem === undefined) return flags.output;
      if (flags.output === undefined && !flags['dry-run']) throw new UsageError('several files need --output FOLDER');
      refuseArchiveName(flags.output ?? '');
      return flags.output && join(flags.output, `${stem}.sql`);
    };
    return forEachFile(operands, flags, terminal, {
      run: async (file, stem) =>
        convert({
          ...(await terminal.readOptions(file, { ...flags, dialect: flags.from ?? flags.dialect })),
          to: flags.to ?? '',
          output: outputOf(stem),
          strict: flags.strict,
          typeMap: flags['type-map'],
          copy: !flags['no-copy'],
          tables: flags.tables,
          exclude: flags.exclude,
          schemaOnly: flags['schema-only'],
          dataOnly: flags['data-only'],
          dryRun: flags['dry-run'],
        }),
      show: (result) => show(result, terminal),
    });
  },
});

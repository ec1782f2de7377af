import { UsageError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import { dumpOperand, outputFlag } from '../flags.js';
import { printable } from '../table.js';
import { describeDialect } from '../terminal.js';
import { includeGlobalFlag, showTables, subsetFlags, subsetOptions } from './subset.js';

/** A seed too large for a JSON number is reduced to one that fits. The result reports the reduced seed. */
function readSeed(text: string): number {
  if (text.trim() !== '' && Number.isSafeInteger(Number(text))) return Number(text);
  if (!/^\d+$/.test(text)) throw new UsageError(`--seed takes a whole number, not "${text}"`);
  return Number(BigInt(text) % BigInt(Number.MAX_SAFE_INTEGER));
}

export const sampleCommand = defineCommand({
  name: 'sample',
  alias: 'sa',
  summary: "Make a smaller dump with some of each table's rows",
  description:
    'Keeps a share or a number of the rows of each table, as they were written, with the schema and settings. With --preserve-relations no kept row points at a missing one. The same seed gives the same bytes.',
  operands: [dumpOperand],
  flags: {
    ...outputFlag,
    percent: { type: 'number', value: 'P', min: 0, max: 100, describe: 'Keep this share of each table' },
    rows: { type: 'integer', value: 'N', min: 1, describe: 'Keep this many rows of each table' },
    'preserve-relations': { type: 'boolean', describe: 'Keep the rows that kept rows refer to' },
    'root-tables': {
      type: 'list',
      value: 'TABLES',
      describe: 'Sample these, and keep all that depends on their rows; implies --preserve-relations',
    },
    'include-global': {
      ...includeGlobalFlag,
      describe: 'Keep whole: no table, lookup tables (the default), or system tables too',
    },
    seed: { type: 'string', value: 'N', describe: 'The same seed gives the same sample (default: random)' },
    'strict-fk': { type: 'boolean', describe: 'Fail if a foreign key does not hold' },
    'max-total-rows': { type: 'integer', value: 'N', min: 0, describe: 'Shrink the sample to at most this many rows' },
    ...subsetFlags,
  },
  examples: [
    ['sample prod.sql.gz --percent 10 --preserve-relations -o dev.sql', 'A tenth of production that still loads'],
    ['sample prod.sql --rows 50 --root-tables customers --seed 1', 'Fifty customers with all that is theirs'],
  ],
  result: { file: 'src/jobs/sample/index.ts', type: 'SampleResult' },
  async run([file = ''], flags, terminal) {
    terminal.reserveOutput(flags);
    const { sample } = await import('../../jobs/sample/index.js');
    const result = await sample({
      ...(await subsetOptions(file, flags, terminal)),
      percent: flags.percent,
      rows: flags.rows,
      preserveRelations: flags['preserve-relations'],
      seed: flags.seed === undefined ? undefined : readSeed(flags.seed),
      maxTotalRows: flags['no-limit'] ? undefined : flags['max-total-rows'],
    });
    if (flags.json) {
      terminal.json(result);
      return 0;
    }
    const { rows_selected: kept, rows_total: total, sample_rate_percent: share } = result.statistics;
    const verb = terminal.style('green', result.dry_run ? 'Would keep' : 'Kept');
    const place = printable(result.output_file ?? 'standard output');
    showTables(result.tables, terminal);
    terminal.say(`${verb} ${formatCount(kept)} of ${plural(total, 'row')} (${share}%) in ${place}`);
    terminal.say(`${describeDialect(result.dialect, result.dialect_confidence)}, seed ${result.mode.seed}`);
    terminal.warn(...result.warnings);
    return 0;
  },
});

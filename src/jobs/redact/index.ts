import { type KeyOptions, KeyStore } from '../../keys/store.js';
import { Survey } from '../../rows/survey.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import type { SelectionOptions } from '../../scan/selection.js';
import type { TableSchema } from '../../schema/model.js';
import { secondsSince } from '../../support/format.js';
import type { FakeGenerator, RedactStrategy } from './config.js';
import { checkConstraints } from './constraints.js';
import { writeCopy } from './copy.js';
import { collectValues } from './fields.js';
import { NamelessRows } from './nameless-rows.js';
import { refusal } from './refusal.js';
import type { RedactionCounts } from './rows.js';
import { type RedactSettings, type RuleOptions, readSettings } from './rules.js';
import type { Redaction } from './run.js';
import { RedactedColumns } from './targets.js';
import { Uniqueness } from './uniqueness.js';
import { Fakes } from './values/faker.js';
import { createReplacers } from './values/replacer.js';
import { Secret } from './values/secret.js';
import { ShufflePools } from './values/shuffle-pools.js';
import { writeWithheld } from './withheld.js';

/** `tables` and `exclude` say where rules apply. Other tables pass through as they are. */
export interface RedactOptions extends ReadOptions, SelectionOptions, RuleOptions, KeyOptions {
  /** The file to write. Default: standard output. */
  output?: string;
  /** A rule that matches no column is an error, not a warning. */
  strict?: boolean;
  dryRun?: boolean;
}

export interface RedactedTable {
  name: string;
  rows_processed: number;
  /** The number of values replaced: one for each row and column. */
  columns_redacted: number;
  /** The redacted columns. A `generated` one is worked out again by the server, from other redacted columns. */
  columns: { name: string; strategy: RedactStrategy | 'generated'; generator?: FakeGenerator }[];
}

export interface RedactResult {
  input_file: string;
  output_file: string | null;
  dialect: string;
  dialect_confidence: string;
  dry_run: boolean;
  elapsed_secs: number;
  /** The number of tables with a redacted column. */
  tables_processed: number;
  /** The number of rows in which a value was replaced. */
  rows_redacted: number;
  /** The number of values replaced: one for each row and column. */
  columns_redacted: number;
  table_stats: RedactedTable[];
  warnings: string[];
}

function requireColumnNames({ schema }: Survey, nameless: NamelessRows, targets: RedactedColumns): void {
  for (const [table, { line, isRedefined }] of nameless.byTable) {
    if (!targets.wouldRedact(schema.of(table))) continue;
    const reason = isRedefined
      ? 'it is created twice, with different columns'
      : 'no CREATE TABLE comes before its rows';
    throw refusal(
      `the column names of ${table.name} are unknown: ${reason}`,
      'Put its one definition in front, or dump it with column names. If it holds nothing to hide, pass it with --exclude.',
      { line, table: table.name },
    );
  }
}

function chooseTargets(
  survey: Survey,
  nameless: NamelessRows,
  settings: RedactSettings,
  options: RedactOptions,
): RedactedColumns {
  const { dump } = survey;
  const targets = new RedactedColumns(survey.schema, settings, options, dump.warnings);
  requireColumnNames(survey, nameless, targets);
  if (options.strict && targets.misses.length > 0)
    throw refusal(targets.misses.join('; '), 'Correct the rule, or remove it.');
  for (const miss of targets.misses) dump.warnings.add(`NOT REDACTED: ${miss}`);
  checkConstraints(survey.schema, targets, dump);
  for (const { table, method } of targets.all) {
    if (!table.isDeclared && method.strategy !== 'shuffle')
      dump.warnings.once(`the dump does not define ${table.name}, so new values are not fitted to its types and keys`);
  }
  return targets;
}

function statsOf(
  survey: Survey,
  targets: RedactedColumns,
  countsByTable: Map<TableSchema, RedactionCounts>,
): RedactedTable[] {
  return survey.schema.tables
    .filter((table) => targets.in(table).length > 0)
    .map((table) => ({
      name: table.name,
      rows_processed: survey.rowCounts.get(table.table) ?? 0,
      columns_redacted: countsByTable.get(table)?.values ?? 0,
      columns: targets.in(table).map(({ column, method, isDerived }) => ({
        name: column.name,
        strategy: isDerived ? 'generated' : method.strategy,
        generator: method.generator,
      })),
    }));
}

async function copyDump(run: Redaction, options: RedactOptions): Promise<Map<TableSchema, RedactionCounts>> {
  const { output, config, dryRun, signal } = options;
  const inputs = typeof config === 'string' ? [config] : [];
  try {
    return await writeWithheld(output, { source: run.dump, inputs, dryRun, signal }, async (sink) => {
      await collectValues(run);
      return writeCopy(run, sink);
    });
  } finally {
    run.pools.close();
  }
}

/** Writes a copy of a dump with the values of some columns replaced. If it cannot be sure of that, it writes nothing. */
export async function redact(options: RedactOptions): Promise<RedactResult> {
  const started = performance.now();
  const settings = await readSettings(options);
  const methods = [settings.fallback, ...settings.rules.map(({ method }) => method)];
  const fakes = methods.some((method) => method?.strategy === 'fake') ? await Fakes.load(settings.locale) : undefined;
  const secret = new Secret(settings.seed);

  return Dump.use(options, { rereadable: true }, async (dump) => {
    const survey = new Survey(dump);
    const nameless = new NamelessRows(survey);
    await survey.run([survey.namingColumns, nameless]);
    const targets = chooseTargets(survey, nameless, settings, options);
    const countsByTable = await KeyStore.use(options, (store) => {
      const replacers = createReplacers(targets, { dialect: dump.dialect, secret, store, fakes });
      const uniqueness = new Uniqueness(dump, survey, replacers, store);
      const pools = new ShufflePools((name) => secret.random(secret.label('shuffle', name)));
      return copyDump({ dump, schema: survey.schema, targets, replacers, uniqueness, pools }, options);
    });
    if (dump.isTranscoded) dump.warnings.add(`${dump.name} is UTF-16; the copy is UTF-8`);
    const tables = statsOf(survey, targets, countsByTable);
    const total = (field: keyof RedactionCounts): number =>
      [...countsByTable.values()].reduce((sum, counts) => sum + counts[field], 0);
    return {
      input_file: dump.path ?? '-',
      output_file: options.output ?? null,
      dialect: dump.dialect.name,
      dialect_confidence: dump.confidence,
      dry_run: options.dryRun ?? false,
      elapsed_secs: secondsSince(started),
      tables_processed: tables.length,
      rows_redacted: total('rows'),
      columns_redacted: total('values'),
      table_stats: tables,
      warnings: dump.warnings.list(),
    };
  });
}

import { type KeyOptions, KeyStore } from '../../keys/store.js';
import { Survey } from '../../rows/survey.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import type { SelectionOptions } from '../../scan/selection.js';
import type { TableSchema } from '../../schema/model.js';
import { secondsSince } from '../../support/format.js';
import { chooseTargets } from './choose-targets.js';
import { writeCopy } from './copy.js';
import { collectValues } from './fields.js';
import { NamelessRows } from './nameless-rows.js';
import { describeTables, type RedactedTable } from './report.js';
import type { RedactionCounts } from './rows.js';
import { type RuleOptions, readSettings } from './rules.js';
import type { Redaction } from './run.js';
import { Uniqueness } from './uniqueness.js';
import { Fakes } from './values/faker.js';
import { createReplacers } from './values/replacer.js';
import { Secret } from './values/secret.js';
import { ShufflePools } from './values/shuffle-pools.js';
import { writeWithheld } from './withheld.js';

export type { RedactedTable };

/** `tables` and `exclude` say where rules apply. Other tables pass through as they are. */
export interface RedactOptions extends ReadOptions, SelectionOptions, RuleOptions, KeyOptions {
  /** The file to write. Default: standard output. */
  output?: string;
  /** A rule that matches no column is an error, not a warning. */
  strict?: boolean;
  dryRun?: boolean;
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
    await survey.run([survey.columnNamer, nameless]);
    const targets = chooseTargets(survey, nameless, settings, options);

    const countsByTable = await KeyStore.use(options, (store) => {
      const replacers = createReplacers(targets, { dialect: dump.dialect, secret, store, fakes });
      const uniqueness = new Uniqueness(dump, survey, replacers, store);
      const pools = new ShufflePools((name) => secret.random(secret.label('shuffle', name)));
      return copyDump({ dump, schema: survey.schema, targets, replacers, uniqueness, pools }, options);
    });
    if (dump.isTranscoded) dump.warnings.add(`${dump.name} is UTF-16; the copy is UTF-8`);

    const tables = describeTables(survey, targets, countsByTable);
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

import { randomInt } from 'node:crypto';
import type { Config } from '../../input/config.js';
import { Output } from '../../output/output.js';
import { DumpError, UsageError } from '../../support/errors.js';
import { formatCount, listNames, plural, round } from '../../support/format.js';
import { optionalConfig } from '../subset/config.js';
import type { RowTable } from '../subset/model.js';
import type { SubsetOptions } from '../subset/subsetter.js';
import { Subsetter } from '../subset/subsetter.js';
import { type Classification, configSchema, type SampleConfig, type SampleSize } from './config.js';
import { checkedSize, type Quota, SamplePlan } from './plan.js';
import { Sampler } from './sampler.js';

export type { SampleConfig };

export interface SampleOptions extends SubsetOptions, SampleSize {
  /** The file to write. Default: standard output. */
  output?: string;
  /** Keep the rows that kept rows refer to. Root tables imply it. */
  preserveRelations?: boolean;
  /** The seed of the random choice. Default: a random one, which the result gives. */
  seed?: number;
  /** Shrinks every table's share until the sample fits. */
  maxTotalRows?: number;
  /** The path of a YAML or JSON file, or its content. */
  config?: string | SampleConfig;
}

export interface SampledTable {
  name: string;
  classification: Classification;
  rows_selected: number;
  rows_total: number;
  sample_rate_percent: number;
}

export interface SampleResult {
  input_file: string;
  output_file: string | null;
  dialect: string;
  dialect_confidence: string;
  dry_run: boolean;
  mode: { type: 'percent' | 'rows'; value: number; seed: number; preserve_relations: boolean };
  statistics: {
    tables_sampled: number;
    tables_skipped: number;
    rows_selected: number;
    rows_total: number;
    sample_rate_percent: number;
    /**
     * The number of rows that could not be chosen, since they or their ancestors point at a row that the dump lacks.
     */
    fk_orphans_rejected: number;
  };
  tables: SampledTable[];
  warnings: string[];
}

const rate = (part: number, whole: number): number => (whole === 0 ? 0 : round((part / whole) * 100, 2));

function defaultSize({ percent, rows }: SampleOptions, config: Config<SampleConfig>): SampleSize {
  if (percent !== undefined && rows !== undefined) throw new UsageError('give --percent or --rows, not both');
  if (percent !== undefined && !(percent > 0 && percent <= 100))
    throw new UsageError('--percent must be above 0 and at most 100');
  if (rows !== undefined && !(Number.isInteger(rows) && rows > 0))
    throw new UsageError('--rows must be a whole number above 0');
  const fallback = checkedSize(config, ['default'], config.value.default);
  const size = (percent ?? rows) === undefined ? fallback : { percent, rows };
  if (size) return size;
  throw new UsageError('no size is given', { hint: 'Use --percent or --rows, or `default` in a config.' });
}

/** Rows are shared out by running total, so that small tables do not all round down to none. */
function scaled(quotas: ReadonlyMap<RowTable, Quota>, factor: number, sparesWhole: boolean): Map<RowTable, Quota> {
  let total = 0;
  const entries = [...quotas].map(([table, quota]): [RowTable, Quota] => {
    if (quota.kind === 'whole' && (sparesWhole || table.opaqueReason)) return [table, quota];
    const before = Math.floor(total * factor);
    total += quota.rows;
    return [table, { ...quota, rows: Math.floor(total * factor) - before }];
  });
  return new Map(entries);
}

/** Searches for the largest share of the quotas that gives at most `limit` rows. */
async function shrink(sampler: Sampler, quotas: ReadonlyMap<RowTable, Quota>, limit: number): Promise<void> {
  const { kept } = sampler;
  await sampler.choose(scaled(quotas, 0, true));
  const sparesWhole = kept.total < limit;
  let [fits, exceeds] = [0, 1];
  while (exceeds - fits > Math.max(exceeds / 200, 1e-10)) {
    const factor = (fits + exceeds) / 2;
    await sampler.choose(scaled(quotas, factor, sparesWhole));
    if (kept.total === limit) return;
    if (kept.total < limit) fits = factor;
    else exceeds = factor;
  }
  await sampler.choose(scaled(quotas, fits, sparesWhole));
  if (kept.total === 0 || kept.total > limit) {
    const hint = 'Rows that must be kept together are more than that. Raise --max-total-rows.';
    throw new DumpError(`no sample fits in ${plural(limit, 'row')}`, { hint, code: 'TOO_MANY_ROWS' });
  }
}

function reportOrphans(subsetter: Subsetter, sampler: Sampler): number {
  let count = 0;
  sampler.orphans.each({ first: 0, end: subsetter.space.end }, () => count++);
  if (count === 0) return 0;
  const links = subsetter.space.included.flatMap((table) => table.links);
  const names = listNames(links.filter((link) => link.missingCount > 0 && link.isFollowed).map((link) => link.name));
  subsetter.reportKeyProblem(
    `the dump has orphans in ${names}; with those that depend on them, ${plural(count, 'row')} cannot be in the sample`,
    'orphans',
  );
  return count;
}

/** Writes a smaller dump, with a share or a number of each table's rows. */
export async function sample(options: SampleOptions): Promise<SampleResult> {
  const config = await optionalConfig<SampleConfig>(options.config, configSchema);
  const size = defaultSize(options, config);
  const { seed = randomInt(1e9), maxTotalRows: limit, dryRun = false } = options;
  return Subsetter.use(options, async (subsetter) => {
    const { dump, space, graph } = subsetter;
    const plan = new SamplePlan(subsetter, config, options, size);
    const followsKeys = options.preserveRelations || plan.hasRoots;
    const needsLinks = followsKeys || options.strictFk;
    if (needsLinks) subsetter.reportUnfollowed(graph.relations);
    await subsetter.link(needsLinks ? graph.relations : []);

    const sampler = new Sampler(subsetter, seed, followsKeys);
    const { kept } = sampler;
    const orphans = reportOrphans(subsetter, sampler);
    const quotas = plan.quotas();
    await sampler.choose(quotas);
    if (limit && kept.total > limit) {
      dump.warnings.once(
        `the sample would have ${plural(kept.total, 'row')}, and is made smaller to fit the limit of ${formatCount(limit)}`,
      );
      await shrink(sampler, quotas, limit);
    }
    subsetter.reportBroken(kept.brokenLinks(followsKeys));
    const total = space.included.reduce((sum, table) => sum + table.size, 0);
    if (!needsLinks && graph.relations.length > 0 && kept.total < total)
      dump.warnings.once(
        'foreign keys were not followed, so the sample may not load; --preserve-relations follows them',
      );

    await Output.use(options.output, subsetter.outputOptions, (sink) =>
      subsetter.copy([{ subset: kept.toSubset(), sink }]),
    );
    return {
      input_file: dump.path ?? '-',
      output_file: options.output ?? null,
      dialect: dump.dialect.name,
      dialect_confidence: dump.confidence,
      dry_run: dryRun,
      mode: {
        type: size.rows === undefined ? 'percent' : 'rows',
        value: size.rows ?? size.percent!,
        seed,
        preserve_relations: followsKeys,
      },
      statistics: {
        tables_sampled: space.included.length,
        tables_skipped: space.tables.length - space.included.length,
        rows_selected: kept.total,
        rows_total: total,
        sample_rate_percent: rate(kept.total, total),
        fk_orphans_rejected: orphans,
      },
      tables: space.included.map((table) => ({
        name: table.name,
        classification: plan.classOf(table),
        rows_selected: kept.countOf(table),
        rows_total: table.size,
        sample_rate_percent: rate(kept.countOf(table), table.size),
      })),
      warnings: dump.warnings.list(),
    };
  });
}

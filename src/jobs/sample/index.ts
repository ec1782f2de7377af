import { randomInt } from 'node:crypto';
import { Output } from '../../output/output.js';
import { optionalConfig } from '../subset/config.js';
import { type SubsetOptions, Subsetter } from '../subset/subsetter.js';
import { configSchema, type SampleConfig, type SampleSize } from './config.js';
import { chooseWithinLimit } from './limit.js';
import { defaultSize, SamplePlan } from './plan.js';
import { describeTable, rate, reportOrphans, type SampledTable } from './report.js';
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
    await chooseWithinLimit(sampler, plan.quotas(), limit, dump.warnings);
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
      tables: space.included.map((table) => describeTable(table, plan, kept)),
      warnings: dump.warnings.list(),
    };
  });
}

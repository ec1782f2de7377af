import { Output } from '../../output/output.js';
import type { Sink } from '../../output/sink.js';
import { UsageError } from '../../support/errors.js';
import { optionalConfig } from '../subset/config.js';
import { type SubsetOptions, Subsetter } from '../subset/subsetter.js';
import { configSchema, type ShardConfig } from './config.js';
import { figuresOf, type ShardFigures } from './figures.js';
import { copyShards, writeTenantFiles } from './outputs.js';
import { ShardPlan } from './plan.js';
import { chooseShards, requireRows, type Shard } from './shards.js';
import { TenantFinder } from './tenant-finder.js';

export type { ShardConfig };

export interface ShardOptions extends SubsetOptions {
  /** The file for `tenantValue` (default: standard output), or the folder for `tenantValues` (default: `shards`). */
  output?: string;
  /** The column that names a row's tenant. Default: detected by its name. */
  tenantColumn?: string;
  tenantValue?: string;
  /** Several tenants, each of which is written to `tenant_<value>.sql`. */
  tenantValues?: readonly string[];
  /** Fail if a tenant has more rows than this. */
  maxSelectedRows?: number;
  /** The path of a YAML or JSON file, or its content. */
  config?: string | ShardConfig;
}

/** With several tenants, the figures are sums over `shards`. */
export interface ShardResult extends ShardFigures {
  input_file: string;
  dialect: string;
  dialect_confidence: string;
  dry_run: boolean;
  shards?: ShardFigures[];
  warnings: string[];
}

function valuesOf({ tenantValue, tenantValues, output }: ShardOptions): string[] {
  if (tenantValue !== undefined && tenantValues)
    throw new UsageError('give --tenant-value or --tenant-values, not both');
  if (tenantValue !== undefined) return [tenantValue];
  if (!tenantValues?.length)
    throw new UsageError('no tenant is given', { hint: 'Use --tenant-value or --tenant-values.' });
  if (output === '-')
    throw new UsageError('--tenant-values writes a file for each tenant, so --output must be a folder');
  return [...new Set(tenantValues)];
}

/** Writes the rows of one tenant, or of each of several, with the shared rows that they refer to. */
export async function shard(options: ShardOptions): Promise<ShardResult> {
  const values = valuesOf(options);
  const config = await optionalConfig<ShardConfig>(options.config, configSchema);
  const { dryRun = false } = options;
  return Subsetter.use(options, async (subsetter) => {
    const { dump, space } = subsetter;
    const plan = new ShardPlan(subsetter, config, options);
    const finder = new TenantFinder(dump, space, values);
    subsetter.reportUnfollowed(plan.references);
    await subsetter.link(
      plan.references,
      [...plan.tenantColumns].map(([table, column]) => finder.watcher(table, column)),
    );
    requireRows(plan, finder.tenants);
    plan.settle();

    const { shards, orphanCount } = await chooseShards(subsetter, plan, finder, options.maxSelectedRows);

    const write = (sinks: Sink[]) => copyShards(subsetter, shards, sinks);
    const { outputOptions } = subsetter;
    const folder = options.tenantValues && (options.output ?? 'shards');
    const paths = folder === undefined ? undefined : await writeTenantFiles(folder, values, outputOptions, write);
    if (!paths) await Output.use(options.output, outputOptions, (sink) => write([sink]));

    const figures = (of: Shard[], path: string | undefined) => figuresOf(subsetter, plan, of, path, orphanCount);
    return {
      input_file: dump.path ?? '-',
      dialect: dump.dialect.name,
      dialect_confidence: dump.confidence,
      dry_run: dryRun,
      ...figures(shards, folder ?? options.output),
      ...(paths && { shards: shards.map((each, index) => figures([each], paths[index])) }),
      warnings: dump.warnings.list(),
    };
  });
}

import { Output } from '../../output/output.js';
import type { Sink } from '../../output/sink.js';
import { DumpError, UsageError } from '../../support/errors.js';
import { formatCount, listNames, plural, round } from '../../support/format.js';
import { optionalConfig } from '../subset/config.js';
import type { Subset } from '../subset/kept-rows.js';
import type { RowTable } from '../subset/model.js';
import type { SubsetOptions } from '../subset/subsetter.js';
import { Subsetter, tableNames } from '../subset/subsetter.js';
import { configSchema, type ShardConfig } from './config.js';
import { writeTenantFiles } from './outputs.js';
import { type ShardClass, ShardPlan } from './plan.js';
import { Sharder } from './sharder.js';
import { type Tenant, TenantFinder } from './tenant-finder.js';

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

export interface ShardFigures {
  output_file: string | null;
  tenant: { column: string; value: string; auto_detected: boolean };
  statistics: {
    tables_processed: number;
    tables_skipped: number;
    tables_with_data: number;
    rows_selected: number;
    rows_total: number;
    /** The share of the rows that is left out. With several outputs, it is their mean. */
    reduction_percent: number;
    /** The number of rows in no tenant's output, because the parent that would name their tenant is not in the dump. */
    fk_orphans_skipped: number;
    /** The number of kept rows that belong to another tenant. */
    other_tenant_rows: number;
  };
  tables: { name: string; classification: ShardClass; rows_selected: number; rows_total: number }[];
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

interface Shard {
  value: string;
  subset: Subset;
  foreignRows: number;
}

const sum = (numbers: Iterable<number>): number => [...numbers].reduce((total, each) => total + each, 0);

function describeCounts(counts: ReadonlyMap<RowTable, number>): string {
  return listNames([...counts].map(([table, count]) => `${formatCount(count)} in ${table.name}`));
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

function requireRows(plan: ShardPlan, tenants: readonly Tenant[]): void {
  const absent = tenants.filter(({ rows }) => rows.length === 0).map(({ value }) => `"${value}"`);
  if (absent.length === 0) return;
  throw new DumpError(`no row has ${plan.column} = ${listNames(absent)}`, {
    hint: `Nothing was written. These tables were searched: ${tableNames([...plan.tenantColumns.keys()])}.`,
    code: 'NO_SUCH_TENANT',
  });
}

function chooseShard(subsetter: Subsetter, sharder: Sharder, tenant: Tenant, limit: number | undefined): Shard {
  const { kept } = sharder;
  const { value } = tenant;
  sharder.choose(tenant);
  if (limit && kept.total > limit) {
    throw new DumpError(
      `tenant ${value} needs ${plural(kept.total, 'row')}, more than the limit of ${formatCount(limit)}`,
      {
        hint: 'Nothing was written, since a part of a tenant would pass for all of it. Raise --max-selected-rows.',
        code: 'TOO_MANY_ROWS',
      },
    );
  }
  subsetter.reportBroken(kept.brokenLinks(true), `tenant ${value}: `);
  const foreign = sharder.foreignRows();
  const foreignRows = sum(foreign.values());
  if (foreignRows > 0) {
    const rows = `${plural(foreignRows, 'row')} of other tenants (${describeCounts(foreign)})`;
    subsetter.reportKeyProblem(
      `tenant ${value} takes in ${rows}, which kept rows refer to or which are in a table that is kept whole`,
      `foreign ${value}`,
    );
  }
  return { value, subset: kept.toSubset(), foreignRows };
}

/** Writes the rows of one tenant, or of each of several, with the shared rows that they refer to. */
export async function shard(options: ShardOptions): Promise<ShardResult> {
  const values = valuesOf(options);
  const config = await optionalConfig<ShardConfig>(options.config, configSchema);
  const { dryRun = false } = options;
  return Subsetter.use(options, async (subsetter) => {
    const { dump, space } = subsetter;
    const plan = new ShardPlan(subsetter, config, options);
    const tenantColumns = new TenantFinder(dump, space, values);
    subsetter.reportUnfollowed(plan.references);
    await subsetter.link(
      plan.references,
      [...plan.tenantColumns].map(([table, column]) => tenantColumns.watcher(table, column)),
    );
    requireRows(plan, tenantColumns.tenants);
    plan.settle();

    const whole = plan.wholeTables();
    const sharder = new Sharder(space, plan, whole, tenantColumns.withTenantValue);
    const orphans = sharder.orphanRows();
    if (orphans.size > 0)
      subsetter.reportKeyProblem(
        `rows whose parent is not in the dump belong to no tenant, and are left out: ${describeCounts(orphans)}`,
        'strays',
      );
    const shards: Shard[] = [];
    for (const tenant of tenantColumns.tenants) {
      shards.push(chooseShard(subsetter, sharder, tenant, options.maxSelectedRows));
      await subsetter.yieldIfDue();
    }
    const unreached = plan
      .unreachedTables(whole)
      .filter((table) => shards.every(({ subset }) => subset.countOf(table) === 0));
    if (unreached.length > 0)
      dump.warnings.once(
        `left empty, since no key ties them to a tenant (--include-global all keeps them): ${tableNames(unreached)}`,
      );

    const write = async (sinks: Sink[]): Promise<void> => {
      const residue = await subsetter.copy(shards.map(({ subset }, index) => ({ subset, sink: sinks[index]! })));
      if (residue)
        dump.warnings.once(
          `the variables of blocks are copied as they are, and may hold values of rows that are left out (first at line ${formatCount(residue)})`,
        );
    };
    const { outputOptions } = subsetter;
    const folder = options.tenantValues && (options.output ?? 'shards');
    const paths = folder === undefined ? undefined : await writeTenantFiles(folder, values, outputOptions, write);
    if (!paths) await Output.use(options.output, outputOptions, (sink) => write([sink]));

    const figures = (of: Shard[], path: string | undefined) =>
      figuresOf(subsetter, plan, of, path, sum(orphans.values()));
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

function figuresOf(
  { space }: Subsetter,
  plan: ShardPlan,
  shards: Shard[],
  path: string | undefined,
  orphans: number,
): ShardFigures {
  const tables = space.included.map((table) => ({
    name: table.name,
    classification: plan.classOf(table),
    rows_selected: sum(shards.map(({ subset }) => subset.countOf(table))),
    rows_total: table.size,
  }));
  const selected = sum(tables.map((table) => table.rows_selected));
  const total = sum(tables.map((table) => table.rows_total));
  return {
    output_file: path ?? null,
    tenant: { column: plan.column, value: shards.map(({ value }) => value).join(','), auto_detected: plan.isDetected },
    statistics: {
      tables_processed: tables.length,
      tables_skipped: space.tables.length - tables.length,
      tables_with_data: tables.filter((table) => table.rows_selected > 0).length,
      rows_selected: selected,
      rows_total: total,
      reduction_percent: total === 0 ? 0 : round((1 - selected / shards.length / total) * 100, 2),
      fk_orphans_skipped: orphans,
      other_tenant_rows: sum(shards.map((each) => each.foreignRows)),
    },
    tables,
  };
}

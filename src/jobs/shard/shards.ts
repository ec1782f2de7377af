import { DumpError } from '../../support/errors.js';
import { formatCount, listNames, plural } from '../../support/format.js';
import type { Subset } from '../subset/kept-rows.js';
import type { RowTable } from '../subset/model.js';
import { type Subsetter, tableNames } from '../subset/subsetter.js';
import type { ShardPlan } from './plan.js';
import { Sharder } from './sharder.js';
import type { Tenant, TenantFinder } from './tenant-finder.js';

/** The rows chosen for one tenant. `foreignRows` of them belong to other tenants. */
export interface Shard {
  value: string;
  subset: Subset;
  foreignRows: number;
}

export const sum = (numbers: Iterable<number>): number => [...numbers].reduce((total, each) => total + each, 0);

function describeCounts(counts: ReadonlyMap<RowTable, number>): string {
  return listNames([...counts].map(([table, count]) => `${formatCount(count)} in ${table.name}`));
}

export function requireRows(plan: ShardPlan, tenants: readonly Tenant[]): void {
  const absent = tenants.filter(({ rows }) => rows.length === 0).map(({ value }) => `"${value}"`);
  if (absent.length === 0) return;
  throw new DumpError(`no row has ${plan.column} = ${listNames(absent)}`, {
    hint: `Nothing was written. These tables were searched: ${tableNames([...plan.tenantColumns.keys()])}.`,
    code: 'NO_SUCH_TENANT',
  });
}

/** Chooses each tenant's rows, and counts the orphans, which belong to no tenant. */
export async function chooseShards(
  subsetter: Subsetter,
  plan: ShardPlan,
  finder: TenantFinder,
  limit: number | undefined,
): Promise<{ shards: Shard[]; orphanCount: number }> {
  const { dump, space } = subsetter;
  const whole = plan.wholeTables();
  const sharder = new Sharder(space, plan, whole, finder.withTenantValue);
  const orphans = sharder.orphanRows();
  if (orphans.size > 0)
    subsetter.reportKeyProblem(
      `rows whose parent is not in the dump belong to no tenant, and are left out: ${describeCounts(orphans)}`,
      'strays',
    );
  const shards: Shard[] = [];
  for (const tenant of finder.tenants) {
    shards.push(chooseShard(subsetter, sharder, tenant, limit));
    await subsetter.yieldIfDue();
  }
  const unreached = plan
    .unreachedTables(whole)
    .filter((table) => shards.every(({ subset }) => subset.countOf(table) === 0));
  if (unreached.length > 0)
    dump.warnings.once(
      `left empty, since no key ties them to a tenant (--include-global all keeps them): ${tableNames(unreached)}`,
    );

  return { shards, orphanCount: sum(orphans.values()) };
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

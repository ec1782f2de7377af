import { DumpError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import type { Warnings } from '../../support/warnings.js';
import type { RowTable } from '../subset/model.js';
import type { Quota } from './plan.js';
import type { Sampler } from './sampler.js';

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

/** Chooses the rows for the quotas, or for a share of them if that would give more than `limit` rows. */
export async function chooseWithinLimit(
  sampler: Sampler,
  quotas: ReadonlyMap<RowTable, Quota>,
  limit: number | undefined,
  warnings: Warnings,
): Promise<void> {
  const { kept } = sampler;
  await sampler.choose(quotas);
  if (limit && kept.total > limit) {
    warnings.once(
      `the sample would have ${plural(kept.total, 'row')}, and is made smaller to fit the limit of ${formatCount(limit)}`,
    );
    await shrink(sampler, quotas, limit);
  }
}

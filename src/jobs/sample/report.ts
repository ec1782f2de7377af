import { listNames, plural, round } from '../../support/format.js';
import type { KeptRows } from '../subset/kept-rows.js';
import type { RowTable } from '../subset/model.js';
import type { Subsetter } from '../subset/subsetter.js';
import type { Classification } from './config.js';
import type { SamplePlan } from './plan.js';
import type { Sampler } from './sampler.js';

export interface SampledTable {
  name: string;
  classification: Classification;
  rows_selected: number;
  rows_total: number;
  sample_rate_percent: number;
}

export const rate = (part: number, whole: number): number => (whole === 0 ? 0 : round((part / whole) * 100, 2));

export function describeTable(table: RowTable, plan: SamplePlan, kept: KeptRows): SampledTable {
  return {
    name: table.name,
    classification: plan.classOf(table),
    rows_selected: kept.countOf(table),
    rows_total: table.size,
    sample_rate_percent: rate(kept.countOf(table), table.size),
  };
}

/** Warns of the rows that cannot be in the sample for lack of a parent, and returns their number. */
export function reportOrphans(subsetter: Subsetter, sampler: Sampler): number {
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

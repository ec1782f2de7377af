import type { RowLink, RowTable } from '../subset/model.js';
import type { RowSet } from '../subset/row-set.js';
import type { SeededRandom } from './seeded-random.js';

const COST_LEVELS = 64;
const TIE_BITS = 10;
export const RANKS = COST_LEVELS << TIE_BITS;

/**
 * Orders a table's rows by what else they would bring into the sample. Rows whose parents are all
 * kept come first. Rows that lack the same parent share a rank, so that one parent serves many.
 */
export class RowRanker {
  private readonly costs: number[];

  /** `scratch` is any set, and is overwritten. */
  constructor(
    private readonly table: RowTable,
    private readonly links: readonly RowLink[],
    private readonly kept: RowSet,
    private readonly random: SeededRandom,
    scratch: RowSet,
  ) {
    const costs = links.map((link) => (links.length > 1 ? this.costOf(link, scratch) : 1));
    const cheapest = Math.min(...costs);
    this.costs = costs.map((cost) => cost / cheapest);
  }

  /** Returns a rank from 1 up to `RANKS`. Every row whose parents are all kept has rank 1. */
  rankOf(row: number): number {
    const { links, costs } = this;
    let total = 0;
    let highest = 0;
    let costliest = 0;
    for (let index = 0; index < links.length; index++) {
      const parent = this.lackingParent(links[index]!, row);
      if (parent === 0) continue;
      total += costs[index]!;
      if (costs[index]! <= highest) continue;
      highest = costs[index]!;
      costliest = parent;
    }
    if (total === 0) return 1;
    const level = Math.min(1 + Math.round(Math.log2(total) * 4), COST_LEVELS - 1);
    return (level << TIE_BITS) | (this.random.bits(costliest) >>> (32 - TIE_BITS));
  }

  private lackingParent(link: RowLink, row: number): number {
    const parent = link.parentOf(row);
    return parent > 0 && parent !== row && !this.kept.has(parent) ? parent : 0;
  }

  /**
   * The parents that a link brings for each row that it frees. By their number alone small tables
   * would fill up, and by their share of their table large ones, so the square root lies between.
   */
  private costOf(link: RowLink, seen: RowSet): number {
    const others = this.links.filter((other) => other !== link);
    for (const parent of link.parents) seen.clear(parent);
    let parents = 1;
    let freed = 1;
    for (let row = this.table.first; row < this.table.end; row++) {
      const parent = this.lackingParent(link, row);
      if (parent === 0 || others.some((other) => this.lackingParent(other, row) !== 0)) continue;
      freed++;
      if (seen.add(parent)) parents++;
    }
    return parents / freed / Math.sqrt(link.parents.reduce((sum, parent) => sum + parent.size, 0));
  }
}

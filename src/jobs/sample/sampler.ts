import { reachable, stableComponents } from '../../support/digraph.js';
import { Dependents } from '../subset/dependents.js';
import { KeptRows } from '../subset/kept-rows.js';
import { MISSING, type RowLink, type RowSpace, type RowTable } from '../subset/model.js';
import type { RowArray } from '../subset/row-array.js';
import type { RowSet } from '../subset/row-set.js';
import type { Subsetter } from '../subset/subsetter.js';
import type { Quota } from './plan.js';
import { RANKS, RowRanker } from './row-ranker.js';
import { SeededRandom } from './seeded-random.js';

/**
 * Chooses rows table by table, parents first, each table up to its quota. Rows whose parents are all kept are taken
 * first, at random. If they fall short, the rows that bring the fewest new parents follow, so a parent table may pass
 * its own quota.
 */
export class Sampler {
  readonly kept: KeptRows;
  /** Rows that cannot be kept, since they or their ancestors point at a row that the dump lacks. */
  readonly orphans: RowSet;
  private readonly space: RowSpace;
  private readonly scratch: RowSet;
  private readonly ranks: RowArray;
  private readonly path: RowArray;
  private readonly histogram = new Int32Array(RANKS);
  private quotas: ReadonlyMap<RowTable, Quota> = new Map();

  constructor(
    private readonly subsetter: Subsetter,
    private readonly seed: number,
    private readonly followsKeys: boolean,
  ) {
    const { space } = subsetter;
    this.space = space;
    this.kept = new KeptRows(space);
    this.orphans = space.newSet();
    this.scratch = space.newSet();
    this.ranks = space.newArray();
    this.path = space.newArray();
    if (followsKeys) this.findOrphans();
  }

  /** Chooses the rows for these quotas, and forgets any earlier choice. */
  async choose(quotas: ReadonlyMap<RowTable, Quota>): Promise<void> {
    const groups = stableComponents(this.space.included, (table) => table.parents());
    const ofKind = (kind: Quota['kind']) => groups.flat().filter((table) => quotas.get(table)!.kind === kind);
    this.quotas = quotas;
    this.kept.clear();
    const settled = this.growFromRoots(ofKind('root'));
    for (const table of ofKind('whole')) this.fill(table, quotas.get(table)!.rows, []);
    for (const group of groups) {
      for (const table of group.filter((each) => !settled.has(each))) {
        this.fill(table, quotas.get(table)!.rows, group);
        await this.subsetter.yieldIfDue();
      }
    }
  }

  private findOrphans(): void {
    const dependents = new Dependents(this.space, (link) => !link.child.isLeftOut);
    for (const link of this.space.included.flatMap((table) => table.links)) {
      if (link.missingCount === 0 || !link.isFollowed) continue;
      for (let row = link.child.first; row < link.child.end; row++) {
        if (link.parentOf(row) === MISSING) dependents.spread(row, this.orphans);
      }
    }
  }

  /** Samples the roots and keeps all that depends on those rows. Returns the tables that need no more. */
  private growFromRoots(roots: RowTable[]): Set<RowTable> {
    const { quotas } = this;
    if (roots.length === 0) return new Set();
    const follows = (link: RowLink): boolean => link.child.isLeftOut || quotas.get(link.child)!.kind === 'default';
    const dependents = new Dependents(this.space, follows, this.orphans);
    const descendants = this.space.newSet();
    for (const root of roots) this.fill(root, quotas.get(root)!.rows, [root]);
    for (const root of roots) this.kept.set.each(root, (row) => dependents.spread(row, descendants));
    const settled = reachable(roots, (table) => table.referrers.filter(follows).map((link) => link.child));
    for (const table of settled) descendants.each(table, (row) => this.kept.addWithParents(table, row));
    return settled;
  }

  /** Adds the rows of lowest rank until the table has its quota. `cycle` has the tables that can lead back to it. */
  private fill(table: RowTable, quota: number, cycle: readonly RowTable[]): void {
    const { kept, ranks } = this;
    const wanted = quota - kept.countOf(table);
    if (wanted <= 0) return;
    const random = new SeededRandom(this.seed, table.name);
    const members = new Set(cycle);
    const staysInside = (link: RowLink): boolean => link.parents.some((parent) => members.has(parent));
    const climbs = this.followsKeys && table.links.some(staysInside) && quota < table.size;
    this.rank(table, random);
    for (const each of climbs ? cycle : []) this.scratch.clear(each);
    const take = (row: number): void => {
      if (climbs) this.climb(row, staysInside, () => kept.countOf(table) >= quota);
      else if (this.followsKeys) kept.addWithParents(table, row);
      else kept.add(table, row);
    };

    let { limit, below, ties } = this.cutOff(wanted);
    for (let index = 0; below > 0 && index < table.size; index++) {
      const rank = ranks.get(index);
      if (rank > 0 && rank < limit) take(table.first + index);
    }
    // Knuth's selection sampling: exactly as many of the tied rows as are needed, each as likely as the next.
    for (let index = 0; ties > 0 && kept.countOf(table) < quota; index++) {
      if (ranks.get(index) !== limit) continue;
      if (random.fraction(index) * ties-- < quota - kept.countOf(table)) take(table.first + index);
    }
  }

  /** Fills `ranks` and `histogram`. Rows that are kept already, or are orphans, get rank 0. */
  private rank(table: RowTable, random: SeededRandom): void {
    const { kept, orphans, histogram } = this;
    // A table that only supplies what others refer to must not steer their choice.
    const steers = (parent: RowTable): boolean => !parent.isLeftOut && this.quotas.get(parent)!.kind !== 'referred';
    const links = table.links.filter((link) => link.parents.some(steers));
    const ranker = this.followsKeys ? new RowRanker(table, links, kept.set, random, this.scratch) : undefined;
    histogram.fill(0);
    for (let row = table.first; row < table.end; row++) {
      const rank = kept.set.has(row) || orphans.has(row) ? 0 : (ranker?.rankOf(row) ?? 1);
      this.ranks.set(row - table.first, rank);
      histogram[rank]!++;
    }
  }

  /** The rank at which so many rows are reached, and how many rows are below it and at it. */
  private cutOff(wanted: number): { limit: number; below: number; ties: number } {
    let below = 0;
    for (let limit = 1; limit < RANKS; limit++) {
      const ties = this.histogram[limit]!;
      if (below + ties >= wanted) return { limit, below, ties };
      below += ties;
    }
    return { limit: RANKS, below, ties: 0 };
  }

  /** Keeps a row's ancestors from the top down, and then the row, so that a long chain can stop where the table is full. */
  private climb(start: number, follows: (link: RowLink) => boolean, isFull: () => boolean): void {
    const { path, kept, scratch: seen } = this;
    path.length = 0;
    path.push(start);
    seen.add(start);
    while (path.length > 0 && !isFull()) {
      const row = path.get(path.length - 1);
      const table = this.space.tableOf(row);
      const parents = table.links.filter(follows).map((link) => link.parentOf(row));
      const next = parents.find((parent) => parent > 0 && !kept.set.has(parent) && seen.add(parent));
      if (next) path.push(next);
      else kept.addWithParents(table, path.pop());
    }
  }
}

import type { Relation } from '../../schema/graph.js';
import type { ForeignKey, TableSchema } from '../../schema/model.js';
import type { Block } from './block.js';
import { type Place, Positions } from './positions.js';
import { schedule, type Wish } from './schedule.js';
import type { Survey } from './survey.js';

/** The runs of blocks between barriers, and each barrier as a run of its own. */
function* stretchesOf(blocks: readonly Block[]): Generator<Block[]> {
  let start = 0;
  for (const [index, block] of blocks.entries()) {
    if (!block.barrier) continue;
    yield blocks.slice(start, index);
    yield [block];
    start = index + 1;
  }
  yield blocks.slice(start);
}

/** Collects what the foreign keys ask of one stretch of blocks. */
class Wishes {
  readonly list: Wish[] = [];

  add(first: Place | undefined, second: Place | undefined, isEnforced: boolean): void {
    if (first && second && first.index !== second.index)
      this.list.push({ first: first.index, second: second.index, isEnforced });
  }

  /** Each of the child's blocks stays behind the parent's rows that it stood behind. */
  keepOrder(parentRows: readonly Place[], childRows: readonly Place[], isEnforced: (rows: Place) => boolean): void {
    let passed = 0;
    for (const rows of childRows) {
      while (passed < parentRows.length && parentRows[passed]!.index < rows.index) passed++;
      if (isEnforced(rows)) this.add(parentRows[passed - 1], rows, true);
    }
  }
}

/** Turns foreign keys into an order of blocks. */
export class Planner {
  /** For each table on a cycle, that cycle's tables. */
  private readonly cycles = new Map<TableSchema, TableSchema[]>();
  private readonly declared = new Map<ForeignKey, Block>();

  constructor(
    private readonly blocks: readonly Block[],
    private readonly survey: Survey,
  ) {
    for (const cycle of survey.graph.cycles()) {
      for (const table of cycle) this.cycles.set(table, cycle);
    }
    for (const block of blocks) {
      for (const key of block.effects.flatMap(({ keys }) => keys ?? [])) this.declared.set(key, block);
    }
  }

  /** The blocks in their new order, and whether the tables stood in that order already. */
  plan(): { blocks: Block[]; isOrdered: boolean } {
    let isOrdered = true;
    const blocks = [...stretchesOf(this.blocks)].flatMap((stretch) => {
      if (stretch.length < 2) return stretch;
      const positions = new Positions(stretch, this.survey.graph);
      const relations = [...positions.tables].flatMap((table) => {
        const model = this.survey.schema.byTable.get(table);
        return model ? this.survey.graph.relationsFrom(model) : [];
      });
      const wishes = new Wishes();
      for (const relation of relations) this.wishOrder(relation, stretch, positions, wishes);
      const ordered = schedule(stretch, wishes.list);
      const moves = ordered.some((block, index) => block !== stretch[index]);
      isOrdered &&= !moves;

      const count = wishes.list.length;
      for (const relation of relations) {
        if (!this.survey.ordering.keySwitch) this.wishLateKey(relation, stretch, positions, wishes);
        else if (moves) wishEarlyClear(relation, positions, wishes);
      }
      return wishes.list.length === count ? ordered : schedule(stretch, wishes.list);
    });
    return { blocks, isOrdered };
  }

  private isOnCycle({ child, parent }: Relation): boolean {
    const cycle = this.cycles.get(child);
    return (
      cycle !== undefined && this.survey.graph.holdersOf(parent).some((holder) => this.cycles.get(holder) === cycle)
    );
  }

  private wishOrder(relation: Relation, stretch: Block[], positions: Positions, wishes: Wishes): void {
    const { key, child, parent } = relation;
    const declaration = positions.keys.get(key);
    const declaredAt = this.declared.get(key)?.start ?? Infinity;
    const isEnforced = (rows: Place) => !rows.effect.isUnchecked && declaredAt <= stretch[rows.index]!.start;
    const [childTable, parentTable] = [positions.creates.get(child.table), positions.creates.get(parent.table)];
    const [childRows, parentRows] = [positions.rowsOf(child), positions.parentRowsOf(relation)];

    if (!this.survey.reverse || !this.survey.ordering.keySwitch) wishes.keepOrder(parentRows, childRows, isEnforced);
    if (this.survey.reverse) {
      wishes.add(childTable, parentTable, false);
      wishes.add(childRows.at(-1), parentRows[0], false);
      return;
    }
    wishes.add(parentTable, childTable, false);
    wishes.add(parentTable, declaration, !declaration?.effect.isUnchecked);
    if (child === parent) return;
    const [firstRows] = childRows;
    wishes.add(parentRows.at(-1), firstRows, firstRows !== undefined && isEnforced(firstRows));
    // A key that is added to rows is checked at once.
    if (firstRows && declaration && firstRows.index < declaration.index) {
      wishes.add(parentRows.at(-1), declaration, !declaration.effect.isUnchecked);
    }
  }

  /** Where checks cannot be turned off, a key on a cycle is added after the rows, if it has a statement of its own. */
  private wishLateKey(relation: Relation, stretch: Block[], positions: Positions, wishes: Wishes): void {
    const declaration = this.survey.enforced.has(relation.key) ? positions.keys.get(relation.key) : undefined;
    if (!declaration || stretch[declaration.index]!.phase !== 'key' || !this.isOnCycle(relation)) return;
    const [childRows, parentRows] = [positions.rowsOf(relation.child), positions.parentRowsOf(relation)];
    wishes.add(childRows.at(-1), declaration, true);
    wishes.add(parentRows.at(-1), declaration, true);
  }
}

/** So that the result also loads over an earlier copy of itself. */
function wishEarlyClear({ child, parent }: Relation, { clears }: Positions, wishes: Wishes): void {
  const parentClear = clears.get(parent.table);
  if (!parentClear?.effect.isUnchecked) wishes.add(clears.get(child.table), parentClear, false);
}

import type { Relation } from '../../schema/graph.js';
import type { ForeignKey, TableSchema } from '../../schema/model.js';
import type { MovableBlock } from './block.js';
import type { BlockMap } from './block-map.js';
import { type BlockPosition, BlockPositions } from './positions.js';
import { type Precedence, schedule } from './schedule.js';

/** Yields the runs of blocks between barriers, and each barrier as a run of its own. */
function* stretchesOf(blocks: readonly MovableBlock[]): Generator<MovableBlock[]> {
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
class Precedences {
  readonly list: Precedence[] = [];

  add(first: BlockPosition | undefined, second: BlockPosition | undefined, isEnforced: boolean): void {
    if (first && second && first.index !== second.index)
      this.list.push({ first: first.index, second: second.index, isEnforced });
  }

  /** Each of the child's blocks stays behind the parent's rows that it stood behind. */
  keepOrder(
    parentRows: readonly BlockPosition[],
    childRows: readonly BlockPosition[],
    isEnforced: (rows: BlockPosition) => boolean,
  ): void {
    let passed = 0;
    for (const rows of childRows) {
      while (passed < parentRows.length && parentRows[passed]!.index < rows.index) passed++;
      if (isEnforced(rows)) this.add(parentRows[passed - 1], rows, true);
    }
  }
}

/** Turns foreign keys into an order of blocks. */
export class OrderPlanner {
  /** For each table on a cycle, that cycle's tables. */
  private readonly cycles = new Map<TableSchema, TableSchema[]>();
  private readonly declared = new Map<ForeignKey, MovableBlock>();

  constructor(
    private readonly blocks: readonly MovableBlock[],
    private readonly map: BlockMap,
  ) {
    for (const cycle of map.graph.cycles()) {
      for (const table of cycle) this.cycles.set(table, cycle);
    }
    for (const block of blocks) {
      for (const key of block.effects.flatMap(({ keys }) => keys ?? [])) this.declared.set(key, block);
    }
  }

  /** Returns the blocks in their new order, and whether the tables stood in that order already. */
  plan(): { blocks: MovableBlock[]; isOrdered: boolean } {
    let isOrdered = true;
    const blocks = [...stretchesOf(this.blocks)].flatMap((stretch) => {
      if (stretch.length < 2) return stretch;
      const positions = new BlockPositions(stretch, this.map.graph);
      const relations = [...positions.tables].flatMap((table) => {
        const model = this.map.schema.byTable.get(table);
        return model ? this.map.graph.relationsFrom(model) : [];
      });
      const precedences = new Precedences();
      for (const relation of relations) this.orderTables(relation, stretch, positions, precedences);
      const ordered = schedule(stretch, precedences.list);
      const moves = ordered.some((block, index) => block !== stretch[index]);
      isOrdered &&= !moves;

      const count = precedences.list.length;
      for (const relation of relations) {
        if (!this.map.loading.keySwitch) this.delayKey(relation, stretch, positions, precedences);
        else if (moves) clearChildFirst(relation, positions, precedences);
      }
      return precedences.list.length === count ? ordered : schedule(stretch, precedences.list);
    });
    return { blocks, isOrdered };
  }

  private isOnCycle({ child, parent }: Relation): boolean {
    const cycle = this.cycles.get(child);
    return cycle !== undefined && this.map.graph.holdersOf(parent).some((holder) => this.cycles.get(holder) === cycle);
  }

  private orderTables(
    relation: Relation,
    stretch: MovableBlock[],
    positions: BlockPositions,
    precedences: Precedences,
  ): void {
    const { key, child, parent } = relation;
    const declaration = positions.keys.get(key);
    const declaredAt = this.declared.get(key)?.start ?? Infinity;
    const isEnforced = (rows: BlockPosition) => !rows.effect.isUnchecked && declaredAt <= stretch[rows.index]!.start;
    const [childTable, parentTable] = [positions.creates.get(child.table), positions.creates.get(parent.table)];
    const [childRows, parentRows] = [positions.rowsOf(child), positions.parentRowsOf(relation)];

    if (!this.map.reverse || !this.map.loading.keySwitch) precedences.keepOrder(parentRows, childRows, isEnforced);
    if (this.map.reverse) {
      precedences.add(childTable, parentTable, false);
      precedences.add(childRows.at(-1), parentRows[0], false);
      return;
    }
    precedences.add(parentTable, childTable, false);
    precedences.add(parentTable, declaration, !declaration?.effect.isUnchecked);
    if (child === parent) return;
    const [firstRows] = childRows;
    precedences.add(parentRows.at(-1), firstRows, firstRows !== undefined && isEnforced(firstRows));
    // A key that is added to rows is checked at once.
    if (firstRows && declaration && firstRows.index < declaration.index) {
      precedences.add(parentRows.at(-1), declaration, !declaration.effect.isUnchecked);
    }
  }

  /** Where checks cannot be turned off, a key on a cycle is added after the rows, if it has a statement of its own. */
  private delayKey(
    relation: Relation,
    stretch: MovableBlock[],
    positions: BlockPositions,
    precedences: Precedences,
  ): void {
    const declaration = this.map.enforced.has(relation.key) ? positions.keys.get(relation.key) : undefined;
    if (!declaration || stretch[declaration.index]!.phase !== 'key' || !this.isOnCycle(relation)) return;
    const [childRows, parentRows] = [positions.rowsOf(relation.child), positions.parentRowsOf(relation)];
    precedences.add(childRows.at(-1), declaration, true);
    precedences.add(parentRows.at(-1), declaration, true);
  }
}

/** Drops or empties a child before its parent, so that the result also loads over an earlier copy of itself. */
function clearChildFirst({ child, parent }: Relation, { clears }: BlockPositions, precedences: Precedences): void {
  const parentClear = clears.get(parent.table);
  if (!parentClear?.effect.isUnchecked) precedences.add(clears.get(child.table), parentClear, false);
}

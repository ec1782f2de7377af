import type { Table } from '../../scan/tables.js';
import type { Relation, TableGraph } from '../../schema/graph.js';
import type { ForeignKey, TableSchema } from '../../schema/model.js';
import type { BlockEffect, MovableBlock } from './block.js';

export interface BlockPosition {
  index: number;
  effect: BlockEffect;
}

/** Where in a list of blocks each table is cleared, created and filled, and each key declared. */
export class BlockPositions {
  readonly clears = new Map<Table, BlockPosition>();
  readonly creates = new Map<Table, BlockPosition>();
  readonly keys = new Map<ForeignKey, BlockPosition>();
  private readonly loads = new Map<Table, BlockPosition[]>();

  constructor(
    blocks: readonly MovableBlock[],
    private readonly graph: TableGraph,
  ) {
    for (const [index, { effects }] of blocks.entries()) {
      for (const effect of effects) this.note({ index, effect });
    }
  }

  private note(place: BlockPosition): void {
    const { clears, creates, loads, keys = [] } = place.effect;
    if (clears && !this.clears.has(clears)) this.clears.set(clears, place);
    if (creates && !this.creates.has(creates)) this.creates.set(creates, place);
    if (loads && !this.loads.get(loads)?.push(place)) this.loads.set(loads, [place]);
    for (const key of keys) this.keys.set(key, place);
  }

  /** The tables that these blocks do anything to. */
  get tables(): Set<Table> {
    const declaring = [...this.keys.values()].flatMap(({ effect }) => effect.needs.flatMap(({ table }) => table ?? []));
    return new Set([...this.clears.keys(), ...this.creates.keys(), ...this.loads.keys(), ...declaring]);
  }

  rowsOf(table: TableSchema): readonly BlockPosition[] {
    return this.loads.get(table.table) ?? [];
  }

  /** The rows that a key may point at, in order. */
  parentRowsOf({ parent }: Relation): readonly BlockPosition[] {
    const holders = this.graph.holdersOf(parent);
    if (holders.length === 1) return this.rowsOf(parent);
    return holders.flatMap((holder) => this.rowsOf(holder)).sort((a, b) => a.index - b.index);
  }
}

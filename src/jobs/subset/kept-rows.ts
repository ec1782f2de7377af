import type { RowLink, RowSpace, RowTable } from './model.js';
import type { RowArray } from './row-array.js';
import type { RowSet } from './row-set.js';

/** The rows of one output, as a list in order of number. */
export class Subset {
  /** Where each table's rows start in `rows`, and at last where all end. */
  private readonly starts: number[] = [];
  readonly rows: RowArray;

  constructor(space: RowSpace, kept: RowSet) {
    this.rows = space.newArray();
    for (const table of space.tables) {
      this.starts.push(this.rows.length);
      kept.each(table, (row) => this.rows.push(row));
    }
    this.starts.push(this.rows.length);
  }

  startOf(table: RowTable): number {
    return this.starts[table.index]!;
  }

  countOf(table: RowTable): number {
    return this.starts[table.index + 1]! - this.startOf(table);
  }
}

/** The rows chosen so far. */
export class KeptRows {
  readonly set: RowSet;
  total = 0;
  private readonly counts: Int32Array;
  private readonly stack: RowArray;

  constructor(private readonly space: RowSpace) {
    this.set = space.newSet();
    this.counts = new Int32Array(space.tables.length);
    this.stack = space.newArray();
  }

  countOf(table: RowTable): number {
    return this.counts[table.index]!;
  }

  clear(): void {
    this.set.clear();
    this.counts.fill(0);
    this.total = 0;
  }

  /** Keeps a row without its parents. Returns true if it was not kept before. */
  add(table: RowTable, row: number): boolean {
    if (table.isLeftOut || !this.set.add(row)) return false;
    this.counts[table.index]!++;
    this.total++;
    return true;
  }

  addWithParents(table: RowTable, row: number): void {
    if (this.add(table, row)) this.addParents(table, row);
  }

  /** Keeps all that a row refers to, through any chain of keys. Rows that are kept already end a chain. */
  addParents(table: RowTable, row: number): void {
    const { stack, space } = this;
    this.visit(table, row);
    while (stack.length > 0) {
      const next = stack.pop();
      this.visit(space.tableOf(next), next);
    }
  }

  /** How many kept rows point at a row that is not kept, for each link that has any. */
  brokenLinks(isClosed: boolean): Map<RowLink, number> {
    const broken = new Map<RowLink, number>();
    for (const link of this.space.included.flatMap((table) => table.links)) {
      if (isClosed && link.missingCount === 0 && link.parents.every((parent) => !parent.isLeftOut)) continue;
      let count = 0;
      this.set.each(link.child, (row) => {
        const parent = link.parentOf(row);
        if (parent < 0 || (parent > 0 && !this.set.has(parent))) count++;
      });
      if (count > 0) broken.set(link, count);
    }
    return broken;
  }

  toSubset(): Subset {
    return new Subset(this.space, this.set);
  }

  private visit({ links }: RowTable, row: number): void {
    for (const link of links) {
      const parent = link.parentOf(row);
      if (parent <= 0 || this.set.has(parent)) continue;
      if (this.add(this.space.tableOf(parent), parent)) this.stack.push(parent);
    }
  }
}

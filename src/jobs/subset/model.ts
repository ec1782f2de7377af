// Every row of a dump has a number, from 1, and the rows of a table have theirs side by side.
// Once keys have become links between numbers, choosing rows needs no more of the dump.

import type { Pages } from '../../keys/pages.js';
import { tableMatcher } from '../../scan/selection.js';
import type { RowsPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import { lineageOf } from '../../schema/graph.js';
import type { Column, Sequence, TableSchema } from '../../schema/model.js';
import { DumpError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import { RowArray } from './row-array.js';
import { RowSet } from './row-set.js';

const MAX_ROWS = 2 ** 31 - 64;

/** These stand in place of a parent's number: `NO_PARENT` for a NULL key, and `MISSING` for a key that no row has. */
export const NO_PARENT = 0;
export const MISSING = -1;

export class RowTable {
  readonly end: number;
  readonly links: RowLink[] = [];
  /** The links that point here. */
  readonly referrers: RowLink[] = [];
  /** Neither the table's definition nor its rows are written. */
  isLeftOut = false;
  /** Why there is no telling which of the table's rows are needed, if that is so. */
  opaqueReason: string | undefined;
  /** The counters that the table's rows take values from as they load. `unknown` is any sequence that a row names. */
  readonly counters = new Set<Sequence | 'unknown'>();

  constructor(
    readonly schema: TableSchema,
    readonly index: number,
    readonly first: number,
    readonly size: number,
  ) {
    this.end = first + size;
  }

  get name(): string {
    return this.schema.name;
  }

  readonly parents = (): RowTable[] => this.links.flatMap((link) => link.parents);
}

/** One foreign key of one table: for each row, the number of its parent. */
export class RowLink {
  missingCount = 0;

  constructor(
    readonly child: RowTable,
    readonly columns: readonly Column[],
    /** The tables that hold the parents: one, or the partitions of one, or none if the dump has no such rows. */
    readonly parents: readonly RowTable[],
    readonly parentName: string,
    private readonly targets: RowArray,
  ) {
    child.links.push(this);
    for (const parent of parents) parent.referrers.push(this);
  }

  get name(): string {
    return `${this.child.name} (${this.columns.map((column) => column.name).join(', ')})`;
  }

  /** Whether the link's parents can be in the output. */
  get isFollowed(): boolean {
    return this.parents.some((parent) => !parent.isLeftOut);
  }

  parentOf(row: number): number {
    return this.targets.get(row - this.child.first);
  }

  point(row: number, parent: number): void {
    if (parent === MISSING) this.missingCount++;
    this.targets.set(row - this.child.first, parent);
  }
}

/** All tables of a dump, and the room to work on their rows. */
export class RowSpace {
  readonly tables: RowTable[] = [];
  readonly end: number;
  private readonly byTable = new Map<Table, RowTable>();
  private recent: RowTable | undefined;

  constructor(
    schemas: readonly TableSchema[],
    sizes: ReadonlyMap<Table, number>,
    private readonly pages: Pages,
  ) {
    let first = 1;
    for (const schema of schemas) {
      const table = new RowTable(schema, this.tables.length, first, sizes.get(schema.table) ?? 0);
      this.tables.push(table);
      this.byTable.set(schema.table, table);
      first = table.end;
    }
    this.end = first;
    if (first > MAX_ROWS) throw new DumpError(`the dump has more than the limit of ${formatCount(MAX_ROWS)} rows`);
  }

  /** The tables that are written. */
  get included(): RowTable[] {
    return this.tables.filter((table) => !table.isLeftOut);
  }

  find(table: Table | undefined): RowTable | undefined {
    return table && this.byTable.get(table);
  }

  /** The tables that some names or globs stand for. A partitioned table brings its partitions. */
  matching(patterns: readonly string[] | undefined): RowTable[] {
    const matches = tableMatcher(patterns);
    return this.tables.filter(({ schema }) => lineageOf(schema).some(({ table }) => matches(table)));
  }

  tableOf(row: number): RowTable {
    const { tables, recent } = this;
    if (recent && row >= recent.first && row < recent.end) return recent;
    let low = 0;
    for (let high = tables.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (row < tables[middle]!.end) high = middle;
      else low = middle + 1;
    }
    this.recent = tables[low]!;
    return this.recent;
  }

  newSet(): RowSet {
    return new RowSet(this.end);
  }

  newArray(): RowArray {
    return new RowArray(this.pages);
  }
}

/** Numbers the rows of one pass. */
export class RowNumberer {
  private readonly next: number[];

  constructor(private readonly space: RowSpace) {
    this.next = space.tables.map((table) => table.first);
  }

  /** The number of a piece's first row. */
  take(table: RowTable, piece: RowsPiece): number {
    const first = this.next[table.index]!;
    this.next[table.index] = first + piece.rowCount;
    if (first + piece.rowCount > table.end) throw changedError();
    return first;
  }

  finish(): void {
    if (this.space.tables.some((table) => this.next[table.index] !== table.end)) throw changedError();
  }
}

function changedError(): DumpError {
  return new DumpError('the dump changed while it was being read', { hint: 'Wait until it is written in full.' });
}

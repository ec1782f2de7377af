import type { Key, KeyRule } from '../../keys/key.js';
import type { KeyList } from '../../keys/log.js';
import type { KeyStore } from '../../keys/store.js';
import type { Column } from '../../schema/model.js';
import { MISSING, NO_PARENT, RowLink, type RowSpace, type RowTable } from './model.js';
import { RowFinder } from './row-finder.js';

/** Rows that bring a key into being, and the columns that it is in. */
export interface KeySource {
  table: RowTable;
  columns: readonly Column[];
  /** The rows are not the parents themselves, but make a trigger insert them. */
  isIndirect: boolean;
}

/** The rows that foreign keys can point at, by the values of some columns. */
export class KeyIndex {
  /** Tables that may stand behind keys that cannot be read from the dump, each with the reason. */
  readonly hidden = new Map<RowTable, string>();
  /** A key may be in the database without being in the dump. */
  isPartial = false;
  hasDuplicates = false;
  private readonly rows: RowFinder;
  private readonly pending = new Map<RowLink, KeyList>();
  private readonly versions = new Map<RowTable, RowLink>();

  constructor(
    readonly name: string,
    readonly sources: readonly KeySource[],
    readonly rules: readonly KeyRule[],
    private readonly isUnique: boolean,
    private readonly store: KeyStore,
    private readonly space: RowSpace,
  ) {
    this.rows = new RowFinder(store.map());
  }

  add(key: Key, row: number, source: KeySource): void {
    const earlier = this.rows.add(key, row);
    if (earlier === undefined) return;
    if (!this.isUnique) this.hasDuplicates = true;
    else if (!source.isIndirect) this.joinVersions(earlier, row, source);
  }

  hide(table: RowTable, reason: string): void {
    this.isPartial = true;
    if (!this.hidden.has(table)) this.hidden.set(table, reason);
  }

  /** Points a row at its parent, now or in `finish`. */
  refer(link: RowLink, row: number, key: Key): void {
    const parent = this.rows.find(key);
    if (parent !== undefined) {
      link.point(row, parent);
      return;
    }
    let waiting = this.pending.get(link);
    if (!waiting) {
      waiting = this.store.list();
      this.pending.set(link, waiting);
    }
    waiting.push(row);
    waiting.push(key);
  }

  /** Call this once all rows are read. */
  finish(): void {
    let lacksKeys = false;
    for (const [link, waiting] of this.pending) {
      const next = waiting.reader();
      for (let row = next(); row !== undefined; row = next()) {
        const parent = this.rows.find(next()!);
        lacksKeys ||= parent === undefined;
        link.point(row as number, parent ?? (this.isPartial ? NO_PARENT : MISSING));
      }
    }
    for (const [table, reason] of lacksKeys ? this.hidden : []) table.opaqueReason ??= reason;
  }

  /** Rows with one unique key are an INSERT and its upserts. They are linked in a ring, to be kept together. */
  private joinVersions(earlier: number, row: number, { table, columns }: KeySource): void {
    if (this.space.tableOf(earlier) !== table) return;
    let ring = this.versions.get(table);
    if (!ring) {
      ring = new RowLink(table, columns, [table], table.name, this.space.newArray());
      this.versions.set(table, ring);
    }
    ring.point(row, ring.parentOf(earlier) || earlier);
    ring.point(earlier, row);
  }
}

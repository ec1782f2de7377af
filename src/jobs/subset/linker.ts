import type { Dialect } from '../../dialects/dialect.js';
import { KeyReader, keyRules } from '../../keys/key.js';
import type { KeyStore } from '../../keys/store.js';
import type { RowBatch } from '../../rows/batch.js';
import { Kind } from '../../rows/value.js';
import type { TableGraph } from '../../schema/graph.js';
import type { Column, TableSchema } from '../../schema/model.js';
import { formatCount } from '../../support/format.js';
import type { Warnings } from '../../support/warnings.js';
import { KeyIndex, type KeySource } from './key-index.js';
import { RowLink, type RowSpace, type RowTable } from './model.js';
import type { ColumnWatcher } from './row-pass.js';
import type { ServerInsert, ServerWrites } from './server-writes.js';

/** A reference from some columns of a table to those of another. */
export interface KeyReference {
  child: TableSchema;
  columns: readonly Column[];
  parent: TableSchema;
  parentColumns: readonly Column[];
}

/** Returns false if only a server can work out one of the key's values. */
export function isKeyReadable(reader: KeyReader, batch: RowBatch, row: number): boolean {
  return batch.isRead(row) || reader.placesIn(batch).every((place) => batch.kind(row, place) <= Kind.Binary);
}

/** The columns of a trigger's table that become these columns of its target. */
function copiedFrom({ copies }: ServerInsert, columns: readonly Column[]): Column[] | undefined {
  const originals = columns.flatMap((column) => copies.get(column) ?? []);
  return originals.length === columns.length ? originals : undefined;
}

/** Turns foreign keys into links, through watchers for a pass over the rows. */
export class Linker {
  private readonly keyWatchers: ColumnWatcher[] = [];
  private readonly referenceWatchers: ColumnWatcher[] = [];
  private readonly indexes = new Map<string, KeyIndex>();

  constructor(
    private readonly dialect: Dialect,
    private readonly space: RowSpace,
    private readonly graph: TableGraph,
    private readonly writes: ServerWrites,
    private readonly store: KeyStore,
  ) {}

  /** Keys come first, so that most self-references find their parent at once. */
  get watchers(): ColumnWatcher[] {
    return [...this.keyWatchers, ...this.referenceWatchers];
  }

  follow(reference: KeyReference): void {
    const { child, columns } = reference;
    const line = columns.map((column) => this.writes.updated.get(column)).find(Boolean);
    if (line)
      this.markOpaque(this.indexOf(reference), `the UPDATE at line ${formatCount(line)} sets a key that refers to it`);
    this.link(this.filled(child), columns, reference);
    for (const insert of this.writes.inserts.filter(({ target }) => target === child)) {
      const originals = copiedFrom(insert, columns);
      if (originals) this.link(this.filled(insert.sources[0]!), originals, reference);
      else this.markOpaque(this.indexOf(reference), `${insert.cause} adds rows that may refer to it`);
    }
  }

  finish(warnings: Warnings): void {
    for (const index of this.indexes.values()) {
      index.finish();
      if (index.hasDuplicates)
        warnings.add(
          `${index.name} is referred to but is not unique; only its first row with each value counts as the parent`,
          'namesakes',
        );
    }
  }

  private filled({ table }: TableSchema): RowTable | undefined {
    const found = this.space.find(table);
    return found?.size ? found : undefined;
  }

  private markOpaque({ sources }: KeyIndex, reason: string): void {
    for (const { table } of sources) table.opaqueReason ??= reason;
  }

  private link(table: RowTable | undefined, columns: readonly Column[], reference: KeyReference): void {
    if (!table) return;
    const index = this.indexOf(reference);
    const parents = [...new Set(index.sources.map((source) => source.table))];
    const link = new RowLink(table, columns, parents, reference.parent.name, this.space.newArray());
    const reader = new KeyReader(columns, index.rules);
    const see = (batch: RowBatch, first: number): void => {
      const hasProblems = batch.problems.length > 0;
      for (let row = 0; row < batch.rowCount; row++) {
        if (hasProblems && !isKeyReadable(reader, batch, row)) {
          this.markOpaque(index, `the row at line ${formatCount(batch.lineOf(row))} refers to it by an expression`);
          continue;
        }
        const key = reader.read(batch, row);
        if (key !== undefined) index.refer(link, first + row, key);
      }
    };
    this.referenceWatchers.push({ table, columns, see });
  }

  private indexOf({ parent, parentColumns }: KeyReference): KeyIndex {
    const id = JSON.stringify([parent.table.id, ...parentColumns.map((column) => column.stored)]);
    let index = this.indexes.get(id);
    if (!index) {
      index = this.newIndex(parent, parentColumns);
      this.indexes.set(id, index);
      for (const source of index.sources) this.watchKeys(index, source);
    }
    return index;
  }

  private newIndex(parent: TableSchema, columns: readonly Column[]): KeyIndex {
    const holders = this.graph.holdersOf(parent);
    const sources: KeySource[] = [];
    for (const table of holders.flatMap((holder) => this.filled(holder) ?? [])) {
      const own = columns.map((column) => table.schema.column(column.stored) ?? column);
      sources.push({ table, columns: own, isIndirect: false });
    }
    const inserts = this.writes.inserts.filter(({ target }) => holders.includes(target));
    for (const insert of inserts) {
      const originals = copiedFrom(insert, columns);
      const table = originals && this.filled(insert.sources[0]!);
      if (table) sources.push({ table, columns: originals, isIndirect: true });
    }

    const name = `${parent.name} (${columns.map((column) => column.name).join(', ')})`;
    const rules = keyRules(this.dialect, parent, columns, 'possibly');
    const isUnique = parent.uniqueKeys.some((key) => key.every((column) => columns.includes(column)));
    const index = new KeyIndex(name, sources, rules, isUnique, this.store, this.space);
    for (const insert of inserts.filter((each) => !copiedFrom(each, columns))) {
      index.isPartial = true;
      for (const table of insert.sources.flatMap((source) => this.filled(source) ?? []))
        index.hide(table, `${insert.cause} turns its rows into rows of ${parent.name}, which others refer to`);
    }
    const line = columns.map((column) => this.writes.updated.get(column)).find(Boolean);
    for (const { table } of line ? sources : []) index.hide(table, `the UPDATE at line ${line} changes its keys`);
    return index;
  }

  private watchKeys(index: KeyIndex, source: KeySource): void {
    const { table, columns } = source;
    const reader = new KeyReader(columns, index.rules);
    // A NULL where none may be is for a trigger to fill in.
    const mayBeNull = columns.some((column) => column.nullable);
    const see = (batch: RowBatch, first: number): void => {
      const hasProblems = batch.problems.length > 0;
      for (let row = 0; row < batch.rowCount; row++) {
        const isReadable = !hasProblems || isKeyReadable(reader, batch, row);
        const key = isReadable ? reader.read(batch, row) : undefined;
        if (key !== undefined) index.add(key, first + row, source);
        else if (!(isReadable && mayBeNull) && !index.hidden.has(table))
          index.hide(table, `only a server can work out the key of its row at line ${formatCount(batch.lineOf(row))}`);
      }
    };
    this.keyWatchers.push({ table, columns, see });
  }
}

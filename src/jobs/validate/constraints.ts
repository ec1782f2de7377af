import type { Dialect } from '../../dialects/dialect.js';
import { KeyReader, type KeyRule, keyRules } from '../../keys/key.js';
import type { KeyList } from '../../keys/log.js';
import type { KeySet } from '../../keys/map.js';
import type { KeyStore } from '../../keys/store.js';
import { lineageOf, type Relation, type TableGraph } from '../../schema/graph.js';
import { type Column, columnsOf, type Index, type TableSchema } from '../../schema/model.js';

/** The keys that a table's rows have in some columns. */
export interface CollectedKeys {
  reader: KeyReader;
  keys: KeySet;
  /** The unique index on these columns, if there is one. */
  index?: Index;
  isReferenced: boolean;
  /** Some row's key could not be read. */
  hasGaps: boolean;
  /** A key came again in a statement that allows it. */
  hasRepeats?: boolean;
}

/** A foreign key, and the keys that it asks for before its parent's rows have all come. */
export interface CheckedReference {
  relation: Relation;
  reader: KeyReader;
  parent: CollectedKeys;
  pending: KeySet;
  pendingList: KeyList;
}

const ruleText = ({ form, letterCase, accents, trailingSpaces, isWide }: KeyRule): string =>
  [form, !!letterCase, !!accents, !!trailingSpaces, isWide && (letterCase || accents) ? 'wide' : ''].join();

/** Which keys to collect from each table, and which to look up. A key that is both unique and referred to is kept once. */
export class KeyConstraints {
  readonly references = new Map<TableSchema, CheckedReference[]>();
  private readonly collected = new Map<TableSchema, Map<string, CollectedKeys>>();
  private readonly columns = new Set<Column>();

  constructor(
    private readonly dialect: Dialect,
    private readonly graph: TableGraph,
    private readonly store: KeyStore,
  ) {}

  addUniqueKeys(table: TableSchema): void {
    const indexes = table.indexes.filter(({ role, where }) => role !== 'index' && !where);
    for (const index of indexes.sort((a, b) => Number(b.role === 'primary') - Number(a.role === 'primary'))) {
      const columns = columnsOf(index);
      if (!columns) continue;
      const collated = columns.map((column, at) => ({
        ...column,
        collation: index.parts[at]!.collation ?? column.collation,
      }));
      this.collect(table, columns, keyRules(this.dialect, table, collated, 'surely')).index ??= index;
    }
  }

  addReference(relation: Relation): void {
    const { child, parent, columns, parentColumns } = relation;
    const rules = keyRules(this.dialect, parent, parentColumns, 'possibly');
    const collected = this.collect(parent, parentColumns, rules);
    collected.isReferenced = true;
    this.want(child, columns);
    const reference = {
      relation,
      reader: new KeyReader(columns, rules),
      parent: collected,
      pending: this.store.set(),
      pendingList: this.store.list(),
    };
    this.references.set(child, [...(this.references.get(child) ?? []), reference]);
  }

  /** Returns the keys of the table itself, and of the tables that it is a partition of. */
  collectedFrom(table: TableSchema): CollectedKeys[] {
    return lineageOf(table).flatMap((owner) => [...(this.collected.get(owner)?.values() ?? [])]);
  }

  readonly wants = (column: Column): boolean => this.columns.has(column);

  private collect(table: TableSchema, columns: Column[], rules: KeyRule[]): CollectedKeys {
    const known = this.collected.get(table) ?? new Map<string, CollectedKeys>();
    const name = JSON.stringify([columns.map(({ stored }) => stored), rules.map(ruleText)]);
    const collected = known.get(name) ?? {
      reader: new KeyReader(columns, rules),
      keys: this.store.set(),
      isReferenced: false,
      hasGaps: false,
    };
    this.collected.set(table, known.set(name, collected));
    this.want(table, columns);
    return collected;
  }

  private want(table: TableSchema, columns: readonly Column[]): void {
    for (const holder of this.graph.holdersOf(table)) {
      for (const column of columns) this.columns.add(holder.column(column.stored) ?? column);
    }
  }
}

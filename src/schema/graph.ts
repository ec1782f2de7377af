import { append } from '../support/append.js';
import { type Edges, reachable, stableComponents } from '../support/digraph.js';
import type { Column, ForeignKey, Schema, TableSchema } from './model.js';

/** A foreign key whose parent the dump defines. */
export interface Relation {
  key: ForeignKey;
  /** The table that declares the key, or a partition of it. */
  child: TableSchema;
  /** The table that the key names. If it is partitioned, its rows are in `TableGraph.holdersOf(parent)`. */
  parent: TableSchema;
  /** The child's own columns, also where it is a partition. */
  columns: Column[];
  parentColumns: Column[];
}

/** Returns a table, then the tables that it is a partition of, innermost first. */
export function lineageOf(table: TableSchema): TableSchema[] {
  return [...reachable([table], ({ partitionOf }) => (partitionOf ? [partitionOf] : []))];
}

/**
 * The tables of a schema and the foreign keys between them.
 *
 * A partition keeps the keys of its partitioned table, and a reference to that table may land in any partition.
 * Plain inheritance passes on neither, as in PostgreSQL, so it makes no edge.
 */
export class TableGraph {
  /** The tables in the dump's order, as is every list here unless it says otherwise. */
  readonly tables: readonly TableSchema[];
  readonly relations: Relation[] = [];
  /** Keys whose parent table or columns the dump does not define. */
  readonly dangling: { child: TableSchema; key: ForeignKey }[] = [];
  private readonly partitions = new Map<TableSchema, TableSchema[]>();
  private readonly byChild = new Map<TableSchema, Relation[]>();
  private readonly byHolder = new Map<TableSchema, Relation[]>();

  constructor(schema: Schema) {
    this.tables = schema.tables;
    for (const table of this.tables) {
      if (table.partitionOf) append(this.partitions, table.partitionOf, table);
    }
    for (const child of this.tables) {
      for (const key of lineageOf(child).flatMap((owner) => owner.foreignKeys)) this.link(child, key);
    }
  }

  private link(child: TableSchema, key: ForeignKey): void {
    const { parent, parentColumns } = key;
    const isOwn = child.foreignKeys.includes(key);
    if (!parent || !parentColumns) {
      if (isOwn) this.dangling.push({ child, key });
      return;
    }
    const columns = isOwn ? key.columns : key.columns.map((column) => child.column(column.stored) ?? column);
    const relation = { key, child, parent, columns, parentColumns };
    this.relations.push(relation);
    append(this.byChild, child, relation);
    for (const holder of this.holdersOf(parent)) append(this.byHolder, holder, relation);
  }

  /** Returns the tables that may hold a table's rows: itself, then its partitions at any depth. */
  holdersOf(table: TableSchema): TableSchema[] {
    return [...reachable([table], (each) => this.partitions.get(each) ?? [])];
  }

  /** Returns the keys that this table's rows must satisfy. */
  relationsFrom(child: TableSchema): readonly Relation[] {
    return this.byChild.get(child) ?? [];
  }

  /** Returns the keys that may point at this table's rows. */
  relationsTo(parent: TableSchema): readonly Relation[] {
    return this.byHolder.get(parent) ?? [];
  }

  /** Returns the tables whose rows this table's rows may point at: itself too, if it refers to itself. */
  readonly parentsOf: Edges<TableSchema> = (child) => [
    ...new Set(this.relationsFrom(child).flatMap(({ parent }) => this.holdersOf(parent))),
  ];

  readonly childrenOf: Edges<TableSchema> = (parent) => [
    ...new Set(this.relationsTo(parent).map(({ child }) => child)),
  ];

  /** Returns groups of tables that all reach each other, parents first. A table outside any cycle is a group of one. */
  components(): TableSchema[][] {
    return stableComponents(this.tables, this.parentsOf);
  }

  /** Returns the tables with parents first. Tables that are in such an order already stay in it. */
  order(): TableSchema[] {
    return this.components().flat();
  }

  /** Returns the components that hold a cycle. A component of a single table is a self-reference. */
  cycles(): TableSchema[][] {
    return this.components().filter((group) => group.length > 1 || this.parentsOf(group[0]!).includes(group[0]!));
  }

  /** Returns these tables and those within `maxDepth` keys of them, nearest first. */
  reach(starts: Iterable<TableSchema>, direction: 'parents' | 'children', maxDepth = Infinity): Set<TableSchema> {
    return reachable(starts, direction === 'parents' ? this.parentsOf : this.childrenOf, maxDepth);
  }
}

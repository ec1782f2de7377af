import type { Table } from '../scan/tables.js';
import type { Identifier, QualifiedName } from '../sql/names.js';
import { lastPart } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import type { ColumnType } from '../sql/types.js';
import { valueNamesIn } from '../syntax/inspect.js';
import type { RowChange } from '../syntax/row-changes.js';
import type { Expression, PartitionBy, Query, ReferentialAction, TreeNode, Unparsed } from '../syntax/tree/index.js';

/** A part of a definition, as the dump writes it and as a tree. */
export interface Written<Tree> {
  sql: string;
  tree: Tree;
  session: Session;
}

/** A default, a check or an index's expression. */
export type WrittenExpression = Written<Expression>;

export interface Sequence {
  name: string;
  line: number;
  start: bigint;
  increment: bigint;
  /** Where the dump sets it to go on from. */
  next?: bigint;
}

export interface Column {
  /** As written, without quotes. */
  name: string;
  /** As the server stores it. */
  stored: string;
  /** What rows before a rename call it. */
  formerNames?: string[];
  type: ColumnType;
  nullable: boolean;
  /** The name of its NOT NULL constraint, where the dump gives one. */
  notNullName?: string;
  default?: WrittenExpression;
  /** What an UPDATE sets it to. */
  onUpdate?: WrittenExpression;
  /** The counter of an identity, serial or auto-increment column. */
  identity?: Sequence;
  generated?: { expression: WrittenExpression; stored: boolean };
  charset?: string;
  collation?: string;
  comment?: string;
  /** How the identity is declared. */
  identityClause?: 'ALWAYS' | 'BY DEFAULT' | 'AUTOINCREMENT';
  /** Left out of `SELECT *` and of an INSERT without a column list. */
  invisible?: boolean;
  line: number;
  /** The offsets of the statements that add it and, if any, drop it. */
  since: number;
  until?: number;
}

export interface IndexPart {
  column?: Column;
  expression?: WrittenExpression;
  descending: boolean;
  /** Only so many characters are indexed. */
  prefix?: number;
  collation?: string;
}

export interface Index {
  name?: string;
  /** `primary` and `unique` are constraints. */
  role: 'primary' | 'unique' | 'unique index' | 'index';
  parts: IndexPart[];
  where?: WrittenExpression;
  /** In lower case, for all but a B-tree: `fulltext`, `spatial`, `gin`, `hash`. */
  method?: string;
  line: number;
}

export interface ForeignKey {
  name?: string;
  columns: Column[];
  parentName: QualifiedName;
  /** Empty where the primary key is meant. */
  parentColumnNames: readonly Identifier[];
  session: Session;
  /** Set by `SchemaReader.finish`, if the dump defines the parent and these columns of it. */
  parent?: TableSchema;
  parentColumns?: Column[];
  onDelete?: ReferentialAction;
  onUpdate?: ReferentialAction;
  deferred?: boolean;
  /** Declared NOT VALID, NOCHECK or DISABLE: existing rows need not keep it. */
  unchecked?: boolean;
  line: number;
}

export interface Check {
  name?: string;
  expression: WrittenExpression;
  unchecked?: boolean;
  line: number;
}

/** What the model has no place for, as written. */
export interface Opaque {
  /** The statement's type, or `CLAUSE` for a part of one. */
  type: string;
  sql: string;
  line: number;
  /** Where its piece starts in the dump, if it is a whole statement. */
  offset?: number;
  table?: Table;
  name?: string;
  session: Session;
}

/** A statement that changes rows in a way that only a server can work out. */
export interface Unapplied extends Opaque {
  change: RowChange;
}

export interface View {
  table: Table;
  columns?: readonly Identifier[];
  query: Written<Query | Unparsed>;
  materialized: boolean;
  /** The whole statement. */
  sql: string;
  line: number;
}

export class TableSchema {
  /** With those that were dropped, which earlier rows still have values for. */
  allColumns: Column[] = [];
  /** The primary key and unique constraints too. */
  indexes: Index[] = [];
  foreignKeys: ForeignKey[] = [];
  checks: Check[] = [];
  comment?: string;
  collation?: string;
  /** All of its CREATE after the list of columns, as written. */
  options?: string;
  /** The values of options such as ENGINE, by their names in upper case. */
  optionValues = new Map<string, string>();
  partitionOf?: TableSchema;
  /** The `FOR VALUES …` of a partition, and the `PARTITION BY …` of its parent. */
  partitionBound?: string;
  partitionBy?: Written<PartitionBy>;
  inherits: TableSchema[] = [];
  /** A table without a CREATE has the columns that its rows name, or `column_1` and so on. */
  isDeclared = false;
  hasRows = false;
  /** Changes whenever the columns do. */
  version = 0;

  constructor(
    readonly table: Table,
    public line: number,
  ) {}

  get name(): string {
    return this.table.name;
  }

  get columns(): Column[] {
    return this.allColumns.filter((column) => column.until === undefined);
  }

  get primaryKey(): Column[] | undefined {
    return columnsOf(this.indexes.find((index) => index.role === 'primary'));
  }

  /** Each set of whole columns that no two rows share, the primary key first. */
  get uniqueKeys(): Column[][] {
    const unique = this.indexes.filter((index) => index.role !== 'index' && !index.where);
    unique.sort((a, b) => Number(b.role === 'primary') - Number(a.role === 'primary'));
    return unique.map(columnsOf).filter((columns) => columns !== undefined);
  }

  /** By its exact name if there is one, or else in any case. */
  column(name: string, among = this.columns): Column | undefined {
    const folded = name.toLowerCase();
    return (
      among.find((column) => column.stored === name) ??
      among.find((column) => column.stored.toLowerCase() === folded) ??
      among.find((column) => column.formerNames?.some((former) => former.toLowerCase() === folded))
    );
  }
}

/** An index's columns, unless it has an expression. */
export function columnsOf(index: Index | undefined): Column[] | undefined {
  const columns = index?.parts.flatMap((part) => part.column ?? []);
  return columns?.length && columns.length === index?.parts.length ? columns : undefined;
}

/** A domain, an alias type or an enum. */
export interface UserType {
  type: ColumnType;
  nullable: boolean;
  default?: WrittenExpression;
  /** Their `VALUE` stands for the column. */
  checks: Check[];
}

export class Schema {
  readonly byTable = new Map<Table, TableSchema>();
  readonly views = new Map<Table, View>();
  readonly sequences = new Map<Table, Sequence>();
  /** By their last name, in lower case. */
  readonly types = new Map<string, UserType>();
  /** Routines, triggers, grants and all else that is not modelled. */
  opaque: Opaque[] = [];
  /** Statements that change rows in ways that only a server can work out. Rows are read as if these were not there. */
  readonly unapplied: Unapplied[] = [];
  /** Of the pieces of all of them, where `unapplied` holds only the first thousand. */
  readonly unappliedOffsets: number[] = [];
  /** Where the definition on each line starts. */
  readonly offsetsByLine = new Map<number, number>();

  get unappliedCount(): number {
    return this.unappliedOffsets.length;
  }

  /** In the order of their first definition or row. */
  get tables(): TableSchema[] {
    return [...this.byTable.values()].filter(({ table }) => table.isTable);
  }

  /** A table's schema, empty if nothing has defined it yet. */
  of(table: Table, line = 0): TableSchema {
    let schema = this.byTable.get(table);
    if (!schema) {
      schema = new TableSchema(table, line);
      this.byTable.set(table, schema);
    }
    return schema;
  }
}

/** The columns of a table that a tree may name. */
export function columnsIn(tree: TreeNode, table: TableSchema): Column[] {
  return [...new Set(valueNamesIn(tree).flatMap((name) => table.column(lastPart(name).text) ?? []))];
}

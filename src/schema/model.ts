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
  /** The next value, if the dump sets one. */
  next?: bigint;
}

export interface Column {
  /** The name as written, without quotes. */
  name: string;
  /** The name as the server stores it. */
  stored: string;
  /** The column's names before any rename, which earlier rows still use. */
  formerNames?: string[];
  type: ColumnType;
  nullable: boolean;
  /** The name of the column's NOT NULL constraint, where the dump gives one. */
  notNullName?: string;
  default?: WrittenExpression;
  /** The value that an UPDATE sets the column to. */
  onUpdate?: WrittenExpression;
  /** The counter of an identity, serial or auto-increment column. */
  identity?: Sequence;
  generated?: { expression: WrittenExpression; stored: boolean };
  charset?: string;
  collation?: string;
  comment?: string;
  /** How the identity is declared. */
  identityClause?: 'ALWAYS' | 'BY DEFAULT' | 'AUTOINCREMENT';
  /** The column is left out of `SELECT *` and of an INSERT without a column list. */
  invisible?: boolean;
  line: number;
  /** The offset of the statement that adds the column. */
  since: number;
  /** The offset of the statement that drops the column, if one does. */
  until?: number;
}

export interface IndexPart {
  column?: Column;
  expression?: WrittenExpression;
  descending: boolean;
  /** The number of leading characters that are indexed, if not all are. */
  prefix?: number;
  collation?: string;
}

export interface Index {
  name?: string;
  /** `primary` and `unique` are constraints. */
  role: 'primary' | 'unique' | 'unique index' | 'index';
  parts: IndexPart[];
  where?: WrittenExpression;
  /** The index method in lower case, unless it is a B-tree: `fulltext`, `spatial`, `gin`, `hash`. */
  method?: string;
  line: number;
}

export interface ForeignKey {
  name?: string;
  columns: Column[];
  parentName: QualifiedName;
  /** The referenced columns. The list is empty where the primary key is meant. */
  parentColumnNames: readonly Identifier[];
  session: Session;
  /** The parent table. `SchemaReader.finish` sets it and `parentColumns`, if the dump defines both. */
  parent?: TableSchema;
  parentColumns?: Column[];
  onDelete?: ReferentialAction;
  onUpdate?: ReferentialAction;
  deferred?: boolean;
  /** The key is declared NOT VALID, NOCHECK or DISABLE, so existing rows may violate it. */
  unchecked?: boolean;
  line: number;
}

export interface Check {
  name?: string;
  expression: WrittenExpression;
  unchecked?: boolean;
  line: number;
}

/** A statement or clause that the model has no place for, as written. */
export interface Opaque {
  /** The statement's type, or `CLAUSE` for a part of one. */
  type: string;
  sql: string;
  line: number;
  /** The offset of the statement's piece in the dump. A clause has none. */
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
  /** All columns, including dropped ones, which earlier rows still have values for. */
  allColumns: Column[] = [];
  /** The indexes, including the primary key and the unique constraints. */
  indexes: Index[] = [];
  foreignKeys: ForeignKey[] = [];
  checks: Check[] = [];
  comment?: string;
  collation?: string;
  /** The text of the CREATE TABLE after the list of columns, as written. */
  options?: string;
  /** The values of options such as ENGINE, by their names in upper case. */
  optionValues = new Map<string, string>();
  partitionOf?: TableSchema;
  /** The `FOR VALUES …` clause of a partition. */
  partitionBound?: string;
  /** The `PARTITION BY …` clause of a partitioned table. */
  partitionBy?: Written<PartitionBy>;
  inherits: TableSchema[] = [];
  /**
   * The dump has the table's CREATE. Without one, the table has the columns that its rows name, or `column_1` and so
   * on.
   */
  isDeclared = false;
  hasRows = false;
  /** A number that changes whenever the columns do. */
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

  /** Finds a column by its exact name if there is one, or else in any case. */
  column(name: string, among = this.columns): Column | undefined {
    const folded = name.toLowerCase();
    return (
      among.find((column) => column.stored === name) ??
      among.find((column) => column.stored.toLowerCase() === folded) ??
      among.find((column) => column.formerNames?.some((former) => former.toLowerCase() === folded))
    );
  }
}

/** Returns an index's columns, unless it has an expression. */
export function columnsOf(index: Index | undefined): Column[] | undefined {
  const columns = index?.parts.flatMap((part) => part.column ?? []);
  return columns?.length && columns.length === index?.parts.length ? columns : undefined;
}

/** A domain, an alias type or an enum. */
export interface UserType {
  type: ColumnType;
  nullable: boolean;
  default?: WrittenExpression;
  /** The type's checks, in which `VALUE` stands for the column. */
  checks: Check[];
}

export class Schema {
  readonly byTable = new Map<Table, TableSchema>();
  readonly views = new Map<Table, View>();
  readonly sequences = new Map<Table, Sequence>();
  /** The user-defined types by the last part of their name, in lower case. */
  readonly types = new Map<string, UserType>();
  /** Routines, triggers, grants and all else that is not modelled. */
  opaque: Opaque[] = [];
  /** Statements that change rows in ways that only a server can work out. Rows are read as if these were not there. */
  readonly unapplied: Unapplied[] = [];
  /** The offsets of the pieces of all unapplied statements. `unapplied` itself holds only the first thousand. */
  readonly unappliedOffsets: number[] = [];
  /** The offset of each definition, by its line. */
  readonly offsetsByLine = new Map<number, number>();

  get unappliedCount(): number {
    return this.unappliedOffsets.length;
  }

  /** The tables, in the order of their first definition or row. */
  get tables(): TableSchema[] {
    return [...this.byTable.values()].filter(({ table }) => table.isTable);
  }

  /** Returns a table's schema, which is empty if nothing has defined the table yet. */
  of(table: Table, line = 0): TableSchema {
    let schema = this.byTable.get(table);
    if (!schema) {
      schema = new TableSchema(table, line);
      this.byTable.set(table, schema);
    }
    return schema;
  }
}

/** Returns the columns of a table that a tree may name. */
export function columnsIn(tree: TreeNode, table: TableSchema): Column[] {
  return [...new Set(valueNamesIn(tree).flatMap((name) => table.column(lastPart(name).text) ?? []))];
}

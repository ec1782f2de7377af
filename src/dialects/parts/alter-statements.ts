import type { Identifier, QualifiedName } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import type { ColumnType } from '../../sql/types.js';
import { addNode, alterTableNode, defaultNode, typeNode, verbatim } from '../../syntax/build.js';
import type { SqlPrinter } from '../../syntax/printer/statements.js';
import type {
  AlterAction,
  AlterTable,
  CheckClause,
  ColumnDefinition,
  DropPart,
  Expression,
  Generated,
  IndexElement,
  Reference,
  StatementTree,
} from '../../syntax/tree/index.js';

/** A column as a patch is to leave it. Its expressions are SQL as the dump writes it, and its names are as the server stores them. */
export interface ColumnState {
  name: Identifier;
  type: ColumnType;
  charset?: string;
  collation?: string;
  nullable: boolean;
  notNullName?: Identifier;
  default?: string;
  onUpdate?: string;
  generated?: { sql: string; stored: boolean };
  identity?: IdentityState;
  comment?: string;
  invisible?: boolean;
}

export interface IdentityState {
  start: bigint;
  increment: bigint;
  /** The clause that declares the identity, if the dump says more than that the column counts. */
  clause?: 'ALWAYS' | 'BY DEFAULT' | 'AUTOINCREMENT';
  /** The name, as SQL, of the sequence that the column's default draws on, if there is one. */
  sequence?: string;
}

export interface IndexState {
  name?: Identifier;
  role: 'primary' | 'unique' | 'unique index' | 'index';
  parts: IndexElement[];
  where?: Expression;
  method?: string;
}

export interface PatchedTable {
  path: QualifiedName;
  /** The path as SQL. */
  name: string;
  /** The last part of the path, as the server stores it. */
  stored: string;
}

export type ConstraintKind = IndexState['role'] | 'foreign key' | 'check';

/** The statements that make a change, or `undefined` if the server cannot make it. */
export type Steps = StatementTree[] | undefined;

/** Where a column stands: after another, or first. */
export type ColumnPlace = Identifier | 'first';

/** How a dialect changes a database in place. */
export interface AlterStatements {
  /** Returns the settings that a patch opens with. `rows` is the session in which the new dump gives its rows. */
  open(rows: Session): string[];
  close: string[];
  /** Adds the terminator to a statement. `hasBody` says that the statement may hold semicolons. */
  terminate(sql: string, hasBody: boolean): string;

  column(column: ColumnState): ColumnDefinition;

  addColumn(table: PatchedTable, column: ColumnState, place: ColumnPlace): StatementTree[];
  dropColumn(table: PatchedTable, column: ColumnState): StatementTree[];
  alterColumn(table: PatchedTable, from: ColumnState, to: ColumnState): Steps;
  /** Moves a column. A dialect that cannot place columns omits this method. */
  moveColumn?(table: PatchedTable, column: ColumnState, place: ColumnPlace): StatementTree[];
  /** Sets the comment of a new column, in a dialect whose column definitions cannot hold one. */
  commentColumn?(table: PatchedTable, column: ColumnState): StatementTree[];
  commentTable(table: PatchedTable, comment: string | undefined): Steps;
  /** The table options that count as differences. */
  options?: readonly string[];

  addIndex(table: PatchedTable, index: IndexState): StatementTree[];

  addConstraint(table: PatchedTable, node: CheckClause | Reference, isUnchecked: boolean): StatementTree[];
  drop(table: PatchedTable, kind: ConstraintKind, name: Identifier | undefined): Steps;
  /**
   * Returns the unquoted name that the server gives an unnamed constraint. `ordinal` counts those of its kind from 1.
   */
  nameOf?(table: PatchedTable, kind: ConstraintKind, columns: readonly string[], ordinal: number): string | undefined;
  /** An index that a foreign key uses, at either end, cannot be dropped before the key. */
  keysHoldChildIndexes?: boolean;

  /** ALTER TABLE can do so little that a table is made anew, between these statements. */
  rebuilds?: { before: string[]; check: string[]; after: string[] };
  /** A view must be dropped before a column that it uses is changed. */
  viewsHoldColumns?: boolean;
  /** A routine that others use cannot be dropped, only replaced. */
  replacesRoutines?: boolean;
  /** Returns the SQL that makes, and takes back, the settings that a routine or trigger keeps from its session. */
  bodySettings?(session: Session): { before: string; after: string };
  /** A trigger belongs to its table, so DROP TRIGGER names the table too. */
  triggersNeedTable?: boolean;
  /** Turns a table's triggers on or off. A dialect that can only drop and recreate them omits this method. */
  switchTriggers?(table: PatchedTable, isOn: boolean): StatementTree;

  rowsPerInsert: number;
  /** Returns the SQL that lets an INSERT give values to an identity column. */
  identityInsert?(table: PatchedTable): { before?: string; clause?: string; after?: string };
  setCounter(table: PatchedTable, column: ColumnState, next: bigint): StatementTree[];
  /** The keyword that keeps UPDATE and DELETE out of the tables that inherit from the named one. */
  only?: string;
  /** Returns a literal for text that does not stand for itself in a column of this type. */
  spell?(text: string, type: ColumnType, wasQuoted: boolean): string | undefined;
  /** The types of the columns that no statement may give a value. */
  readOnlyTypes?: RegExp;
}

export const withSemicolon = (sql: string): string => `${sql};`;

export const alter = ({ path }: PatchedTable, action: AlterAction): AlterTable => alterTableNode(path, action);

export function isSameType(from: ColumnState, to: ColumnState): boolean {
  return from.type.written === to.type.written && from.collation === to.collation && from.charset === to.charset;
}

/** Defines a column with its type, its formula and its default, and with the clauses that a dialect adds to these. */
export function definitionOf(
  printer: SqlPrinter,
  column: ColumnState,
  clauses: Parameters<SqlPrinter['arrange']>[0],
): ColumnDefinition {
  const { name, type, generated, default: value } = column;
  const formula: Generated | undefined = generated && {
    kind: 'generated',
    value: verbatim(generated.sql),
    isStored: generated.stored,
  };
  return {
    kind: 'column definition',
    name,
    type: typeNode(type.written),
    clauses: printer.arrange([formula, value && defaultNode(verbatim(value)), ...clauses]),
  };
}

export const dropPart = (table: PatchedTable, part: DropPart['part'], ...names: Identifier[]): AlterTable =>
  alter(table, { kind: 'drop part', part, names });

export const standardDropColumn = (table: PatchedTable, { name }: ColumnState): StatementTree[] => [
  dropPart(table, 'COLUMN', name),
];

/** Adds a primary or unique key as a constraint, and any other index by CREATE INDEX. */
export function standardIndex(
  { path }: PatchedTable,
  { name, role, parts, where }: IndexState,
  method?: string,
): StatementTree[] {
  if (role === 'primary' || role === 'unique') return [addNode(path, { kind: 'key', name, role, parts })];
  return [
    {
      kind: 'create index',
      isUnique: role === 'unique index',
      name: name && [name],
      table: path,
      method,
      parts,
      where,
    },
  ];
}

export function standardDrop(table: PatchedTable, kind: ConstraintKind, name: Identifier | undefined): Steps {
  if (!name) return undefined;
  return [
    kind.endsWith('index')
      ? { kind: 'drop', object: 'INDEX', names: [[...table.path.slice(0, -1), name]] }
      : dropPart(table, 'CONSTRAINT', name),
  ];
}

/** Makes an `addConstraint`. `uncheckedState` is the clause that exempts the existing rows from the constraint. */
export function addingWith(uncheckedState: string): AlterStatements['addConstraint'] {
  return ({ path }, node, isUnchecked) => [
    addNode(path, isUnchecked ? { ...node, states: [...node.states, uncheckedState] } : node),
  ];
}

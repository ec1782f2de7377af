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
  /** How it is declared, if it says more than that it counts. */
  clause?: 'ALWAYS' | 'BY DEFAULT' | 'AUTOINCREMENT';
  /** The sequence that its default draws on, as SQL, if it has one by name. */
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

/** Nothing where the server cannot do it. */
export type Steps = StatementTree[] | undefined;

/** Where a column stands: after another, or first. */
export type ColumnPlace = Identifier | 'first';

/** How a dialect changes a database in place. */
export interface AlterStatements {
  /** The settings that a patch opens and closes with. `rows` is the session in which the new dump gives its rows. */
  open(rows: Session): string[];
  close: string[];
  /** A whole statement. `hasBody` if it may hold semicolons. */
  terminate(sql: string, hasBody: boolean): string;

  column(column: ColumnState): ColumnDefinition;

  addColumn(table: PatchedTable, column: ColumnState, place: ColumnPlace): StatementTree[];
  dropColumn(table: PatchedTable, column: ColumnState): StatementTree[];
  alterColumn(table: PatchedTable, from: ColumnState, to: ColumnState): Steps;
  /** Left out where a column cannot be placed. */
  moveColumn?(table: PatchedTable, column: ColumnState, place: ColumnPlace): StatementTree[];
  /** For a new column, where its definition cannot hold the comment. */
  commentColumn?(table: PatchedTable, column: ColumnState): StatementTree[];
  commentTable(table: PatchedTable, comment: string | undefined): Steps;
  /** The table options that count as differences. */
  options?: readonly string[];

  addIndex(table: PatchedTable, index: IndexState): StatementTree[];

  addConstraint(table: PatchedTable, node: CheckClause | Reference, isUnchecked: boolean): StatementTree[];
  drop(table: PatchedTable, kind: ConstraintKind, name: Identifier | undefined): Steps;
  /** What the server calls a constraint without a name, unquoted. `ordinal` counts those of its kind from 1. */
  nameOf?(table: PatchedTable, kind: ConstraintKind, columns: readonly string[], ordinal: number): string | undefined;
  /** An index that a foreign key uses, at either end, cannot be dropped before it. */
  keysHoldChildIndexes?: boolean;

  /** ALTER TABLE can do so little that a table is made anew, between these statements. */
  rebuilds?: { before: string[]; check: string[]; after: string[] };
  /** A view must be dropped before a column that it uses is changed. */
  viewsHoldColumns?: boolean;
  /** A routine that others use cannot be dropped, only replaced. */
  replacesRoutines?: boolean;
  /** Settings that a routine or trigger keeps from the session that creates it: how to make them, and take them back. */
  bodySettings?(session: Session): { before: string; after: string };
  /** Where a trigger belongs to its table, DROP TRIGGER names that too. */
  triggersNeedTable?: boolean;
  /** Left out where a trigger can only be dropped, and created again. */
  switchTriggers?(table: PatchedTable, isOn: boolean): StatementTree;

  rowsPerInsert: number;
  /** What lets an INSERT give values to an identity column. */
  identityInsert?(table: PatchedTable): { before?: string; clause?: string; after?: string };
  setCounter(table: PatchedTable, column: ColumnState, next: bigint): StatementTree[];
  /** Keeps UPDATE and DELETE out of the tables that inherit from this one. */
  only?: string;
  /** A literal for text that does not stand for itself in a column of this type. */
  spell?(text: string, type: ColumnType, wasQuoted: boolean): string | undefined;
  /** Columns that take no value from anyone. */
  readOnlyTypes?: RegExp;
}

export const withSemicolon = (sql: string): string => `${sql};`;

export const alter = ({ path }: PatchedTable, action: AlterAction): AlterTable => alterTableNode(path, action);

export function isSameType(from: ColumnState, to: ColumnState): boolean {
  return from.type.written === to.type.written && from.collation === to.collation && from.charset === to.charset;
}

/** A column with its type, its formula and its default, and with the clauses that a dialect adds to these. */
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

/** A key as a constraint, and any other index by CREATE INDEX. */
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

/** Adds a check or a foreign key. `uncheckedState` is what says that the existing rows need not keep it. */
export function addingWith(uncheckedState: string): AlterStatements['addConstraint'] {
  return ({ path }, node, isUnchecked) => [
    addNode(path, isUnchecked ? { ...node, states: [...node.states, uncheckedState] } : node),
  ];
}

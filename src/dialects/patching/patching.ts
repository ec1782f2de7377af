import type { Session } from '../../sql/session.js';
import type { ColumnType } from '../../sql/types.js';

/** A column's definition. In all of this file, names are quoted and texts are SQL. */
export interface ColumnSql {
  name: string;
  type: ColumnType;
  charset?: string;
  collation?: string;
  nullable: boolean;
  notNullName?: string;
  default?: string;
  onUpdate?: string;
  generated?: { sql: string; stored: boolean };
  identity?: IdentitySql;
  comment?: string;
  invisible?: boolean;
}

export interface IdentitySql {
  start: bigint;
  increment: bigint;
  /** `ALWAYS` or `BY DEFAULT`, if it is declared as the standard has it. */
  clause?: string;
  /** The sequence that its default draws on, if it has one by name. */
  sequence?: string;
}

export interface IndexSql {
  name?: string;
  role: 'primary' | 'unique' | 'unique index' | 'index';
  parts: string[];
  where?: string;
  method?: string;
}

export interface TableSql {
  name: string;
  /** What stands before the table's own name, with its dot. */
  qualifier: string;
  /** Unquoted, as the server stores it. */
  stored: string;
}

export type ConstraintKind = IndexSql['role'] | 'foreign key' | 'check';

/** Statements without their terminators. Nothing where the server cannot do it. */
export type Steps = string[] | undefined;

/** How a dialect changes a database in place. */
export interface Patching {
  /** `rows` is the session in which the new dump gives its rows. */
  open(rows: Session): string[];
  close: string[];
  /** A whole statement. `hasBody` if it may hold semicolons. */
  terminate(sql: string, hasBody: boolean): string;

  column(column: ColumnSql): string;
  /** `after` is the column before it, or empty for the first. */
  addColumn(table: TableSql, column: ColumnSql, after: string): string[];
  dropColumn(table: TableSql, column: ColumnSql): string[];
  alterColumn(table: TableSql, from: ColumnSql, to: ColumnSql): Steps;
  /** Left out where a column cannot be placed. */
  moveColumn?(table: TableSql, column: ColumnSql, after: string): string[];
  /** For a new column, where its definition cannot hold the comment. */
  commentColumn?(table: TableSql, column: ColumnSql): string[];
  commentTable(table: TableSql, comment: string | undefined): Steps;
  /** Table options that count as differences: a name in group 1, and its value in group 2. */
  options?: RegExp;

  addIndex(table: TableSql, index: IndexSql): string[];
  /** A clause of ALTER TABLE … ADD. */
  addConstraint(table: TableSql, clause: string, isUnchecked: boolean): string[];
  drop(table: TableSql, kind: ConstraintKind, name: string | undefined): Steps;
  /** What the server calls a constraint without a name, unquoted. `ordinal` counts those of its kind from 1. */
  nameOf?(table: TableSql, kind: ConstraintKind, columns: readonly string[], ordinal: number): string | undefined;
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
  switchTriggers?(table: TableSql, isOn: boolean): string;

  rowsPerInsert: number;
  /** What lets an INSERT give values to an identity column. */
  identityInsert?(table: TableSql): { before?: string; clause?: string; after?: string };
  setCounter(table: TableSql, column: ColumnSql, next: bigint): string[];
  /** Keeps UPDATE and DELETE out of the tables that inherit from this one. */
  only?: string;
  /** A literal for text that does not stand for itself in a column of this type. */
  spell?(text: string, type: ColumnType, wasQuoted: boolean): string | undefined;
  /** Columns that take no value from anyone. */
  readOnlyTypes?: RegExp;
}

export const words = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');

export const withSemicolon = (sql: string): string => `${sql};`;

export const alter = (table: TableSql, action: string): string => `ALTER TABLE ${table.name} ${action}`;

export const named = (name: string | undefined): string | undefined => name && `CONSTRAINT ${name}`;

export function isSameType(from: ColumnSql, to: ColumnSql): boolean {
  return from.type.written === to.type.written && from.collation === to.collation && from.charset === to.charset;
}

/** A key as a constraint, and any other index by CREATE INDEX. */
export function standardIndex(table: TableSql, { name, role, parts, where }: IndexSql, method?: string): string[] {
  const list = `(${parts.join(', ')})`;
  if (role === 'primary' || role === 'unique')
    return [alter(table, words('ADD', named(name), role === 'primary' ? 'PRIMARY KEY' : 'UNIQUE', list))];
  const head = words('CREATE', role === 'unique index' && 'UNIQUE', 'INDEX', name);
  return [words(head, 'ON', table.name, method, list, where && `WHERE ${where}`)];
}

export function standardDrop(table: TableSql, kind: ConstraintKind, name: string | undefined): Steps {
  if (name === undefined) return undefined;
  return [kind.endsWith('index') ? `DROP INDEX ${table.qualifier}${name}` : alter(table, `DROP CONSTRAINT ${name}`)];
}

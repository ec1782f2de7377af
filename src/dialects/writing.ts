import type { Notation } from '../sql/notation.js';
import type { ColumnType } from '../sql/types.js';
import { UsageError } from '../support/errors.js';
import type { Dialect } from './dialect.js';
import { findDialect } from './index.js';
import { mssqlWriting } from './mssql/writing.js';
import { mysqlWriting } from './mysql/writing.js';
import { postgresWriting } from './postgres/writing.js';
import { sqliteWriting } from './sqlite/writing.js';

/** What a column holds and is used for, beyond its type. */
export interface ColumnUse {
  /** The most seen: bytes of a value, digits before the point, and digits after it. */
  length: number;
  digits: number;
  scale: number;
  hasFraction: boolean;
  hasNonFinite: boolean;
  /** Part of a primary, unique or foreign key. */
  inKey: boolean;
  /** The source is in the target's own dialect. */
  isNative: boolean;
}

export interface TargetType {
  sql: string;
  /** What the column is to expressions, and how its values are written. */
  family: 'boolean' | 'integer' | 'number' | 'text' | 'binary' | 'moment' | 'other';
  /** How a value must be changed for it: a zoned time to UTC, or bits to their number. */
  adapt?: 'utc' | 'bits';
  /** In what way it holds less than the source's type. */
  loss?: string;
  /** How many bytes it can take in an index. Infinite for a large object. */
  keyBytes?: number;
  /** A statement that must define it first. */
  definition?: string;
  /** It admits an enum's values only, so that no check is needed. */
  isEnum?: boolean;
}

/** Names are quoted and expressions translated in all of these. */
export interface TargetColumn {
  name: string;
  bareName: string;
  type: TargetType;
  use: ColumnUse;
  nullable: boolean;
  default?: string;
  onUpdate?: string;
  identity?: { start: bigint; increment: bigint; next: bigint };
  generated?: { sql: string; stored: boolean };
  comment?: string;
}

export interface TargetIndex {
  name: string;
  role: 'primary' | 'unique' | 'unique index' | 'index';
  parts: { sql: string; column?: TargetColumn; descending: boolean }[];
  where?: string;
}

export interface TargetForeignKey {
  name: string;
  columns: TargetColumn[];
  parent: TargetTable;
  parentColumns: TargetColumn[];
  onDelete?: string;
  onUpdate?: string;
  deferred: boolean;
  /** Rows of the source need not keep it. */
  unchecked: boolean;
}

export interface TargetCheck {
  name: string;
  sql: string;
  unchecked: boolean;
}

export interface TargetTable {
  /** With its schema, if it has one. */
  name: string;
  bareName: string;
  bareSchema?: string;
  columns: TargetColumn[];
  indexes: TargetIndex[];
  foreignKeys: TargetForeignKey[];
  checks: TargetCheck[];
  comment?: string;
  partitionBy?: string;
  partitionOf?: { parent: TargetTable; bound: string };
  /** Its rows come with upserts, which need its unique keys. */
  needsKeysFirst: boolean;
  isNative: boolean;
}

/** What a row does when its key exists. `assignments` are `column = expression`. */
export interface Conflict {
  action: 'ignore' | 'update';
  key: readonly TargetColumn[];
  assignments: readonly string[];
}

/** Functions that expressions are translated through. `$1` is the first argument, and `$*` all of them. */
export type CommonFunction =
  | 'now'
  | 'today'
  | 'clock'
  | 'uuid'
  | 'length'
  | 'bytes'
  | 'substring'
  | 'position'
  | 'left'
  | 'right'
  | 'ceiling'
  | 'floor'
  | 'round'
  | 'year'
  | 'month'
  | 'day'
  | 'date'
  | 'greatest'
  | 'least'
  | 'join'
  | 'divide'
  | 'matches'
  | 'glob';

/** All that writing definitions and rows needs to know of a dialect. */
export interface Writing {
  dialect: Dialect;
  literals: Notation;
  names: { maxBytes: number; ignoresCase: boolean; hasSchemas: boolean; indexesAreGlobal: boolean; forbidden?: RegExp };
  can: Partial<
    Record<
      | 'copy'
      | 'partition'
      | 'booleans'
      | 'conditionsAsValues'
      | 'partialIndexes'
      | 'expressionIndexes'
      | 'onUpdate'
      | 'fullJoin'
      | 'limit'
      | 'integerDivision',
      boolean
    >
  >;
  /** What becomes of values that are no real day, or no finite number. */
  holds: { badDates: 'all' | 'infinite' | 'none'; nonFinite: 'all' | 'infinite' | 'none'; infinity?: string };
  /** A statement must fit in one packet, of a size that the user sets. */
  hasPacketLimit?: boolean;
  /** An index entry longer than this cannot be stored. */
  maxIndexedBytes?: number;
  type(type: ColumnType, use: ColumnUse, quote: (name: string) => string): TargetType;
  /** Joins two texts. Left out, it takes a call of CONCAT. */
  textOperator?: '||' | '+';
  casts: Partial<Record<TargetType['family'] | 'date', string>>;
  functions: Partial<Record<CommonFunction, string>>;
  /** Changes what the dialect cannot take as it stands, and says so. */
  fit?(tables: readonly TargetTable[], note: (table: TargetTable, feature: string, message: string) => void): void;

  /** Statements, each with its terminator. */
  header: string;
  footer: string;
  createSchema?(name: string, bareName: string): string;
  createTable(table: TargetTable): string[];
  /** Makes a partition one of its parent's, once both exist. */
  attach?(table: TargetTable): string | undefined;
  /** After the rows: keys, indexes and checks; counters; and last of all foreign keys. */
  finishTable(table: TargetTable): string[];
  setCounters(table: TargetTable): string[];
  linkTable(table: TargetTable): string[];
  createView(name: string, columns: string, query: string): string;
  /** What goes before and after the rows of one INSERT. */
  insert(table: TargetTable, columns: readonly TargetColumn[], conflict?: Conflict): [open: string, close: string];
  /** How an upsert names a value of the row that was to be inserted. */
  newValue(column: string): string;
  terminator: string;
}

export const writings: readonly Writing[] = [mysqlWriting, postgresWriting, sqliteWriting, mssqlWriting];

export function findWriting(name: string): Writing {
  const dialect = findDialect(name);
  const writing = writings.find((each) => each.dialect === dialect);
  if (writing) return writing;
  throw new UsageError(`${dialect.title} can be read, but not written`, {
    hint: `Use one of ${writings.map((each) => each.dialect.name).join(', ')}.`,
  });
}

import type { ColumnType } from '../../sql/types.js';
import type { SqlPrinter } from '../../syntax/printer/statements.js';
import type {
  Assignment,
  CreateView,
  Expression,
  Family,
  IndexElement,
  ReferentialAction,
} from '../../syntax/tree/index.js';
import type { CommonFunction } from './functions.js';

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
  family: Exclude<Family, 'condition'>;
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
  /** It admits valid JSON only, so that no check is needed. */
  isJson?: boolean;
  /** Its values have no order, so that no index can hold them. */
  isUnordered?: boolean;
  /** It is text that takes its declared length out of the room in a row. */
  isInRow?: boolean;
  /** Of a date with a time of day: how many digits of a second it keeps. */
  secondDigits?: number;
}

export interface TargetName {
  /** In the target's quotes, and for a table with its schema. */
  name: string;
  bareName: string;
}

/** Expressions are in the target's own terms, here and in all that follows. */
export interface TargetColumn extends TargetName {
  type: TargetType;
  use: ColumnUse;
  nullable: boolean;
  default?: Expression;
  onUpdate?: Expression;
  identity?: { start: bigint; increment: bigint; next: bigint };
  generated?: { value: Expression; stored: boolean };
  comment?: string;
}

export interface TargetIndexPart extends Pick<IndexElement, 'value' | 'prefix' | 'descending'> {
  /** The column that it is made of, in whole or in part. */
  column?: TargetColumn;
}

export interface TargetIndex extends TargetName {
  role: 'primary' | 'unique' | 'unique index' | 'index';
  parts: TargetIndexPart[];
  where?: Expression;
}

export interface TargetForeignKey extends TargetName {
  columns: TargetColumn[];
  parent: TargetTable;
  parentColumns: TargetColumn[];
  onDelete?: ReferentialAction;
  onUpdate?: ReferentialAction;
  deferred: boolean;
  /** Rows of the source need not keep it. */
  unchecked: boolean;
}

export interface TargetCheck extends TargetName {
  condition: Expression;
  unchecked: boolean;
}

export interface TargetTable extends TargetName {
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

/** What a row does when its key exists.  */
export interface Conflict {
  action: 'ignore' | 'update';
  key: readonly TargetColumn[];
  assignments: Assignment[];
}

/** All that writing a dump in a dialect takes. */
export interface Target {
  printer: SqlPrinter;
  names: { maxBytes: number; ignoresCase: boolean; hasSchemas: boolean; indexesAreGlobal: boolean; forbidden?: RegExp };
  can: {
    copy?: boolean;
    partition?: boolean;
    /** It has a type for truth values, which is no number. */
    booleans?: boolean;
    partialIndexes?: boolean;
    expressionIndexes?: boolean;
    onUpdate?: boolean;
    fullJoin?: boolean;
    /** It has LIMIT. Otherwise it has TOP. */
    limit?: boolean;
    /** The terms of a UNION can stand in parentheses. */
    groupSetOperations?: boolean;
  };
  /** What becomes of values that are no real day, or no finite number. */
  holds: { badDates: 'all' | 'infinite' | 'none'; nonFinite: 'all' | 'infinite' | 'none'; infinity?: string };
  /** A statement must fit in one packet, of a size that the user sets. */
  hasPacketLimit?: boolean;
  /** An index entry longer than this cannot be stored. */
  maxIndexedBytes?: number;
  type(type: ColumnType, use: ColumnUse, quote: (name: string) => string): TargetType;
  /** How it writes the common functions that have no standard form, or that it writes in another way. */
  functions: Partial<Record<CommonFunction, string>>;
  /** A literal for a blob, where `X'…'` is none. */
  blob?(hexDigits: string): Expression;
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
  createView(view: CreateView): string;
  /** What goes before and after the rows of one INSERT. */
  insert(table: TargetTable, columns: readonly TargetColumn[], conflict?: Conflict): [open: string, close: string];
  /** How an upsert names a value of the row that was to be inserted. */
  newValue(column: string): Expression;
  terminator: string;
}

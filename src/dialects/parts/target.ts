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
  /** The most bytes seen in a value. `digits` and `scale` are the most digits seen before and after the point. */
  length: number;
  digits: number;
  scale: number;
  hasFraction: boolean;
  hasNonFinite: boolean;
  /** The column is part of a primary, unique or foreign key. */
  inKey: boolean;
  /** The source is in the target's own dialect. */
  isNative: boolean;
}

export interface TargetType {
  sql: string;
  /** What the column is to expressions, and how its values are written. */
  family: Exclude<Family, 'condition'>;
  /** The change that values need for this type: a zoned time to UTC, or bits to their number. */
  adapt?: 'utc' | 'bits';
  /** A description of how this type holds less than the source's type. */
  loss?: string;
  /** The most bytes that a value can take in an index, which is infinite for a large object. */
  keyBytes?: number;
  /** The statement that must define the type before it is used. */
  definition?: string;
  /** The type admits an enum's values only, so that no check is needed. */
  isEnum?: boolean;
  /** The type admits valid JSON only, so that no check is needed. */
  isJson?: boolean;
  /** The type's values have no order, so that no index can hold them. */
  isUnordered?: boolean;
  /** The type is text that takes its declared length out of the room in a row. */
  isInRow?: boolean;
  /** The number of fractional digits of a second that a timestamp type keeps. */
  secondDigits?: number;
}

export interface TargetName {
  /** The name in the target's quotes. A table's name includes its schema. */
  name: string;
  bareName: string;
}

/** A column of the output. Its expressions, like those of indexes and checks, are in the target's own terms. */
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
  /** The column that this part indexes, in whole or in part. */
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
  /** The source's rows may violate the key. */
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
  /** The table's rows come with upserts, which need its unique keys. */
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
    /** The target has a type for truth values, which is no number. */
    booleans?: boolean;
    partialIndexes?: boolean;
    expressionIndexes?: boolean;
    onUpdate?: boolean;
    fullJoin?: boolean;
    /** The target has LIMIT. A target without it gets TOP. */
    limit?: boolean;
    /** The terms of a UNION can stand in parentheses. */
    groupSetOperations?: boolean;
  };
  /** The values that the target can store among dates that are no real day and numbers that are not finite. */
  holds: { badDates: 'all' | 'infinite' | 'none'; nonFinite: 'all' | 'infinite' | 'none'; infinity?: string };
  /** A statement must fit in one packet, of a size that the user sets. */
  hasPacketLimit?: boolean;
  /** The most bytes that an index entry can hold. */
  maxIndexedBytes?: number;
  type(type: ColumnType, use: ColumnUse, quote: (name: string) => string): TargetType;
  /** The templates for the common functions that have no standard form, or that the target writes in another way. */
  functions: Partial<Record<CommonFunction, string>>;
  /** Returns a literal for a blob, in a dialect where `X'…'` is not one. */
  blob?(hexDigits: string): Expression;
  /** Changes what the dialect cannot take as it stands, and says so. */
  fit?(tables: readonly TargetTable[], note: (table: TargetTable, feature: string, message: string) => void): void;

  /** The statements that open the script. These and all the statements below include their terminators. */
  header: string;
  footer: string;
  createSchema?(name: string, bareName: string): string;
  createTable(table: TargetTable): string[];
  /** Makes a partition one of its parent's, once both exist. */
  attach?(table: TargetTable): string | undefined;
  /** After the rows, `finishTable` adds keys, indexes and checks, and then `linkTable` adds foreign keys. */
  finishTable(table: TargetTable): string[];
  setCounters(table: TargetTable): string[];
  linkTable(table: TargetTable): string[];
  createView(view: CreateView): string;
  /** Returns what goes before and after the rows of one INSERT. */
  insert(table: TargetTable, columns: readonly TargetColumn[], conflict?: Conflict): [open: string, close: string];
  /** Returns the expression by which an upsert names a value of the row that was to be inserted. */
  newValue(column: string): Expression;
  terminator: string;
}

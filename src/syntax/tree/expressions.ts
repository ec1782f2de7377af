// These are the nodes of expressions and queries, which can each hold the other.
import type { Identifier, QualifiedName } from '../../sql/names.js';
import type { Token } from '../../sql/tokenizer.js';

/** Byte offsets in the text that was parsed. */
export interface Span {
  start: number;
  end: number;
}

/** What a value is to the operators around it. A `condition` is a comparison, which not every dialect takes for a value. */
export type Family = 'boolean' | 'integer' | 'number' | 'text' | 'binary' | 'datetime' | 'other' | 'condition';

export interface NodeOf<Kind extends string> {
  kind: Kind;
  /** Where the parser found the node, with any parentheses around it. A node that we built has none. */
  span?: Span;
}

interface ValueOf<Kind extends string> extends NodeOf<Kind> {
  /** The value's family, which is known once the tree has been resolved. */
  family?: Family;
}

/** Whatever the parser does not know. It can stand for a statement, a clause or an expression. */
export interface Unparsed extends ValueOf<'unparsed'> {
  /** The tokens as written, without the comments between them. */
  text: string;
  tokens: readonly Token[];
  /** What the parser stopped at, in words that can follow "because of". */
  obstacle?: string;
}

/** SQL that is already as its place in the output wants it, parentheses included. */
export interface Verbatim extends ValueOf<'verbatim'> {
  sql: string;
}

export interface TypeName extends NodeOf<'type'> {
  /** The type's name in lower case, without its schema and its arguments: `timestamp with time zone`. */
  name: string;
  written: string;
  isQualified?: boolean;
  /** The numbers among the type's arguments. `labels` has the strings. */
  numbers: number[];
  labels: string[];
  isUnsigned?: boolean;
  /** The type of the elements, if this is an array. */
  element?: TypeName;
}

export interface NumberLiteral extends ValueOf<'number'> {
  digits: string;
}

/** A string as a dump writes it. Strings that stand side by side are one. */
export interface StringLiteral extends ValueOf<'string'> {
  /** The string's bytes, unescaped but still in `encoding`, since the string may be a blob. */
  bytes: Buffer;
  encoding: string | undefined;
  /** What stands before the quote, in upper case: `N`, `E`, `_BINARY`. */
  prefix: string;
  written: Buffer;
}

/** A string of our own, which is printed in the notation of whichever dialect prints it. */
export interface TextLiteral extends ValueOf<'text'> {
  text: string;
}

export interface DigitString extends ValueOf<'hex' | 'bits'> {
  digits: string;
}

export interface BooleanLiteral extends ValueOf<'boolean'> {
  value: boolean;
}

/** A literal after a type or a character set, such as `DATE '2024-02-29'` or `_binary 0x00`. */
export interface TypedLiteral extends ValueOf<'typed literal'> {
  type: string;
  value: StringLiteral | DigitString;
}

export interface Interval extends ValueOf<'interval'> {
  value: Expression;
  /** The interval's units, such as `DAY`, or `DAY` and `SECOND` for a range. */
  units: { name: string; digits: number[] }[];
}

/** A column, or anything else that is written as a bare name, such as `CURRENT_DATE` or a block's variable. */
export interface Name extends ValueOf<'name'> {
  name: QualifiedName;
  /** The name has Oracle's `(+)` after it. */
  isOuterJoined?: boolean;
}

/**
 * A variable or a parameter: `@total`, `$1`, `:new.id`, `&answer` or `?`. The `@` and the `$` are parts of the name.
 */
export interface Variable extends ValueOf<'variable'> {
  sigil: '' | ':' | '&' | '?';
  name: readonly Identifier[];
}

export interface Star extends ValueOf<'star'> {
  qualifier?: QualifiedName;
}

export interface Unary extends ValueOf<'unary'> {
  operator: string;
  operand: Expression;
}

/** Operands with one operator between them, applied from the left. A chain is flat, since it may have thousands. */
export interface Operation extends ValueOf<'operation'> {
  operator: string;
  operands: Expression[];
}

interface Test<Kind extends string> extends ValueOf<Kind> {
  operand: Expression;
  isNegated: boolean;
}

export interface Is extends Test<'is'> {
  /** The state that is tested for, such as `NULL`, `TRUE` or `JSON`. */
  state: string;
}

export interface Like extends Test<'like'> {
  /** `LIKE` or one of its kin, such as `ILIKE`, `GLOB` or `REGEXP`. */
  operator: string;
  pattern: Expression;
  escape?: Expression;
}

export interface Between extends Test<'between'> {
  low: Expression;
  high: Expression;
}

export interface In extends Test<'in'> {
  among: Expression[] | Query;
}

/** The `ANY (…)` or `ALL (…)` to the right of a comparison. */
export interface Quantified extends ValueOf<'quantified'> {
  quantifier: 'ANY' | 'ALL';
  operand: Expression;
}

export interface Case extends ValueOf<'case'> {
  subject?: Expression;
  branches: { test: Expression; result: Expression }[];
  otherwise?: Expression;
}

/** `CAST(a AS t)`, `a::t` and `CONVERT` with a type all give this node. */
export interface Cast extends ValueOf<'cast'> {
  operand: Expression;
  type: TypeName;
  charset?: string;
  /** SQL Server's number for the format of a date or of hex digits. */
  style?: Expression;
}

export interface Collate extends ValueOf<'collate'> {
  operand: Expression;
  collation: QualifiedName;
}

export interface WindowSpec extends NodeOf<'window'> {
  name?: Identifier;
  partitionBy?: Expression[];
  orderBy?: SortKey[];
  frame?: Unparsed;
}

export interface Call extends ValueOf<'call'> {
  name: QualifiedName;
  /** The name is written `type::method`. */
  isStatic?: boolean;
  isDistinct?: boolean;
  operands: Expression[];
  /** The words that stand before an operand instead of a comma, by its place, as the FROM in `EXTRACT(DAY FROM d)`. */
  keywords?: Record<number, string>;
  orderBy?: SortKey[];
  withinGroup?: SortKey[];
  filter?: Expression;
  over?: WindowSpec;
}

/** An operation by its meaning, in no dialect's spelling. Resolving makes these, and a target must replace them. */
export interface Builtin extends ValueOf<'builtin'> {
  name: string;
  operands: Expression[];
  isDistinct?: boolean;
}

export interface List extends ValueOf<'array' | 'row'> {
  elements: Expression[];
}

export interface Subscript extends ValueOf<'subscript'> {
  operand: Expression;
  index: Expression;
}

/** A field of a composite value: `(value).field`. */
export interface Field extends ValueOf<'field'> {
  operand: Expression;
  field: Identifier;
}

export interface Subquery extends ValueOf<'subquery' | 'exists'> {
  query: Query;
}

/** A sequence's next value: `NEXT VALUE FOR s`. */
export interface NextValue extends ValueOf<'next value'> {
  sequence: QualifiedName;
}

export type Expression =
  | ValueOf<'null'>
  | ValueOf<'default'>
  | BooleanLiteral
  | NumberLiteral
  | StringLiteral
  | TextLiteral
  | DigitString
  | TypedLiteral
  | Interval
  | Name
  | Variable
  | Star
  | Unary
  | Operation
  | Is
  | Like
  | Between
  | In
  | Quantified
  | Case
  | Cast
  | Collate
  | Call
  | Builtin
  | List
  | Subscript
  | Field
  | Subquery
  | NextValue
  | Verbatim
  | Unparsed;

export interface SortKey extends NodeOf<'sort key'> {
  value: Expression;
  descending: boolean;
  nulls?: 'FIRST' | 'LAST';
}

export interface SelectItem extends NodeOf<'select item'> {
  value: Expression;
  alias?: Identifier;
}

interface Aliased<Kind extends string> extends NodeOf<Kind> {
  alias?: Identifier;
  columns?: Identifier[];
}

export interface TableSource extends Aliased<'table'> {
  name: QualifiedName;
  /** The table is named with ONLY, which spares its partitions and the tables that inherit from it. */
  isOnly?: boolean;
  /** Locking and index hints, which change no result. */
  hints?: Unparsed;
}

/** A subquery or a function that stands where a table could. */
export interface DerivedSource extends Aliased<'derived table'> {
  from: Query | Call;
  isLateral?: boolean;
}

export interface Join extends NodeOf<'join'> {
  type: 'INNER' | 'LEFT' | 'RIGHT' | 'FULL' | 'CROSS' | 'CROSS APPLY' | 'OUTER APPLY';
  isNatural?: boolean;
  source: Source;
  on?: Expression;
  using?: Identifier[];
}

export interface JoinedSources extends NodeOf<'joined'> {
  first: Source;
  joins: Join[];
}

export type Source = TableSource | DerivedSource | JoinedSources;

export interface Limit extends NodeOf<'limit'> {
  count?: Expression;
  offset?: Expression;
  isPercent?: boolean;
  withTies?: boolean;
}

export interface Select extends NodeOf<'select'> {
  isDistinct?: boolean;
  distinctOn?: Expression[];
  top?: Limit;
  items: SelectItem[];
  into?: (Name | Variable)[];
  from: Source[];
  where?: Expression;
  groupBy?: Expression[];
  having?: Expression;
}

export interface Values extends NodeOf<'values'> {
  rows: Expression[][];
}

export interface SetOperation extends NodeOf<'set operation'> {
  operator: 'UNION' | 'UNION ALL' | 'EXCEPT' | 'EXCEPT ALL' | 'INTERSECT' | 'INTERSECT ALL';
  terms: QueryTerm[];
}

export type QueryTerm = Select | Values | SetOperation | Query;

export interface CommonTable extends NodeOf<'common table'> {
  name: Identifier;
  columns?: Identifier[];
  query: Query;
}

export interface With extends NodeOf<'with'> {
  isRecursive: boolean;
  tables: CommonTable[];
}

export interface Query extends NodeOf<'query'> {
  with?: With;
  body: QueryTerm;
  orderBy?: SortKey[];
  limit?: Limit;
}

// Functions are translated through their meaning. A source dialect says which meaning each of its names has
// (`semantics.ts` in its folder), and a target says how it writes each meaning (`functions` in its `target.ts`).
import type { Family } from '../../syntax/tree/index.js';

export interface Signature {
  /** The fewest and the most operands. */
  operands: readonly [number, number];
  /** `numbers` turns truth values into numbers, and `alike` makes the operands agree in type. */
  takes?: 'numbers' | 'alike';
  /** The family of the result. `operand` stands for the family of the first operand that has one. */
  gives: Family | 'operand';
  /** The template for every target that has none of its own. `$1` is the first operand, and `$all` is all of them. */
  standard?: string;
  isAggregate?: boolean;
  /** The function gives another result each time, so that no check, index or generated column may use it. */
  varies?: boolean;
}

const ANY = Number.POSITIVE_INFINITY;

export const commonFunctions = {
  upper: { operands: [1, 1], gives: 'text', standard: 'UPPER($1)' },
  lower: { operands: [1, 1], gives: 'text', standard: 'LOWER($1)' },
  ltrim: { operands: [1, 1], gives: 'text', standard: 'LTRIM($1)' },
  rtrim: { operands: [1, 1], gives: 'text', standard: 'RTRIM($1)' },
  trim: { operands: [1, 1], gives: 'text', standard: 'TRIM($1)' },
  replace: { operands: [3, 3], gives: 'text', standard: 'REPLACE($1, $2, $3)' },
  /** If the template is an operator, it goes between all the operands. */
  concat: { operands: [1, ANY], gives: 'text', standard: '$1 || $2' },
  length: { operands: [1, 1], gives: 'integer' },
  bytes: { operands: [1, 1], gives: 'integer' },
  substring: { operands: [2, 3], gives: 'text' },
  /** The position of the second operand in the first. */
  position: { operands: [2, 2], gives: 'integer' },
  left: { operands: [2, 2], gives: 'text' },
  right: { operands: [2, 2], gives: 'text' },
  /** The test of whether a regular expression matches. */
  matches: { operands: [2, 2], gives: 'condition' },
  glob: { operands: [2, 2], gives: 'condition' },

  abs: { operands: [1, 1], takes: 'numbers', gives: 'operand', standard: 'ABS($1)' },
  sign: { operands: [1, 1], takes: 'numbers', gives: 'operand', standard: 'SIGN($1)' },
  ceiling: { operands: [1, 1], gives: 'number' },
  floor: { operands: [1, 1], gives: 'number' },
  round: { operands: [2, 2], takes: 'numbers', gives: 'number' },
  remainder: { operands: [2, 2], takes: 'numbers', gives: 'operand', standard: '$1 % $2' },
  /** Division that keeps the fraction. SQLite stores a whole decimal as an integer, so any division could be one of integers. */
  divide: { operands: [2, 2], gives: 'number', standard: '$1 * 1.0 / $2' },
  /** Division of integers, to an integer. */
  quotient: { operands: [2, 2], gives: 'integer', standard: '$1 / $2' },

  coalesce: { operands: [2, ANY], takes: 'alike', gives: 'operand', standard: 'COALESCE($all)' },
  nullif: { operands: [2, 2], takes: 'numbers', gives: 'operand', standard: 'NULLIF($1, $2)' },
  greatest: { operands: [1, ANY], takes: 'alike', gives: 'operand' },
  least: { operands: [1, ANY], takes: 'alike', gives: 'operand' },

  count: { operands: [1, 1], gives: 'integer', standard: 'COUNT($1)', isAggregate: true },
  sum: { operands: [1, 1], takes: 'numbers', gives: 'operand', standard: 'SUM($1)', isAggregate: true },
  avg: { operands: [1, 1], takes: 'numbers', gives: 'number', standard: 'AVG($1)', isAggregate: true },
  min: { operands: [1, 1], takes: 'numbers', gives: 'operand', standard: 'MIN($1)', isAggregate: true },
  max: { operands: [1, 1], takes: 'numbers', gives: 'operand', standard: 'MAX($1)', isAggregate: true },
  /** The texts of a group, with a separator between them. */
  join: { operands: [2, 2], gives: 'text', isAggregate: true },

  now: { operands: [0, 1], gives: 'datetime', standard: 'CURRENT_TIMESTAMP', varies: true },
  today: { operands: [0, 0], gives: 'datetime', standard: 'CURRENT_DATE', varies: true },
  clock: { operands: [0, 1], gives: 'datetime', standard: 'CURRENT_TIME', varies: true },
  uuid: { operands: [0, 0], gives: 'other', varies: true },
  year: { operands: [1, 1], gives: 'integer' },
  month: { operands: [1, 1], gives: 'integer' },
  day: { operands: [1, 1], gives: 'integer' },

  // These meanings are casts.
  date: { operands: [1, 1], gives: 'datetime' },
  toTimestamp: { operands: [1, 1], gives: 'datetime' },
  toText: { operands: [1, 1], gives: 'text' },
  toInteger: { operands: [1, 1], gives: 'integer' },
  toNumber: { operands: [1, 1], gives: 'number' },
  integerAsNumber: { operands: [1, 1], gives: 'number', standard: '$1 * 1.0' },

  // These meanings convert between conditions, truth values and numbers. Their standard forms suit a target whose truth
  // values are 0 and 1.
  conditionAsBoolean: { operands: [1, 1], gives: 'boolean', standard: '$1' },
  booleanAsCondition: { operands: [1, 1], gives: 'condition', standard: '$1 <> 0' },
  booleanAsInteger: { operands: [1, 1], gives: 'integer', standard: '$1' },
  numberAsBoolean: { operands: [1, 1], gives: 'boolean', standard: '$1' },
} as const satisfies Record<string, Signature>;

export type CommonFunction = keyof typeof commonFunctions;

/** Meanings that are rewritten in terms of the common functions, by `translate/resolve/functions.ts`. */
export type DerivedFunction =
  | 'if'
  | 'decode'
  | 'isNull'
  | 'concatSkippingNulls'
  | 'positionOfFirst'
  | 'minOrLeast'
  | 'maxOrGreatest'
  | 'extract'
  | 'inZone'
  | 'timestampOrNow'
  | 'dateOrToday'
  | 'timeOrClock';

/** The meanings of functions, by their names in upper case. */
export type FunctionMeanings = Readonly<Record<string, CommonFunction | DerivedFunction>>;

/** The usual meanings of names. A dialect's `semantics.ts` overrides those that differ, as MySQL does LENGTH. */
export const standardFunctions: FunctionMeanings = {
  UPPER: 'upper',
  LOWER: 'lower',
  LTRIM: 'ltrim',
  RTRIM: 'rtrim',
  TRIM: 'trim',
  REPLACE: 'replace',
  CONCAT: 'concatSkippingNulls',
  LENGTH: 'length',
  CHAR_LENGTH: 'length',
  CHARACTER_LENGTH: 'length',
  OCTET_LENGTH: 'bytes',
  SUBSTR: 'substring',
  SUBSTRING: 'substring',
  INSTR: 'position',
  LEFT: 'left',
  RIGHT: 'right',
  ABS: 'abs',
  SIGN: 'sign',
  CEIL: 'ceiling',
  CEILING: 'ceiling',
  FLOOR: 'floor',
  ROUND: 'round',
  MOD: 'remainder',
  COALESCE: 'coalesce',
  IFNULL: 'coalesce',
  NULLIF: 'nullif',
  GREATEST: 'greatest',
  LEAST: 'least',
  IIF: 'if',
  COUNT: 'count',
  SUM: 'sum',
  AVG: 'avg',
  MIN: 'min',
  MAX: 'max',
  GROUP_CONCAT: 'join',
  STRING_AGG: 'join',
  NOW: 'now',
  CURRENT_TIMESTAMP: 'now',
  LOCALTIMESTAMP: 'now',
  CURRENT_DATE: 'today',
  CURRENT_TIME: 'clock',
  LOCALTIME: 'clock',
  EXTRACT: 'extract',
  YEAR: 'year',
  MONTH: 'month',
  DAY: 'day',
  DATE: 'date',
};

/** What a dialect's expressions and queries mean, where dialects differ. */
export interface Semantics {
  functions: FunctionMeanings;
  /** Integers divide to an integer. */
  integerDivision?: boolean;
  /** LIKE knows `[a-z]`. */
  likeHasClasses?: boolean;
  /** A grouped query may select a column that it does not group by, and gets any one of its values. */
  allowsUngrouped?: boolean;
}

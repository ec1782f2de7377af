/**
 * Operators by how tightly they bind, loosest first. `prefix -` is the operator before one operand, and `other` stands
 * for any operator that a user can define. `LIKE`, `IN` and `BETWEEN` also stand for their forms with NOT.
 */
export type OperatorTable = readonly (readonly string[])[];

/** How a dialect's statements are put together, as far as that differs from one dialect to the next. */
export interface Grammar {
  operators: OperatorTable;
  /** Other spellings of the operators in the table. */
  synonyms: Readonly<Record<string, string>>;
  /** The words that a statement can open with. */
  verbs: ReadonlySet<string>;
  /** INTERSECT binds more tightly than UNION and EXCEPT. Otherwise all three apply from the left. */
  intersectsFirst?: boolean;
  /** Any expression can follow IS, so that `a IS NULL < b` compares `a` with `NULL < b`. */
  isTakesAnyValue?: boolean;
  /** `CONVERT(type, value)` rather than `CONVERT(value, type)`. */
  convertsTypeFirst?: boolean;
  /** A select list may open with `TOP n`, and name an item with `name = …`. */
  hasTransactSelect?: boolean;
  /** `$20.00` is a number. */
  hasMoneyLiterals?: boolean;
  /** `type::method(…)` is a call, and not a cast. */
  hasStaticMethods?: boolean;
  /** Any expression can follow INTERVAL, and not only a string. */
  hasIntervalExpressions?: boolean;
  /** A type's name is any run of words. */
  hasFreeTypeNames?: boolean;
  /** KEY or INDEX can open an index among a table's columns. */
  hasInlineIndexes?: boolean;
  /** A procedure can be called by its name alone. */
  hasBareCalls?: boolean;
  /** CREATE TABLE takes a comma after its last column. */
  allowsLastComma?: boolean;
}

export const COMPARISONS: readonly string[] = ['=', '<>', '<', '>', '<=', '>='];

/** Makes a set from words with white space between them. */
export const wordSet = (words: string): ReadonlySet<string> => new Set(words.trim().split(/\s+/));

/** Returns the verbs that all dialects have, and a dialect's own. */
export function verbsWith(own: string): ReadonlySet<string> {
  return wordSet(`ALTER BEGIN COMMIT CREATE DELETE DROP INSERT ROLLBACK SELECT UPDATE WITH ${own}`);
}

const levelsByTable = new WeakMap<OperatorTable, ReadonlyMap<string, number>>();

/** Returns each operator's place in the table, counted from 1. */
export function operatorLevels({ operators }: Grammar): ReadonlyMap<string, number> {
  let levels = levelsByTable.get(operators);
  if (!levels) {
    levels = new Map(operators.flatMap((level, index) => level.map((operator) => [operator, index + 1])));
    levelsByTable.set(operators, levels);
  }
  return levels;
}

const NOT_CHAINED = new Set([
  ...COMPARISONS,
  '<=>',
  ':=',
  'IS',
  'IS NOT',
  'IS DISTINCT FROM',
  'IS NOT DISTINCT FROM',
  'AT TIME ZONE',
]);

/** Whether `a ∘ b ∘ c` is kept as one operation. A comparison always has two operands. */
export const chains = (operator: string): boolean => !NOT_CHAINED.has(operator);

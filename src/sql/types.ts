export type TypeKind =
  | 'integer'
  | 'decimal'
  | 'float'
  | 'boolean'
  /** A string of bits. One bit alone is a `boolean`. */
  | 'bits'
  | 'text'
  | 'binary'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'interval'
  | 'json'
  | 'uuid'
  | 'xml'
  | 'enum'
  | 'set'
  | 'array'
  /** Declares nothing: each value has a type of its own. */
  | 'any'
  /** Known only by name. Its values are text. */
  | 'other';

/** What a type holds, in no dialect's words. */
export interface TypeFacts {
  kind: TypeKind;
  /** Of an integer or a float. */
  bytes?: number;
  unsigned?: boolean;
  /** An integer that by custom holds only 0 and 1, as `tinyint(1)` does. */
  isFlag?: boolean;
  /** Of a decimal: all digits, and those after the point. Left out where there is no limit. */
  precision?: number;
  /** Of a decimal, or of the seconds of a time. */
  scale?: number;
  /** Of text, binary or bits. Left out where there is no limit. */
  length?: number;
  /** Padded to its length. */
  fixed?: boolean;
  withZone?: boolean;
  /** A time that may be negative or longer than a day. */
  isDuration?: boolean;
  /** Binary that holds a geometry in its server's own form. */
  isSpatial?: boolean;
  /** JSON that is stored as it is written, with its spaces and the order of its keys. */
  keepsText?: boolean;
  /** Of an enum or a set. */
  values?: readonly string[];
  element?: ColumnType;
}

export interface ColumnType extends TypeFacts {
  /** In lower case and without arguments: `timestamp with time zone`. */
  name: string;
  /** As the dump writes it. */
  written: string;
}

/** A dialect's meaning of one type name, given the numbers in its parentheses. */
export type TypeRule = (numbers: readonly number[]) => TypeFacts;

export const integer =
  (bytes: number, unsigned = false): TypeRule =>
  () => ({ kind: 'integer', bytes, unsigned });
export const float =
  (bytes: number): TypeRule =>
  () => ({ kind: 'float', bytes });
export const plain =
  (kind: TypeKind, facts: Partial<TypeFacts> = {}): TypeRule =>
  () => ({ ...facts, kind });
export const varying =
  (kind: TypeKind, otherwise?: number): TypeRule =>
  ([length = otherwise]) => ({ kind, length });
export const padded =
  (kind: TypeKind): TypeRule =>
  ([length = 1]) => ({ kind, length, fixed: true });

/** `otherwise` is the precision of one that is declared without. */
export function decimal(otherwise?: number): TypeRule {
  return ([precision = otherwise, scale = 0]) =>
    precision === undefined ? { kind: 'decimal' } : { kind: 'decimal', precision, scale };
}

/** `otherwise` is how many digits of a second it keeps if it does not say. */
export function temporal(kind: 'time' | 'timestamp', otherwise: number, facts: Partial<TypeFacts> = {}): TypeRule {
  return ([scale = otherwise]) => ({ ...facts, kind, scale });
}

/** Spreads rules over several names each: `{ 'int, integer': integer(4) }`. */
export function typeRules(groups: Record<string, TypeRule>): ReadonlyMap<string, TypeRule> {
  return new Map(
    Object.entries(groups).flatMap(([names, rule]) => names.split(', ').map((name) => [name, rule] as const)),
  );
}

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
  /** A type that declares nothing, so that each value has a type of its own. */
  | 'any'
  /** A type that is known only by name. Its values are text. */
  | 'other';

/** What a type holds, in no dialect's words. */
export interface TypeFacts {
  kind: TypeKind;
  /** The size of an integer or a float. */
  bytes?: number;
  unsigned?: boolean;
  /** The type is an integer that by custom holds only 0 and 1, as `tinyint(1)` does. */
  isFlag?: boolean;
  /** The total number of digits of a decimal, if there is a limit. */
  precision?: number;
  /** The number of digits after the point of a decimal, or of a time's seconds. */
  scale?: number;
  /** The greatest length of text, binary or bits, if there is a limit. */
  length?: number;
  /** Values are padded to `length`. */
  fixed?: boolean;
  withZone?: boolean;
  /** The type is a time that may be negative or longer than a day. */
  isDuration?: boolean;
  /** The type is binary that holds a geometry in its server's own form. */
  isSpatial?: boolean;
  /** The type is JSON that is stored as it is written, with its spaces and the order of its keys. */
  keepsText?: boolean;
  /** The members of an enum or a set. */
  values?: readonly string[];
  element?: ColumnType;
}

export interface ColumnType extends TypeFacts {
  /** The type's name in lower case and without arguments: `timestamp with time zone`. */
  name: string;
  /** The type as the dump writes it. */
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

/** Makes the rule for a decimal type. `otherwise` is its precision where the declaration gives none. */
export function decimal(otherwise?: number): TypeRule {
  return ([precision = otherwise, scale = 0]) =>
    precision === undefined ? { kind: 'decimal' } : { kind: 'decimal', precision, scale };
}

/** Makes the rule for a time or timestamp type. `otherwise` is its scale where the declaration gives none. */
export function temporal(kind: 'time' | 'timestamp', otherwise: number, facts: Partial<TypeFacts> = {}): TypeRule {
  return ([scale = otherwise]) => ({ ...facts, kind, scale });
}

/** Spreads rules over several names each: `{ 'int, integer': integer(4) }`. */
export function typeRules(groups: Record<string, TypeRule>): ReadonlyMap<string, TypeRule> {
  return new Map(
    Object.entries(groups).flatMap(([names, rule]) => names.split(', ').map((name) => [name, rule] as const)),
  );
}

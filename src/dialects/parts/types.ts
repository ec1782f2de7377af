import type { TypeFacts, TypeRule } from '../../sql/types.js';

/** What a type demands of a new value, beyond what reading it needs to know. */
export interface TypeLimits {
  kind?: TypeFacts['kind'] | 'ipv4' | 'ipv6';
  length?: number;
  range?: readonly [min: bigint, max: bigint];
}

/** A dialect's column types, as its dumps declare them. */
export interface SourceTypes {
  /** The rule for each type, by the type's name in lower case. */
  rules: ReadonlyMap<string, TypeRule>;
  /**
   * Returns the rule for a name that `rules` lacks. In a dialect without this method, such a type is one of the dump's
   * own, or is known only by name.
   */
  unknownType?(name: string): TypeRule;
  /** Integer types that count by themselves. */
  serialTypes?: RegExp;
  /** A sole primary key of this type counts by itself. */
  rowIdType?: string;
  /** MODIFY replaces a column's definition, rather than adding to it. */
  modifyRedefines?: boolean;
  /** The limits of types, by the type's name in lower case. */
  limits: Readonly<Record<string, TypeLimits>>;
  /** Text types, as written, whose length is in bytes. */
  byteTypes?: RegExp;
}

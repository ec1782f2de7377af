/** Which differences between two texts a comparison overlooks. */
export interface Overlooked {
  letterCase?: boolean;
  accents?: boolean;
  trailingSpaces?: boolean;
}

/** A dump seldom says all about a collation: there is what it overlooks for sure, and what it may. */
export interface Collation {
  surely: Overlooked;
  possibly: Overlooked;
}

/** Describes a collation by its `name`, which is in lower case, and empty where the dump declares none. */
export type CollationRule = (name: string, typeName: string) => Collation;

export const knownCollation = (overlooked: Overlooked): Collation => ({ surely: overlooked, possibly: overlooked });

// These types say what statements in a dialect's own idiom mean.
import type { QualifiedName } from '../../sql/names.js';

/** A statement that only looks like data or a query, and really keeps the books of one table or sequence. */
export interface Bookkeeping {
  role: 'counter' | 'schema';
  table?: QualifiedName;
  object?: QualifiedName;
  /** The SQL that must run first when the statement is restored without the rest of its dump. */
  preamble?: string;
  /** The statement creates `table`, which keeps its rows in the tables named here. */
  storage?: string[];
  /** The user's table that holds what a virtual table indexes. */
  content?: QualifiedName;
  /** The CREATE statement that a row of the catalogue stands for. */
  definition?: Buffer;
}

/** What a statement in a dialect's own idiom says of the table or sequence that it is about. */
export type Declaration =
  | { kind: 'counter'; value: bigint; isUsed: boolean }
  | { kind: 'comment'; column: string | undefined; text: string }
  | { kind: 'identity'; column: string; sequence: QualifiedName }
  | { kind: 'type'; name: string; definition: string; nullable: boolean };

import type { Cursor } from '../sql/cursor.js';
import type { Naming, QualifiedName } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import type { Syntax } from '../sql/syntax.js';
import type { PartialRestore } from './partial-restore.js';

/** A dialect that dumps are written in. */
export type DialectName = 'mysql' | 'postgres' | 'sqlite' | 'mssql' | 'oracle';

/** A dialect that can be cut into statements. */
export type ScriptDialectName = DialectName | 'cql';

/** Follows one statement's tokens, to say where it ends. */
export interface Boundary {
  /**
   * Sees each token: a word in upper case, a symbol, or `''` for quoted text. `depth` counts open
   * parentheses. True if the token is the first of the next statement.
   */
  token(key: string, depth: number): boolean;
  /** Sees a delimiter. True if it ends the statement. */
  delimiter(depth: number): boolean;
  /** Whether a body or block has been opened and not closed. */
  readonly inBlock: boolean;
  /** Whether it has passed over a delimiter at which the dialect's client would have cut. */
  readonly keptDelimiter?: boolean;
}

/** Evidence for a dialect in a dump's code, where quoted text has been blanked, or in its opening comments. */
export interface Sign {
  pattern: RegExp;
  weight: number;
  inComments?: boolean;
}

/** A statement that only looks like data or a query, and really keeps the books of one table or sequence. */
export interface Bookkeeping {
  role: 'counter' | 'schema';
  table?: QualifiedName;
  object?: QualifiedName;
  /** Must run first when the statement is restored without the rest of its dump. */
  preamble?: string;
  /** The statement creates `table`, which keeps its rows in the tables named here. */
  storage?: string[];
  /** The user's table that holds what a virtual table indexes. */
  content?: QualifiedName;
  /** The CREATE statement that a row of the catalogue stands for. */
  definition?: Buffer;
}

/** All that cutting and routing a script needs to know of a dialect. */
export interface Dialect {
  name: ScriptDialectName;
  title: string;
  aliases: readonly string[];
  syntax: Syntax;
  naming: Naming;
  signs: readonly Sign[];
  initialSession: Session;
  /** A new tracker for each statement. */
  boundary(): Boundary;
  /** The same, for a dialect whose client cuts a routine's body that the server would take whole. */
  routineBoundary?(): Boundary;
  /** Whether a line that starts where a statement could is a command to the client. */
  isDirective?(line: string, session: Session): boolean;
  /** The session after a statement or directive, or nothing if it is not one that sets anything. */
  applySetting?(cursor: Cursor): Session | undefined;
  bookkeeping?(cursor: Cursor): Bookkeeping | undefined;
  /** Tables of the system catalogue, whose INSERTs are not a user's rows. */
  catalogTables?: RegExp;
  /** The words that open a procedural block, its type, and the statements inside that jobs should see. */
  blocks?: { openers: readonly string[]; type: string; inner: readonly string[] };
  /** Statements need no terminator, so a last one without is no sign of a cut. */
  optionalTerminator?: boolean;
  /** How a file that was cut out of a script opens and closes a transaction, and ends a batch. */
  transaction: { begin?: string; commit: string; implicit?: boolean; definitionsCommit?: boolean };
  batchEnd?: string;
  /** Statements around files that are joined in no known order, so that children can come before parents. */
  unorderedLoad?: { before: string; after: string };
  /** Finds, as group 1, each sequence that a table's definition draws on. */
  sequenceUses?: RegExp;
  /** Left out for a dialect that has no dumps. */
  partialRestore?: PartialRestore;
  /** Dump tools whose first lines promise a last line. */
  closingLines?: readonly { header: RegExp; closing: RegExp; text: string }[];
}

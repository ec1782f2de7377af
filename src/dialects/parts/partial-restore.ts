import type { Cursor } from '../../sql/cursor.js';
import type { QualifiedName } from '../../sql/names.js';
import type { SqlText } from '../../sql/sql-text.js';

/** A name in a statement that lists several, and the part of the statement that is about it. */
export interface ListedName {
  name: QualifiedName;
  start: number;
  end: number;
}

/** What a statement does that looks like a query or a row, and really maintains the server's own records. */
export type Upkeep =
  /** The statement sets counters. If `of` is empty, it does something else too. */
  | { action: 'counter'; of: ListedName[] }
  /** The statement restores statistics. Without `of`, it only prepares the place where they go. */
  | { action: 'statistics'; of?: ListedName[] }
  | { action: 'reset counters' }
  /** The statement works on a large object. Without `id`, that is the one that was last opened. */
  | { action: 'large object'; step: LargeObjectStep; id?: number };

export type LargeObjectStep = 'drop' | 'create' | 'fill';

/** When a statement is to take effect. A flag is a name under which one statement leaves word for later ones. */
export interface Conditions {
  /** The object that the statement creates, and whose existence skips it. `kind` is a word such as `FUNCTION`. */
  whereMissing?: { kind: string; name: string; sql: string };
  /** The flag that records whether a statement with `whereMissing` did create its object. */
  setsFlag?: string;
  /** The flag that must be set for the statement to run. */
  ifFlag?: string;
  /** The statement is skipped, with a warning from the server, where something that it refers to is missing. */
  wherePossible?: boolean;
  /** The statement adds a part to a table that may have that part already. */
  unlessPresent?: boolean;
}

/** How a table is to be emptied if it cannot be dropped. */
export interface Refill {
  /** The columns that the dump's rows name, as SQL. */
  columns: readonly string[];
  /** The keys that the script adds again, by name, where the table's own definition declares others. */
  keys: readonly string[] | undefined;
  /** Foreign keys of other tables point at this table. */
  isReferenced: boolean;
  /** A DROP would succeed, and take along something of another table's. */
  mustStay: boolean;
  /** The table is partitioned, so it has no rows of its own. */
  isPartitioned: boolean;
}

/**
 * What restoring a part of a dump needs to know of a dialect. Text is in the form of `SqlText`, and a method that
 * returns a string gives whole statements, with their terminators.
 */
export interface PartialRestore {
  upkeep?(cursor: Cursor): Upkeep | undefined;
  /** Returns the one statement that a conditional block runs, if that is all that the block does. */
  unwrap?(cursor: Cursor): Buffer | undefined;
  /**
   * Returns the table that the comments above some rows assign them to. That may be a partition of the table that the
   * rows' statement names.
   */
  rowsOwner?(comments: string): QualifiedName | undefined;
  /** A failed transaction takes back its definitions too. */
  rollsBackDefinitions?: boolean;
  /** A table that other tables' keys point at cannot be created without the keys that they point at. */
  needsKeysAtCreation?: boolean;
  /** Settings that reach beyond the session. */
  serverSettings?: RegExp;
  /** Statements and client commands that only print, or only steer the client. */
  harmless: RegExp;
  /** Tables of the server's own in which it keeps values of other tables' rows, as `database.table`. */
  statisticsTables?: RegExp;
  /** Column types whose values are the ids of large objects. */
  largeObjectTypes?: RegExp;
  /** A pattern whose group 1 finds, in the name of a storage table, the name of its virtual table. */
  storageName?: RegExp;
  /** The ends of the names of the storage tables that have a row for each of the virtual table's, the surest first. */
  rowHolders?: readonly string[];
  /** Tells whether an extension has an object of this name. Returns `undefined` for an unknown extension. */
  extensionProvides?(extension: string, name: string): boolean | undefined;
  /** Returns the name that the server gives the sequence of a column. */
  impliedSequence?(table: string, column: string): string;

  terminate(sql: SqlText): string;
  /** Rewrites a DROP, or an ALTER TABLE that drops, so that it passes where there is nothing to drop. */
  ifExists(drop: SqlText, kind: string): string;
  /**
   * Puts a statement under conditions. Returns `undefined` if the dialect cannot express `whereMissing` or `ifFlag`;
   * any other condition that it cannot express is ignored.
   */
  conditional(sql: SqlText, conditions: Conditions): string | undefined;
  /** Several tables can be dropped in one statement, which then minds no keys between them. */
  dropsSeveral?: boolean;
  /** Drops a table or, where other objects depend on it, strips and empties it without touching them. */
  dropOrEmpty?(table: SqlText, refill: Refill): string;
  /** Returns what must run before a counter is set, for a table given by its stored name. */
  clearCounter?(table: string): string;
  /** Makes a foreign key that the existing rows need not keep. */
  withoutValidation?(key: SqlText): SqlText;
  /** Returns a statement that removes a large object if it exists. */
  dropLargeObject?(id: number): string;
}

export const endWithDelimiter = ({ text, session }: SqlText): string => `${text}${session.delimiter}`;

/** Returns the word of a kind such as `MATERIALIZED_VIEW` that the object's name follows. */
export const lastWordOf = (kind: string): string => kind.slice(kind.lastIndexOf('_') + 1);

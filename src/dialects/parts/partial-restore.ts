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
  /** With no name, it does something else too. */
  | { action: 'counter'; of: ListedName[] }
  /** Without a name, it only prepares the place where statistics go. */
  | { action: 'statistics'; of?: ListedName[] }
  | { action: 'reset counters' }
  /** Without an id, it is about the large object that was last opened. */
  | { action: 'large object'; step: LargeObjectStep; id?: number };

export type LargeObjectStep = 'drop' | 'create' | 'fill';

/** When a statement is to take effect. A flag is a name under which one statement leaves word for later ones. */
export interface Conditions {
  /** It creates this object, and does nothing if that exists. `kind` is such as `FUNCTION`. */
  whereMissing?: { kind: string; name: string; sql: string };
  /** With `whereMissing`: the flag that tells whether it did create the object. */
  setsFlag?: string;
  /** It runs only if this flag says so. */
  ifFlag?: string;
  /** It is skipped, with a warning from the server, where something that it refers to is missing. */
  wherePossible?: boolean;
  /** It adds a part to a table that may have that part already. */
  unlessPresent?: boolean;
}

/** How a table is to be emptied if it cannot be dropped. */
export interface Refill {
  /** The columns that the dump's rows name, as SQL. */
  columns: readonly string[];
  /** The keys that the script adds again, by name, where the table's own definition declares others. */
  keys: readonly string[] | undefined;
  /** Foreign keys of other tables point at it. */
  isReferenced: boolean;
  /** A DROP would succeed, and take along something of another table's. */
  mustStay: boolean;
  /** It is partitioned, so it has no rows of its own. */
  isPartitioned: boolean;
}

/**
 * What restoring a part of a dump needs to know of a dialect. Text is in the form of `SqlText`, and a method that
 * returns a string gives whole statements, with their terminators.
 */
export interface PartialRestore {
  upkeep?(cursor: Cursor): Upkeep | undefined;
  /** The one statement that a conditional block runs, if that is all that the block does. */
  unwrap?(cursor: Cursor): Buffer | undefined;
  /** The table that the comments above some rows give them to, which may be a partition of the one that they name. */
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
  /** Finds, as group 1, the virtual table that a table's name suggests it stores. */
  storageName?: RegExp;
  /** The ends of the names of the storage tables that have a row for each of the virtual table's, the surest first. */
  rowHolders?: readonly string[];
  /** Whether an extension has an object of this name. Nothing for an extension that is not known. */
  extensionProvides?(extension: string, name: string): boolean | undefined;
  /** The name that the server gives the sequence of a column. */
  impliedSequence?(table: string, column: string): string;

  terminate(sql: SqlText): string;
  /** A DROP, or an ALTER TABLE that drops, as one that passes where there is nothing to drop. */
  ifExists(drop: SqlText, kind: string): string;
  /** Nothing if `whereMissing` or `ifFlag` cannot be said. The other conditions are dropped where they cannot. */
  conditional(sql: SqlText, conditions: Conditions): string | undefined;
  /** Several tables can be dropped in one statement, which then minds no keys between them. */
  dropsSeveral?: boolean;
  /** Drops a table or, where other objects depend on it, strips and empties it without touching them. */
  dropOrEmpty?(table: SqlText, refill: Refill): string;
  /** What must run before a counter is set, for a table given by its stored name. */
  clearCounter?(table: string): string;
  /** Makes a foreign key that the existing rows need not keep. */
  withoutValidation?(key: SqlText): SqlText;
  /** A statement that removes a large object if it exists. */
  dropLargeObject?(id: number): string;
}

export const endWithDelimiter = ({ text, session }: SqlText): string => `${text}${session.delimiter}`;

/** The word of a kind such as `MATERIALIZED_VIEW` that the object's name follows. */
export const lastWordOf = (kind: string): string => kind.slice(kind.lastIndexOf('_') + 1);

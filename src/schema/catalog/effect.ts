import type { LargeObjectStep } from '../../dialects/partial-restore.js';
import type { CatalogObject } from './catalog.js';

/** What a statement does, as far as choosing parts of a dump cares. */
export type Action =
  | 'create'
  /** Adds to an object, or changes, describes or grants it. An index or a trigger alters its table. */
  | 'alter'
  | 'drop'
  /** Drops an index, a key, a default or the like from a table. */
  | 'drop part'
  | 'rows'
  /** Changes rows in a way that only a server can work out. */
  | 'change'
  /** Frames a table's rows, as LOCK TABLES does. */
  | 'load'
  | 'counter'
  | 'reset counters'
  | 'statistics'
  | 'large object'
  /** Selects a database. */
  | 'use'
  /** Gives a variable a value that the server works out. */
  | 'assign'
  /** Makes a setting that the session records, so that it can be made again wherever it is needed, or only remarks. */
  | 'setting'
  /** Steers the session or the client in a way that cannot be made again, as COMMIT does. */
  | 'control'
  /** The text of a procedural block around its inner statements. */
  | 'block'
  /** A message of the dump tool. */
  | 'noise'
  | 'unknown';

/** One of the objects that a statement lists, and the part of the statement that is about it. */
export interface ListItem {
  subject: CatalogObject;
  start: number;
  end: number;
}

export interface Effect {
  action: Action;
  subject?: CatalogObject;
  /** In place of a subject. The statement still holds with any of its items taken out. */
  list?: ListItem[];
  /** Further tables that it changes, or may change. */
  reaches?: CatalogObject[];
  /** It attaches its subject (a partition, a partition's index or a sequence) to this. */
  attachesTo?: CatalogObject;
  /** The kind of object that it names, such as `TRIGGER`. */
  kind?: string;
  /** The name of the key, index or trigger that it adds or drops. */
  part?: string;
  /** The parameters that tell a routine from its overloads. */
  signature?: string;
  /** It stands in a block that decides whether it runs, so it cannot be rewritten. */
  isGuarded?: boolean;
  largeObject?: { step: LargeObjectStep; id?: number };
}

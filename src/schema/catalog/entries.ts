import type { LargeObjectStep } from '../../dialects/parts/partial-restore.js';
import type { Statement } from '../../scan/statement.js';
import type { CatalogObject } from './catalog.js';

/** What a statement does, as far as choosing parts of a dump cares. */
export type Action =
  | 'create'
  /** The statement adds to an object, or changes, describes or grants it. An index or a trigger alters its table. */
  | 'alter'
  | 'drop'
  /** The statement drops an index, a key, a default or the like from a table. */
  | 'drop part'
  | 'rows'
  /** The statement changes rows in a way that only a server can work out. */
  | 'change'
  /** The statement frames a table's rows, as LOCK TABLES does. */
  | 'load'
  | 'counter'
  | 'reset counters'
  | 'statistics'
  | 'large object'
  /** The statement selects a database. */
  | 'use'
  /** The statement gives a variable a value that the server works out. */
  | 'assign'
  /** The statement is a remark, or makes a setting that the session records and that can be replayed. */
  | 'setting'
  /** The statement steers the session or the client in a way that cannot be made again, as COMMIT does. */
  | 'control'
  /** The text of a procedural block around its inner statements. */
  | 'block'
  /** A message of the dump tool, or a query that prints a table. */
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
  /** The objects of a statement that lists several, in place of `subject`. Any of them can be taken out. */
  list?: ListItem[];
  /** Further tables that the statement changes, or may change. */
  reaches?: CatalogObject[];
  /** The routines that a statement which is not understood names, or the publication that a table is added to. */
  uses?: CatalogObject[];
  /**
   * The object that the statement attaches its subject to. The subject is a partition, its index, a sequence or a role.
   */
  attachesTo?: CatalogObject;
  /** The kind of object that the statement names, such as `TRIGGER`. */
  kind?: string;
  /** The name of the key, index or trigger that the statement adds or drops. */
  part?: string;
  /** The parameters that tell a routine from its overloads. */
  signature?: string;
  /** The statement stands in a block that decides whether it runs, so it cannot be rewritten. */
  isGuarded?: boolean;
  /** The statement says CASCADE, or declares a key that passes changes on. */
  cascades?: boolean;
  /** The statement says ONLY, so it spares partitions and inheriting tables. */
  isOnly?: boolean;
  /** The statement is not understood, and holds a word that may drop or empty something. */
  removes?: boolean;
  /** The entries of the statements inside a block. */
  inner?: Entry[];
  largeObject?: { step: LargeObjectStep; id?: number };
}

/**
 * How a statement needs an object. With `definition`, it fails without the object, and then keeps the object from being
 * dropped. `key` is the same for the parent of a foreign key. With `running`, the object is used only when a routine or
 * a statement on rows runs.
 */
export type NeedKind = 'definition' | 'key' | 'running';

export interface Need {
  object: CatalogObject;
  how: NeedKind;
}

/** A line of a dump's table of contents: one definition, or all the statements that do one thing to the same tables. */
export interface Entry extends Effect {
  id: number;
  /** How many statements the entry stands for. The type, the line and the sample are those of the first. */
  count: number;
  type: string;
  line: number;
  /** The start of a statement that a warning may have to show. */
  sample?: string;
  needs: Need[];
  /** The statement says OR REPLACE. */
  replaces?: boolean;
  /** The statement cannot run inside a transaction, or what it makes cannot be used there. */
  avoidsTransaction?: boolean;
  /** The tables that the created table inherits from. */
  inherits?: CatalogObject[];
  /** The clauses of an ALTER TABLE that only adds keys and indexes, as a CREATE TABLE would list them. */
  keyClauses?: string[];
  /** The rows belong to a partition, and are loaded through the partitioned table. */
  isRouted?: boolean;
  /** The statement creates a table whose own definition declares keys. */
  declaresKeys?: boolean;
  /** The statement runs with foreign key checks on, at least once. */
  checksKeys?: boolean;
  needsDelimiter?: boolean;
  /** The CREATE statement of a virtual table, which the dump writes straight into the catalogue. */
  definition?: Buffer;
  /** The number of separate runs in which the dump gives this table's rows. */
  turns?: number;
  /** The place of the last of those runs among the runs of all tables. */
  lastTurn?: number;
}

const ONE_OF_A_KIND: readonly Action[] = ['create', 'alter', 'drop', 'drop part'];
const TOLD_BY_TYPE: readonly Action[] = ['change', 'counter', 'unknown', 'control'];

export const defines = ({ action }: Effect): boolean => action === 'create' || action === 'alter';

export const subjectsOf = ({ subject, list }: Effect): CatalogObject[] =>
  list?.map((item) => item.subject) ?? (subject ? [subject] : []);

export function addNeed(entry: Entry, object: CatalogObject, how: NeedKind): void {
  const isItself = object === entry.subject && how !== 'key';
  const isKnown = entry.needs.some((need) => need.object === object && need.how === how);
  if (!isItself && !isKnown) entry.needs.push({ object, how });
}

/** Statements on rows may be millions, so those that do the same to the same tables share an entry. */
export class EntryList {
  readonly all: Entry[] = [];
  private readonly shared = new Map<string, Entry>();

  enter(effect: Effect, { type, line }: Statement): Entry {
    const key = ONE_OF_A_KIND.includes(effect.action) ? undefined : keyOf(effect, type);
    let entry = key === undefined ? undefined : this.shared.get(key);
    if (!entry) {
      entry = { id: this.all.length, count: 0, type, line, needs: [], ...effect };
      this.all.push(entry);
      if (key !== undefined) this.shared.set(key, entry);
    }
    entry.count++;
    return entry;
  }
}

function keyOf(effect: Effect, type: string): string {
  const { action, subject, reaches = [], list = [], inner = [], largeObject, isGuarded, cascades, removes } = effect;
  const others = [...reaches, ...inner, ...(effect.uses ?? [])].map(({ id }) => id);
  const items = list.map((item) => `${item.subject.id}:${item.start}:${item.end}`);
  const kind = TOLD_BY_TYPE.includes(action) ? type : largeObject?.step;
  return [action, subject?.id, kind, isGuarded, cascades, removes, effect.isOnly, ...others, ...items].join();
}

import type { Dialect } from '../../dialects/dialect.js';
import { withParents } from '../../scan/selection.js';
import type { Table, TableRegistry } from '../../scan/tables.js';
import { type Identifier, type QualifiedName, storedName } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import { append } from '../../support/append.js';

/** The objects among which a name must be unique. Tables, views and sequences are all relations. */
export type Namespace =
  | 'relation'
  | 'index'
  | 'trigger'
  | 'statistics'
  | 'routine'
  | 'type'
  | 'schema'
  | 'extension'
  | 'database'
  | 'role'
  | 'variable'
  | 'other';

/** The kinds of object that live on a table, and are dropped with it. */
export const TABLE_PARTS: readonly Namespace[] = ['index', 'trigger', 'statistics'];
const SERVER_WIDE: readonly Namespace[] = ['database', 'role', 'variable'];
const DATABASE_WIDE: readonly Namespace[] = ['schema', 'extension'];

interface Place {
  database: string | undefined;
  schema: string | undefined;
  stored: string;
}

/** One named thing that a dump creates or refers to. All overloads of a routine are one object. */
export class CatalogObject {
  /** The kind of object, such as `TABLE` or `MATERIALIZED_VIEW`, once a statement has said so. */
  kind: string | undefined;
  /** The dump has a statement that creates the object. */
  isCreated = false;
  /** The table of an index or a trigger, or the one that a sequence is declared to be owned by. */
  owner: CatalogObject | undefined;
  /** The tables that draw on a sequence. */
  users: Set<CatalogObject> | undefined;
  /** The columns that a table's rows name. */
  columns: readonly Identifier[] | undefined;
  /** The schema into which an extension puts its objects. */
  installedIn: string | undefined;

  constructor(
    readonly id: number,
    readonly namespace: Namespace,
    readonly place: Place,
    readonly table?: Table,
  ) {}

  get name(): string {
    return this.table?.name ?? this.place.stored;
  }

  get isSequence(): boolean {
    return this.kind === 'SEQUENCE' && !this.table?.isTable && !this.table?.isView;
  }

  /** Whether the object is a table or a view, or a name that the dump uses as one without defining it. */
  get isTableOrView(): boolean {
    return this.namespace === 'relation' && !this.isSequence;
  }
}

/** A dump's objects by name, and which table each belongs to. */
export class Catalog {
  readonly all: CatalogObject[] = [];
  readonly extensions: CatalogObject[] = [];
  private readonly relations = new Map<Table, CatalogObject>();
  private readonly byPlace = new Map<string, CatalogObject>();
  private readonly claims = new Map<CatalogObject, CatalogObject[]>();
  /** The last part of every name in lower case. It quickly rules out the many words that name no object. */
  private readonly names = new Set<string>();
  private readonly byLastName = new Map<string, CatalogObject[]>();
  private readonly byName = new Map<string, CatalogObject[]>();

  constructor(
    readonly registry: TableRegistry,
    readonly dialect: Dialect,
  ) {}

  ofTable(table: Table): CatalogObject {
    let object = this.relations.get(table);
    if (!object) {
      object = new CatalogObject(this.all.length, 'relation', table, table);
      this.relations.set(table, object);
      this.add(object);
    }
    return object;
  }

  /**
   * Returns the object that a name means, entered if it is new. A name that `defines` one is not looked for in other
   * schemas.
   */
  resolve(namespace: Namespace, name: QualifiedName, session: Session, defines = false): CatalogObject {
    if (namespace === 'relation') return this.ofTable(this.registry.resolve(name, session, defines));
    const known = this.find(namespace, name, session, defines);
    if (known) return known;
    const object = new CatalogObject(this.all.length, namespace, this.locate(namespace, name, session));
    this.add(object);
    this.names.add(name.at(-1)!.text.toLowerCase());
    this.byPlace.set(this.keyOf(namespace, object.place), object);
    append(this.byName, this.keyOf(namespace, { ...object.place, schema: undefined }), object);
    if (namespace === 'extension') this.extensions.push(object);
    return object;
  }

  find(namespace: Namespace, name: QualifiedName, session: Session, exactly = false): CatalogObject | undefined {
    if (namespace === 'relation') {
      const table = this.registry.find(name, session, exactly);
      return table && this.ofTable(table);
    }
    if (!this.names.has(name.at(-1)!.text.toLowerCase())) return undefined;
    const place = this.locate(namespace, name, session);
    const found =
      this.at(namespace, place) ??
      this.at(namespace, { ...place, database: undefined }) ??
      this.at(namespace, { ...place, schema: undefined });
    if (found || exactly || name.length > 1) return found;
    // A bare name may be anywhere on the search path.
    return this.byName.get(this.keyOf(namespace, { ...place, schema: undefined }))?.[0];
  }

  /** Returns the objects of any kind and place that have this name, in any case. */
  objectsNamed(name: string): readonly CatalogObject[] {
    return this.byLastName.get(name.toLowerCase()) ?? [];
  }

  /** Gives an object a second name, as a range type has in its multirange type. */
  alias(object: CatalogObject, name: QualifiedName, session: Session): void {
    this.names.add(name.at(-1)!.text.toLowerCase());
    this.byPlace.set(this.keyOf(object.namespace, this.locate(object.namespace, name, session)), object);
  }

  variable(name: string): CatalogObject {
    return this.resolve('variable', [{ text: name.toLowerCase(), quoted: true }], this.dialect.initialSession);
  }

  /** Returns the database that a session is in, if the dump has statements about it. */
  databaseOf({ database }: Pick<Session, 'database'>): CatalogObject | undefined {
    return database === undefined
      ? undefined
      : this.at('database', { database: undefined, schema: undefined, stored: database });
  }

  /** Returns the schema and the database that an object is in, as far as the dump has statements about them. */
  scopesOf({ place: { database, schema } }: CatalogObject): CatalogObject[] {
    const scopes = [
      schema === undefined ? undefined : this.at('schema', { database, schema: undefined, stored: schema }),
      this.databaseOf({ database }),
    ];
    return scopes.filter((scope) => scope !== undefined);
  }

  setOwner(object: CatalogObject, table: CatalogObject): void {
    object.owner = table;
    append(this.claims, table, object);
  }

  addUser(sequence: CatalogObject, table: CatalogObject): void {
    if (sequence.users?.has(table)) return;
    sequence.users ??= new Set();
    sequence.users.add(table);
    append(this.claims, table, sequence);
  }

  /** Returns the sequences, indexes and triggers that belong to a table, as far as is known now. */
  belongingsOf(table: CatalogObject): CatalogObject[] {
    return this.claims.get(table)?.filter((object) => this.homeOf(object) === table) ?? [];
  }

  /**
   * Returns the table that an object belongs to, as far as is known now. All else belongs to itself, a shared sequence
   * too.
   */
  homeOf(object: CatalogObject): CatalogObject {
    if (object.isTableOrView) return object;
    if (object.owner) return object.owner;
    const [first, ...others] = object.users ?? [];
    if (!first || others.length === 0) return first ?? object;
    // Partitions draw on the sequence of their table.
    const roots = new Set([first, ...others].map(({ table }) => withParents(table!).at(-1)!));
    const [root] = roots;
    return roots.size === 1 ? this.ofTable(root!) : object;
  }

  /** Returns the table in whose file an object's statements belong, if there is one. */
  tableOf(object: CatalogObject | undefined): Table | undefined {
    const table = object && this.homeOf(object).table;
    const host = table?.isStorage ? table.parent : table;
    return host?.isTable ? host : undefined;
  }

  private add(object: CatalogObject): void {
    this.all.push(object);
    append(this.byLastName, object.place.stored.toLowerCase(), object);
  }

  private at(namespace: Namespace, place: Place): CatalogObject | undefined {
    return this.byPlace.get(this.keyOf(namespace, place));
  }

  private locate(namespace: Namespace, name: QualifiedName, session: Session): Place {
    if (!SERVER_WIDE.includes(namespace) && !DATABASE_WIDE.includes(namespace)) {
      return this.registry.locate(name, session);
    }
    const stored = storedName(name.at(-1)!, this.dialect.naming);
    return { database: SERVER_WIDE.includes(namespace) ? undefined : session.database, schema: undefined, stored };
  }

  private keyOf(namespace: Namespace, { database = '', schema = '', stored }: Place): string {
    const key = `${namespace}\0${database}\0${schema}\0${stored}`;
    const { letterCase } = this.dialect.naming;
    // Where tables differ by case, so do the databases that are their folders.
    const isCaseSensitive = letterCase === 'matters' || (letterCase === 'tables' && namespace === 'database');
    return isCaseSensitive ? key : key.toLowerCase();
  }
}

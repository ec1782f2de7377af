import type { Catalog, CatalogObject } from '../schema/catalog/catalog.js';
import type { Contents } from '../schema/catalog/contents.js';
import { defines, type Entry, type ListItem, subjectsOf } from '../schema/catalog/entries.js';
import { append } from '../support/append.js';
import { reachable } from '../support/digraph.js';
import type { Choice } from './choice.js';
import { ObjectStatuses } from './object-statuses.js';

/** A foreign key, with the entry that declares it. */
export interface ForeignKeyEdge {
  entry: Entry;
  child: CatalogObject;
  parent: CatalogObject;
}

/**
 * Decides which entries of a dump's table of contents a choice keeps. The rule that it follows is in docs/extract.md.
 */
export class Plan {
  readonly statuses: ObjectStatuses;
  readonly catalog: Catalog;
  readonly entries: readonly Entry[];
  readonly keys: ForeignKeyEdge[] = [];
  /** Some table is left out, or loses its rows. */
  readonly leavesRowsOut: boolean;
  /** For each object, the objects whose definitions need it. */
  private readonly dependents = new Map<CatalogObject, CatalogObject[]>();
  /** For each table, view or routine, the views and routines that read it. */
  private readonly readers = new Map<CatalogObject, CatalogObject[]>();
  private readonly inheritors = new Map<CatalogObject, CatalogObject[]>();
  /** The objects that cannot be created in an empty database, for want of something that is left out. */
  private readonly uncertain = new Set<CatalogObject>();
  /** The objects that hold values of rows that are left out. */
  private readonly tainted: ReadonlySet<CatalogObject>;
  private readonly firstTables = new Map<CatalogObject, number>();
  private readonly keysByParent = new Map<CatalogObject, ForeignKeyEdge[]>();
  private readonly verdicts = new Map<Entry, boolean>();

  constructor(
    contents: Contents,
    readonly choice: Choice,
  ) {
    this.catalog = contents.catalog;
    this.entries = contents.entries;
    this.statuses = new ObjectStatuses(this.catalog, this.entries, choice);
    for (const entry of this.entries.filter(defines)) this.noteNeeds(entry);
    for (const key of this.keys) append(this.keysByParent, key.parent, key);
    const emptied = this.catalog.all.filter((object) => object.table?.isTable && !this.choice.keepsRows(object.table));
    this.leavesRowsOut = emptied.length > 0 || choice.context.lacksTables === true;
    this.tainted = reachable(emptied, (object) => this.summariesOf(object));
  }

  keeps(entry: Entry): boolean {
    const verdict = this.verdicts.get(entry) ?? this.judge(entry);
    this.verdicts.set(entry, verdict);
    return verdict;
  }

  /** Returns the items of a statement's list that are kept. */
  keptItems(entry: Entry): ListItem[] {
    return entry.list?.filter(({ subject }) => this.keepsFor(entry, subject)) ?? [];
  }

  keepsRows(object: CatalogObject): boolean {
    const { table } = object;
    if (!table || !this.choice.keepsRows(table)) return false;
    if (this.leavesRowsOut && this.holdsStatistics(object)) return false;
    // A full-text index over a table that is emptied would still hold its words.
    const host = table.isStorage ? this.catalog.ofTable(table.parent!) : undefined;
    const isEmptied = (content: CatalogObject) =>
      !this.choice.keepsRows(content.table!) && (!this.choice.namesTables || this.statuses.of(content) === 'chosen');
    return !host || !this.statuses.needsOf(host).some((need) => need.isTableOrView && isEmptied(need));
  }

  holdsStatistics({ place }: CatalogObject): boolean {
    return this.catalog.dialect.partialRestore.statisticsTables?.test(`${place.database}.${place.stored}`) ?? false;
  }

  dependentsOf(object: CatalogObject): readonly CatalogObject[] {
    return this.dependents.get(object) ?? [];
  }

  /** Returns whether a statement may fail in an empty database, for want of something that is left out. */
  mayLackSomething(entry: Entry): boolean {
    const subject = entry.subject && this.statuses.ownerOrSelf(entry.subject);
    if (subject && !subject.table?.isTable && this.uncertain.has(subject)) return true;
    return entry.needs.some(
      ({ object, how }) => how !== 'running' && (this.uncertain.has(object) || this.isAbsent(object)),
    );
  }

  /** Returns whether an object is left out, or is a needed sequence that the dump never creates. */
  isAbsent(object: CatalogObject): boolean {
    const status = this.statuses.of(object);
    return status === 'left out' || (status === 'needed' && object.isSequence && !object.isCreated);
  }

  /** Returns whether the result drops an object, or would if nothing depended on it. */
  replaces(object: CatalogObject): boolean {
    const { statuses } = this;
    if (this.choice.options.dataOnly || statuses.of(object) !== 'chosen') return false;
    return statuses.hasOwnDrop(object) || statuses.isInDroppedScope(object);
  }

  /** Returns whether the result leaves the live object in place, because it cannot be dropped alone. */
  staysInPlace(object: CatalogObject): boolean {
    const canRefill = this.catalog.dialect.partialRestore.dropOrEmpty !== undefined;
    // A DROP under a condition of the dump's own is not rewritten.
    const isConditional = this.statuses
      .entriesOf(object)
      .some(({ action, isGuarded }) => action === 'drop' && isGuarded);
    return canRefill && !isConditional && this.statuses.isUndroppable(object) && this.replaces(object);
  }

  /** Returns a left-out table that a statement of unknown effect names, or reaches through a routine. */
  leftOutTableNamedBy({ reaches = [], uses = [] }: Entry): CatalogObject | undefined {
    const { statuses } = this;
    const used = reachable(uses, (object) => (object.namespace === 'routine' ? statuses.needsOf(object) : []));
    return [...reaches, ...used].find((object) => object.isTableOrView && statuses.of(object) !== 'chosen');
  }

  inheritorsOf(table: CatalogObject): readonly CatalogObject[] {
    return this.inheritors.get(table) ?? [];
  }

  /** Returns a left-out table that a change to rows would reach through a view, a parent or a cascading key. */
  leftOutTableReachedBy(entry: Entry): CatalogObject | undefined {
    const { statuses } = this;
    const followsKeys = !this.catalog.dialect.loading.keySwitch && /^(DELETE|MERGE)$/.test(entry.type);
    const reachesInheritors = !entry.isOnly && /^(DELETE|MERGE|UPDATE|TRUNCATE)$/.test(entry.type);
    const passesTo = (table: CatalogObject): CatalogObject[] => [
      ...(table.table?.isView && entry.type !== 'REFRESH'
        ? statuses.needsOf(table).filter((need) => need.isTableOrView)
        : []),
      ...(reachesInheritors && !table.table?.isStorage
        ? [...this.inheritorsOf(table), ...statuses.partitionsOf(table)]
        : []),
      ...(followsKeys ? this.keysTo(table).flatMap((key) => (key.entry.cascades ? key.child : [])) : []),
    ];
    const changed = subjectsOf(entry).filter((table) => this.keepsRows(table));
    return [...reachable(changed, passesTo)].find((table) => statuses.of(table) === 'left out');
  }

  keysTo(parent: CatalogObject): readonly ForeignKeyEdge[] {
    return this.keysByParent.get(parent) ?? [];
  }

  private noteNeeds(entry: Entry): void {
    const subject = entry.subject && this.statuses.ownerOrSelf(entry.subject);
    if (!subject) return;
    for (const { object, how } of entry.needs) {
      if (how === 'key') this.keys.push({ entry, child: subject, parent: object });
      if (how !== 'running' && object !== subject) append(this.dependents, object, subject);
      if (subject.table?.isView || subject.namespace === 'routine') append(this.readers, object, subject);
    }
    for (const parent of entry.inherits ?? []) append(this.inheritors, parent, subject);
    if (entry.action === 'create' && this.mayLackSomething(entry)) this.uncertain.add(subject);
  }

  /**
   * The statistics of a parent cover its partitions and inheriting tables, and those of a materialized view cover what
   * it selects from.
   */
  private summariesOf(object: CatalogObject): CatalogObject[] {
    const parents = this.statuses.entriesOf(object).flatMap(({ inherits = [] }) => inherits);
    return [...(this.readers.get(object) ?? []), ...parents, ...this.statuses.lineageOf(object)];
  }

  private judge(entry: Entry): boolean {
    const { statuses, choice } = this;
    const { schemaOnly = false, dataOnly = false } = choice.options;
    switch (entry.action) {
      case 'setting':
      case 'control':
        return true;
      case 'noise':
      case 'reset counters':
        return false;
      case 'large object':
        return !schemaOnly;
      case 'block':
        return entry.inner!.some((inner) => this.keeps(inner));
      case 'use':
        return statuses.of(entry.subject!) !== 'left out';
      case 'assign':
        return this.isUsed(entry.subject!) || !entry.needs.some(({ object }) => this.lacksValuesOf(object));
      case 'unknown': {
        const isDefinition = /^(CREATE|ALTER|DROP|GRANT|REVOKE|DENY|COMMENT|DO$)|BLOCK$/.test(entry.type);
        const isChange = /^(INSERT|REPLACE|UPDATE|DELETE|MERGE|TRUNCATE|COPY|LOAD_DATA)$/.test(entry.type);
        if (choice.namesTables || (isDefinition && dataOnly) || (isChange && schemaOnly)) return false;
        return !(entry.removes && statuses.isPartial) && this.leftOutTableNamedBy(entry) === undefined;
      }
      case 'statistics':
        if (subjectsOf(entry).length > 0) break;
        return this.entries.some(
          (other) => other.action === 'statistics' && subjectsOf(other).length > 0 && this.keeps(other),
        );
      case 'change':
        if (this.leftOutTableReachedBy(entry)) return false;
    }
    const reachesOnlyKept = (entry.reaches ?? []).every((table) => this.keepsFor(entry, table));
    return reachesOnlyKept && subjectsOf(entry).some((subject) => this.keepsFor(entry, subject));
  }

  private lacksValuesOf(object: CatalogObject): boolean {
    return object.isTableOrView ? !this.keepsRows(object) : this.statuses.of(object) !== 'chosen';
  }

  private isUsed(variable: CatalogObject): boolean {
    const uses = (entry: Entry) => entry.action !== 'assign' && entry.needs.some(({ object }) => object === variable);
    return this.statuses.of(variable) === 'needed' || this.entries.some((entry) => uses(entry) && this.keeps(entry));
  }

  private keepsFor(entry: Entry, given: CatalogObject): boolean {
    const { statuses } = this;
    const { schemaOnly = false, dataOnly = false } = this.choice.options;
    const subject = statuses.ownerOrSelf(given);
    const status = statuses.of(subject);
    if (status === 'left out') return false;
    switch (entry.action) {
      case 'rows':
      case 'load':
      case 'change':
        return this.keepsRows(subject);
      case 'statistics':
        if (subject.isTableOrView) return this.keepsRows(subject) && !this.tainted.has(subject);
        return !schemaOnly && !this.leavesRowsOut;
      case 'counter':
        if (status === 'needed') return !schemaOnly && !dataOnly && subject.isCreated;
        return this.keepsPosition(subject);
      case 'create':
        // A storage table's CREATE gives way to the statement that empties it for its rows.
        return !dataOnly || (subject.table?.isStorage ?? false);
      case 'alter':
        return !dataOnly && (status === 'chosen' || this.keepsFollowUp(entry, subject));
      default:
        return !dataOnly && status === 'chosen';
    }
  }

  private keepsPosition(counter: CatalogObject): boolean {
    const home = this.catalog.homeOf(counter);
    return home.isTableOrView ? this.keepsRows(home) : !this.choice.options.schemaOnly;
  }

  /**
   * Returns whether a statement comes before the database's first table. A later ALTER DATABASE is one that mysqldump
   * puts around a trigger or routine that was created under other database settings.
   */
  private precedesTables({ id }: Entry, database: CatalogObject): boolean {
    const isInside = (subject?: CatalogObject) =>
      subject?.isTableOrView && (this.catalog.databaseOf(subject.place) ?? database) === database;
    const first =
      this.firstTables.get(database) ??
      this.entries.find(({ action, subject }) => action === 'create' && isInside(subject))?.id ??
      Infinity;
    this.firstTables.set(database, first);
    return id < first;
  }

  /**
   * Returns whether a later statement about an object that is only needed is kept, to run if the object was created.
   */
  private keepsFollowUp(entry: Entry, object: CatalogObject): boolean {
    if (entry.needs.some((need) => need.how !== 'running' && this.isAbsent(need.object))) return false;
    if (!this.choice.namesTables) return object.namespace !== 'database' || this.precedesTables(entry, object);
    // An extension brings its own comment, and nothing can tell a new connection that its database was just created.
    return object.isCreated && object.namespace !== 'extension' && object.namespace !== 'database';
  }
}

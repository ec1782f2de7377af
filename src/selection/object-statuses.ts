import { withParents } from '../scan/selection.js';
import { type Catalog, type CatalogObject, TABLE_PARTS } from '../schema/catalog/catalog.js';
import { defines, type Entry, subjectsOf } from '../schema/catalog/entries.js';
import { append } from '../support/append.js';
import { reachable } from '../support/digraph.js';
import type { Choice } from './choice.js';

/**
 * What becomes of an object. A `chosen` one is restored as the dump has it. A `needed` one is created where it is
 * missing, and otherwise left alone. One that is `left out` is not touched at all.
 */
export type ObjectStatus = 'chosen' | 'needed' | 'left out';

/** The `ObjectStatus` of each object of a dump under a choice. */
export class ObjectStatuses {
  /** Some of the dump's tables or other objects are not chosen. */
  readonly isPartial: boolean;
  private readonly entries = new Map<CatalogObject, Entry[]>();
  private readonly partitions = new Map<CatalogObject, CatalogObject[]>();
  /** The objects that stay on the live server: those that are not chosen, and all that they depend on. */
  private readonly staying: ReadonlySet<CatalogObject>;
  /** The objects that the tables that are left out use when they are written to. */
  private readonly usedByOthers: ReadonlySet<CatalogObject>;
  private readonly needed: ReadonlySet<CatalogObject>;

  constructor(
    readonly catalog: Catalog,
    entries: readonly Entry[],
    readonly choice: Choice,
  ) {
    for (const entry of entries) {
      for (const subject of subjectsOf(entry)) append(this.entries, this.ownerOrSelf(subject), entry);
    }
    const relations = catalog.all.filter((object) => object.isTableOrView);
    for (const object of relations) {
      if (object.table?.parent) append(this.partitions, catalog.ofTable(object.table.parent), object);
    }
    const leftOut = relations.filter((object) => !this.isChosenRelation(object));
    this.isPartial = choice.namesTables || leftOut.length > 0 || choice.context.lacksTables === true;
    this.usedByOthers = reachable(leftOut, (object) => this.needsOf(object).filter((need) => !need.isTableOrView));
    this.staying = this.findStaying(leftOut);
    this.needed = this.findNeeded(entries);
  }

  /**
   * Returns the table of an index or a trigger, which shares that table's status. Any other object is returned as it
   * is.
   */
  ownerOrSelf(object: CatalogObject): CatalogObject {
    return (TABLE_PARTS.includes(object.namespace) && object.owner) || object;
  }

  /** Returns the entries of an object and of its parts, in the dump's order. */
  entriesOf(object: CatalogObject): readonly Entry[] {
    return this.entries.get(object) ?? [];
  }

  of(given: CatalogObject): ObjectStatus {
    const object = this.ownerOrSelf(given);
    if (!this.isPartial) return 'chosen';
    if (object.isTableOrView) return this.isChosenRelation(object) ? 'chosen' : 'left out';
    if (object.isSequence && this.isChosenSequence(object)) return 'chosen';
    if (object.isSequence || this.choice.namesTables) return this.needed.has(object) ? 'needed' : 'left out';
    if (this.isStray(object)) return 'left out';
    return this.staying.has(object) ? 'needed' : 'chosen';
  }

  /** Returns whether an object is an index or a trigger whose table the dump never shows. */
  isStray(object: CatalogObject): boolean {
    return TABLE_PARTS.includes(object.namespace) && !object.owner && !object.isCreated;
  }

  /**
   * Returns whether an object stays on the live server, or something that stays depends on it and is in the way of a
   * DROP.
   */
  isUndroppable(object: CatalogObject): boolean {
    return this.isPartial && this.staying.has(object);
  }

  isUsedByOthers(object: CatalogObject): boolean {
    return this.usedByOthers.has(object);
  }

  /** Returns whether the dump drops an object by name. */
  hasOwnDrop(object: CatalogObject): boolean {
    return this.entriesOf(object).some(({ action }) => action === 'drop');
  }

  /**
   * Returns whether the dump drops the database or schema around an object before creating it, as the result must not.
   */
  isInDroppedScope(object: CatalogObject): boolean {
    const createdAt = this.entriesOf(object).findLast(({ action }) => action === 'create')?.id ?? -1;
    const isDroppedFirst = (scope: CatalogObject) =>
      this.entriesOf(scope).some(({ action, id }) => action === 'drop' && id < createdAt);
    return this.catalog.scopesOf(object).some((scope) => isDroppedFirst(scope) && this.of(scope) !== 'chosen');
  }

  partitionsOf(table: CatalogObject): readonly CatalogObject[] {
    return this.partitions.get(table) ?? [];
  }

  /** Returns a table, then its partitions at any depth. */
  holdersOf(table: CatalogObject): CatalogObject[] {
    return [...reachable([table], (each) => this.partitionsOf(each))];
  }

  /** Returns the objects that an object's definition and its parts use. */
  needsOf(object: CatalogObject): CatalogObject[] {
    return this.entriesOf(object).flatMap(({ needs }) => needs.map((need) => need.object));
  }

  private isChosenRelation({ table }: CatalogObject): boolean {
    return this.choice.includes(table!);
  }

  /** Setting a sequence back would make the tables that are left out draw numbers that they have. */
  private isChosenSequence(sequence: CatalogObject): boolean {
    if (this.usedByOthers.has(sequence)) return false;
    const tables = [...(sequence.users ?? []), ...(sequence.owner ? [sequence.owner] : [])];
    return (tables.length > 0 ? tables : [sequence]).every((table) => this.isChosenRelation(table));
  }

  private findStaying(leftOut: readonly CatalogObject[]): Set<CatalogObject> {
    const { catalog, choice } = this;
    const isReplaced = (object: CatalogObject): boolean => {
      const drops = this.entriesOf(object).filter(({ action }) => action === 'drop');
      // Dropping a database or a role, or with CASCADE, takes along whatever is in them or depends on them, whether or
      // not the dump shows it.
      const reachesFar =
        object.namespace === 'database' || object.namespace === 'role' || drops.some(({ cascades }) => cascades);
      if (choice.namesTables || choice.context.lacksTables || reachesFar) return false;
      return drops.length > 0 || this.entriesOf(object).some(({ replaces }) => replaces);
    };
    const stays = (object: CatalogObject): boolean => {
      if (object.isSequence) return !this.isChosenSequence(object);
      return !object.isTableOrView && this.ownerOrSelf(object) === object && !isReplaced(object);
    };
    const pins = (object: CatalogObject): CatalogObject[] => {
      const needs = this.entriesOf(object).flatMap((entry) => (defines(entry) ? entry.needs : []));
      const held = needs.filter(({ object: need, how }) => how !== 'running' || !need.isTableOrView);
      // A key to a partitioned table holds on to each of its partitions.
      const holders = held.flatMap(({ object: need, how }) => (how === 'key' ? this.holdersOf(need) : need));
      const owner = object.isSequence ? [catalog.homeOf(object)] : [];
      return [...holders, ...owner, ...catalog.scopesOf(object)];
    };
    return reachable([...leftOut, ...catalog.all.filter(stays)], pins);
  }

  private findNeeded(entries: readonly Entry[]): Set<CatalogObject> {
    const { catalog, choice } = this;
    const { dataOnly } = choice.options;
    const isChosen = (object: CatalogObject): boolean =>
      object.isTableOrView ? this.isChosenRelation(object) : object.isSequence && this.isChosenSequence(object);
    const isWanted = (object: CatalogObject): boolean => {
      if (object.namespace === 'relation') return isChosen(object);
      const { database, schema } = object.place;
      const isCovered = this.ownerOrSelf(object) === object && (choice.covers(database) || choice.covers(schema));
      // A setting names a table's access method, and is made again for statements that have nothing to do with it.
      return isCovered || object.kind === 'ACCESS_METHOD' || (!choice.namesTables && object.namespace !== 'variable');
    };
    // Nothing names a cast or a default operator class, so they come with their types.
    const companions = new Map<CatalogObject, CatalogObject[]>();
    for (const { kind, subject, needs } of entries) {
      const types = kind === 'CAST' || kind === 'OPERATOR_CLASS' ? needs.map(({ object }) => object) : [];
      for (const type of types.filter(({ namespace }) => namespace === 'type')) append(companions, type, subject!);
    }
    const uses = (object: CatalogObject): CatalogObject[] => {
      const own = this.entriesOf(object).filter((entry) => this.isRun(entry, object) && !(dataOnly && defines(entry)));
      const inner = own.flatMap((entry) => [entry, ...(blocks.get(entry) ?? [])]);
      const needs = inner.flatMap((entry) => entry.needs.map((need) => this.ownerOrSelf(need.object)));
      return [...needs, ...catalog.scopesOf(object), ...(companions.get(object) ?? [])].filter(
        (need) => !need.isTableOrView && need.kind !== 'PUBLICATION',
      );
    };
    const blocks = new Map<Entry, Entry[]>();
    for (const block of entries) {
      for (const entry of block.inner ?? []) append(blocks, entry, block);
    }
    return reachable(catalog.all.filter(isWanted), uses);
  }

  /** Statements on rows that are left out need nothing. */
  private isRun(entry: Entry, { table, isTableOrView }: CatalogObject): boolean {
    return defines(entry) || !isTableOrView || this.choice.keepsRows(table!);
  }

  /** Returns a table, then the tables that it is a partition of. */
  lineageOf(object: CatalogObject): CatalogObject[] {
    return object.table ? withParents(object.table).map((table) => this.catalog.ofTable(table)) : [object];
  }
}

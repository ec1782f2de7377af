import { quoteName } from '../dialects/literals.js';
import type { PartialRestore } from '../dialects/parts/partial-restore.js';
import type { CatalogObject } from '../schema/catalog/catalog.js';
import type { Entry } from '../schema/catalog/entries.js';
import { storedName } from '../sql/names.js';
import type { SqlText } from '../sql/sql-text.js';
import { reachable } from '../support/digraph.js';
import type { Plan } from './plan.js';

/** Returns an object's name as SQL, with as much of its place as the dump gives it or the session does not imply. */
export function sqlNameOf({ place, table }: CatalogObject, sql: SqlText, { catalog: { dialect } }: Plan): string {
  const { qualifier, defaultSchema } = dialect.naming;
  const implied = qualifier === 'schema' ? (sql.session.schema ?? defaultSchema) : sql.session.database;
  const scope = place[qualifier];
  const isQualified = scope !== undefined && (scope !== implied || !table || table.written.length > 1);
  const parts = isQualified ? [scope, place.stored] : [place.stored];
  return sql.encode(parts.map((part) => quoteName(dialect, part)).join('.'));
}

/**
 * Writes the DROP statements that stand in for one that reaches too far: a DROP DATABASE, a CASCADE, or the DROP of a
 * table that something left out depends on. It follows the script, so it must see the objects that are created.
 */
export class DropWriter {
  private readonly settled = new Set<CatalogObject>();
  private readonly partialRestore: PartialRestore;
  private readonly referenced: ReadonlySet<CatalogObject>;

  constructor(private readonly plan: Plan) {
    this.partialRestore = plan.catalog.dialect.partialRestore;
    const lasting = plan.keys.filter(({ child, parent }) => child !== parent && plan.statuses.isUndroppable(child));
    this.referenced = new Set(lasting.map(({ parent }) => parent));
  }

  /** Returns whether the script has dropped or created an object by now. */
  has(object: CatalogObject): boolean {
    return this.settled.has(object);
  }

  note(object: CatalogObject): void {
    this.settled.add(object);
  }

  /** Drops an object, after the chosen ones that depend on it and that the script will create again. */
  of(object: CatalogObject, sql: SqlText): string[] {
    const { plan } = this;
    const all = reachable([object], (each) => this.obstaclesTo(each));
    for (const each of all) this.settled.add(each);

    const createdAt = (each: CatalogObject) =>
      plan.statuses.entriesOf(each).findLast(({ action }) => action === 'create')?.id ?? 0;
    const dropped = [...all].filter((each) => !plan.staysInPlace(plan.catalog.homeOf(each)));
    dropped.sort((a, b) => createdAt(b) - createdAt(a));
    const tables = dropped.filter(({ table }) => !table?.isView && table?.isTable);
    const views = dropped.filter(({ table }) => table?.isView);
    const others = dropped.filter((each) => !tables.includes(each) && !views.includes(each));
    // Tables whose keys are added late may come before their parents, so single DROPs go in the reverse order of
    // discovery.
    const groups = this.partialRestore.dropsSeveral
      ? [tables]
      : [...all].reverse().flatMap((each) => (tables.includes(each) ? [[each]] : []));
    return [
      ...[...views.map((view) => [view]), ...groups, ...others.map((other) => [other])].flatMap((group) =>
        this.drop(group, sql),
      ),
      ...this.refill(object, sql),
    ];
  }

  /** Returns the chosen tables and views that depend on an object, and that the script has yet to drop. */
  obstaclesTo(object: CatalogObject): CatalogObject[] {
    const { plan } = this;
    // With key checks off, nothing is in the way of a DROP.
    if (plan.catalog.dialect.loading.keySwitch) return [];
    // A table takes the sequences that it owns along, so whatever draws on those depends on it too.
    const dependents = plan
      .dependentsOf(object)
      .flatMap((other) => (other.isSequence ? plan.dependentsOf(other) : other));
    const isInTheWay = (other: CatalogObject): boolean =>
      other.isTableOrView && plan.replaces(other) && !plan.staysInPlace(other) && !this.settled.has(other);
    return dependents.filter((other) => other !== object && isInTheWay(other));
  }

  private drop(objects: readonly CatalogObject[], sql: SqlText): string[] {
    const [first] = objects;
    if (!first) return [];
    const kind = first.kind ?? 'TABLE';
    const names = objects.map((object) => sqlNameOf(object, sql, this.plan));
    return [this.partialRestore.ifExists(sql.with(`DROP ${kind.replaceAll('_', ' ')} ${names.join(', ')}`), kind)];
  }

  /** The server drops the sequences that a table owns, and other tables' constraint triggers on it, without asking. */
  private mustStay(table: CatalogObject): boolean {
    const { statuses, catalog } = this.plan;
    const ownsShared = catalog.belongingsOf(table).some((each) => each.isSequence && statuses.of(each) !== 'chosen');
    const others = this.plan.dependentsOf(table).filter((other) => statuses.of(other) !== 'chosen');
    const watches = ({ kind, needs }: Entry) => kind === 'TRIGGER' && needs.some(({ object }) => object === table);
    return ownsShared || others.some((other) => statuses.entriesOf(other).some(watches));
  }

  private refill(object: CatalogObject, sql: SqlText): string[] {
    const { plan } = this;
    const { statuses } = plan;
    if (!plan.staysInPlace(object) || !object.table?.isTable) return [];
    const partitions = statuses.holdersOf(object).slice(1);
    // Dropping a table takes its partitions along, and so does dropping its indexes and triggers.
    if (partitions.some((partition) => statuses.of(partition) !== 'chosen')) return [];
    const isReferenced = statuses.lineageOf(object).some((table) => this.referenced.has(table));
    const name = sql.with(sqlNameOf(object, sql, plan));
    const { dialect } = plan.catalog;
    const columns = (object.columns ?? []).map((column) =>
      sql.encode(quoteName(dialect, storedName(column, dialect.naming))),
    );
    const own = statuses.entriesOf(object);
    const named = own.flatMap(({ action, type, part }) =>
      action === 'alter' && type === 'ALTER_TABLE' && part ? sql.encode(part) : [],
    );
    const keys = own.some(({ declaresKeys }) => declaresKeys) ? named : undefined;
    return [
      this.partialRestore.dropOrEmpty!(name, {
        columns,
        keys,
        mustStay: this.mustStay(object),
        isReferenced,
        isPartitioned: partitions.length > 0,
      }),
    ];
  }
}

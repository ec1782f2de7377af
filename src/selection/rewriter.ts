import type { Conditions, PartialRestore } from '../dialects/parts/partial-restore.js';
import type { CatalogObject } from '../schema/catalog/catalog.js';
import { type Entry, type Need, subjectsOf } from '../schema/catalog/entries.js';
import type { SqlText } from '../sql/sql-text.js';
import type { Warnings } from '../support/warnings.js';
import { withoutCascade } from './cascade.js';
import { DropWriter, sqlNameOf } from './drop-writer.js';
import type { Plan } from './plan.js';

/**
 * The whole statements to write in place of one. An empty list removes the statement, and undefined keeps it as it is.
 */
export type Rewrite = string[] | undefined;

const flagOf = (create: Entry): string => `created_${create.id}`;

/** Turns the statements that a plan keeps into ones that touch only what is chosen. It must see them in order. */
export class Rewriter {
  private readonly partialRestore: PartialRestore;
  private readonly drops: DropWriter;
  private readonly foldedKeys = new Set<Entry>();
  private readonly createdVirtualTables = new Set<CatalogObject>();

  constructor(
    private readonly plan: Plan,
    private readonly warnings: Warnings,
  ) {
    this.partialRestore = plan.catalog.dialect.partialRestore;
    this.drops = new DropWriter(plan);
  }

  rewrite(entry: Entry, given: SqlText): Rewrite {
    const reachesFar =
      entry.cascades && this.plan.statuses.isPartial && (entry.action !== 'change' || entry.type === 'TRUNCATE');
    const near = reachesFar ? withoutCascade(given, entry.isGuarded) : given;
    if (entry.isGuarded) return near === given ? undefined : [this.partialRestore.terminate(near)];
    // The items of a list stand before any CASCADE, so they have not moved.
    const sql = entry.list ? this.narrowed(entry, near) : near;
    const rewrite = this.rewriteWhole(entry, sql);
    if (!entry.needsDelimiter) return rewrite ?? (sql === given ? undefined : [this.partialRestore.terminate(sql)]);
    const statements = rewrite ?? [this.partialRestore.terminate(sql)];
    return statements.length === 0 ? [] : ['DELIMITER ;;', ...statements.map((text) => `${text};`), 'DELIMITER ;'];
  }

  private rewriteWhole(entry: Entry, sql: SqlText): Rewrite {
    const { statuses } = this.plan;
    const [first] = subjectsOf(entry);
    if (!first) return undefined;
    const subject = statuses.ownerOrSelf(first);
    if (entry.action === 'create' && (entry.definition || subject.table?.isStorage))
      return this.virtualTable(entry, subject, sql);
    if (entry.action === 'counter' && entry.type === 'INSERT' && this.partialRestore.clearCounter)
      return this.counters(entry, sql);
    if (!entry.list && statuses.of(subject) === 'needed') return this.ofNeeded(entry, subject, sql);
    if (this.foldedKeys.has(entry)) return [];
    if (entry.action === 'alter') return this.alter(entry, subject, sql);
    if (!statuses.isPartial) return undefined;
    switch (entry.action) {
      case 'create':
        return this.create(entry, subject, sql);
      case 'drop':
        return this.drop(entry, sql);
      case 'drop part':
        return this.dropPart(entry, subject, sql);
      case 'change':
        return entry.type === 'REFRESH'
          ? this.under(sql, { wherePossible: this.plan.mayLackSomething(entry) })
          : undefined;
      default:
        return undefined;
    }
  }

  private narrowed(entry: Entry, sql: SqlText): SqlText {
    const list = entry.list!;
    const kept = this.plan.keptItems(entry);
    if (kept.length === list.length || list.at(-1)!.end === 0) return sql;
    const items = kept.map(({ start, end }) => sql.text.slice(start, end));
    return sql.splice(list[0]!.start, list.at(-1)!.end, items.join(', '));
  }

  private keptSubjects(entry: Entry): CatalogObject[] {
    return entry.list ? this.plan.keptItems(entry).map(({ subject }) => subject) : subjectsOf(entry);
  }

  private under(sql: SqlText, conditions: Conditions): Rewrite {
    const text = Object.values(conditions).some(Boolean) ? this.partialRestore.conditional(sql, conditions) : undefined;
    return text === undefined ? undefined : [text];
  }

  private whereMissing(entry: Entry, object: CatalogObject, sql: SqlText): Conditions['whereMissing'] {
    return { kind: entry.kind ?? '', name: sql.encode(object.place.stored), sql: sqlNameOf(object, sql, this.plan) };
  }

  /**
   * The dump makes a virtual table by writing into the catalogue, which damages a database that has the table, and gives
   * one that does not work without its storage's rows. A real CREATE makes the storage too, with rows that must go.
   */
  private virtualTable(entry: Entry, subject: CatalogObject, sql: SqlText): Rewrite {
    const { plan, partialRestore } = this;
    const isStorage = subject.table!.isStorage;
    const host = isStorage ? plan.catalog.ofTable(subject.table!.parent!) : subject;
    if (!isStorage && plan.statuses.partitionsOf(host).length === 0) return undefined;
    const definition = plan.statuses.entriesOf(host).find((each) => each.definition)?.definition;
    const statements: string[] = [];
    if (definition && !plan.choice.options.dataOnly && !this.createdVirtualTables.has(host)) {
      statements.push(partialRestore.terminate(sql.with(definition.toString('latin1'))));
    }
    this.createdVirtualTables.add(host);
    if (entry.action === 'create' && isStorage && plan.keepsRows(subject)) {
      statements.push(partialRestore.terminate(sql.with(`DELETE FROM ${sqlNameOf(subject, sql, plan)}`)));
    }
    return statements;
  }

  private counters(entry: Entry, sql: SqlText): Rewrite {
    const clears = this.keptSubjects(entry).map(({ place }) =>
      sql.encode(this.partialRestore.clearCounter!(place.stored)),
    );
    return [...clears, this.partialRestore.terminate(sql)];
  }

  /** Returns the earlier CREATE that a statement about an object belongs to. */
  private creationBefore(entry: Entry, object: CatalogObject): Entry | undefined {
    const earlier = this.plan.statuses
      .entriesOf(object)
      .filter(({ action, id }) => action === 'create' && id < entry.id);
    const overload = earlier.find(({ signature }) => signature === entry.signature);
    return entry.action === 'create' ? (entry.replaces ? overload : undefined) : (overload ?? earlier.at(-1));
  }

  private ofNeeded(entry: Entry, object: CatalogObject, sql: SqlText): Rewrite {
    const { plan } = this;
    const { namesTables } = plan.choice;
    if (entry.action !== 'create' && entry.action !== 'alter' && entry.action !== 'counter') return undefined;
    const wherePossible = plan.mayLackSomething(entry);
    const creation = this.creationBefore(entry, object);
    if (entry.action !== 'create' || creation) {
      // A sequence that was there already has lost its owner if that table was dropped.
      if (entry.attachesTo && object.isSequence) return undefined;
      const isFlagged = creation && object.namespace !== 'database' && object.namespace !== 'extension';
      const flagged = isFlagged ? this.under(sql, { ifFlag: flagOf(creation), wherePossible }) : undefined;
      if (flagged || (!namesTables && entry.action !== 'counter')) return flagged;
      this.warnings.add(
        `left out a statement that would change ${object.name} where it exists already, at line ${entry.line}`,
        'follow-up',
      );
      return [];
    }
    const follows = (other: Entry) =>
      other.id > entry.id && plan.keeps(other) && this.creationBefore(other, object) === entry;
    const hasFollowUps = object.namespace !== 'extension' && plan.statuses.entriesOf(object).some(follows);
    const setsFlag = hasFollowUps ? flagOf(entry) : undefined;
    const guarded = this.under(sql, { whereMissing: this.whereMissing(entry, object, sql), setsFlag, wherePossible });
    if (guarded || !namesTables) return guarded;
    const message = `${object.name} is needed, but is left out, since it cannot be created only where it is missing: see line ${entry.line}`;
    this.warnings.add(message, 'unguarded');
    return [];
  }

  private create(entry: Entry, object: CatalogObject, sql: SqlText): Rewrite {
    const { plan, drops } = this;
    const needsDrop =
      object.isTableOrView &&
      !drops.has(object) &&
      plan.statuses.isInDroppedScope(object) &&
      !plan.statuses.hasOwnDrop(object);
    const before = needsDrop ? drops.of(object, sql) : [];
    drops.note(object);
    const isInPlace = plan.staysInPlace(object);
    const isReplaceable = isInPlace && entry.kind === 'VIEW';
    const statement = isReplaceable ? sql.withWordsAfter('CREATE', 'OR REPLACE') : this.withKeys(entry, object, sql);
    // A sequence outlives its table unless the table owns it.
    const mayExist = object.isSequence || (isInPlace && !isReplaceable);
    const rewrite = this.under(statement, {
      whereMissing: mayExist ? this.whereMissing(entry, object, sql) : undefined,
      wherePossible: !object.table?.isTable && plan.mayLackSomething(entry),
    });
    if (!rewrite && statement === sql && before.length === 0) return undefined;
    return [...before, ...(rewrite ?? [this.partialRestore.terminate(statement)])];
  }

  /** phpMyAdmin adds a table's keys after its rows, which is too late where another table's key points at them. */
  private withKeys(create: Entry, table: CatalogObject, sql: SqlText): SqlText {
    const { statuses } = this.plan;
    const isReferenced = this.plan
      .keysTo(table)
      .some(({ child }) => statuses.of(child) !== 'chosen' || this.plan.replaces(child));
    const next = statuses
      .entriesOf(table)
      .find(({ id, type, action }) => id > create.id && type === 'ALTER_TABLE' && action === 'alter');
    const cursor = sql.cursor();
    if (!isReferenced || !next?.keyClauses || !cursor.skipTo('(')) return sql;
    this.foldedKeys.add(next);
    cursor.next();
    cursor.skipTo();
    return sql.splice(cursor.offset, cursor.offset, next.keyClauses.map((clause) => `,\n  ${clause}`).join(''));
  }

  private alter(entry: Entry, object: CatalogObject, given: SqlText): Rewrite {
    const { plan, partialRestore } = this;
    const { statuses } = plan;
    const isOrphaned = ({ object: parent, how }: Need) =>
      how === 'key' && statuses.of(parent) === 'chosen' && plan.keepsRows(object) && !plan.keepsRows(parent);
    const canSkipRows = entry.kind === 'FOREIGN_KEY' && statuses.partitionsOf(object).length === 0;
    const sql = (canSkipRows && entry.needs.some(isOrphaned) && partialRestore.withoutValidation?.(given)) || given;
    // Attaching a partition to a table that stays gives it that table's keys and indexes at once.
    const keepsParts = (table: CatalogObject) => plan.staysInPlace(table) || statuses.of(table) !== 'chosen';
    const addsPart =
      !/^(COMMENT|GRANT|REVOKE)$/.test(entry.type) && !sql.cursor().skipTo('OWNER') && !object.isSequence;
    // Skipping any other ALTER TABLE might skip a column or a primary key that it adds too.
    const standsAlone =
      !object.table?.isTable || entry.attachesTo !== undefined || !/^(CONSTRAINT|)$/.test(entry.kind ?? '');
    const isPublished = entry.kind === 'PUBLICATION' && statuses.isPartial;
    const rewrite = this.under(sql, {
      unlessPresent:
        addsPart && partialRestore.dropOrEmpty !== undefined && statuses.lineageOf(object).some(keepsParts),
      wherePossible: isPublished || (standsAlone && plan.mayLackSomething(entry)),
    });
    const isSame = rewrite?.[0] === partialRestore.terminate(given);
    return isSame ? undefined : (rewrite ?? (sql === given ? undefined : [partialRestore.terminate(sql)]));
  }

  private drop(entry: Entry, sql: SqlText): Rewrite {
    const { plan, drops } = this;
    const objects = this.keptSubjects(entry);
    const needsCare = (object: CatalogObject): boolean =>
      object.namespace === 'relation' &&
      (plan.staysInPlace(plan.catalog.homeOf(object)) ||
        drops.obstaclesTo(object).some((other) => !objects.includes(other)));
    if (objects.some(needsCare)) return objects.flatMap((object) => drops.of(object, sql));
    for (const object of objects) drops.note(object);
    return this.ifExists(entry, sql);
  }

  private dropPart(entry: Entry, object: CatalogObject, sql: SqlText): Rewrite {
    const { plan } = this;
    const { table } = object;
    if (table?.isTable && plan.staysInPlace(object)) return [];
    // A partition's share of its table's index cannot be dropped by itself, and goes with the partition.
    const isShared = table?.parent && plan.replaces(object) && this.namesIndex(entry, object, sql);
    return isShared ? [] : this.ifExists(entry, sql);
  }

  private namesIndex({ kind, part }: Entry, { table }: CatalogObject, { session }: SqlText): boolean {
    const name = [...table!.written.slice(0, -1), { text: part ?? '', quoted: true }];
    return kind === 'INDEX' || (kind === 'CONSTRAINT' && this.plan.catalog.find('index', name, session) !== undefined);
  }

  private ifExists(entry: Entry, sql: SqlText): Rewrite {
    return [this.partialRestore.ifExists(sql, entry.kind ?? 'TABLE')];
  }
}

import type { CatalogObject } from '../schema/catalog/catalog.js';
import type { Entry } from '../schema/catalog/entries.js';
import { append } from '../support/append.js';
import { stableComponents } from '../support/digraph.js';
import type { Segment } from './journal.js';
import type { ForeignKeyEdge, Plan } from './plan.js';

/**
 * Orders a data-only script so that parents are filled before their children. A whole dump adds its foreign keys after
 * its rows, so its own order may not suit tables that have their keys already.
 */
export class RowOrder {
  /** The keys whose child is filled too early and cannot wait. */
  readonly unsolved: ForeignKeyEdge[] = [];
  private readonly parents = new Map<CatalogObject, CatalogObject[]>();

  /** `ends` has the offset at which the statements that fill each table end. */
  constructor(
    private readonly plan: Plan,
    private readonly ends: ReadonlyMap<CatalogObject, number>,
  ) {
    if (!plan.choice.options.dataOnly) return;
    const filled = (table: CatalogObject) => plan.statuses.holdersOf(table).filter((each) => this.rowsOf(each));
    const links = plan.keys.flatMap((key) =>
      filled(key.child).flatMap((child) => filled(key.parent).map((parent) => ({ key, child, parent }))),
    );
    const all = new Map<CatalogObject, CatalogObject[]>();
    for (const { child, parent } of links) append(all, child, parent);
    const groups = stableComponents([...all.keys()], (child) => all.get(child) ?? []);
    const groupOf = new Map(groups.flatMap((group) => group.map((table) => [table, group])));
    const changesRows = plan.entries.some(
      (entry) => entry.action === 'change' && entry.type !== 'REFRESH' && plan.keeps(entry),
    );
    const canMove = !changesRows && !plan.catalog.dialect.loading.keySwitch;

    for (const { key, child, parent } of links) {
      const isEarly = this.rowsOf(child)!.lastTurn! < this.rowsOf(parent)!.lastTurn!;
      const canWait = canMove && this.rowsOf(child)!.turns === 1 && groupOf.get(child) !== groupOf.get(parent);
      if (canWait) append(this.parents, child, parent);
      else if (isEarly && this.unsolved.at(-1) !== key) this.unsolved.push(key);
    }
  }

  *apply(segments: Iterable<Segment>): Generator<Segment> {
    const waiting = new Map<CatalogObject, Segment[]>();
    const done = new Set<CatalogObject>();
    const isReady = (table: CatalogObject) => this.parents.get(table)?.every((parent) => done.has(parent)) ?? true;
    const isLast = (segment: Segment, table: CatalogObject) =>
      segment.offset + segment.length >= (this.ends.get(table) ?? 0);
    const attachments = new Map<CatalogObject, Segment>();
    for (const segment of segments) {
      const table = tableFilledBy(segment.entry);
      if (this.attachesTooEarly(segment)) {
        attachments.set(segment.entry.subject!, segment);
        continue;
      }
      if (table && (waiting.has(table) || !isReady(table))) {
        append(waiting, table, segment);
        continue;
      }
      yield segment;
      if (!table || !isLast(segment, table)) continue;
      done.add(table);
      const attachment = attachments.get(table);
      if (attachment) yield attachment;
      attachments.delete(table);
      // The rows that waited join whatever transaction is open where they end up.
      const { inTransaction } = segment.sessionAfter;
      for (let ready = [...waiting.keys()].find(isReady); ready; ready = [...waiting.keys()].find(isReady)) {
        const held = waiting.get(ready)!;
        waiting.delete(ready);
        if (isLast(held.at(-1)!, ready)) done.add(ready);
        for (const each of held) {
          yield {
            ...each,
            session: { ...each.session, inTransaction },
            sessionAfter: { ...each.sessionAfter, inTransaction },
          };
        }
      }
    }
    yield* [...waiting.values(), ...attachments.values()].flat();
  }

  /** A partition that is attached to a live table takes on its triggers, which its own rows must not fire. */
  private attachesTooEarly({ entry, offset }: Segment): boolean {
    const { subject, attachesTo } = entry;
    const rows = attachesTo && subject?.isTableOrView ? this.rowsOf(subject) : undefined;
    if (!rows || rows.isRouted || this.ends.get(subject!)! < offset) return false;
    return this.plan.statuses.lineageOf(subject!).some((table) => this.plan.statuses.of(table) !== 'chosen');
  }

  private rowsOf(table: CatalogObject): Entry | undefined {
    return this.plan.statuses.entriesOf(table).find((entry) => entry.action === 'rows' && this.plan.keeps(entry));
  }
}

/** Returns the table that a statement fills, or frames the filling of. */
export function tableFilledBy({ action, subject, inner }: Entry): CatalogObject | undefined {
  if (action === 'block')
    return inner!.every((each) => each.subject === inner![0]!.subject) ? tableFilledBy(inner![0]!) : undefined;
  return action === 'rows' || action === 'load' ? subject : undefined;
}

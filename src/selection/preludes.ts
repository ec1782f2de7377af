import type { Table } from '../scan/tables.js';
import type { CatalogObject } from '../schema/catalog/catalog.js';
import type { Session } from '../sql/session.js';
import { append } from '../support/append.js';
import { reachable } from '../support/digraph.js';
import { Warnings } from '../support/warnings.js';
import type { Selector } from './selector.js';

/** Statements, and the session that they run under. */
export interface Prelude {
  offset: number;
  bytes: Buffer;
  session: Session;
}

/**
 * Returns a function that gives, for a chosen table, the statements that create what it needs where that is missing.
 */
export function preludesOf(selector: Selector): (table: Table) => Prelude[] {
  const { catalog, statuses } = selector.plan;
  const isShared = (object: CatalogObject): boolean =>
    !catalog.tableOf(object) && !object.isTableOrView && object.namespace !== 'database';
  const byObject = new Map<CatalogObject, Prelude[]>();
  for (const { segment, outcome } of selector.revisions({ warnings: new Warnings() })) {
    const { entry, offset, position, length, session } = segment;
    const { subject, action, attachesTo } = entry;
    if (!subject || outcome === 'left out' || attachesTo || !isShared(subject)) continue;
    const isCreation =
      action === 'create' || (statuses.of(subject) === 'needed' && (action === 'alter' || action === 'counter'));
    const bytes = outcome === 'kept' ? selector.bytes.read(position, position + length) : outcome;
    if (isCreation) append(byObject, subject, { offset, bytes, session });
  }

  const usedBy = (object: CatalogObject) =>
    [...statuses.needsOf(object), ...catalog.scopesOf(object)].filter((need) => !need.isTableOrView);
  const needsTable = (object: CatalogObject): boolean =>
    statuses
      .entriesOf(object)
      .some(({ needs }) => needs.some(({ object: need, how }) => how !== 'running' && need.isTableOrView));
  return (table) => {
    const needs = [...reachable([catalog.ofTable(table)], usedBy)].filter(isShared);
    for (const late of needs.filter(needsTable)) {
      const message = `${table.name} needs ${late.name}, which itself needs a table, so it is only in the global file`;
      selector.dump.warnings.add(message, 'late need');
    }
    const early = needs.filter((need) => !needsTable(need));
    return early.flatMap((need) => byObject.get(need) ?? []).sort((a, b) => a.offset - b.offset);
  };
}

import type { Entry } from '../schema/catalog/entries.js';
import type { Plan } from './plan.js';

/** A transaction holds a lock on every table, index and type that it drops or creates, and a server has a few thousand. */
const MAX_TABLES = 150;

/**
 * Whether the script is to run as one transaction. One that drops a live table is, where the server can take a DROP
 * back, so that a failure later on does not leave the table lost.
 */
export function isAtomic(plan: Plan): boolean {
  const { catalog, standings, entries } = plan;
  if (!catalog.dialect.partialRestore.rollsBackDefinitions || !standings.isPartial) return false;
  const replaced = catalog.all.filter((object) => object.isTableOrView && plan.replaces(object));
  const isInTheWay = (entry: Entry): boolean =>
    plan.keeps(entry) && (entry.avoidsTransaction || entry.action === 'unknown' || entry.type === 'ROLLBACK');
  return replaced.length > 0 && replaced.length <= MAX_TABLES && !entries.some(isInTheWay);
}

/** Whether a statement belongs inside that transaction. Creating a database cannot, and selecting one would end it. */
export function joinsTransaction({ action, subject }: Entry): boolean | undefined {
  if (action === 'setting' || action === 'control') return undefined;
  return subject?.namespace !== 'database';
}

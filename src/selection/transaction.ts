import type { Entry } from '../schema/catalog/entries.js';
import type { Plan } from './plan.js';

/**
 * A transaction holds a lock on every table, index and type that it drops or creates, and a server has room for only a
 * few thousand locks.
 */
const MAX_TABLES = 150;

/**
 * Returns whether the script is to run as one transaction. It is if it drops a live table and the server can roll a
 * DROP back, so that a later failure does not leave the table lost.
 */
export function isAtomic(plan: Plan): boolean {
  const { catalog, statuses, entries } = plan;
  if (!catalog.dialect.partialRestore.rollsBackDefinitions || !statuses.isPartial) return false;
  const replaced = catalog.all.filter((object) => object.isTableOrView && plan.replaces(object));
  const isInTheWay = (entry: Entry): boolean =>
    plan.keeps(entry) && (entry.avoidsTransaction || entry.action === 'unknown' || entry.type === 'ROLLBACK');
  return replaced.length > 0 && replaced.length <= MAX_TABLES && !entries.some(isInTheWay);
}

/**
 * Returns whether a statement belongs inside the script's own transaction, or undefined if either side will do.
 * Creating a database cannot be inside, and selecting one would end the transaction.
 */
export function joinsTransaction({ action, subject }: Entry): boolean | undefined {
  if (action === 'setting' || action === 'control') return undefined;
  return subject?.namespace !== 'database';
}

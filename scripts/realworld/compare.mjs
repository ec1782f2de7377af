import assert from 'node:assert/strict';

/** `public.Users` as `users`, since tools and servers qualify and fold names in their own ways. */
export const bareName = (name) => name.split('.').at(-1).toLowerCase();

/** Compares two objects from table names to row counts. */
export function assertSameCounts(actual, expected) {
  const byBareName = (counts) =>
    Object.fromEntries(Object.entries(counts).map(([name, count]) => [bareName(name), count]));
  assert.deepEqual(byBareName(actual), byBareName(expected));
}

/** Every row of every table, to compare within one engine. */
export function snapshot(database) {
  return Object.fromEntries(database.tables().map((table) => [table, database.rows(table)]));
}

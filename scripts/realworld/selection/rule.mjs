// The rule of a selection, as comparisons between snapshots.
//
// A snapshot lists items: `{ kind, database, name, tables, state, identity }`. `tables` holds the ids of the tables
// that the item belongs to: none for a view or a type, and several for a shared sequence. `identity` is optional, and
// changes when an object is dropped and made again.
import assert from 'node:assert/strict';

const keyOf = ({ kind, database, name }) => `${kind} ${database ? `${database}.` : ''}${name}`;
const byKey = (items) => new Map(items.map((item) => [keyOf(item), item]));

function assertNone(faults, heading) {
  assert.ok(faults.length === 0, `${heading}:\n${faults.slice(0, 5).join('\n')}`);
}

function difference(key, expected, actual) {
  if (expected?.state === actual?.state) return `${key} was dropped and made again`;
  // A definition can be long, so both are shown from shortly before they part.
  let common = 0;
  while (expected && actual && expected.state[common] === actual.state[common]) common++;
  const start = Math.max(0, common - 60);
  const describe = (item) => (item ? JSON.stringify(item.state.slice(start, start + 200)) : 'nothing');
  return `${key}\n  expected ${describe(expected)}\n  found    ${describe(actual)}`;
}

/** A data-only dump does not say which tables use a sequence, so only the sequence's name can tie it to one. */
function tablesOf(item, { variant, dumped }) {
  if (item.kind !== 'sequence' || !variant.dataOnly) return item.tables;
  const name = item.name.split('.').at(-1);
  const namesakes = dumped.filter((table) => item.tables.includes(table.id) && name.startsWith(`${table.name}_`));
  return namesakes.map((table) => table.id);
}

/** Returns `chosen` for what the script must restore, `other` for what it must leave alone, and else `either`. */
function roleOf(item, selection) {
  const { chosen, dumped, variant, isByExclusion } = selection;
  const tables = tablesOf(item, selection);
  if (tables.length > 0) {
    if (!tables.every((id) => chosen.some((table) => table.id === id))) return 'other';
    if (variant.dataOnly && !variant.holds.includes(item.kind)) return 'other';
    return item.kind === 'statistics' && !variant.statistics ? 'either' : 'chosen';
  }
  // --exclude also chooses the dump's views, routines and types, but for those that need an excluded table.
  const isDumped = item.database === undefined || dumped.some((table) => table.database === item.database);
  return isByExclusion && isDumped ? 'either' : 'other';
}

/** A table that did not change would look restored, or left alone, whatever the script did. */
export function assertAllChanged(tables, original, damaged) {
  const rowsOf = (items, { id }) => items.filter((item) => item.kind === 'rows' && item.tables.includes(id));
  for (const table of tables) {
    const [before, after] = [original, damaged].map((items) => rowsOf(items, table).map((item) => item.state));
    assert.notDeepEqual(after, before, `the check failed to change ${table.id}`);
  }
}

/** What was chosen is as it was in `original`, and all else is as it was in `damaged`. */
export function assertRestored(selection, snapshots) {
  const [original, damaged, restored] = [snapshots.original, snapshots.damaged, snapshots.restored].map(byKey);
  const isChosen = (id) => selection.chosen.some((table) => table.id === id);
  const touched = [];
  const notRestored = [];
  for (const key of new Set([...original.keys(), ...damaged.keys(), ...restored.keys()])) {
    const [first, before, after] = [original.get(key), damaged.get(key), restored.get(key)];
    const item = first ?? before ?? after;
    // A materialized view that --exclude chose is refreshed from the live tables, so its rows may be new.
    if (item.kind === 'rows' && roleOf(item, selection) === 'either') continue;
    const isAsDumped = after?.state === first?.state;
    const isUntouched = after?.state === before?.state && after?.identity === before?.identity;
    // A shared sequence that was lost with its owner has to come back.
    const isNeeded = !before && item.tables.some(isChosen);
    let role = isNeeded && item.kind === 'sequence' ? 'chosen' : roleOf(item, selection);
    // A large object outlives its table, and only a dump with drops is bound to replace it.
    if (role === 'chosen' && item.kind === 'large object' && !selection.variant.drops) role = 'either';
    if (role === 'chosen' && !isAsDumped) notRestored.push(difference(key, first, after));
    if (role === 'other' && !isUntouched) touched.push(difference(key, before, after));
    if (role === 'either' && !isAsDumped && !isUntouched) touched.push(difference(key, before, after));
  }
  assertNone(touched, 'the script changed what was not chosen');
  assertNone(notRestored, 'the script did not restore what was chosen');
}

function isExcusedBy(warnings, item, variant) {
  // A data-only dump has no column types, so it does not say whose a large object is.
  if (item.kind === 'large object') return variant.dataOnly && warnings.includes('large object');
  const mayNeedAnotherTable = ['constraint', 'rule', 'policy', 'trigger'].includes(item.kind);
  return mayNeedAnotherTable && warnings.includes(item.name.split(' ').at(-1));
}

/** An empty database got the chosen tables and no others. Only what a warning names may be missing from them. */
export function assertLoaded(selection, { original, loaded }, warnings) {
  const found = byKey(loaded);
  const isChosen = (id) => selection.chosen.some((table) => table.id === id);
  const faults = [];
  for (const item of original) {
    const isSharedSequence = item.kind === 'sequence' && !selection.variant.dataOnly && item.tables.some(isChosen);
    if (roleOf(item, selection) !== 'chosen' && !isSharedSequence) continue;
    const actual = found.get(keyOf(item));
    if (!actual && isExcusedBy(warnings, item, selection.variant)) continue;
    if (actual?.state !== item.state) faults.push(difference(keyOf(item), item, actual));
  }
  assertNone(faults, 'an empty database did not get what was chosen');
  if (selection.variant.dataOnly) return;
  const others = loaded.filter((item) => item.kind === 'table' && !item.tables.some(isChosen));
  assertNone(others.map(keyOf), 'an empty database got tables that were not chosen');
}

/** The values of some tables in the check's own schemas start with this word. */
export const secretOf = (table) => `secret${table.name}`;

/** Whether a script holds a word, as text or as the hex of a blob or a large object. */
export function holds(script, word) {
  const text = script.toString('latin1').toLowerCase();
  return text.includes(word.toLowerCase()) || text.includes(Buffer.from(word).toString('hex'));
}

export function assertNoTrace(script, tables) {
  for (const table of tables)
    assert.ok(!holds(script, secretOf(table)), `the script holds values of ${table.id}, whose rows were left out`);
}

// One trial of a selection: dump, damage, restore some tables, and load the same script into an empty database.
//
// A subject hides the engine. Its `variants` are the ways to dump it: a `tool`, its `flags`, and what such a dump does.
//   drops        it drops what it creates, or the database around that
//   connects     it creates and selects its own databases
//   wholeServer  it holds every database, and not only the main one
//   statistics   it holds the planner's statistics
//   dataOnly     it creates no tables, and `holds` lists the kinds of item that it can restore
//
// A subject has these methods. It may lack those that none of its variants needs.
//   load(path, variant)          clears the server and loads a script; `main` is then the database that it ended in
//   tables()                     every `{ id, database, schema, name, path }`, without partitions and storage
//   dump(variant), snapshot()    the real tool's dump, and the items that `rule.mjs` describes
//   changeRows(tables, variant)  changes rows, counters and other objects, and adds a table that the dump lacks
//   changeDefinitions(tables)    alters the tables themselves
//   canDrop(tables)              says whether DROP TABLE would work without CASCADE
//   dropTables(tables), dropViews(databases), emptyTables(tables)
//   startOver(variant)           leaves an empty database, or only the schema for a data-only dump
//   restore(script, variant)     runs a script, and throws its first error
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { assertAllChanged, assertLoaded, assertNoTrace, assertRestored } from './rule.mjs';

/** The commands that turn a dump and a selection into one script. Each returns the results of all that it ran. */
export const ROUTES = {
  extract: ({ cli }, path, flags) => [cli(['extract', path, ...flags])],
  merge({ cli, temp }, path, flags) {
    const folder = temp('split');
    cli(['split', path, '-o', folder]);
    return [cli(['merge', folder, ...flags])];
  },
  split({ cli, temp }, path, flags) {
    const folder = temp('split');
    return [cli(['split', path, '-o', folder, ...flags]), cli(['merge', folder])];
  },
};

/** The shortest name that tells a table from the dump's other tables. */
export function shortName(table, dumped) {
  const spellings = ({ database, schema, name }) =>
    schema ? [name, `${schema}.${name}`, `${database}.${schema}.${name}`] : [name, `${database}.${name}`];
  const taken = dumped.filter((other) => other !== table).flatMap(spellings);
  return spellings(table).find((spelling) => !taken.includes(spelling));
}

/** Loads a source and dumps it again. Returns the dump's `path`, the server's `tables` and the `dumped` ones. */
export function prepare({ temp }, subject, source, variant) {
  subject.load(source.path, variant);
  const path = temp('dump.sql');
  writeFileSync(path, subject.dump(variant));
  const tables = subject.tables();
  const dumped = tables.filter((table) => variant.wholeServer || table.database === subject.main.name);
  return { path, tables, dumped };
}

/** Changes every table, and takes away from the chosen ones what this kind of dump cannot replace. */
function damage(subject, tables, { chosen, dumped, variant, isByExclusion }) {
  subject.changeRows(tables, variant);
  // A table that something else depends on is refilled in place, so it keeps its live definition.
  const isReplaced = variant.drops && subject.canDrop(chosen);
  subject.changeDefinitions(tables.filter((table) => isReplaced || !chosen.includes(table)));
  if (variant.dataOnly) {
    subject.emptyTables(chosen);
  } else if (!variant.drops) {
    if (isByExclusion) subject.dropViews(new Set(dumped.map((table) => table.database)));
    subject.dropTables(chosen);
  }
}

/** MySQL cannot skip a view whose table is missing. The rule allows that error if a warning named the view. */
function findWarnedView(error, { script, warnings }) {
  const line = /ERROR 1146 .* at line (\d+)/.exec(error.message)?.[1];
  if (!line) return undefined;
  const statement = script
    .toString()
    .split('\n')
    .slice(line - 1)
    .join('\n')
    .split(';')[0];
  const view = /\bVIEW `(.+?)` AS/.exec(statement)?.[1];
  return view && warnings.includes(view) ? view : undefined;
}

/** Loads a script into an empty database. The views that fail as they were warned to are excluded, one at a time. */
function loadIntoEmpty(subject, variant, first, writeWithout) {
  const views = [];
  for (let attempt = first; ; attempt = writeWithout(views)) {
    subject.startOver(variant);
    try {
      return subject.restore(attempt.script, variant);
    } catch (error) {
      const view = writeWithout && findWarnedView(error, attempt);
      if (!view || views.includes(view)) throw new Error(`the script fails in an empty database: ${error.message}`);
      views.push(view);
    }
  }
}

/** `pick` takes the dump's tables and returns those to name after `flag`, which is --tables or --exclude. */
export function runTrial(context, subject, { source, variant, route, flag, pick }) {
  const { path, tables, dumped } = prepare(context, subject, source, variant);
  const named = pick(dumped);
  const names = named.map((table) => shortName(table, dumped));
  const isByExclusion = flag === '--exclude';
  const chosen = dumped.filter((table) => named.includes(table) !== isByExclusion);
  assert.ok(named.length > 0 && chosen.length > 0, 'the check chose no tables');
  const selection = { chosen, dumped, variant, isByExclusion };

  function write(moreNames = []) {
    const results = ROUTES[route](context, path, [flag, [...names, ...moreNames].join(',')]);
    const lines = results.flatMap(({ stderr }) => stderr.split(/^(?=\S)/m));
    return { script: results.at(-1).bytes, warnings: lines.filter((line) => line.startsWith('warning:')).join('') };
  }

  try {
    const result = write();
    assertNoTrace(
      result.script,
      tables.filter((table) => !chosen.includes(table)),
    );

    const original = subject.snapshot();
    damage(subject, tables, selection);
    const damaged = subject.snapshot();
    // A data-only restore needs its tables emptied, which is no change to one that had no rows.
    const hadRows = ({ id }) =>
      original.some((item) => item.kind === 'rows' && item.tables.includes(id) && !item.state.startsWith('0 rows'));
    const changed = tables.filter((table) => hadRows(table) || !(variant.dataOnly && chosen.includes(table)));
    assertAllChanged(changed, original, damaged);
    subject.restore(result.script, variant);
    assertRestored(selection, { original, damaged, restored: subject.snapshot() });

    loadIntoEmpty(subject, variant, result, isByExclusion ? write : undefined);
    assertLoaded(selection, { original, loaded: subject.snapshot() }, result.warnings);
  } catch (error) {
    throw new Error(`${flag} '${names.join(',')}'\n${error.message}`, { cause: error });
  }
}

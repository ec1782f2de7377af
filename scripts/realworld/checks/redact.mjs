import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { assertSameCounts, bareName } from '../compare.mjs';

/** The different values of a column that are long enough not to come again by chance. */
function valuesOf(database, table, column) {
  const name = database.columns(table).find((each) => each.name.toLowerCase() === column.toLowerCase()).name;
  const rows = database.query(`SELECT DISTINCT ${database.quote(name)} FROM ${database.from(table)}`);
  return rows.flatMap(([value]) => (value?.trim().length > 3 ? value : []));
}

/** What each redacted column holds, by `table.column`. */
function redactedValues(database, stats) {
  const tables = new Map(database.tables().map((name) => [bareName(name), name]));
  return new Map(
    stats
      .filter(({ rows_processed: rows }) => rows > 0)
      .flatMap(({ name, columns }) =>
        columns.map((column) => [
          `${name}.${column.name}`,
          valuesOf(database, tables.get(bareName(name)), column.name),
        ]),
      ),
  );
}

/** An array of numbers and an interval, which only null, constant and shuffle can redact. */
const UNHASHED = ['native.grid', 'native.span'];

async function checkEveryType({ check, cli, engines, temp }, dialect, strategy) {
  await check(`redact: ${strategy} gives every ${dialect} type a value that loads`, () => {
    const [config, output] = ['rules.json', 'copy.sql'].map(temp);
    const path = fileURLToPath(new URL(`../../../test/cases/values/${dialect}.sql`, import.meta.url));
    const rules = UNHASHED.map((column) => ({ column, strategy: 'null' }));
    writeFileSync(config, JSON.stringify({ defaults: { strategy }, rules }));
    const result = cli(['redact', path, '-d', dialect, '-c', config, '--seed', 'check', '-o', output, '--json']).json();
    assert.ok(result.columns_redacted > 50);
    assertSameCounts(
      engines[dialect].fresh().load(output).counts(),
      Object.fromEntries(result.table_stats.map(({ name, rows_processed: rows }) => [name, rows])),
    );
  });
}

function checkEntry({ cli, engines, temp }, entry) {
  const [config, faked, hashed] = ['rules.yaml', 'faked.sql', 'hashed.sql'].map(temp);
  const redact = (output, ...flags) =>
    cli(['redact', entry.path, ...flags, '--seed', 'check', '--strict', '-o', output, '--json']).json();
  const { rules } = cli(['redact', entry.path, '--generate-config', '-o', config, '--json']).json();
  redact(faked, ...(rules.length > 0 ? ['-c', config] : ['--fake', 'name']));
  if (!entry.loads_natively) {
    const rowsIn = (path) => cli(['analyze', path, '--json']).json().summary.total_rows;
    assert.equal(rowsIn(faked), rowsIn(entry.path));
    return;
  }
  // A fake may be another row's real value by chance, so old values are looked for among hashes.
  const { table_stats: stats } = redact(hashed, '--hash', rules.map(({ column }) => column).join() || 'name');
  const load = (path) => engines[entry.dialect].fresh().load(path);
  const original = load(entry.path);
  const [counts, before] = [original.counts(), redactedValues(original, stats)];
  assert.deepEqual(load(faked).counts(), counts);
  for (const [column, values] of redactedValues(load(hashed), stats)) {
    const kept = values.filter((value) => before.get(column).includes(value));
    assert.deepEqual(kept, [], `${column} keeps old values`);
  }
}

export default async function (context) {
  for (const entry of context.dumps) {
    const name = `redact ${entry.name}: proposed rules give a whole copy without the old values`;
    await context.check(name, () => checkEntry(context, entry));
  }
  for (const dialect of ['mysql', 'postgres', 'sqlite']) {
    for (const strategy of ['hash', 'fake', 'shuffle']) await checkEveryType(context, dialect, strategy);
  }
}

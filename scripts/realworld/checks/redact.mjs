import assert from 'node:assert/strict';
import { bareName } from '../compare.mjs';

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

export default async function ({ check, cli, dumps, engines, temp }) {
  for (const entry of dumps) {
    await check(`redact ${entry.name}: proposed rules give a copy that loads without the old values`, () => {
      const [config, faked, hashed] = ['rules.yaml', 'faked.sql', 'hashed.sql'].map(temp);
      const { rules } = cli(['redact', entry.path, '--generate-config', '-o', config, '--json']).json();
      if (rules.length === 0) return;
      const redact = (output, ...flags) =>
        cli(['redact', entry.path, ...flags, '--seed', 'check', '--strict', '-o', output, '--json']).json();
      redact(faked, '-c', config);
      const hashable = rules.filter(({ strategy }) => strategy === 'fake' || strategy === 'hash');
      const { table_stats: stats } = redact(hashed, '--hash', hashable.map(({ column }) => column).join());
      const rowsIn = (path) => cli(['analyze', path, '--json']).json().summary.total_rows;
      assert.deepEqual([faked, hashed].map(rowsIn), Array(2).fill(rowsIn(entry.path)));
      if (!entry.loads_natively) return;

      const load = (path) => engines[entry.dialect].fresh().load(path);
      const original = load(entry.path);
      const [counts, before] = [original.counts(), redactedValues(original, stats)];
      assert.deepEqual(load(faked).counts(), counts);
      const copy = load(hashed);
      assert.deepEqual(copy.counts(), counts);
      for (const [column, values] of redactedValues(copy, stats)) {
        const old = new Set(before.get(column));
        assert.deepEqual(
          values.filter((value) => old.has(value)),
          [],
          `${column} keeps old values`,
        );
      }
    });
  }
}

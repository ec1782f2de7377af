import assert from 'node:assert/strict';
import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { assertSameCounts } from '../compare.mjs';
import { assertAwkwardValues, assertSameValues } from '../values.mjs';

const expected = JSON.parse(readFileSync('test/cases/values/expected.json', 'utf8'));

export default async function ({ check, cli, dumps, engines, temp }) {
  function exportAndLoad(path, flags = []) {
    const folder = temp("it's out");
    const result = cli(['export', path, folder, '--json', ...flags]).json();
    const database = engines.postgres.fresh();
    database.psql(['-f', join(folder, 'load.sql')], { cwd: '/' });
    return { result, database, folder };
  }

  for (const entry of dumps) {
    await check(`export ${entry.name}: loads into PostgreSQL with its rows`, () => {
      const { result, database } = exportAndLoad(entry.path);
      if (!entry.rows) return assert.equal(database.tables().length, result.tables_processed);
      assertSameCounts(database.counts(), entry.rows);
      assertSameCounts(
        Object.fromEntries(Object.entries(result.per_table).map(([name, table]) => [name, table.row_count])),
        entry.rows,
      );
      if (!entry.loads_natively) return;
      const source = engines[entry.dialect].fresh().load(entry.path);
      assertSameValues(
        source,
        database,
        source.tables().filter((table) => entry.rows[table] > 0),
      );
    });
  }

  for (const dialect of ['mysql', 'postgres', 'sqlite']) {
    for (const flags of [
      [],
      ['--tsv', '--no-header', '--shard-rows', '7'],
      ['--delimiter', ';', '--null-marker', ''],
    ]) {
      await check(`export awkward values from ${dialect} ${flags.join(' ')}`, () => {
        const path = `test/cases/values/${dialect}.sql`;
        const { database } = exportAndLoad(path, flags);
        assertAwkwardValues(database, expected);
        const exact = {
          mysql: ['moments', 'numbers'],
          postgres: ['moments', 'numbers', 'native'],
          sqlite: ['moments'],
        };
        assertSameValues(engines[dialect].fresh().load(path), database, exact[dialect]);
      });
    }
  }

  await check('export: a moved folder loads, and identities go on counting', () => {
    const folder = temp('first');
    cli(['export', 'examples/shop.sql', folder]);
    renameSync(folder, `${folder}-moved`);
    const database = engines.postgres.fresh();
    database.psql(['-v', `dir=${folder}-moved`, '-f', `${folder}-moved/load.sql`]);
    assert.deepEqual(database.query("INSERT INTO products (title, price) VALUES ('Jug', 9) RETURNING id"), [['4']]);
    assert.throws(() => database.query('INSERT INTO orders (customer_id, product_id) VALUES (99, 1)'), /foreign key/);
  });
}

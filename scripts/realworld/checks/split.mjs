import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { assertSameCounts, bareName, snapshot } from '../compare.mjs';

function asUtf8(entry) {
  const bytes = readFileSync(entry.path);
  return entry.encoding.startsWith('utf-16') ? Buffer.from(bytes.toString('utf16le', 2)) : bytes;
}

/** Takes one table out of a loaded database, leaving all that it refers to. */
function dropTable(database, table) {
  if (database.dialect === 'mysql') {
    const keys = database.query(
      `SELECT table_name, constraint_name FROM information_schema.referential_constraints
       WHERE constraint_schema = database() AND referenced_table_name = '${table}'`,
    );
    database.run(keys.map(([child, key]) => `ALTER TABLE ${child} DROP FOREIGN KEY ${key};`).join(''));
  }
  database.run(`DROP TABLE ${database.quote(table)}${database.dialect === 'postgres' ? ' CASCADE' : ''};`);
}

/** pg_dump creates a sequence without OWNED BY in older dumps, so it outlives its table. */
function dropLeftovers(database, sql) {
  for (const [, name] of sql.matchAll(/^CREATE SEQUENCE (\S+)/gm))
    database.run(`DROP SEQUENCE IF EXISTS ${name} CASCADE;`);
}

function restoreSingleTables(database, folder, files) {
  const names = new Map(database.tables().map((name) => [bareName(name), name]));
  const largest = files.filter(({ table }) => table && !/payment/.test(table)).sort((a, b) => b.bytes - a.bytes);
  for (const { name: file, table } of largest.slice(0, 5)) {
    const name = names.get(bareName(table));
    const before = database.rows(name);
    const sql = readFileSync(join(folder, file));
    assert.doesNotMatch(sql.toString(), /^(USE |\\c(onnect)? |(CREATE|DROP) DATABASE)/im);
    dropTable(database, name);
    dropLeftovers(database, sql.toString());
    database.run(sql);
    assert.deepEqual(database.rows(name), before, `${table} differs after its restore`);
  }
}

export default async function ({ check, cli, dumps, engines, temp }) {
  for (const entry of dumps) {
    await check(`analyze ${entry.name}: dialect and row counts`, () => {
      const result = cli(['analyze', entry.path, '--json']).json();
      assert.equal(result.dialect, entry.dialect);
      assert.deepEqual(result.warnings, []);
      if (entry.rows)
        assertSameCounts(Object.fromEntries(result.tables.map(({ name, rows }) => [name, rows])), entry.rows);
    });

    await check(`split ${entry.name}: merge gives back every byte`, () => {
      const folder = temp('split');
      cli(['split', entry.path, '-o', folder]);
      assert.ok(cli(['merge', folder]).bytes.equals(asUtf8(entry)));
    });

    if (!entry.loads_natively) continue;
    for (const engine of engines.all.filter(({ dialect }) => dialect === entry.dialect)) {
      await check(`split ${entry.name}: single tables restore on ${engine.title}`, () => {
        const folder = temp('split');
        const { files } = cli(['split', entry.path, '-o', folder, '--json']).json();
        restoreSingleTables(engine.fresh().load(entry.path), folder, files);
      });

      await check(`split ${entry.name}: parts under a size load one by one on ${engine.title}`, () => {
        const folder = temp('parts');
        const limit = Math.max(
          entry.name.includes('wordpress') ? 60_000 : 8000,
          Math.round(statSync(entry.path).size / 9),
        );
        const { files } = cli(['split', entry.path, '-o', folder, '--max-size', String(limit), '--json']).json();
        const whole = engine.fresh().load(entry.path);
        const expected = snapshot(whole);
        const database = engine.fresh();
        for (const { name } of files) {
          assert.ok(statSync(join(folder, name)).size <= limit);
          database.load(join(folder, name));
        }
        assert.deepEqual(snapshot(database), expected);
        assert.ok(cli(['merge', folder]).bytes.equals(asUtf8(entry)));
      });
    }
  }
}

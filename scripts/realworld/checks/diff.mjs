import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { patches, shops } from '../../../test/cases/patches.mjs';
import { snapshot } from '../compare.mjs';

const CHECKS_ON = { mysql: 'SET foreign_key_checks = 1;\n', postgres: '', sqlite: 'PRAGMA foreign_keys = ON;\n' };

/** The lines of the engine's own dump, without comments and in no order: all definitions, counters and rows. */
function linesOf(database) {
  const lines = database
    .dump(database.dialect === 'mysql' ? ['--skip-extended-insert'] : [])
    .toString('latin1')
    .split('\n');
  return lines
    .filter((line) => !/^(--|\\(un)?restrict|$)/.test(line))
    .map((line) => line.replace(/,$|"/g, ''))
    .sort();
}

export default async function ({ check, cli, dumps, engines, temp }) {
  const dumpOf = (database, flags) => {
    const path = temp('dump.sql');
    writeFileSync(path, database.dump(flags));
    return path;
  };
  const patch = (database, ...files) => {
    const { stdout } = cli(['diff', ...files, '--format', 'sql', '--allow-no-pk']);
    if (database.dialect === 'mysql') assert.doesNotMatch(stdout, /foreign_key_checks/i);
    try {
      database.run(CHECKS_ON[database.dialect] + stdout);
    } catch (error) {
      throw new Error(`${error.message}\n${stdout}`);
    }
    return database;
  };

  for (const entry of dumps) {
    await check(`diff ${entry.name}: differs from itself in nothing`, () => {
      const { data } = cli(['diff', entry.path, entry.path, '--allow-no-pk', '--exit-code', '--json']).json();
      assert.ok(Object.values(data.tables).every(({ compared }) => compared));
    });
  }

  for (const { name, setup = {}, change } of patches) {
    for (const [dialect, sql] of Object.entries(change)) {
      await check(`diff patch on ${dialect}: ${name}`, () => {
        const [wanted, copy] = [engines[dialect].fresh(), engines[dialect].fresh()];
        wanted.run(`${shops[dialect]}${setup[dialect] ?? ''}\n`);
        const old = dumpOf(wanted);
        wanted.run(CHECKS_ON[dialect] + sql);
        patch(copy.load(old), old, dumpOf(wanted));
        assert.deepEqual(linesOf(copy), linesOf(wanted));
      });
    }
  }

  for (const entry of dumps.filter(
    ({ loads_natively: loads, name }) => loads && /chinook|pagila|northwind|sequelpro/.test(name),
  )) {
    await check(`diff corpus ${entry.name}: equals its own re-dump, and is built by a patch from nothing`, () => {
      const engine = engines[entry.dialect];
      const wanted = engine.fresh().load(entry.path);
      const again = dumpOf(wanted, entry.dialect === 'postgres' ? ['--rows-per-insert=50'] : []);
      const { summary } = cli(['diff', entry.path, again, '--data-only', '--allow-no-pk', '--json']).json();
      assert.deepEqual([summary.rows_added, summary.rows_removed, summary.rows_modified], [0, 0, 0]);
      const empty = engine.fresh();
      const nothing = dumpOf(empty);
      assert.deepEqual(snapshot(patch(empty, nothing, again)), snapshot(wanted));
      assert.deepEqual(patch(empty, again, nothing).tables(), []);
    });
  }
}

import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { snapshot } from '../compare.mjs';

const fixture = (name) => readFileSync(new URL(`../../../test/fixtures/order/${name}.sql`, import.meta.url));

/** The lines of `original` that `result` lacks. */
function lostLines(original, result) {
  const counts = new Map();
  for (const line of result.split('\n')) counts.set(line, (counts.get(line) ?? 0) + 1);
  return original.split('\n').filter((line) => {
    counts.set(line, (counts.get(line) ?? 0) - 1);
    return counts.get(line) < 0;
  });
}

const withChecksOn = (dump) =>
  Buffer.from(dump.toString('latin1').replace(/^.*(FOREIGN_KEY_CHECKS|foreign_keys=OFF).*\n/gm, ''), 'latin1');

/** Each makes a dump of a database that the fixture of its dialect has filled. `refused` ones do not load as they are. */
const madeDumps = [
  { dialect: 'mysql', name: 'mariadb-dump', make: (db) => db.dump(['--routines']) },
  {
    dialect: 'mysql',
    name: 'checks on',
    reverses: true,
    refused: true,
    reloads: true,
    make: (db) => withChecksOn(db.dump(['--routines'])),
  },
  {
    dialect: 'mysql',
    name: '--compact',
    reverses: true,
    refused: true,
    make: (db) => db.dump(['--compact', '--routines']),
  },
  {
    dialect: 'mysql',
    name: 'a row an INSERT, a transaction a table',
    refused: true,
    make: (db) => withChecksOn(db.dump(['--routines', '--skip-extended-insert', '--no-autocommit'])),
  },
  {
    dialect: 'mysql',
    name: 'a dump a table, joined',
    refused: true,
    make: (db) =>
      withChecksOn(Buffer.concat(db.tables().map((table) => db.dump(['--databases', db.name, '--tables', table])))),
  },
  { dialect: 'postgres', name: 'pg_dump', reverses: true, make: (db) => db.dump() },
  { dialect: 'postgres', name: '--clean', make: (db) => db.dump(['--clean', '--if-exists']) },
  ...[[], ['--inserts']].map((flags) => ({
    dialect: 'postgres',
    name: `keys before rows ${flags}`,
    refused: true,
    make: (db) => {
      const [before, rows, after] = ['pre-data', 'data', 'post-data'].map((section) =>
        db.dump([`--section=${section}`, ...flags]).toString(),
      );
      const triggers = /^CREATE TRIGGER.*\n/gm;
      return before + after.replace(triggers, '') + rows + after.match(triggers).join('');
    },
  })),
  { dialect: 'sqlite', name: '.dump', make: (db) => db.dump() },
  {
    dialect: 'sqlite',
    name: 'checks on',
    reverses: true,
    refused: true,
    make: (db) => db.dump().toString().replace('foreign_keys=OFF', 'foreign_keys=ON'),
  },
];

export default async function ({ check, cli, dumps, engines, temp }) {
  const ordered = (path, ...flags) => {
    const output = temp('ordered.sql');
    return { path: output, ...cli(['order', path, '-o', output, '--json', ...flags]).json() };
  };
  const saved = (dump) => {
    const path = temp('dump.sql');
    writeFileSync(path, dump);
    return path;
  };

  for (const entry of dumps) {
    await check(`order ${entry.name}: every line is kept, and a second run changes nothing`, () => {
      const { path, warnings } = ordered(entry.path);
      const bytes = readFileSync(entry.path);
      const original = entry.encoding.startsWith('utf-16') ? Buffer.from(bytes.toString('utf16le', 2)) : bytes;
      assert.deepEqual(lostLines(original.toString('latin1'), readFileSync(path, 'latin1')), []);
      assert.deepEqual(
        warnings.filter((warning) => !/UTF-16|nothing to follow/.test(warning)),
        [],
      );
      const again = ordered(path);
      assert.ok(again.already_ordered);
      assert.ok(readFileSync(again.path).equals(readFileSync(path)));
    });

    if (!entry.loads_natively) continue;
    await check(`order ${entry.name}: loads with the same rows`, () => {
      const load = (path) => snapshot(engines[entry.dialect].fresh().load(path));
      const { path } = ordered(entry.path);
      // The same bytes need no loading.
      if (!readFileSync(path).equals(readFileSync(entry.path))) assert.deepEqual(load(path), load(entry.path));
    });
  }

  for (const { dialect, name, make, refused, reloads, reverses } of madeDumps) {
    await check(`order ${dialect}, children first: ${name}`, () => {
      const source = engines[dialect].fresh();
      source.run(fixture(dialect));
      const expected = snapshot(source);
      const dump = saved(make(source));
      if (refused) assert.throws(() => engines[dialect].fresh().load(dump));
      const result = ordered(dump);
      assert.deepEqual(result.warnings, []);
      assert.deepEqual(
        result.cycles.map(({ tables }) => tables.length),
        [2],
      );
      assert.deepEqual(snapshot(engines[dialect].fresh().load(result.path)), expected);
      assert.ok(readFileSync(ordered(result.path).path).equals(readFileSync(result.path)));
      if (reloads) assert.deepEqual(snapshot(engines[dialect].fresh().load(result.path).load(result.path)), expected);
      if (!reverses) return;
      assert.deepEqual(snapshot(engines[dialect].fresh().load(ordered(dump, '--reverse').path)), expected);
    });
  }

  await check('order mysql: a child in one database, its parent in the next', () => {
    const [child, parent] = [engines.mysql.fresh(), engines.mysql.fresh()];
    parent.run('CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1)');
    child.run(
      `CREATE TABLE t (id int, FOREIGN KEY (id) REFERENCES ${parent.name}.t (id)); INSERT INTO t VALUES (1), (1)`,
    );
    const dump = saved(withChecksOn(child.dump(['--databases', child.name, parent.name])));
    const admin = engines.mysql.fresh();
    admin.run(`DROP DATABASE ${child.name}; DROP DATABASE ${parent.name}`);
    const result = ordered(dump);
    assert.deepEqual(result.unchecked_tables, []);
    admin.load(result.path);
    assert.deepEqual([child.counts(), parent.counts(), admin.name], [{ t: 2 }, { t: 1 }, parent.name]);
  });
}

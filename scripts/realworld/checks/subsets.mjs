import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { assertSameCounts, bareName, snapshot } from '../compare.mjs';

/** For each foreign key of a database, as its own catalogue has it: the child, the parent and their columns. */
const MYSQL_KEYS = `SELECT concat('\`', table_name, '\`'), concat('\`', referenced_table_name, '\`'),
      group_concat(concat('\`', column_name, '\`') ORDER BY ordinal_position),
      group_concat(concat('\`', referenced_column_name, '\`') ORDER BY ordinal_position)
    FROM information_schema.key_column_usage WHERE table_schema = database() AND referenced_table_name IS NOT NULL
    GROUP BY table_name, constraint_name, referenced_table_name`;

/** PostgreSQL checks every key as it loads, so a dump that loads there has no orphans. */
function countOrphans(database) {
  if (database.dialect === 'postgres') return 0;
  if (database.dialect === 'sqlite') return database.query('PRAGMA foreign_key_check').length;
  const counts = database.query(MYSQL_KEYS).map(([child, parent, columns, targets]) => {
    const isSet = columns.split(',').map((column) => `${column} IS NOT NULL`);
    return `(SELECT count(*) FROM ${child} WHERE ${isSet.join(' AND ')} AND (${columns}) NOT IN (SELECT ${targets} FROM ${parent}))`;
  });
  return Number(database.query(`SELECT ${[0, ...counts].join(' + ')}`)[0][0]);
}

function assertRowsAreOriginal(part, tables, whole) {
  for (const table of tables) {
    const rows = part.rows(table);
    const originals = new Set(whole[table]);
    assert.deepEqual(
      rows.filter((row) => !originals.has(row)),
      [],
      `${table} has rows that the dump has not`,
    );
  }
}

function assertLoads(engine, path, result, original) {
  const database = engine.fresh().load(path);
  assert.ok(countOrphans(database) <= original.orphans, 'there are new orphans');
  const filled = (counts) => Object.fromEntries(counts.filter(([, count]) => count > 0));
  const promised = result.tables.map((table) => [table.name, table.rows_selected]);
  const loaded = filled(Object.entries(database.counts()));
  assertSameCounts(loaded, filled(promised));
  assertRowsAreOriginal(database, Object.keys(loaded), original.rows);
}

function loadOriginal(engine, path) {
  const database = engine.fresh().load(path);
  return { orphans: countOrphans(database), rows: snapshot(database) };
}

const TENANTS = [
  [/chinook/, 'CustomerId', '5'],
  [/postgres-chinook|pagila/, 'customer_id', '5'],
  [/northwind/, 'CustomerID', 'ALFKI'],
  [/mysql-northwind/, 'customer_id', '4'],
  [/wordpress/, 'user_id', '1'],
  [/oracle-co/, 'customer_id', '5'],
  [/oracle-hr/, 'department_id', '60'],
  [/pubs/, 'stor_id', '7066'],
];

/** Rows that leave their ids to the server, with a trigger that makes the parents of other rows. */
const IMPLICIT = {
  postgres: `
    CREATE TABLE owners (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, tenant_id int);
    CREATE TABLE profiles (owner int PRIMARY KEY REFERENCES owners);
    CREATE TABLE notes (id serial PRIMARY KEY, profile int REFERENCES profiles);
    CREATE FUNCTION add_profile() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN INSERT INTO profiles (owner) VALUES (NEW.id); RETURN NEW; END $$;
    CREATE TRIGGER profiled AFTER INSERT ON owners FOR EACH ROW EXECUTE FUNCTION add_profile();
    INSERT INTO owners (tenant_id) VALUES (1), (2);
    INSERT INTO owners VALUES (DEFAULT, 2);\nCOPY notes (profile) FROM stdin;\n1\n3\n1\n2\n\\.\n`,
  mysql: `
    CREATE TABLE owners (id int AUTO_INCREMENT PRIMARY KEY, tenant_id int);
    CREATE TABLE profiles (owner int PRIMARY KEY, FOREIGN KEY (owner) REFERENCES owners (id));
    CREATE TABLE notes (id int AUTO_INCREMENT PRIMARY KEY, profile int, FOREIGN KEY (profile) REFERENCES profiles (owner));
    CREATE TRIGGER profiled AFTER INSERT ON owners FOR EACH ROW INSERT INTO profiles VALUES (NEW.id);
    INSERT INTO owners VALUES (NULL, 1), (0, 2);
    INSERT INTO owners SET tenant_id = 2;
    INSERT INTO notes (profile) VALUES (1), (3), (1), (2);\n`,
};

export default async function ({ check, cli, dumps, engines, temp }) {
  for (const entry of dumps.filter(({ name }) => !name.endsWith('-schema'))) {
    let original;
    const verify = (path, result) => {
      if (entry.loads_natively) {
        original ??= loadOriginal(engines[entry.dialect], entry.path);
        assertLoads(engines[entry.dialect], path, result, original);
        return;
      }
      const { tables } = cli(['analyze', path, '-d', entry.dialect, '--json']).json();
      const counts = (list, field) => Object.fromEntries(list.map((table) => [table.name, table[field]]));
      assertSameCounts(counts(tables, 'rows'), counts(result.tables, 'rows_selected'));
      // Fails if a kept row points at a missing one.
      cli(['sample', path, '-d', entry.dialect, '--percent', '100', '--strict-fk', '--dry-run']);
    };

    await check(`sample ${entry.name}: near the size asked for, with no new orphans`, () => {
      const path = temp('sample.sql');
      const flags = ['--percent', '10', '--preserve-relations', '--seed', '7', '-o', path, '--json'];
      const result = cli(['sample', entry.path, ...flags]).json();
      const { rows_total: total, sample_rate_percent: rate } = result.statistics;
      assert.ok(rate >= 9 && rate <= (total > 1000 ? 25 : 60), `it keeps ${rate}%`);
      verify(path, result);
    });

    const [, column, value] = TENANTS.findLast(([pattern]) => pattern.test(entry.name)) ?? [];
    if (!column) continue;
    await check(`shard ${entry.name}: one tenant, with no new orphans`, () => {
      const path = temp('shard.sql');
      const result = cli([
        'shard',
        entry.path,
        '--tenant-column',
        column,
        '--tenant-value',
        value,
        '-o',
        path,
        '--json',
      ]).json();
      verify(path, result);
      if (!entry.name.includes('chinook')) return;
      const kept = Object.fromEntries(
        result.tables.map((table) => [bareName(table.name).replace('_', ''), table.rows_selected]),
      );
      assert.deepEqual([kept.customer, kept.invoice, kept.invoiceline, kept.track], [1, 7, 38, 38]);
    });
  }

  for (const [dialect, sql] of Object.entries(IMPLICIT)) {
    await check(`shard ${dialect}: ids that the server gives stay the same`, () => {
      const path = temp('implicit.sql');
      writeFileSync(path, sql);
      const database = engines[dialect].fresh();
      database.run(cli(['shard', path, '-d', dialect, '--tenant-value', '2']).bytes);
      database.run('INSERT INTO owners (tenant_id) VALUES (2);');
      assert.deepEqual(database.query('SELECT owner FROM profiles ORDER BY 1').flat(), ['2', '3', '4']);
      assert.deepEqual(database.query('SELECT id, profile FROM notes ORDER BY 1').flat(), ['2', '3', '4', '2']);
    });
  }
}

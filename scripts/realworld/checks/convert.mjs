import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { assertSameCounts } from '../compare.mjs';
import { assertAwkwardValues, assertSameValues } from '../values.mjs';

const ENGINES = ['mysql', 'postgres', 'sqlite'];
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const cases = [...readJson('test/cases/conversions.json'), ...readJson('test/cases/more-conversions.json')];
const awkward = readJson('test/cases/values/expected.json');

/** The rows of a partition belong to its parent in a target that has no partitions. */
function withPartitionsFolded(rows) {
  const folded = {};
  for (const [name, count] of Object.entries(rows)) {
    const parent = name.replace(/_p\d{4}_\d\d$/, '');
    folded[parent] = (folded[parent] ?? 0) + count;
  }
  return folded;
}

/** How the servers word it when a row breaks a key, a check, a NOT NULL or an enum. */
const REFUSED_ROW =
  /violates|constraint.*(fail|violated)|duplicate entry|cannot be null|have a default value|data truncated|invalid input value for enum/i;

function runChecks(database, checks) {
  for (const { sql, expect, only } of checks) {
    if (only && !only.includes(database.dialect)) continue;
    if (expect === 'error') assert.throws(() => database.query(sql), REFUSED_ROW, `${sql} should fail`);
    else if (expect === 'ok') database.query(sql);
    else assert.deepEqual(database.query(sql), expect, sql);
  }
}

const hex = (value) => Buffer.from(value).toString('hex');

/** A table of random values in each engine's own types, given in a way that needs no escaping. */
const randomTables = {
  mysql: {
    create:
      'CREATE TABLE r (id int PRIMARY KEY, t text, b blob, i bigint, d decimal(14,4), f double, m datetime(6), y tinyint(1))',
    text: (value) => `CONVERT(X'${hex(value)}' USING utf8mb4)`,
    blob: (value) => `X'${hex(value)}'`,
  },
  postgres: {
    create:
      'CREATE TABLE r (id int PRIMARY KEY, t text, b bytea, i bigint, d numeric(14,4), f double precision, m timestamp, y boolean)',
    text: (value) => `convert_from('\\x${hex(value)}', 'UTF8')`,
    blob: (value) => `'\\x${hex(value)}'`,
  },
  sqlite: {
    create:
      'CREATE TABLE r (id INTEGER PRIMARY KEY, t TEXT, b BLOB, i INTEGER, d DECIMAL(14,4), f REAL, m DATETIME, y BOOLEAN)',
    text: (value) => `CAST(X'${hex(value)}' AS TEXT)`,
    blob: (value) => `X'${hex(value)}'`,
  },
};

function randomRows({ text, blob }) {
  const awkwardUnit = fc.constantFrom(
    ...'\'"\\\n\r\t;$%_\x1a'.split(''),
    '\\N',
    '\r\n',
    '\nGO\n',
    '\n\\.\n',
    '--',
    '/*',
    '$(x)',
  );
  const unit = fc.oneof(awkwardUnit, fc.string({ unit: 'grapheme', maxLength: 3 }));
  const fields = [
    fc.array(unit, { maxLength: 8 }).map((parts) => text(parts.join(''))),
    fc.uint8Array({ maxLength: 40 }).map(blob),
    fc.bigInt({ min: -(2n ** 63n) + 1n, max: 2n ** 63n - 1n }).map(String),
    fc.integer().map((number) => (number / 10_000).toFixed(4)),
    // SQLite's own reading and printing of doubles is exact only for short ones.
    fc.integer().map((number) => `${number / 1024}`),
    fc
      .date({ min: new Date('1000-01-01'), max: new Date('9999-12-30'), noInvalidDate: true })
      .map((date) => `'${date.toISOString().slice(0, -1).replace('T', ' ')}'`),
    fc.constantFrom('true', 'false'),
  ];
  const rows = fc.sample(fc.tuple(...fields.map((field) => fc.option(field, { nil: 'NULL' }))), {
    seed: 5,
    numRuns: 300,
  });
  return rows.map((row, id) => `INSERT INTO r VALUES (${[id + 1, ...row].join(', ')});`).join('\n');
}

export default async function ({ check, cli, dumps, engines, temp }) {
  function convertAndLoad(path, to, flags = []) {
    const database = engines[to].fresh();
    database.run(cli(['convert', path, '--to', to, ...flags]).bytes);
    return database;
  }

  /** There is no SQL Server to load into, so its output is read back and converted on. */
  function throughSqlServer(path, to) {
    const middle = temp('mssql.sql');
    cli(['convert', path, '--to', 'mssql', '-o', middle]);
    return convertAndLoad(middle, to);
  }

  const save = (sql) => {
    const path = temp('case.sql');
    writeFileSync(path, sql);
    return path;
  };

  for (const entry of dumps) {
    let source;
    const compare = (target) => {
      if (!entry.rows) return assert.ok(target.tables().length > 10);
      const rows = withPartitionsFolded(entry.rows);
      assertSameCounts(target.counts(), rows);
      if (!entry.loads_natively) return;
      source ??= engines[entry.dialect].fresh().load(entry.path);
      assertSameValues(
        source,
        target,
        Object.keys(rows).filter((table) => rows[table] > 0),
      );
    };
    for (const to of ENGINES.filter((name) => name !== entry.dialect)) {
      await check(`convert ${entry.name} to ${to}: loads, with equal values`, () => {
        const target = convertAndLoad(entry.path, to);
        compare(target);
        const views = [
          ...cli(['convert', entry.path, '--to', to, '--schema-only']).stdout.matchAll(
            /^\s*CREATE VIEW (.+?)(?: \(.*?\))? AS SELECT/gm,
          ),
        ];
        for (const [, view] of views) target.query(`SELECT count(*) FROM ${view}`);
      });
    }
    if (entry.dialect !== 'mssql')
      await check(`convert ${entry.name} to mssql and on`, () => compare(throughSqlServer(entry.path, 'postgres')));
  }

  for (const { id, from, to: targets, sql, checks } of cases) {
    for (const to of targets) {
      await check(`convert case ${id} to ${to}`, () =>
        runChecks(convertAndLoad(save(sql), to, ['--from', from]), checks),
      );
    }
  }

  for (const from of ENGINES) {
    const source = engines[from].fresh().load(`test/fixtures/schemas/${from}.sql`);
    const dump = save(source.dump());
    const viaExport = () => {
      const [folder, database] = [temp('export'), engines.postgres.fresh()];
      cli(['export', dump, folder]);
      database.psql(['-f', `${folder}/load.sql`]);
      return database;
    };
    const ways = ENGINES.filter((to) => to !== from).map((to) => [to, () => convertAndLoad(dump, to)]);
    for (const [name, load] of [
      ...ways,
      ['postgres by export', viaExport],
      ['mssql and on', () => throughSqlServer(dump, 'sqlite')],
    ]) {
      await check(`convert an application's schema from ${from} to ${name}`, () => {
        const target = load();
        assert.deepEqual(target.query('SELECT count(*), max(paid) FROM totals WHERE n = 1 AND total > 0'), [
          ['2', '1'],
        ]);
        assertSameValues(source, target, name.startsWith('mssql') ? ['line'] : ['Account', 'line']);
        const [account, user] = ['Account', 'user'].map((each) => target.quote(each));
        target.query(`INSERT INTO ${account} (${user}) VALUES ('new@b')`);
        assert.throws(() => target.query(`INSERT INTO ${account} (${user}) VALUES ('new@b')`));
      });
    }
  }

  for (const from of ENGINES) {
    const path = `test/cases/values/${from}.sql`;
    const random = engines[from].fresh();
    random.run(`${randomTables[from].create};\n${randomRows(randomTables[from])}`);
    const ways = [
      ...ENGINES.filter((to) => to !== from).map((to) => [to, (file) => convertAndLoad(file, to)]),
      ['postgres --no-copy', (file) => convertAndLoad(file, 'postgres', ['--no-copy'])],
      ['mssql and on', (file) => throughSqlServer(file, 'postgres')],
    ];
    for (const [name, convert] of ways) {
      await check(`convert awkward values from ${from} to ${name}`, () => {
        const target = convert(path);
        assertAwkwardValues(target, awkward);
        // SQLite holds these numbers only roughly.
        assertSameValues(
          engines[from].fresh().load(path),
          target,
          [from, name].includes('sqlite') ? ['moments'] : ['moments', 'numbers'],
        );
      });
      await check(`convert random values from ${from} to ${name}`, () =>
        assertSameValues(random, convert(save(random.dump()))),
      );
    }
  }
}

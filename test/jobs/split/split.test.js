import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import sqlite from 'node-sqlite3-wasm';
import { describe, expect, test } from 'vitest';
import { analyze } from '../../../src/jobs/analyze/index.ts';
import { split } from '../../../src/jobs/split/index.ts';
import { rowCounts, splitSql, streamOf, styleOf, styles } from '../../support/styles.js';

const DUMP = styleOf('mysqldump');
const sum = (counts) => Object.values(counts).reduce((total, rows) => total + rows, 0);

function rowsInSqlite(...scripts) {
  const database = new sqlite.Database();
  try {
    for (const script of scripts) {
      database.exec(script.toString());
      expect(database.inTransaction).toBe(false);
    }
    const tables = database.all("SELECT name FROM sqlite_master WHERE name IN ('orders', 'users')");
    return tables.flatMap(({ name }) => database.all(`SELECT * FROM ${name}`));
  } finally {
    database.close();
  }
}

describe.each(styles)('$name', ({ bytes, dialect }) => {
  test("a table's file stands alone", async () => {
    const { read, names } = await splitSql(bytes);
    if (names[0] === '_global.sql')
      expect(read(names.shift())).not.toMatch(/TRIGGER|INSERT |COPY |(LOCK|ALTER) TABLE|INDEX|SEQUENCE/);
    expect(names).toHaveLength(2);
    for (const [index, name] of names.entries()) {
      expect(read(name)).not.toMatch(/^(USE|CREATE (DATABASE|SCHEMA))/im);
      const { summary, warnings, dialect: detected } = await analyze({ input: streamOf(read(name)) });
      expect([detected, summary.total_tables, summary.total_rows, warnings]).toEqual([dialect, 1, index + 2, []]);
    }
  });

  test('filters keep one side', async () => {
    const kept = async (options) => (await (await splitSql(bytes, options)).merged()).toString();
    expect(await kept({ schemaOnly: true })).not.toMatch(/Neil/);
    expect(await kept({ dataOnly: true })).not.toMatch(/CREATE TABLE|TRIGGER/);
    expect(sum(await rowCounts(await kept({ dataOnly: true }), { dialect }))).toBe(5);
    expect(sum(await rowCounts(await kept({ tables: ['users'] })))).toBe(3);
    expect(Object.values(await rowCounts(await kept({ excludeData: ['us*'] })))).toEqual([2, 0]);
  });

  test('salvage gives a whole script at every cut, and never fewer rows for more bytes', async () => {
    const { at, merged } = await splitSql(bytes);
    const all = dialect === 'sqlite' ? rowsInSqlite(bytes) : [];
    let before = 0;
    for (let end = 30; end <= bytes.length; end += dialect === 'sqlite' ? 1 : 7) {
      const context = `cut after ${JSON.stringify(bytes.toString('latin1', end - 30, end))}`;
      rmSync(at('out'), { recursive: true, force: true });
      const outcome = await split({
        input: streamOf(bytes.subarray(0, end)),
        output: at('out'),
        dialect,
        salvage: true,
      }).catch((error) => error);
      if (outcome.code === 'NOT_SQL' && before === 0) continue;
      expect(outcome, context).not.toBeInstanceOf(Error);
      const script = await merged();
      const { summary, warnings } = await analyze({ input: streamOf(script), dialect }).catch((error) =>
        expect.fail(`${context}: ${error}`),
      );
      expect(warnings.join(), context).not.toMatch(/terminator|transaction/);
      expect(summary.total_rows, context).toBeGreaterThanOrEqual(before);
      before = summary.total_rows;
      if (dialect === 'sqlite') expect(rowsInSqlite(script), context).toEqual(all.slice(0, before));
    }
    expect(before).toBeGreaterThanOrEqual(4);
  });
});

test('salvage says what was lost', async () => {
  const { result, read } = await splitSql(DUMP.subarray(0, DUMP.indexOf('Neil')), { salvage: true });
  expect(read('users.sql')).toContain("VALUES (1,'Zoë');");
  expect(result.warnings.join('\n')).toMatch(/line 27 in table users, after 1 complete row/);
});

test.each(['\\unrestr', '\\unrestrict a', '\\connect sho'])('salvage drops the cut command %s', async (command) => {
  const { merged } = await splitSql(`--\n-- PostgreSQL database dump\n--\nSELECT 1;\n${command}`, { salvage: true });
  expect((await merged()).toString()).not.toContain(command);
});

describe('--max-size', () => {
  const values = Array.from({ length: 400 }, (_, n) => `(${n},'row ${n};\n')`);
  const lines = values.map((_, n) => `${n}\trow ${n}\n`).join('');
  test.each([
    [
      'sqlite',
      `BEGIN TRANSACTION;\nCREATE TABLE users(a PRIMARY KEY, b);\nINSERT INTO users VALUES ${values.join(', -- c\n')} ON CONFLICT DO NOTHING;\nCOMMIT;\n`,
    ],
    ['mysql', `SET NAMES latin1;\nUSE a;\nINSERT INTO users VALUES ${values} ON DUPLICATE KEY UPDATE b = 1;`],
    ['postgres', `COPY users (a, b) FROM stdin;\n${lines}\\.\n`],
    ['postgres', `COPY users (a, b) FROM stdin;\n${lines}\\.\n`.replaceAll('\n', '\r\n')],
    ['postgres', `COPY users (a, b) FROM stdin WITH (FORMAT csv, HEADER);\na,b\n${lines.replaceAll('\t', ',')}\\.\n`],
    [
      'mssql',
      `SET IDENTITY_INSERT users ON\n${values.map((row) => `INSERT users VALUES ${row}\n`).join('')}SET IDENTITY_INSERT users OFF\nGO\n`,
    ],
    ['oracle', `SET DEFINE OFF\n${values.map((row) => `INSERT INTO users VALUES ${row};\n`).join('')}`],
  ])('%s parts stand alone (%#)', async (dialect, sql) => {
    const { at, names, read, merged } = await splitSql(sql, { dialect, maxSize: 1500 });
    let rows = 0;
    for (const name of names) {
      expect(statSync(at(`out/${name}`)).size).toBeLessThanOrEqual(1500);
      const { summary, warnings } = await analyze({ input: streamOf(read(name)), dialect });
      expect(warnings).toEqual([]);
      rows += summary.total_rows;
      if (summary.total_rows === 0) continue;
      for (const needed of sql.match(/ON (CONFLICT|DUPLICATE)|SET NAMES|USE |INSERT users ON|DEFINE OFF/g) ?? [])
        expect(read(name)).toContain(needed);
      // PostgreSQL refuses an end marker whose line break differs from the rows'.
      if (sql.includes('\r\n')) expect(read(name)).toContain('\\.\r\n');
    }
    expect(rows).toBe(400);
    expect((await merged()).toString()).toBe(sql);
    if (dialect === 'sqlite') expect(rowsInSqlite(...names.map(read))).toEqual(rowsInSqlite(sql));
  });

  test('refuses a row that no part can hold', async () => {
    await expect(splitSql(`INSERT INTO t VALUES (1),('${'x'.repeat(3000)}');`, { maxSize: 2000 })).rejects.toThrow(
      /a row .*table t.* does not fit/,
    );
  });
});

test.each([
  ['CREATE DEFINER=`a b`@`%` PROCEDURE p() SELECT 1;', 'CREATE  PROCEDURE p() SELECT 1;'],
  ["CREATE DEFINER = 'a'@'10.0.%' FUNCTION f() RETURNS int RETURN 1;", 'CREATE  FUNCTION f() RETURNS int RETURN 1;'],
  [
    'CREATE DEFINER=root@db-1.example.org EVENT e ON SCHEDULE EVERY 1 DAY DO SELECT 1;',
    'CREATE  EVENT e ON SCHEDULE EVERY 1 DAY DO SELECT 1;',
  ],
  ['CREATE DEFINER=CURRENT_USER() VIEW v AS SELECT 1;', 'CREATE  VIEW v AS SELECT 1;'],
  ['CREATE DEFINER=`role` VIEW v AS SELECT 1;', 'CREATE  VIEW v AS SELECT 1;'],
  [
    '/*!50003 CREATE*/ /*!50017 DEFINER=`a`@`b`*/ /*!50003 TRIGGER t AFTER INSERT ON x FOR EACH ROW SET @a=1 */;',
    '/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER t AFTER INSERT ON x FOR EACH ROW SET @a=1 */;',
  ],
  [
    '/*!50001 CREATE ALGORITHM=MERGE */\n/*!50013 DEFINER=`a`@`b` SQL SECURITY DEFINER */\n/*!50001 VIEW v AS SELECT 1 */;',
    '/*!50001 CREATE ALGORITHM=MERGE */\n/*!50013  SQL SECURITY DEFINER */\n/*!50001 VIEW v AS SELECT 1 */;',
  ],
  ["INSERT INTO t VALUES ('DEFINER=`a`@`b`');"],
  ['CREATE VIEW v AS SELECT definer = 1 FROM t;'],
])('--strip-definer on %s', async (sql, expected = sql) => {
  const { merged } = await splitSql(sql, { dialect: 'mysql', stripDefiner: true });
  expect((await merged()).toString()).toBe(expected);
});

test('awkward names get safe files of their own', async () => {
  const tables = [
    '../up',
    'a/b',
    'a\\b',
    'CON',
    'nul.x',
    '_global',
    'Users',
    'users',
    '日本',
    '.',
    'a\nb',
    'é',
    'e\u0301',
    '語'.repeat(200),
    '-rf',
    'part-0001',
  ];
  const sql = tables.map((name) => `CREATE TABLE "${name}" (a int);\nINSERT INTO "${name}" VALUES (1);\n`).join('');
  const { at, names, merged, result } = await splitSql(sql, { dialect: 'postgres' });
  expect(result.tables).toEqual(tables);
  expect(names.slice(0, 9)).toEqual(
    ['_._up', 'a_b', 'a_b~2', 'CON_', 'nul_.x', '_global~2', 'Users', 'users~2', '日本'].map((name) => `${name}.sql`),
  );
  expect(new Set(names.map((name) => name.normalize().toLowerCase())).size).toBe(tables.length);
  expect(readdirSync(at()).sort()).toEqual(['dump.sql', 'out']);
  expect((await merged()).toString()).toBe(sql);
});

test('same-named tables of several databases stay apart', async () => {
  const sql = ['shop', 'blog']
    .map((name) => `USE ${name};\nCREATE TABLE \`users\` (a int);\nINSERT INTO users VALUES ('${name}');\n`)
    .join('');
  expect((await splitSql(sql)).result.tables).toEqual(['shop.users', 'blog.users']);
  const { names, read } = await splitSql(sql, { tables: ['shop.*'] });
  expect(names).toEqual(['_global.sql', 'shop.users.sql']);
  expect(read('shop.users.sql')).not.toMatch(/USE|blog/);
});

describe("a table's file", () => {
  const fileOf = async (statements, name, options) =>
    (await splitSql(statements.join('\n'), { dialect: 'postgres', ...options })).read(name);

  test.each([
    'CREATE RULE r AS ON DELETE TO t DO INSTEAD NOTHING;',
    "SELECT pg_catalog.setval('t_id_seq', 3, true);",
    'ALTER TABLE t ADD CONSTRAINT t_key PRIMARY KEY (id);\nALTER INDEX t_key ATTACH PARTITION other_key;',
  ])('holds %s', async (statement) => {
    expect(await fileOf(['COPY t (id) FROM stdin;\n\\.', statement], 't.sql')).toContain(statement);
  });

  test('holds the sequence of its own schema, and not one that it shares', async () => {
    const schemas = ['east', 'west'].map(
      (name) =>
        `SET search_path = ${name};\nCREATE SEQUENCE s START ${name === 'east' ? 7 : 40};\nCREATE TABLE t (id int DEFAULT nextval('s'));`,
    );
    expect((await fileOf(schemas, 'east.t.sql')).match(/START \d+/g)).toEqual(['START 7']);
    expect(await fileOf([...schemas, "CREATE TABLE u (id int DEFAULT nextval('s'));"], '_global.sql')).toContain(
      'START 40',
    );
  });

  test('creates what it needs under --tables, which merge leaves to the global file', async () => {
    const sql = "CREATE TYPE state AS ENUM ('new');\nCREATE TABLE t (s state);\n";
    const { read, merged } = await splitSql(sql, { dialect: 'postgres', tables: ['t'] });
    expect(read('t.sql')).toMatch(/CREATE TYPE.*CREATE TABLE/s);
    expect(`${await merged()}`.match(/CREATE TYPE/g)).toHaveLength(1);
  });

  test.each([
    [
      'INSERT INTO `a` VALUES (1);\nSET @id = LAST_INSERT_ID();\nINSERT INTO `b` VALUES (@id);',
      /^the rows of b use @id/,
    ],
    [
      `CREATE SEQUENCE s;\n${['a', 'b'].map((name) => `CREATE TABLE \`${name}\` (n int DEFAULT nextval(s));\nINSERT INTO ${name} VALUES (1);`).join('\n')}`,
      /^the file of a sets back s, which b draws on too/,
    ],
  ])('gets a warning if it does not stand alone (%#)', async (sql, warning) => {
    expect((await splitSql(sql, { dialect: 'mysql' })).result.warnings).toEqual([expect.stringMatching(warning)]);
  });
});

describe('splitting again', () => {
  const again = (at, options) => split({ input: at('dump.sql'), output: at('out'), ...options });

  test.each([
    ['', /holds no definition and no row/],
    ['SET NAMES utf8;\n', /holds no definition and no row/],
    ["mysqldump: Got error: 1049: Unknown database 'x'\n", /holds an error of the dump tool/],
    [DUMP.subarray(0, DUMP.indexOf('LOCK TABLES')), /lacks the closing "-- Dump completed"/],
  ])('refuses a dump that failed (%#)', async (failed, cause) => {
    const { at, merged } = await splitSql(DUMP);
    await again(at, { output: at('tables.zip') });
    await expect(again(at, { input: streamOf(failed) })).rejects.toThrow(cause);
    await expect(again(at, { input: streamOf(failed), output: at('tables.zip') })).rejects.toThrow(cause);
    expect(await merged()).toEqual(DUMP);
  });

  test('leaves no stale file, and keeps the files of others', async () => {
    const { at } = await splitSql(DUMP);
    writeFileSync(at('out/notes.sql'), 'SELECT 1;');
    await again(at, { tables: ['users'], compress: 'gzip' });
    expect(readdirSync(at('out')).sort()).toEqual([
      '.sql-splitter.json',
      '_global.sql.gz',
      'notes.sql',
      'users.sql.gz',
    ]);
  });

  test('neither deletes nor replaces a file that took the name of one of its own', async () => {
    const { at, read } = await splitSql(DUMP);
    writeFileSync(at('out/orders.sql'), 'SELECT 1;');
    await expect(again(at)).rejects.toThrow(/split did not write it/);
    await again(at, { tables: ['users'] });
    expect(read('orders.sql')).toBe('SELECT 1;');
  });

  test('names what it cannot tell from a copy, once the manifest is gone', async () => {
    const { at } = await splitSql(DUMP);
    rmSync(at('out/.sql-splitter.json'));
    expect((await again(at, { tables: ['users'] })).warnings).toEqual([expect.stringMatching(/orders\.sql/)]);
  });

  test('never writes over its input', async () => {
    const { at } = await splitSql(DUMP);
    await expect(again(at, { input: at('out/users.sql') })).rejects.toThrow(/it is the input/);
  });

  test('a bad dump and a dry run change nothing', async () => {
    const { at, merged } = await splitSql(DUMP);
    await expect(again(at, { input: streamOf("INSERT INTO users VALUES ('") })).rejects.toThrow(/ends inside/);
    await again(at, { output: at('new'), dryRun: true });
    expect(existsSync(at('new'))).toBe(false);
    expect(readdirSync(at('out'))).toHaveLength(4);
    expect(await merged()).toEqual(readFileSync(at('dump.sql')));
  });
});

import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { query } from '../../src/jobs/query/index.ts';
import { workspace } from '../support/cli.js';

const valuesPath = (name) => fileURLToPath(new URL(`../cases/values/${name}`, import.meta.url));
const ask = (dialect, dump, sql, options) =>
  query({ input: workspace({ 'dump.sql': dump })('dump.sql'), dialect, sql, ...options });
const valuesOf = ({ rows }) => rows.map(Object.values);

describe('values', () => {
  const expected = JSON.parse(readFileSync(valuesPath('expected.json'), 'utf8'));

  it.each(['mysql', 'postgres', 'sqlite'])('reads every text and blob of the %s cases exactly', async (dialect) => {
    const read = async (sql) => Object.fromEntries(valuesOf(await query({ input: valuesPath(`${dialect}.sql`), sql })));
    expect(await read('SELECT id, v FROM texts')).toEqual(expected.texts);
    expect(await read('SELECT id, lower(hex(v)) FROM blobs')).toEqual(expected.blobs);
  });

  it.each([
    ['mysql', 'bigint unsigned', '18446744073709551615', 'UBIGINT', '18446744073709551615'],
    ['mysql', 'decimal(30,10)', '12345678901234567890.0123456789', 'DECIMAL(30,10)', '12345678901234567890.0123456789'],
    ['mysql', 'float', '0.1', 'FLOAT', 0.1],
    ['mysql', 'time', "'23:59:59'", 'TIME', '23:59:59'],
    ['mysql', 'time', "'-838:59:59'", 'INTERVAL', '-838:59:59'],
    ['mysql', 'bit(1)', "b'1'", 'BOOLEAN', true],
    ['mysql', 'text', "'\ufeffa'", 'VARCHAR', '\ufeffa'],
    ['mysql', 'json', `'{"a": 1}'`, 'JSON', '{"a": 1}'],
    ['postgres', 'date', "'infinity'", 'DATE', 'infinity'],
    ['postgres', 'timestamp', "'0044-03-15 12:00:00 BC'", 'TIMESTAMP', '0044-03-15 (BC) 12:00:00'],
    ['postgres', 'timestamptz', "'2024-06-01 12:00:00+02'", 'TIMESTAMP WITH TIME ZONE', '2024-06-01 10:00:00+00'],
    ['postgres', 'interval', "'-1 days +04:05:06'", 'INTERVAL', '-1 day 04:05:06'],
    ['postgres', 'interval', "'1 mon 1 day -04:05:06.5'", 'INTERVAL', '1 month 1 day -04:05:06.5'],
    ['postgres', 'float8', "'NaN'", 'DOUBLE', 'NaN'],
    [
      'postgres',
      'text[]',
      String.raw`'{a,"b,\"c\\",NULL,"NULL",""," x "}'`,
      'VARCHAR[]',
      ['a', 'b,"c\\', null, 'NULL', '', ' x '],
    ],
    ['sqlite', 'boolean', '2', 'BIGINT', 2],
    ['sqlite', 'datetime', "'2020-01-01T10:00:00+02:00'", 'TIMESTAMP WITH TIME ZONE', '2020-01-01 08:00:00+00'],
    ['sqlite', 'date', "'2020-01-01 10:00:00'", 'TIMESTAMP', '2020-01-01 10:00:00'],
    ['sqlite', 'date', "'2020-02-30'", 'VARCHAR', '2020-02-30'],
    ['mssql', 'money', '12.5', 'DECIMAL(19,4)', 12.5],
    ['mssql', 'datetime2', "'2024-01-01T00:00:00.1234567'", 'TIMESTAMP_NS', '2024-01-01 00:00:00.1234567'],
    ['mssql', 'varbinary(9)', '0x00FF', 'BLOB', '\\x00ff'],
    ['oracle', 'date', "TO_DATE('17-06-2003', 'dd-MM-yyyy')", 'TIMESTAMP', '2003-06-17 00:00:00'],
    ['oracle', 'number', '.5', 'DECIMAL(38,1)', 0.5],
  ])('%s %s holds %s as %s', async (dialect, declared, literal, type, value) => {
    const result = await ask(
      dialect,
      `CREATE TABLE t (c ${declared});\nINSERT INTO t VALUES (${literal});\n`,
      'FROM t',
    );
    expect([result.columns[0].type, result.rows]).toEqual([type, [{ c: value }]]);
  });

  it('says what it changed, and what it could not read', async () => {
    const dump = `CREATE TABLE t (d date, n int, g int AS (n + 1));
INSERT INTO t (d, n) VALUES ('0000-00-00', 1), ('2023-02-29', 2), ('2024-02-29', 3);
REPLACE INTO t (d, n) VALUES (NULL);\n`;
    const result = await ask('mysql', dump, 'FROM t');
    expect(result.rows.map(({ d }) => d)).toEqual([null, null, '2024-02-29']);
    expect(result.errors).toEqual([{ table: 't', line: 3, message: 'the row has 1 value for 2 columns' }]);
    expect(result.warnings).toEqual([
      expect.stringMatching(/^t\.g is NULL: the server computes it/),
      "t.d: '0000-00-00' at line 2 is no real day, and is read as NULL (and 1 more like it)",
      expect.stringMatching(/line 3 replaces or skips rows/),
    ]);
  });
});

describe('what is loaded', () => {
  const dump = `CREATE TABLE t (a int, b text);\nINSERT INTO t VALUES (1, 'x');
CREATE TABLE u (b text, c int);\nINSERT INTO u VALUES ('x', 7);
CREATE TABLE broken (a int);\nINSERT INTO broken VALUES (1, 2);\n`;

  it.each([
    ['SELECT count(*) FROM t', [[1]]],
    ['SELECT "A" AS broken FROM T', [[1]]],
    ['SELECT t FROM t', [[{ a: 1, b: 'x' }]]],
    ['SELECT (r).b FROM t r', [['x']]],
    ['SELECT t.b.upper() FROM t', [['X']]],
    ['SELECT #2 FROM t', [['x']]],
    ['SELECT q FROM t AS r(p, q)', [['x']]],
    ["SELECT COLUMNS('b') FROM t", [['x']]],
    ['SELECT c FROM t NATURAL JOIN u', [[7]]],
    ['SELECT c FROM t JOIN u USING (b)', [[7]]],
    ['WITH w AS (SELECT b FROM t) SELECT (SELECT c FROM u WHERE u.b = w.b) FROM w', [[7]]],
    ['PIVOT u ON b USING sum(c)', [[7]]],
    ['CREATE VIEW v AS FROM t; SELECT a FROM t; SELECT b FROM v', [['x']]],
    ['SHOW TABLES', [['broken'], ['t'], ['u']]],
    ['SELECT count(*) FROM information_schema.tables', [[3]]],
  ])('%s gets all that it reads, and no other table', async (sql, rows) => {
    const result = await ask('mysql', dump, sql);
    expect([valuesOf(result), result.errors]).toEqual([rows, []]);
  });

  it('loads every table for a name that is worked out', async () => {
    expect(valuesOf(await ask('mysql', dump, "FROM query_table(lower('U'))"))).toEqual([['x', 7]]);
  });

  it('shows partitions and heirs through their parent, even if they are attached late', async () => {
    const partitioned = `CREATE TABLE p (k int, n numeric) PARTITION BY LIST (k);
CREATE TABLE p1 PARTITION OF p FOR VALUES IN (1);\nCREATE TABLE p2 (n numeric, k int);
INSERT INTO p1 VALUES (1, 1.5);\nINSERT INTO p2 VALUES (2.125, 2);
ALTER TABLE p ATTACH PARTITION p2 FOR VALUES IN (2);
CREATE TABLE city (name text);\nCREATE TABLE capital (state text) INHERITS (city);
INSERT INTO capital VALUES ('Rome', 'IT');\n`;
    expect(valuesOf(await ask('postgres', partitioned, 'FROM p, city ORDER BY k'))).toEqual([
      [1, 1.5, 'Rome'],
      [2, 2.125, 'Rome'],
    ]);
  });

  it('gives earlier rows the default of a later column, or says that a pipe cannot', async () => {
    const altered = 'CREATE TABLE t (a int);\nINSERT INTO t VALUES (1);\nALTER TABLE t ADD b int DEFAULT 5;\n';
    expect((await ask('mysql', altered, 'FROM t')).rows).toEqual([{ a: 1, b: 5 }]);
    const piped = query({ input: Readable.from([altered]), dialect: 'mysql', sql: 'FROM t' });
    await expect(piped).rejects.toThrow('must be read twice');
  });

  it('queries a dump without definitions', async () => {
    const result = await ask(
      'mysql',
      "INSERT INTO t (a) VALUES (1);\nINSERT INTO t (b, a) VALUES ('x', 2);\n",
      'FROM t',
    );
    expect(result.rows).toEqual([
      { a: 1, b: null },
      { a: 2, b: 'x' },
    ]);
  });

  it('keeps to --tables', async () => {
    await expect(ask('mysql', dump, 'FROM u', { tables: ['t'] })).rejects.toThrow('u does not exist');
  });
});

describe('names', () => {
  const schemas = ['public.t', 'a.t', 'a.u', 'b.u', 'b.v', 'temp.w', 'public."T"']
    .map((name) => `CREATE TABLE ${name} (n text);\nINSERT INTO ${name} VALUES ('${name}');\n`)
    .join('');

  it.each([
    ['t', 'public.t'],
    ['a.t', 'a.t'],
    ['v', 'b.v'],
    ['w', 'temp.w'],
    ['t_2', 'public."T"'],
  ])('%s means %s', async (name, table) => {
    expect((await ask('postgres', schemas, `SELECT n FROM ${name}`)).rows).toEqual([{ n: table }]);
  });

  it('refuses a name that two schemas have', async () => {
    await expect(ask('postgres', schemas, 'FROM u')).rejects.toMatchObject({ hint: 'Write a.u or b.u.' });
  });

  it('takes names, defaults and views as data', async () => {
    const name = `"x""; DROP TABLE t; --'"`;
    const dump = `CREATE TABLE ${name}.${name} (${name} text DEFAULT error('ran'));
INSERT INTO ${name}.${name} VALUES ('''); --');\nCREATE VIEW v AS SELECT error('ran');\n`;
    expect((await ask('postgres', dump, `FROM ${name}`)).rows).toEqual([{ 'x"; DROP TABLE t; --\'': "'); --" }]);
  });
});

describe('failures', () => {
  const dump = 'CREATE TABLE users (a int);\n';

  it('shows the place of an error, and a near name', async () => {
    await expect(ask('mysql', dump, 'SELECT 1\nFROM usres')).rejects.toMatchObject({
      code: 'SQL',
      hint: 'LINE 2: FROM usres\n             ^\nDid you mean users?',
    });
  });

  it('reports an error that comes after many rows', async () => {
    const sql = "SELECT CASE WHEN i = 299999 THEN error('late') END FROM range(300000) t(i)";
    await expect(ask('mysql', dump, sql)).rejects.toThrow('late');
  });

  it('reads no other file', async () => {
    const path = workspace({ 'other.csv': 'a\n1\n' })('other.csv');
    await expect(ask('mysql', dump, `FROM read_csv('${path}')`)).rejects.toThrow('Permission Error');
  });

  it('stops a running query when it is told to', async () => {
    const sql = 'SELECT sum(hash(i)) FROM range(1000000000000) t(i)';
    await expect(ask('mysql', dump, sql, { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });
});

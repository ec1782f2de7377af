import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { generators } from '../../../src/jobs/redact/config.ts';
import { redact } from '../../../src/jobs/redact/index.ts';
import { applyMask } from '../../../src/jobs/redact/values/mask.ts';
import { Secret } from '../../../src/jobs/redact/values/secret.ts';
import { ShufflePools } from '../../../src/jobs/redact/values/shuffle-pools.ts';
import { DIGEST, MESSAGE, SipHash } from '../../../src/jobs/redact/values/siphash.ts';
import { run, workspace } from '../../support/cli.js';
import { attempt, expectRefusal, load, redacted, rowsOf } from './support.js';

const counting = (length) => Uint8Array.from({ length }, (_, index) => index);

// From vectors.h of the SipHash reference implementation.
test.each([
  [0, 'a3817f04ba25a8e66df67214c7550293'],
  [1, 'da87c1d86b99af44347659119b22fc45'],
  [4, 'f88164c12d9c8faf7d0f6e7c7bcd5579'],
  [7, 'a1f1ebbed8dbc153c0b84aa61ff08239'],
  [8, '3b62a9ba6258f5610f83e264f31497b4'],
  [15, '5493e99933b0a8117e08ec0f97cfc3d9'],
])('SipHash of %i bytes is the published vector', (length, digest) => {
  const hash = new SipHash(counting(16));
  hash.bytes.set(counting(64), MESSAGE);
  hash.run(length);
  expect(hash.bytes.toString('hex', DIGEST, DIGEST + 16)).toBe(digest);
});

test.each([
  ['****-****-****-XXXX', '4111-1111-1111-1234', '****-****-****-1234'],
  ['****-****-****-XXXX', '4111111111111234', '****-****-****-1234'],
  ['X***', 'Alexandra', 'A***'],
  ['XXXX', '😀b', '😀b'],
  ['XXX-##', '555-01', '555-77'],
  ['XXXX-01-01', '1984-06-21', '1984-01-01'],
])('the mask %s makes %s %s', (pattern, text, masked) => {
  expect(applyMask(pattern, text, () => 0.75)).toBe(masked);
});

test('a deck that outgrows memory is still shuffled as a whole', () => {
  const secret = new Secret('test');
  const pools = new ShufflePools((name) => secret.random(secret.label(name)), 4000);
  const cards = Array.from({ length: 2000 }, (_, index) => String(index).padEnd(index === 7 ? 9000 : 0));
  for (const card of cards) pools.add('a', card);
  const drawn = cards.map(() => pools.draw('a'));
  pools.close();
  expect(drawn.toSorted()).toEqual(cards.toSorted());
  const fromSecondHalf = drawn.slice(0, 1000).filter((card) => Number(card) >= 1000).length;
  expect(Math.abs(fromSecondHalf - 500)).toBeLessThan(60);
});

describe('hash', () => {
  const dump = "CREATE TABLE u (email text);\nINSERT INTO u VALUES ('ann@x.org'),(NULL),('');\n";

  test('depends on the seed, and is random without one', () => {
    const of = (...flags) => run(['redact', '-', '-d', 'sqlite', '--hash', 'email', ...flags], { input: dump }).stdout;
    expect(of('--seed', 'a')).toMatch(/VALUES \('[\da-f]{16}'\),\(NULL\),\(''\);\n$/);
    expect(new Set([of('--seed', 'a'), of('--seed', 'a'), of('--seed', 'b'), of(), of()]).size).toBe(4);
  });

  test('is the same however the value is written', async () => {
    const sql = `CREATE TABLE a (v text, w char(20));
INSERT INTO a VALUES ('o''b', 'o''b   '), (E'o\\'b', 'o' || '''b');
COPY a (w, v) FROM stdin;
o'b\to'b
\\.
`;
    const hashes = (await redacted('postgres', sql, '--hash', 'a.*')).match(/[\da-f]{16}/g);
    expect(hashes).toEqual(Array(6).fill(hashes[0]));
  });

  test('has the form of its column', async () => {
    const sql = `CREATE TABLE t (a tinyint, b decimal(4,2), c date, d datetime, e enum('x','y'), f json, g varbinary(4), h bit(3), i year, j char(36));
INSERT INTO t VALUES (-100, 12.5, '1950-01-02', '0000-00-00 00:00:00', 'x', '{"a":1}', 0x01020304, b'101', 1999, '123e4567-e89b-12d3-a456-426614174000');`;
    expect(await redacted('mysql', sql, '--hash', '*')).toMatch(
      /\(-\d{1,3}, \d\d?\.\d\d, '[\d-]{10}', '[\d :-]{19}', '[xy]', '"[\da-f]{16}"', X'[\da-f]{8}', b'[01]{3}', (19|2[01])\d\d, '[\da-f-]{36}'\)/,
    );
  });

  test('writes timestamps that no session can misread', async () => {
    const oracle = "CREATE TABLE t (d DATE);\nINSERT INTO t VALUES (TO_DATE('21-06-1984', 'dd-mm-yyyy'));\n";
    expect(await redacted('oracle', oracle, '--hash', 'd')).toMatch(/VALUES \(TIMESTAMP '[\d :-]{19}'\);/);
    const mssql =
      "CREATE TABLE t (d datetime)\nGO\nINSERT t (d) VALUES (CAST(N'1984-06-21T00:00:00.000' AS DateTime))\nGO\n";
    expect(await redacted('mssql', mssql, '--hash', 'd')).toMatch(/VALUES \('[\d-]{10}T[\d:]{8}'\)\n/);
  });

  test('keeps the bounds and lists of a CHECK', async () => {
    const sql = `CREATE TABLE t (a int CHECK (a BETWEEN 18 AND 99), b real CHECK ((b >= (0)) AND b < 1), c decimal(5,2) CHECK (c > -5 AND c <= 90), d text CHECK (d IN ('p', 'q', 'r')));
      INSERT INTO t VALUES ${rowsOf(80, (n) => `${n + 18},${n / 100},${n - 5},'${'pqr'[n % 3]}'`)};`;
    const query = load(await redacted('sqlite', sql, '--hash', '*'));
    expect(query('SELECT count(DISTINCT a) a, count(DISTINCT b) b, sum(a = rowid + 18) < 9 moved FROM t')).toEqual([
      { a: 80, b: 80, moved: 1 },
    ]);
  });

  test('fills a whole integer type without a clash', async () => {
    const sql = `CREATE TABLE t (a tinyint unsigned PRIMARY KEY); INSERT INTO t VALUES ${rowsOf(255, (n) => n)};`;
    const numbers = [...(await redacted('mysql', sql, '--hash', 'a')).matchAll(/\((\d+)\)/g)].map(([, digits]) =>
      Number(digits),
    );
    expect(numbers.toSorted((a, b) => a - b)).toEqual([...counting(256).slice(1)]);
    expect(numbers.filter((number, index) => number === index + 1).length).toBeLessThan(8);
  });
});

describe.each([
  ['--hash', '*.v', 3],
  ['--fake', '*.v=first_name', 8],
  ['--fake', '*.v=email', 24],
  ['--mask', '#####=*.v', 5],
])('%s %s', (flag, rule, length) => {
  test('fits, stays unique under a late key, and joins with an earlier, wider table', async () => {
    const value = (n) => `'${n.toString(36).padStart(3, '_')}'`;
    const sql = `CREATE TABLE wide (id int, v text); INSERT INTO wide VALUES ${rowsOf(3000, (n) => `${n},${value(n)}`)};
      CREATE TABLE tight (id int, v varchar(${length})); INSERT INTO tight VALUES ${rowsOf(3000, (n) => `${n},${value(n)}`)};
      CREATE UNIQUE INDEX i ON tight (v COLLATE NOCASE);`;
    const query = load(await redacted('sqlite', sql, flag, rule));
    const joined = `SELECT count(*) n FROM tight JOIN wide USING (id, v) WHERE length(v) <= ${length}`;
    expect(query(joined)).toEqual([{ n: 3000 }]);
    expect(query("SELECT v FROM tight WHERE v GLOB '_*'")).toEqual([]);
  });
});

describe('fake', () => {
  test('has every generator', async () => {
    const sql = `CREATE TABLE t (${generators.map((_, at) => `c${at} text`)}); INSERT INTO t VALUES (${generators.map(() => "'secret'")});`;
    const rules = generators.map((generator, at) => `c${at}=${generator}`).join();
    const values = Object.values(load(await redacted('sqlite', sql, '--fake', rules))('SELECT * FROM t')[0]);
    const fakes = Object.fromEntries(generators.map((generator, at) => [generator, values[at]]));
    expect(new Set([...values, 'secret', '']).size).toBe(generators.length + 2);
    expect(fakes.email).toMatch(/^\S+@example\.(com|org|net)$/);
    expect(fakes.ssn).toMatch(/^9\d\d-\d\d-\d{4}$/);
    expect(fakes.datetime).toMatch(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/);
  });

  const dump = "SET NAMES latin1; CREATE TABLE t (city text); INSERT INTO t VALUES ('secret');";

  test('speaks the locale, if the encoding can', async () => {
    expect(await redacted('mysql', dump.replace('latin1', 'utf8'), '--fake', 'city', '--locale', 'ru_RU')).toMatch(
      /[а-я]{3}/,
    );
    await expectRefusal(/windows-1252 lacks/, 'mysql', dump, '--fake', 'city', '--locale', 'ru');
    const { error } = await attempt('mysql', dump, '--fake', 'city', '--locale', 'xx');
    expect(error.name).toBe('UsageError');
  });
});

test('shuffle keeps the values, and NULL where it was', async () => {
  const sql = `CREATE TABLE t (id int, v int); INSERT INTO t VALUES ${rowsOf(200, (n) => `${n},${n % 10 ? n : 'NULL'}`)};`;
  const query = load(await redacted('sqlite', sql, '--shuffle', 'v'));
  expect(query('SELECT v FROM t ORDER BY v')).toEqual(load(sql)('SELECT v FROM t ORDER BY v'));
  expect(query('SELECT id FROM t WHERE v IS NULL AND id % 10 = 0')).toHaveLength(20);
  expect(query('SELECT id FROM t WHERE v = id').length).toBeLessThan(8);
});

test('a constant is escaped and encoded as its statement is', async () => {
  const sql = (value) =>
    Buffer.from(
      `SET NAMES latin1;\nCREATE TABLE t (a text, b text);\nINSERT INTO t VALUES ('é' , ${value});\n`,
      'latin1',
    );
  const { bytes } = await attempt('mysql', sql("'x'"), '--constant', "t.b=ü, '\\");
  expect(bytes).toEqual(sql("'ü, ''\\\\'"));
  const copy = (value) => `CREATE TABLE t (a text, b text);\nCOPY t (b, a) FROM stdin;\n${value}\tk\r\n\\N\tk\r\n\\.\n`;
  expect(await redacted('postgres', copy('x'), '--constant', 't.b=a\tb')).toBe(copy('a\\tb'));
});

test('unique fakes are the same when their keys spill to disk', async () => {
  const path = workspace({
    'in.sql': `CREATE TABLE t (v text UNIQUE); INSERT INTO t VALUES ${rowsOf(2000, (n) => `'${n}'`)};`,
  });
  const rules = [{ column: 'v', strategy: 'fake', generator: 'state' }];
  const copyWith = async (keyMemory) => {
    await redact({ input: path('in.sql'), output: path('out.sql'), dialect: 'sqlite', seed: 'test', rules, keyMemory });
    return readFileSync(path('out.sql'), 'utf8');
  };
  const copy = await copyWith(1);
  expect(copy).toBe(await copyWith(undefined));
  expect(load(copy)('SELECT count(*) n FROM t')).toEqual([{ n: 2000 }]);
});

import { existsSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { sample } from '../../src/jobs/sample/index.ts';
import { run, workspace } from '../support/cli.js';
import { insert, orphansOf, queryAfter, runOn } from '../support/subset.js';

const SHOP = `CREATE TABLE countries (id int PRIMARY KEY);
CREATE TABLE users (id int PRIMARY KEY, country int REFERENCES countries);
CREATE TABLE orders (id int PRIMARY KEY, user int REFERENCES users);
CREATE TABLE logs (id int);
CREATE INDEX by_id ON logs (id);
${insert('orders', 1000, (n) => [n, (n % 200) + 1])}${insert('users', 200, (n) => [n, (n % 2) + 1])}${insert('countries', 30, (n) => n)}${insert('logs', 50, (n) => n)}`;

const related = (options, sql = SHOP) =>
  runOn(sample, sql, { percent: 10, preserveRelations: true, seed: 1, ...options });

test.each([
  [{}, { countries: 30, users: 20, orders: 100, logs: 5 }],
  [
    { percent: undefined, rows: 7 },
    { countries: 30, users: 7, orders: 7, logs: 7 },
  ],
  [{ percent: 0.001 }, { countries: 30, users: 1, orders: 1, logs: 1 }],
  [{ includeGlobal: 'none' }, { countries: 2, users: 20, orders: 100, logs: 5 }],
  [
    { percent: undefined, rows: 3, rootTables: ['users'] },
    { countries: 30, users: 3, orders: 15, logs: 3 },
  ],
  [
    { config: { tables: { orders: { rows: 500 }, 'lo*': { skip: true } } } },
    { countries: 30, users: 100, orders: 500 },
  ],
  [
    { config: { classification: { system: ['logs'], global: ['users'] } } },
    { countries: 30, users: 200, orders: 100, logs: 0 },
  ],
  [
    { includeGlobal: 'all', config: { classification: { system: ['logs'] } } },
    { countries: 30, users: 20, orders: 100, logs: 50 },
  ],
  [
    { percent: undefined, config: { default: { percent: 50 } } },
    { countries: 30, users: 100, orders: 500, logs: 25 },
  ],
])('keeps what %j asks for', async (options, expected) => {
  const { counts, sql } = await related(options);
  expect(Object.keys(counts)).toEqual(Object.keys(expected));
  // One parent more may come with rows that share a rank.
  expect({ ...counts, users: Math.min(counts.users, expected.users) }).toEqual(expected);
  expect(counts.users).toBeLessThanOrEqual(expected.users + 1);
  expect(orphansOf(sql)).toEqual([]);
  expect(queryAfter(sql, 'SELECT count(*) FROM orders')).toEqual([[expected.orders]]);
});

test.each([
  ['earlier', (n) => n - 1 || 'NULL'],
  ['later', (n) => (n < 5000 ? n + 1 : 'NULL')],
])('stops partway along a chain of rows that each point at one that comes %s', async (_, parent) => {
  const dump = `CREATE TABLE a (id int PRIMARY KEY, up int REFERENCES a);${insert('a', 5000, (n) => [n, parent(n)])}`;
  const { counts, sql } = await related({}, dump);
  expect(counts).toEqual({ a: 500 });
  expect(orphansOf(sql)).toEqual([]);
});

test('finds parents among keys with gaps and out of order', async () => {
  const key = (n) => (n % 10 === 0 ? -n : n * 2);
  const dump = `CREATE TABLE a (id int PRIMARY KEY); CREATE TABLE b (a int REFERENCES a);${insert('a', 9000, key)}${insert('b', 9000, key)}`;
  const { counts, sql } = await related({ strictFk: true }, dump);
  expect(counts).toEqual({ a: 900, b: 900 });
  expect(orphansOf(sql)).toEqual([]);
});

test('gives the same bytes for a seed, from a file or a compressed pipe', async () => {
  const { sql } = await related();
  const flags = ['--percent', '10', '--preserve-relations', '--seed', '1', '-d', 'sqlite'];
  expect(run(['sample', '-', ...flags], { input: gzipSync(SHOP) }).stdout).toBe(sql);
  expect((await related({ seed: 2 })).sql).not.toBe(sql);
});

test.each([100, 20])('shrinks to a limit of %i rows', async (maxTotalRows) => {
  const { statistics, sql, warnings } = await related({ maxTotalRows });
  expect(statistics.rows_selected).toBeLessThanOrEqual(maxTotalRows);
  expect(statistics.rows_selected).toBeGreaterThan(maxTotalRows * 0.8);
  expect(orphansOf(sql)).toEqual([]);
  expect(warnings.join()).toContain('to fit the limit');
});

test("leaves out the dump's own orphans, and what depends on them", async () => {
  const dump = `${SHOP}INSERT INTO users VALUES (900, 99); INSERT INTO orders VALUES (9000, 900);`;
  const { statistics, sql } = await related({ percent: 100 }, dump);
  expect(statistics).toMatchObject({ fk_orphans_rejected: 2, rows_selected: 1280 });
  expect(orphansOf(sql)).toEqual([]);
  await expect(related({ strictFk: true }, dump)).rejects.toThrow('orphans in users (country)');
});

test('leaves out definitions on request, and whole tables with their indexes', async () => {
  expect((await related({ schema: false })).sql).not.toContain('CREATE');
  expect((await related({ exclude: ['logs'] })).sql).not.toContain('logs');
});

test.each([
  [{ preserveRelations: false }, SHOP, 'foreign keys were not followed'],
  [{ exclude: ['users'] }, SHOP, 'orders (user) points at users, which is left out, in 100 kept rows'],
  [{}, 'CREATE TABLE a (n); INSERT INTO a VALUES (1);', 'nothing to follow'],
])('warns with %j', async (options, sql, warning) => {
  expect((await related(options, sql)).warnings.join()).toContain(warning);
});

test.each([
  [[], 2, 'no size is given'],
  [['--percent', '0'], 2, '--percent must be above 0'],
  [['--percent', '5', '--rows', '5'], 2, 'not both'],
  [['--rows', '5', '--root-tables', 'user'], 1, 'Did you mean users?'],
  [['--rows', '5', '--strict-fk'], 1, 'rows of users that are not kept'],
])('refuses %j and writes nothing', (flags, status, message) => {
  const path = workspace({ 'in.sql': SHOP });
  const result = run(['sample', 'in.sql', '-o', 'out.sql', '--seed', '1', ...flags], { cwd: path() });
  expect([result.status, result.stderr]).toEqual([status, expect.stringContaining(message)]);
  expect(existsSync(path('out.sql'))).toBe(false);
});

test('a table of the config that the dump lacks is a warning', () => {
  const path = workspace({ 'in.sql': SHOP, 'c.yaml': 'tables:\n  ordres: { rows: 1 }\n' });
  const { status, stderr } = run(['sample', 'in.sql', '--rows', '5', '-c', 'c.yaml'], { cwd: path() });
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining('warning: c.yaml, line 2: tables.ordres names no table'),
  ]);
});

test.each(['INSERT INTO users VALUES (1, 2, 3);', 'INSERT INTO logs VALUES (1) (2);'])('refuses %s', async (row) => {
  await expect(related({}, SHOP + row)).rejects.toThrow('line 10');
});

import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { shard } from '../../src/jobs/shard/index.ts';
import { run, workspace } from '../support/cli.js';
import { orphansOf, queryAfter, runOn } from '../support/subset.js';

const APP = `CREATE TABLE companies (id int PRIMARY KEY);
CREATE TABLE currencies (code text PRIMARY KEY);
CREATE TABLE products (id int PRIMARY KEY);
CREATE TABLE related (a int REFERENCES products, b int REFERENCES products);
CREATE TABLE users (id int PRIMARY KEY, company_id int REFERENCES companies, boss int REFERENCES users);
CREATE TABLE orders (id int PRIMARY KEY, user int REFERENCES users, product int REFERENCES products);
CREATE TABLE notes (id int PRIMARY KEY, "order" int REFERENCES orders, reply_to int);
CREATE TABLE domains (owner int REFERENCES companies);
INSERT INTO companies VALUES (1), (2), (3);
INSERT INTO currencies VALUES ('EUR'), ('NOK');
INSERT INTO products VALUES (1), (2), (3);
INSERT INTO related VALUES (1, 2), (1, 3);
INSERT INTO users VALUES (10, 1, NULL), (11, 1, 10), (20, 2, NULL), (30, 3, 20), (40, NULL, NULL);
INSERT INTO orders VALUES (1, 10, 1), (2, 20, 3), (3, 11, 2);
INSERT INTO notes VALUES (3, NULL, 2), (2, NULL, 1), (1, 1, NULL), (4, 2, NULL);
INSERT INTO domains VALUES (1), (2);
`;
const FIRST = { companies: 1, currencies: 2, products: 2, related: 0, users: 2, orders: 2, notes: 1, domains: 1 };

const tenant = (tenantValue, options, sql = APP) => runOn(shard, sql, { tenantValue, ...options });

test.each([
  [{}, {}],
  [{ tenantColumn: 'id', rootTables: ['companies'] }, {}],
  [{ config: { tenant: { column: 'COMPANY_ID', root_tables: ['companies'] } } }, {}],
  [{ includeGlobal: 'none' }, { currencies: 0 }],
  [{ config: { include_global: 'all' } }, { products: 3, related: 2 }],
  [{ config: { tables: { notes: { self_fk: 'reply_to' } } } }, { notes: 3 }],
  [{ config: { tables: { related: { role: 'junction' } } } }, { related: 1 }],
  [{ config: { tables: { products: { role: 'lookup' }, notes: { role: 'system' } } } }, { products: 3, notes: 0 }],
  [{ config: { tables: { products: { include: true }, domains: { include: false } } } }, { products: 3, domains: 0 }],
  [{ config: { tables: { notes: { skip: true } } } }, { notes: undefined }],
])('keeps one tenant with %j', async (options, changes) => {
  const { counts, sql, statistics } = await tenant('1', options);
  expect(counts).toEqual({ ...FIRST, ...changes });
  expect(statistics.other_tenant_rows).toBe(0);
  expect(queryAfter(sql, 'SELECT id FROM orders ORDER BY id')).toEqual([[1], [3]]);
  expect(orphansOf(sql)).toEqual([]);
});

test('follows keys through a table that is left out', async () => {
  expect((await tenant('1', { tables: ['notes'] })).counts).toEqual({ notes: 1 });
});

test("says when it takes in another tenant's rows, and takes nothing that depends on them", async () => {
  const { counts, warnings, sql } = await tenant('3');
  expect(counts).toMatchObject({ companies: 2, users: 2, orders: 0, domains: 0 });
  expect(warnings).toContainEqual(expect.stringContaining('2 rows of other tenants (1 in companies, 1 in users)'));
  expect(orphansOf(sql)).toEqual([]);
  await expect(tenant('3', { strictFk: true })).rejects.toThrow('other tenants');
  expect((await tenant('2')).counts.users).toBe(1);
  expect((await tenant('1', { config: { tables: { domains: { include: true } } } })).statistics.other_tenant_rows).toBe(
    2,
  );
});

test("keeps a tenant's orphans, and counts those that are nobody's", async () => {
  const { counts, statistics, warnings } = await tenant(
    '1',
    {},
    `${APP}INSERT INTO orders VALUES (4, 10, 99), (5, 99, 1);`,
  );
  expect([counts.orders, statistics.fk_orphans_skipped]).toEqual([3, 1]);
  expect(warnings.join()).toContain(
    'orders (product) points at rows of products that are not in the dump, in 1 kept row',
  );
});

test('works without keys or definitions, and says so', async () => {
  const { sql, warnings } = await tenant('a', {}, "INSERT INTO t (n, tenant_id) VALUES (1, 'b'), (2, 'a');");
  expect(sql).toBe("INSERT INTO t (n, tenant_id) VALUES (2, 'a');");
  expect(warnings.join()).toContain('nothing to follow');
});

test.each([
  ['postgres', 'boolean', 'false', "'t'", 'true'],
  [
    'postgres',
    'uuid',
    "'00000000-0000-0000-0000-000000000000'",
    "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'",
    'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11',
  ],
  ['mysql', 'bigint', '9007199254740992', '9007199254740993', '9007199254740993'],
  ['mysql', 'binary(2)', '0x0001', '0xABCD', 'abcd'],
  ['mysql', 'varchar(9)', "'01'", "'1'", '1'],
])('compares the value as %s does in a %s', async (dialect, type, other, own, value) => {
  const create = `CREATE TABLE t (tenant_id ${type});`;
  const { sql } = await tenant(value, { dialect }, `${create}INSERT INTO t VALUES (${other}),(${own});`);
  expect(sql).toBe(`${create}INSERT INTO t VALUES (${own});`);
});

test('writes several tenants as it writes each', async () => {
  const path = workspace();
  const { stdout } = run(['shard', '-', '-d', 'sqlite', '--tenant-values', '1,2,3', '-o', path('out'), '--json'], {
    input: APP,
  });
  const { shards, tenant: about } = JSON.parse(stdout);
  expect(about).toEqual({ column: 'company_id', value: '1,2,3', auto_detected: true });
  expect(readdirSync(path('out'))).toEqual(['tenant_1.sql', 'tenant_2.sql', 'tenant_3.sql']);
  for (const each of shards) expect(readFileSync(each.output_file, 'utf8')).toBe((await tenant(each.tenant.value)).sql);
});

test('keeps odd values inside the folder', async () => {
  const path = workspace({ 'in.sql': "INSERT INTO t (tenant_id) VALUES ('../x'), ('a'), ('A');" });
  await shard({ input: path('in.sql'), dialect: 'sqlite', output: path('out'), tenantValues: ['../x', 'a', 'A'] });
  expect(readdirSync(path('out'))).toEqual(['tenant_.._x.sql', 'tenant_A~2.sql', 'tenant_a.sql']);
});

test.each([
  [[], 2, 'no tenant is given'],
  [['--tenant-value', '9'], 1, 'no row has company_id = "9"'],
  [['--tenant-values', '1,9'], 1, 'no row has company_id = "9"'],
  [['--tenant-value', '1', '--tenant-column', 'compny_id'], 1, 'Did you mean company_id?'],
  [['--tenant-value', '1', '--max-selected-rows', '3'], 1, 'needs 11 rows, more than the limit of 3'],
  [['--tenant-value', '1', '-c', 'c.yaml'], 1, 'line 3: tables.notes.self_fk names no column'],
])('refuses %j and writes nothing', (flags, status, message) => {
  const path = workspace({ 'in.sql': APP, 'c.yaml': 'tables:\n  notes:\n    self_fk: reply\n' });
  const result = run(['shard', 'in.sql', '-o', 'out', ...flags], { cwd: path() });
  expect([result.status, result.stderr]).toEqual([status, expect.stringContaining(message)]);
  expect(readdirSync(path())).toEqual(['c.yaml', 'in.sql']);
});

test('keeps the storage of a virtual table whole, or leaves it out with that table', async () => {
  const dump = `${APP}INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','f','f',0,'CREATE VIRTUAL TABLE f using fts5(x)');
CREATE TABLE IF NOT EXISTS 'f_content'(id INTEGER PRIMARY KEY, c0);
INSERT INTO f_content VALUES(1,'secret');`;
  expect((await tenant('1', {}, dump)).warnings.join()).toContain('f_content is kept whole');
  expect((await tenant('1', { exclude: ['f'] }, dump)).sql).not.toMatch(/secret|VIRTUAL/);
});

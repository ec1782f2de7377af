import { expect, test } from 'vitest';
import { analyze } from '../../src/jobs/analyze/index.ts';
import { rowCounts, streamOf } from '../support/styles.js';

const A = "CREATE TABLE a (v text);\nINSERT INTO a VALUES ('),(');\nINSERT INTO a VALUES (';');\n";
const B = 'COPY b (v) FROM stdin;\n1\n\n\\\\.\n\\.\n';
const figures = (options) => analyze({ input: streamOf(A + B), dialect: 'postgres', ...options });

test('counts rows, statements and bytes', async () => {
  expect((await figures()).tables).toMatchObject([
    { name: 'a', rows: 2, inserts: 2, creates: 1, statements: 3, bytes: A.length },
    { name: 'b', rows: 3, inserts: 1, creates: 0, statements: 1, bytes: B.length },
  ]);
});

test('sorts and selects', async () => {
  expect((await figures({ sort: 'rows' })).tables.map(({ name }) => name)).toEqual(['b', 'a']);
  expect((await figures({ exclude: ['a'] })).summary).toMatchObject({ total_tables: 1, total_rows: 3 });
  await expect(figures({ tables: ['c'] })).rejects.toThrow(/no table matches "c"/);
});

test('says which rows it cannot count', async () => {
  const { warnings } = await analyze({ input: streamOf(`${A}INSERT INTO a SELECT * FROM a;`) });
  expect(warnings).toEqual([expect.stringMatching(/line 4 .* not counted/)]);
});

test.each([
  ['postgres', ['Users', '"users"', 'public.users', '"Users"', 'app.users'], { 'public.users': 3, 'app.users': 1 }, 3],
  ['mssql', ['[dbo].[Users]', 'users', 'shop.dbo.USERS', 'app.users'], { 'dbo.Users': 3, 'app.users': 1 }, 2],
  ['mysql', ['`users`', 'users', 'shop.users'], { users: 3 }, 1],
  ['oracle', ['"SHOP"."USERS"', 'shop.users', 'users'], { 'SHOP.USERS': 3 }, 1],
])('joins the spellings of a %s table', async (dialect, names, counts, tableCount) => {
  const input = streamOf(names.map((name) => `INSERT INTO ${name} VALUES (1);\n`).join(''));
  const { tables } = await analyze({ input, dialect });
  expect(tables.map(({ name, rows }) => [name, rows])).toEqual(expect.arrayContaining(Object.entries(counts)));
  expect(tables).toHaveLength(tableCount);
});

test('counts a value that is longer than the window once', async () => {
  expect(await rowCounts(`INSERT INTO \`t\` VALUES (1),('${'),('.repeat(1_500_000)}'),(2);`)).toEqual({ t: 3 });
});

test('counts INSERTs without semicolons, or says where they are taken for one', async () => {
  const sql = 'INSERT INTO a (id) VALUES (1)\nINSERT INTO a (id) VALUES (2)\nINSERT INTO b (id) VALUES (1);\n';
  expect((await analyze({ input: streamOf(sql) })).summary.total_rows).toBe(3);
  expect((await analyze({ input: streamOf(sql), dialect: 'mysql' })).warnings).toEqual([
    expect.stringMatching(/INSERT at line 1 goes on/),
  ]);
});

test("reports the dump tool's messages in one warning", async () => {
  const { warnings } = await analyze({
    input: streamOf(`${'pg_dump: reading\n'.repeat(30)}CREATE TABLE a (id int);\n`),
  });
  expect(warnings).toEqual([expect.stringMatching(/^line 1 .* message from the dump tool.*29 more/)]);
});

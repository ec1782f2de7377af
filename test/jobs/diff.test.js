import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import sqlite from 'node-sqlite3-wasm';
import { describe, expect, test } from 'vitest';
import { diff } from '../../src/jobs/diff/index.js';
import { run, workspace } from '../support/cli.js';

async function compare(dialect, old, current, options = {}) {
  const path = workspace({ 'old.sql': old, 'new.sql': current });
  const patch = options.patch ? path('patch.sql') : undefined;
  const result = await diff({ oldInput: path('old.sql'), newInput: path('new.sql'), dialect, ...options, patch });
  return { ...result, sql: patch && readFileSync(patch, 'utf8') };
}

const rowCounts = ({ summary }) => [summary.rows_added, summary.rows_removed, summary.rows_modified];

const T = 'CREATE TABLE t (id int PRIMARY KEY, v text);\n';
const rows = (values, table = T) => `${table}INSERT INTO t VALUES ${values};\n`;
const KEYLESS = 'CREATE TABLE t (id int, v text);\n';
const TYPED =
  'CREATE TABLE t (id uuid PRIMARY KEY, n numeric, f float8, b boolean, x bytea, at timestamptz, c char(3));\n';
const UUID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';

// biome-ignore format: a table
test.each([
  ['added, removed and changed', rows("(1,'a'),(2,'b'),(3,'c')"), rows("(2,'B'),(3,'c'),(4,'d'),(5,'e')"), {}, [2, 1, 1]],
  ['order, batching and quoting', rows("(1,'it''s'),(2,'b')"), `${T}INSERT INTO "t" (v, id) VALUES ('b', '2');\nINSERT INTO public.t VALUES (1, E'it\\'s');`, {}, [0, 0, 0]],
  ['COPY against INSERT', rows(`('${UUID.toUpperCase()}', 1.50, 0.00001, true, '\\x00', '2024-01-01 01:00:00.10+01', 'a')`, TYPED), `${TYPED}COPY t FROM stdin;\n${UUID}\t1.5\t1e-05\tt\t\\\\x00\t2024-01-01 00:00:00.1+00\ta  \n\\.\n`, {}, [0, 0, 0]],
  ['NULL, nothing and their names', rows("(1,NULL),(2,NULL),(3,''),(4,'1.0'),(5,'a')"), rows("(1,''),(2,'NULL'),(3,' '),(4,'1'),(5,'a ')"), {}, [0, 0, 5]],
  ['a zero that counts', rows('(1,10)', 'CREATE TABLE t (id int PRIMARY KEY, v numeric);'), rows('(1,100)', 'CREATE TABLE t (id int PRIMARY KEY, v numeric);'), {}, [0, 0, 1]],
  ['no key', rows("(1,'a')", KEYLESS), rows("(1,'b')", KEYLESS), {}, [0, 0, 0]],
  ['no key, as a multiset', rows("(1,'a'),(1,'a'),(2,'b')", KEYLESS), rows("(2,'b'),(1,'a'),(2,'b'),(2,'b')", KEYLESS), { allowNoPk: true }, [2, 1, 0]],
  ['a key that is named', rows("(1,'a')", KEYLESS), rows("(1,'b')", KEYLESS), { primaryKeys: [{ table: 't', columns: ['id'] }] }, [0, 0, 1]],
  ['a key that is not unique', rows("(1,'a'),(1,'b')"), rows("(1,'a'),(1,'c')"), {}, [1, 1, 0]],
  ['rows that are ignored', rows("(1,'a')"), `${rows("(1,'a')")}INSERT INTO t VALUES (1,'b') ON CONFLICT DO NOTHING;`, {}, [0, 0, 0]],
  ['a table that is filled twice', rows("(1,'a')"), `${rows("(1,'b'),(2,'b')")}TRUNCATE t;\n${rows("(1,'a')", '')}`, {}, [0, 0, 0]],
  ['a column that is ignored', rows("(1,'a')"), rows("(1,'b')"), { ignoreColumns: ['*.v'] }, [0, 0, 0]],
  ['a new column, where it is not its default', rows("(1,'a'),(2,'b')"), rows("(1,'a',5),(2,'b',6)", 'CREATE TABLE t (id int PRIMARY KEY, v text, n int DEFAULT 5);'), {}, [0, 0, 1]],
  ['a dump of rows alone', rows("(1,'a'),(2,'b')"), rows("(1,'a'),(2,'c')", ''), {}, [0, 0, 1]],
  ['values that only a server knows', rows("(1,md5('a')),(2,md5('b'))"), rows("(1,md5('a')),(2,md5('c'))"), {}, [0, 0, 1]],
  ['a limit on keys', rows("(1,'a'),(2,'b')"), rows("(1,'c')"), { maxPkEntries: 1 }, [0, 0, 0]],
])('rows: %s', async (_, old, current, options, expected) => {
  expect(rowCounts(await compare('postgres', old, current, options))).toEqual(expected);
});

test('the last of several REPLACEs counts', async () => {
  const current = `${T}REPLACE INTO t VALUES (1,'x'),(2,'x'),(1,'a'),(2,'c'),(3,'x'),(3,'d');`;
  const result = await compare('mysql', rows("(1,'a'),(2,'b')"), current, { patch: true });
  expect(rowCounts(result)).toEqual([1, 0, 1]);
  expect(result.sql).toContain(
    "UPDATE `t` SET `v` = 'c' WHERE `id` = 2;\nINSERT INTO `t` (`id`, `v`) VALUES\n(3, 'd');",
  );
});

test('a table without a key is named as not compared', async () => {
  const { warnings, data } = await compare('mysql', rows("(1,'a')", KEYLESS), rows("(1,'b')", KEYLESS));
  expect([warnings, data.tables.t.compared]).toEqual([[expect.stringContaining('rows of t are not compared')], false]);
});

test('an unreadable row or a cut stops it', async () => {
  await expect(compare('mysql', rows("(1,'a')"), rows('(1)'))).rejects.toThrow(
    /line 2 \(table t\): the row has 1 value/,
  );
  await expect(compare('mysql', rows("(1,'a')"), `${T}INSERT INTO t VALUES (1,'a`)).rejects.toThrow(
    /ends inside a string/,
  );
});

test('a spill changes nothing', async () => {
  const many = (from, text) =>
    rows(Array.from({ length: 3000 }, (_, n) => `(${(from + n) * 999983},'${n % 7 ? 'a' : text}')`).join());
  const [inMemory, onDisk] = await Promise.all(
    [undefined, 1].map((keyMemory) => compare('mysql', many(0, 'b'), many(7, 'c'), { keyMemory, patch: true })),
  );
  expect(rowCounts(onDisk)).toEqual([7, 7, 428]);
  expect(onDisk.sql.replace(/^--.*/, '')).toBe(inMemory.sql.replace(/^--.*/, ''));
});

describe('definitions', () => {
  test('spelling makes no difference', async () => {
    const old =
      "CREATE TABLE t (id serial PRIMARY KEY, v varchar(5) DEFAULT 'a' UNIQUE, at timestamptz DEFAULT now());";
    const current = `CREATE TABLE public.t (id integer NOT NULL DEFAULT nextval('s'), v character varying(5) DEFAULT 'a'::character varying,
      at timestamp with time zone DEFAULT CURRENT_TIMESTAMP);
      ALTER TABLE ONLY public.t ADD CONSTRAINT t_pkey PRIMARY KEY (id), ADD CONSTRAINT t_v_key UNIQUE (v);`;
    expect((await compare('postgres', old, current)).differs).toBe(false);
  });

  test('each kind of change is named', async () => {
    const old =
      'CREATE TABLE gone (a int); CREATE TABLE t (id int PRIMARY KEY, a int, b varchar(5), c int, KEY k (a));';
    const current = `CREATE TABLE t (id int, b varchar(9) DEFAULT 'x', a int, d int REFERENCES u (id), PRIMARY KEY (id, b));
      CREATE TABLE u (id int); CREATE VIEW w AS SELECT 1;`;
    const { schema } = await compare('mysql', old, current);
    expect(schema).toMatchObject({
      tables_added: [{ name: 'u' }],
      tables_removed: ['gone'],
      objects_added: [{ kind: 'view', name: 'w' }],
      tables_modified: [
        {
          columns_added: [{ name: 'd' }],
          columns_removed: [{ name: 'c' }],
          columns_modified: [{ name: 'b', changes: [{ old: 'varchar(5)' }, { aspect: 'nullable' }, { new: "'x'" }] }],
          column_order_changed: true,
          new_pk: ['id', 'b'],
          fks_added: [{ referenced_table: 'u' }],
          indexes_removed: [{ name: 'k' }],
        },
      ],
    });
  });

  test('the order of columns can be overlooked', async () => {
    const dumps = [rows("(1,'a')"), rows("('a',1)", 'CREATE TABLE t (v text, id int PRIMARY KEY);')];
    expect((await compare('mysql', ...dumps)).differs).toBe(true);
    expect((await compare('mysql', ...dumps, { ignoreOrder: true })).differs).toBe(false);
  });
});

describe('a patch', () => {
  const SCHEMA = `CREATE TABLE p (id integer PRIMARY KEY, u text UNIQUE);
    CREATE TABLE c (id integer PRIMARY KEY, p integer REFERENCES p ON DELETE CASCADE, up integer REFERENCES c);`;
  const ids = fc.shuffledSubarray([1, 2, 3, 4, 5], { minLength: 1 });
  const anyDump = fc.tuple(ids, ids, fc.nat(9), fc.boolean()).map(([parents, children, turn, hasBosses]) => {
    const pick = (list, at) => list[(at + turn) % list.length];
    return `${SCHEMA} INSERT INTO p VALUES ${parents.map((id, at) => `(${id},'u${at}')`)};
      INSERT INTO c VALUES ${children.map((id, at) => `(${id},${pick(parents, at)},${hasBosses ? pick(children, at) : 'NULL'})`)};`;
  });

  function rowsAfter(...scripts) {
    const database = new sqlite.Database();
    for (const script of scripts) database.exec(`PRAGMA foreign_keys = ON; ${script}`);
    const all = ['p', 'c'].map((table) => database.all(`SELECT * FROM ${table} ORDER BY id`));
    database.close();
    return all;
  }

  test('turns any database into any other, with foreign keys on', async () => {
    const property = fc.asyncProperty(anyDump, anyDump, async (old, current) => {
      const { sql } = await compare('sqlite', old, current, { patch: true });
      expect(rowsAfter(old, sql)).toEqual(rowsAfter(current));
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  }, 30_000);

  test('for SQL Server opens the identity column', async () => {
    const table = 'CREATE TABLE [dbo].[t] (id int IDENTITY(1,1) PRIMARY KEY, v nvarchar(9))\nGO\n';
    const { sql } = await compare('mssql', table, `${table}INSERT t (id, v) VALUES (7, N'é')\nGO\n`, { patch: true });
    expect(sql).toContain(
      "SET IDENTITY_INSERT [dbo].[t] ON;\nGO\nINSERT INTO [dbo].[t] ([id], [v]) VALUES\n(7, N'é');\nGO\n",
    );
  });

  test('for Oracle folds names and writes dates as literals', async () => {
    const current =
      "CREATE TABLE t (id NUMBER PRIMARY KEY, d DATE); INSERT INTO t VALUES (1, TO_DATE('02-01-2024', 'DD-MM-YYYY'));";
    const old = 'CREATE TABLE t (id NUMBER PRIMARY KEY); INSERT INTO t VALUES (1);';
    const { sql } = await compare('oracle', old, current, { patch: true });
    expect(sql).toContain(
      `ALTER TABLE "T" ADD ("D" DATE);\nUPDATE "T" SET "D" = TIMESTAMP '2024-01-02 00:00:00' WHERE "ID" = 1;`,
    );
  });
});

describe('the command', () => {
  const files = { 'old.sql': rows("(1,'a'),(2,'b')"), 'new.sql': rows("(1,'x'),(3,'c')") };
  const diffOf = (args, options) => run(['diff', ...args], { cwd: workspace(files)(), ...options });

  test('names the rows that differ, from a pipe too', () => {
    expect(diffOf(['-', 'new.sql', '-v'], { input: files['old.sql'] }).stdout).toBe(`Rows
  ~ t: 1 added, 1 removed, 1 modified (2 → 2 rows)
      - id = 2
      + id = 3
      ~ id = 1: v 'a' → 'x'

Tables: 0 added, 0 removed, 1 modified. Rows: 1 added, 1 removed, 1 modified
`);
  });

  test.each([
    [[], 0],
    [['--exit-code'], 1],
    [['--exit-code', '--schema-only'], 0],
    [['--schema-only', '--data-only'], 2],
    [['--primary-key', 't:nothing'], 1],
    [['--format', 'sql', '--json'], 2],
    [['--format', 'sql', '-o', 'old.sql'], 1],
  ])('%j exits with %i', (args, status) => {
    expect(diffOf(['old.sql', 'new.sql', ...args]).status).toBe(status);
  });
});

test('dumps of two dialects are compared by value', async () => {
  const old =
    "CREATE TABLE `T` (`Id` int PRIMARY KEY, b tinyint(1), v text) ENGINE=InnoDB; INSERT INTO `T` VALUES (1,1,'a\\'b'),(2,0,'c');";
  const current =
    "CREATE TABLE t (id int PRIMARY KEY, b boolean, v text);\nCOPY t FROM stdin;\n1\tt\ta'b\n2\tt\tc\n\\.\n";
  expect(rowCounts(await compare(undefined, old, current))).toEqual([0, 0, 1]);
  await expect(compare(undefined, old, current, { patch: true })).rejects.toThrow(/a patch needs one dialect/);
});

test('a long value is shown where it differs', async () => {
  const [old, current] = ['b', 'c'].map((last) => rows(`(1,'${'é'.repeat(50)}${last}')`));
  const { data } = await compare('mysql', old, current, { verbose: true });
  const shown = (last) => `…'${'é'.repeat(10)}${last}'`;
  expect(data.tables.t.sample_changes[0].columns).toEqual([{ name: 'v', old: shown('b'), new: shown('c') }]);
});

test.each([
  ['a > 0 AND b > 0 AND a < 9', '(((a) > 0) AND (("b" > 0) AND (a < 9)))', false],
  ["s <> 'x' AND n > -1", "(((s)::text <> 'x'::text) AND (n > ('-1'::integer)::numeric))", false],
  ['n::int > 0', 'CAST(n AS integer) > 0', false],
  ['n > 0', 'n::integer > 0', true],
  ['a / b > 1', 'a::numeric / b > 1', true],
  ['n::numeric(5, 1) > 0', 'n::numeric(5, 2) > 0', true],
  ['(a + b) * 2 > 0', 'a + b * 2 > 0', true],
])('CHECK (%s) against CHECK (%s) differs: %s', async (old, current, differs) => {
  const table = (check) => `CREATE TABLE t (a int, b int, n numeric, s varchar(9), CHECK (${check}));`;
  expect((await compare('postgres', table(old), table(current))).differs).toBe(differs);
});

test('spare parentheses and quotes do not make a view differ, but another name does', async () => {
  const view = (where) => `${T}CREATE VIEW w AS SELECT id FROM t WHERE ${where};`;
  expect((await compare('postgres', view('id > 1'), view('((id) > 1)'))).differs).toBe(false);
  expect((await compare('postgres', view('ID > 1'), view('"id" > 1'))).differs).toBe(false);
  expect((await compare('postgres', view('ID > 1'), view('"ID" > 1'))).differs).toBe(true);
});

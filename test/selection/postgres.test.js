import { describe, expect, test } from 'vitest';
import { extracted, lines } from '../support/extract.js';

const chosen = (sql, options) => extracted(sql, 'postgres', options);
const copy = (name, ...rows) => [`COPY ${name} FROM stdin;`, ...rows, '\\.'].join('\n');
const key = (child, parent) =>
  `ALTER TABLE ONLY ${child} ADD CONSTRAINT ${child}_key FOREIGN KEY (id) REFERENCES ${parent} (id);`;
const statistics = (name, value) =>
  `SELECT * FROM pg_catalog.pg_restore_attribute_stats('version', '18'::integer, 'schemaname', 'public', 'relname', '${name}', 'bounds', '{${value}}');`;
const namesOf = ({ needed }) => needed.map(({ name }) => name);

describe('a dump with drops', () => {
  const DUMP = lines(
    'ALTER TABLE ONLY orders DROP CONSTRAINT orders_key;',
    'DROP INDEX people_name;',
    'DROP INDEX orders_state;',
    'DROP TABLE orders;',
    'DROP TABLE people;',
    'DROP TYPE state;',
    "CREATE TYPE state AS ENUM ('new');",
    'ALTER TYPE state OWNER TO bob;',
    'CREATE TABLE people (id int, name text);',
    'CREATE TABLE orders (id int, state state);',
    copy('people (id, name)', '1\tAnn'),
    'CREATE INDEX people_name ON people (name);',
    'CREATE INDEX orders_state ON orders (state);',
    key('orders', 'people'),
  );

  test('drops only what is chosen, and only if it exists', async () => {
    const { sql, warnings } = await chosen(DUMP, { tables: ['orders'] });
    expect(sql.match(/^.*\bDROP\b.*/gm)).toEqual([
      'ALTER TABLE IF EXISTS ONLY orders DROP CONSTRAINT IF EXISTS orders_key;',
      'DROP INDEX IF EXISTS orders_state;',
      'DROP TABLE IF EXISTS orders;',
    ]);
    expect(warnings).toEqual(['the key orders_key of orders refers to people, which is left out']);
  });

  test('creates a type where it is missing, and gives it its owner only then', async () => {
    const { sql } = await chosen(DUMP, { tables: ['orders'] });
    expect(sql).toMatch(
      /CREATE TYPE state.*set_config\('([\w.]+)', 'on'.*duplicate_object.*current_setting\('\1'.*OWNER TO bob/s,
    );
  });

  test('empties a table that a key of another depends on, and never names that other', async () => {
    const { sql, warnings } = await chosen(DUMP, { tables: ['people'] });
    expect(sql).toMatch(
      /dependent_objects_still_exist.*SELECT "id", "name" FROM "people".*'replica'.*DELETE FROM ONLY "people"/s,
    );
    expect(sql).not.toMatch(/orders|CASCADE/);
    expect(warnings).toEqual([expect.stringMatching(/^table orders depends on people .* emptied and refilled/)]);
  });

  test('replaces a type under --exclude only if no excluded table has it', async () => {
    expect((await chosen(DUMP, { exclude: ['orders'] })).sql).not.toContain('DROP TYPE');
    expect((await chosen(DUMP, { exclude: ['people'] })).sql).toContain('DROP TYPE IF EXISTS state;');
  });

  test('runs as one transaction, so that a failure does not leave the table dropped', async () => {
    const { sql } = await chosen(`DROP DATABASE d;\nCREATE DATABASE d;\n\\connect d\n${DUMP}`, { tables: ['orders'] });
    expect(sql.match(/^(BEGIN;|COMMIT;|\\connect|DROP TABLE|WHERE NOT EXISTS)/gm)).toEqual([
      'WHERE NOT EXISTS',
      '\\connect',
      'BEGIN;',
      'DROP TABLE',
      'COMMIT;',
    ]);
  });

  test('gives the same again when its own result is the input', async () => {
    const { sql } = await chosen(DUMP, { tables: ['orders'] });
    expect((await chosen(sql, { tables: ['orders'] })).sql).toBe(sql);
  });
});

test('CASCADE gives way to a DROP of the chosen tables that depend on the table', async () => {
  const recreate = (name) => `DROP TABLE IF EXISTS ${name} CASCADE;\nCREATE TABLE ${name} (id int);`;
  const { sql } = await chosen(lines(recreate('a'), recreate('b'), recreate('c'), key('b', 'a')), {
    tables: ['a', 'b'],
  });
  expect(sql.match(/^DROP.*/gm)).toEqual(['DROP TABLE IF EXISTS "b", "a";', 'DROP TABLE IF EXISTS b;']);
});

test.each([
  ['TRUNCATE a, b RESTART IDENTITY CASCADE;', 'TRUNCATE a RESTART IDENTITY;\n'],
  ['GRANT SELECT ON TABLE b, a TO bob;', 'GRANT SELECT ON TABLE a TO bob;\n'],
  ['WITH gone AS (DELETE FROM b RETURNING id) INSERT INTO a SELECT id FROM gone;', ''],
  ["DO $$ BEGIN EXECUTE 'UPDATE b SET id = 0'; END $$;", ''],
  ["DO $$ BEGIN EXECUTE 'DROP TABLE ' || current_user; END $$;", ''],
  ['DROP SCHEMA public CASCADE;', ''],
  [
    "ALTER TABLE a ADD x text DEFAULT ' CASCADE', DROP COLUMN id CASCADE;",
    "ALTER TABLE a ADD x text DEFAULT ' CASCADE', DROP COLUMN id;\n",
  ],
  [
    'DO $$ BEGIN IF false THEN DROP TABLE a CASCADE; END IF; END $$;',
    'DO $$ BEGIN IF false THEN DROP TABLE a; END IF; END $$;\n',
  ],
  ["SELECT setval('b_id_seq', 1), setval('a_id_seq', 2);", "SELECT setval('a_id_seq', 2);\n"],
  ['DELETE FROM a;', ''],
])('%s does not reach an excluded table', async (statement, expected) => {
  const table = 'CREATE TABLE a (id int);';
  const dump = lines(table, 'CREATE TABLE b (id int REFERENCES a ON DELETE CASCADE);', statement);
  const { sql } = await chosen(dump, { exclude: ['b'] });
  expect(sql.replace(/^(BEGIN|COMMIT);\n/gm, '').split(`${table}\n`)[1]).toBe(expected);
});

test('a table is dropped together with a chosen one that draws on its sequence', async () => {
  const dump = lines(
    'DROP DATABASE d;\n\\connect d',
    'CREATE TABLE a (id int);\nCREATE SEQUENCE s OWNED BY a.id;',
    "CREATE TABLE b (id int DEFAULT nextval('s'));",
  );
  expect((await chosen(dump, { tables: ['a', 'b'] })).sql).toContain('DROP TABLE IF EXISTS "b", "a";');
});

test('a materialized view that may be skipped is refreshed only if it was not', async () => {
  const dump = lines(
    'CREATE TABLE a (id int);',
    'CREATE MATERIALIZED VIEW m AS SELECT id FROM a;',
    'REFRESH MATERIALIZED VIEW m;',
  );
  expect((await chosen(dump, { exclude: ['a'] })).sql).toMatch(/EXECUTE \$sql\$REFRESH.*undefined_table/s);
});

test.each([
  ['CREATE TABLE b () INHERITS (a);', 'TRUNCATE a;'],
  ['CREATE TABLE b (id int);\nCREATE VIEW v AS SELECT id FROM b;', 'DELETE FROM v;'],
])('after %s, %s is left out with the table that it reaches', async (definition, change) => {
  const { sql, warnings } = await chosen(lines('CREATE TABLE a (id int);', definition, change), { exclude: ['b'] });
  expect(sql).not.toContain(change);
  expect(warnings).toContainEqual(expect.stringMatching(/since it would also change b/));
});

test.each([
  [
    "CREATE FUNCTION f() RETURNS int AS $$ SELECT nextval('s') $$;\nCREATE TRIGGER t BEFORE INSERT ON b EXECUTE FUNCTION f();",
  ],
  ['CREATE CONSTRAINT TRIGGER t AFTER INSERT ON b FROM a EXECUTE FUNCTION f();'],
])("a table is not dropped where that would take something of another's along (%#)", async (statements) => {
  const dump = lines(
    'DROP TABLE a;',
    'CREATE TABLE a (id int);',
    'CREATE SEQUENCE s OWNED BY a.id;',
    'CREATE TABLE b (id int);',
    statements,
  );
  expect((await chosen(dump, { tables: ['a'] })).sql).toMatch(/IS NOT NULL THEN RAISE dependent_objects_still_exist/);
});

test('a database whose name is no plain word is known by that name', async () => {
  const dump = lines(`\\connect -reuse-previous=on "dbname='my-app'"`, 'CREATE TABLE a (id int);');
  expect((await chosen(dump, { tables: ['my-app.*'] })).databases).toEqual(['my-app']);
});

test('a publication that an excluded table is in is not dropped', async () => {
  const dump = lines(
    'DROP PUBLICATION p;',
    'CREATE TABLE b (id int);',
    'CREATE PUBLICATION p;',
    'ALTER PUBLICATION p ADD TABLE ONLY b;',
  );
  expect((await chosen(dump, { exclude: ['b'] })).sql).not.toMatch(/DROP|ADD TABLE/);
});

describe('needs', () => {
  const OBJECTS = [
    "SELECT pg_catalog.set_config('search_path', '', false);",
    'CREATE SCHEMA app;',
    'CREATE EXTENSION citext WITH SCHEMA public;',
    'CREATE EXTENSION home_made WITH SCHEMA public;',
    'CREATE COLLATION public.german (locale = de);',
    'CREATE FUNCTION public.inner_check(n int) RETURNS bool LANGUAGE sql AS $$ SELECT true $$;',
    'CREATE FUNCTION public.outer_check(n int) RETURNS bool LANGUAGE sql AS $$ SELECT public.inner_check(n) $$;',
    'CREATE DOMAIN app.amount AS int CHECK (public.outer_check(VALUE));',
    "CREATE TYPE public.state AS ENUM ('amount');",
    'CREATE TYPE public.span AS RANGE (subtype = int, multirange_type_name = public.spans);',
  ];
  test.each([
    ['state text, amount int', []],
    ['a public.state[]', ['state']],
    ['a app.amount', ['app', 'inner_check', 'outer_check', 'amount']],
    ['a text COLLATE public.german', ['german']],
    ['a public.spans', ['span']],
    ['a int CHECK (a OPERATOR(public.-) 1)', ['citext', 'home_made']],
    ['a public.citext', ['citext']],
    ['a public.unheard_of', ['citext', 'home_made']],
  ])('of a table (%s)', async (columns, expected) => {
    expect(namesOf(await chosen(lines(...OBJECTS, `CREATE TABLE public.t (${columns});`), { tables: ['t'] }))).toEqual(
      expected,
    );
  });

  test('a database is created outside the restriction of psql', async () => {
    const dump = lines(
      '\\restrict k',
      'CREATE DATABASE d;',
      '\\unrestrict k',
      '\\connect d',
      'CREATE TABLE t (id int);',
    );
    expect((await chosen(dump, { tables: ['t'] })).sql).toMatch(
      /\\unrestrict k\nSELECT .*CREATE DATABASE d.*\nWHERE NOT EXISTS .*\\gexec\n\\restrict k\n/,
    );
  });
});

describe('partitions', () => {
  const DUMP = lines(
    ...['events', 'early', 'late'].map((name) => `CREATE TABLE ${name} (id int);`),
    'ALTER TABLE ONLY events ATTACH PARTITION early DEFAULT;',
    'CREATE TABLE oldest PARTITION OF early DEFAULT;',
    'ALTER TABLE ONLY events ATTACH PARTITION late FOR VALUES IN (9);',
    copy('oldest', '1'),
    copy('late', '9'),
    statistics('events', '1,9'),
  );

  test('come with their table, at any depth', async () => {
    expect(await chosen(DUMP, { tables: ['events'] })).toMatchObject({
      sql: DUMP,
      tables: ['events', 'early', 'late', 'oldest'],
    });
  });

  test("take their values out of the table's statistics", async () => {
    expect((await chosen(DUMP, { excludeData: ['late'] })).sql).not.toMatch(/^9|stats/m);
  });

  test('keep their table from being dropped if they are excluded', async () => {
    expect((await chosen(`DROP TABLE events;\n${DUMP}`, { exclude: ['late'] })).sql).not.toMatch(/DROP|late/);
  });

  test('are attached after their rows if their table stays, so that its triggers do not fire', async () => {
    expect((await chosen(DUMP, { tables: ['late'] })).sql).toMatch(/COPY late.*ATTACH PARTITION late/s);
  });

  test('are told by the comment above rows that are loaded through their table', async () => {
    const rows = (name, value) =>
      `-- Data for Name: ${name}; Type: TABLE DATA; Schema: public; Owner: x\nINSERT INTO public.events VALUES (${value});\nINSERT INTO public.events VALUES (${value});`;
    const dump = lines(rows('early', 1), rows('late', 9));
    expect((await chosen(dump, { exclude: ['late'] })).sql).toBe(lines(rows('early', 1)));
    expect((await chosen(dump, { tables: ['late'] })).sql).toBe(lines(rows('late', 9)));
  });

  test('are an error in a stream if they are attached after their rows', async () => {
    const dump = lines('CREATE TABLE a (id int);', copy('b', '1'), 'ALTER TABLE a ATTACH PARTITION b DEFAULT;');
    await expect(chosen(dump, { tables: ['a'] })).rejects.toThrow(/the rows of b had passed/);
  });
});

describe('rows alone', () => {
  test("come after their parents'", async () => {
    const dump = lines(copy('a', '1'), copy('b', '2'), copy('c', '3'), key('a', 'c'), key('c', 'b'));
    expect((await chosen(dump, { dataOnly: true })).sql).toBe(lines(copy('b', '2'), copy('c', '3'), copy('a', '1')));
  });

  test('get a warning where keys form a cycle', async () => {
    const dump = lines(copy('a', '1'), copy('b', '2'), key('a', 'b'), key('b', 'a'));
    expect((await chosen(dump, { dataOnly: true })).warnings).toEqual([
      expect.stringMatching(/^the key a_key of a .* b, whose rows come later/),
    ]);
  });

  test('bring the sequences that are named after their columns, and say which others there are', async () => {
    const position = (name) => `SELECT pg_catalog.setval('${name}', 1, true);`;
    const long = 'a_table_whose_name_is_so_long_that_the_server_has_to_shorten_it';
    const own = [position('order_id_seq'), position(`${long.slice(0, 56)}_id_seq`)];
    const rows = [copy('"order" (id)'), copy(`${long} (id)`)];
    const dump = lines(
      ...rows,
      copy('order_lines (id)'),
      position('order_lines_id_seq'),
      position('invoice_no'),
      ...own,
    );
    expect(await chosen(dump, { tables: ['order', long] })).toMatchObject({
      sql: lines(...rows, ...own),
      warnings: [expect.stringMatching(/^the position of invoice_no is left out/)],
    });
  });
});

describe('rows that are left out leave no trace', () => {
  const largeObject = (id) => [
    `SELECT pg_catalog.lo_create('${id}');`,
    'BEGIN;',
    `SELECT pg_catalog.lo_open('${id}', 131072);`,
    `SELECT pg_catalog.lowrite(0, '\\x${id}');`,
    'SELECT pg_catalog.lo_close(0);',
    'COMMIT;',
  ];
  const DUMP = lines(
    'CREATE DOMAIN scan AS oid;',
    'CREATE TABLE a (body scan);',
    'CREATE TABLE b (body oid);',
    'CREATE MATERIALIZED VIEW summary AS SELECT body FROM b;',
    copy('a (body)', '1111'),
    copy('b (body)', '2222'),
    ...[1111, 2222, 3333].flatMap(largeObject),
    'CREATE INDEX b_text ON b ((body::text));',
    ...[
      ['a', 1111],
      ['b', 2222],
      ['b_text', 2222],
      ['summary', 2222],
    ].map(([name, value]) => statistics(name, value)),
  );

  test.each([{ tables: ['a'] }, { exclude: ['b'] }, { excludeData: ['b'] }])('under %j', async (options) => {
    const { sql, warnings } = await chosen(DUMP, options);
    expect(sql).not.toMatch(/2222|3333/);
    expect(sql).toMatch(/\\x1111.*\{1111\}/s);
    expect(sql.match(/^COMMIT/gm)).toHaveLength(1);
    expect(warnings).toContain('left out 1 large object that no column of type oid or lo is known to refer to');
  });

  test('under --schema-only', async () => {
    expect((await chosen(DUMP, { schemaOnly: true })).sql).not.toMatch(/1111|2222|3333|BEGIN/);
  });

  test('and all large objects stay where all rows do', async () => {
    expect((await chosen(DUMP, { exclude: ['summary'] })).sql).toContain('3333');
  });
});

test('a key to rows that are left out is added without validation', async () => {
  const { sql, warnings } = await chosen(lines(copy('a', '1'), copy('b', '1'), key('a', 'b')), { excludeData: ['b'] });
  expect(sql).toContain('REFERENCES b (id) NOT VALID;');
  expect(warnings).toEqual(['the key a_key of a refers to rows of b that are left out, so it does not hold']);
});

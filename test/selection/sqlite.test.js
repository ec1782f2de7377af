import sqlite from 'node-sqlite3-wasm';
import { expect, onTestFinished, test } from 'vitest';
import { analyze } from '../../src/jobs/analyze/index.ts';
import { extracted, lines } from '../support/extract.js';
import { streamOf } from '../support/styles.js';

const chosen = (sql, options) => extracted(sql, 'sqlite', options);

function databaseOf(...scripts) {
  const database = new sqlite.Database();
  onTestFinished(() => database.close());
  for (const script of scripts) database.exec(script);
  return database;
}

const literal = (value) => {
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString('hex')}'`;
  return typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : String(value);
};

/** What `.dump` writes of a database. With `storageFirst`, of one that has been vacuumed. */
function dumpOf(database, storageFirst = false) {
  const tables = database.all("SELECT name, sql FROM sqlite_master WHERE type = 'table'");
  const isVirtual = ({ sql }) => sql.startsWith('CREATE VIRTUAL');
  if (storageFirst) tables.sort((a, b) => isVirtual(a) - isVirtual(b));
  const statements = tables.flatMap(({ name, sql }) => {
    if (isVirtual({ sql })) {
      const row = ['table', name, name, 0, sql].map(literal);
      return [
        'PRAGMA writable_schema=ON;',
        `INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES(${row});`,
      ];
    }
    const rows = database
      .all(`SELECT * FROM "${name}"`)
      .map((row) => `INSERT INTO ${name} VALUES(${Object.values(row).map(literal)});`);
    return [`${sql.replace("CREATE TABLE '", "CREATE TABLE IF NOT EXISTS '")};`, ...rows];
  });
  return lines('PRAGMA foreign_keys=OFF;', 'BEGIN TRANSACTION;', ...statements, 'COMMIT;');
}

const PAGES = "CREATE VIRTUAL TABLE pages USING fts5(body); INSERT INTO pages VALUES ('old words'), ('more');";
const search = (database, word) => database.all(`SELECT body FROM pages('${word}')`).map(({ body }) => body);

test.each([false, true])('a full-text table comes with its storage (storage first: %s)', async (storageFirst) => {
  const dump = dumpOf(databaseOf(PAGES, 'CREATE TABLE pages_stat (mine)'), storageFirst);
  const { sql, tables } = await chosen(dump, { tables: ['pages'] });
  expect(tables).toEqual(['pages']);
  expect(sql).not.toContain('mine');
  expect(search(databaseOf(sql), 'words')).toEqual(['old words']);
});

test('a full-text table without its rows is empty and works, and takes them later', async () => {
  const dump = dumpOf(databaseOf(PAGES));
  const [schema, rows] = [await chosen(dump, { schemaOnly: true }), await chosen(dump, { dataOnly: true })];
  expect(search(databaseOf(schema.sql, "INSERT INTO pages VALUES ('new words')"), 'words')).toEqual(['new words']);
  expect(search(databaseOf(schema.sql, rows.sql), 'words')).toEqual(['old words']);
});

test.each(['exclude', 'excludeData'])('a full-text index loses the words of a table under %s', async (option) => {
  const source = databaseOf(
    "CREATE TABLE notes (body); INSERT INTO notes VALUES ('secret');",
    "CREATE VIRTUAL TABLE pages USING fts5(body, content='notes'); INSERT INTO pages (pages) VALUES ('rebuild');",
  );
  const { sql, warnings } = await chosen(dumpOf(source), { [option]: ['notes'] });
  expect(sql).not.toMatch(/INSERT/);
  expect(warnings).toContainEqual(expect.stringMatching(/^left out the rows of pages_data/));
});

test('analyze gives a virtual table its rows, and no storage tables', async () => {
  const { tables, warnings } = await analyze({ input: streamOf(dumpOf(databaseOf(PAGES))) });
  expect([tables.map(({ name, rows }) => [name, rows]), warnings]).toEqual([[['pages', 2]], []]);
});

test("other tables' counters and statistics stay", async () => {
  const table = (name) =>
    `CREATE TABLE ${name} (id INTEGER PRIMARY KEY AUTOINCREMENT); INSERT INTO ${name} VALUES (1);`;
  const dump = lines(
    table('a'),
    table('b'),
    'ANALYZE sqlite_schema;',
    "INSERT INTO sqlite_stat1 VALUES('a',NULL,'1');",
    "INSERT INTO sqlite_stat1 VALUES('b',NULL,'1');",
    'DELETE FROM sqlite_sequence;',
    "INSERT INTO sqlite_sequence VALUES('b',5),('a',7);",
  );
  const live = databaseOf(table('b'), 'INSERT INTO b VALUES (40)', (await chosen(dump, { tables: ['a'] })).sql);
  expect(live.all('SELECT * FROM sqlite_sequence ORDER BY name')).toEqual([
    { name: 'a', seq: 7 },
    { name: 'b', seq: 40 },
  ]);
  expect(live.all('SELECT tbl FROM sqlite_stat1')).toEqual([{ tbl: 'a' }]);
});

test("an UPDATE of one table's counter goes with that table", async () => {
  const update = (name) => `UPDATE sqlite_sequence SET seq = 50 WHERE name = '${name}';`;
  const { sql } = await chosen(lines('CREATE TABLE a (id);', 'CREATE TABLE b (id);', update('a'), update('b')), {
    tables: ['a'],
  });
  expect(sql).toBe(lines('CREATE TABLE a (id);', update('a')));
});

test('dropping a parent does not cascade to a child that is left out', async () => {
  const dump = lines(
    'PRAGMA foreign_keys = ON;',
    'BEGIN;',
    'DROP TABLE IF EXISTS parent; CREATE TABLE parent (id PRIMARY KEY); INSERT INTO parent VALUES (1);',
    'CREATE TABLE child (id REFERENCES parent ON DELETE CASCADE); INSERT INTO child VALUES (1);',
    'COMMIT;',
  );
  expect(databaseOf(dump, (await chosen(dump, { tables: ['parent'] })).sql).all('SELECT * FROM child')).toEqual([
    { id: 1 },
  ]);
});

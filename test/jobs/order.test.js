import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import sqlite from 'node-sqlite3-wasm';
import { describe, expect, test } from 'vitest';
import { order } from '../../src/jobs/order/index.js';
import { run, workspace } from '../support/cli.js';

async function ordered(sql, dialect, options = {}) {
  const at = workspace({ 'in.sql': sql });
  const result = await order({ input: at('in.sql'), output: at('out.sql'), dialect, ...options });
  return { ...result, sql: readFileSync(at('out.sql'), 'utf8') };
}

const CHILD = 'CREATE TABLE child (id int, p int, FOREIGN KEY (p) REFERENCES parent (id));\n';
const PARENT = 'CREATE TABLE parent (id int PRIMARY KEY, child int);\n';
const CHILD_ROWS = 'INSERT INTO child VALUES (1, 1);\n';
const PARENT_ROWS = 'INSERT INTO parent VALUES (1, 1);\n';
const BACKWARD = CHILD + CHILD_ROWS + PARENT + PARENT_ROWS;
const FORWARD = PARENT + PARENT_ROWS + CHILD + CHILD_ROWS;
const OFF = 'SET @CHECKS_BEFORE_ORDER = @@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS = 0;\n';
const ON = 'SET FOREIGN_KEY_CHECKS = @CHECKS_BEFORE_ORDER;\n';

test.each(['mysql', 'postgres', 'sqlite', 'oracle'])(
  '%s: parents come first, and an ordered dump is left alone',
  async (dialect) => {
    expect(await ordered(BACKWARD, dialect)).toMatchObject({
      sql: FORWARD,
      tables: ['parent', 'child'],
      already_ordered: false,
    });
    expect(await ordered(FORWARD, dialect)).toMatchObject({ sql: FORWARD, already_ordered: true, warnings: [] });
  },
);

describe('what moves with a table', () => {
  const TRIGGER =
    'DELIMITER ;;\nCREATE TRIGGER t AFTER INSERT ON parent FOR EACH ROW DELETE FROM child;;\nDELIMITER ;\n';
  const VIEW = 'CREATE VIEW v AS SELECT * FROM child;\n';
  const LOCKED = `LOCK TABLES child WRITE;\n${CHILD_ROWS}UNLOCK TABLES;\n`;
  const SAVED = `SET @old = @@sql_mode;\nSET sql_mode = '';\n${CHILD}SET sql_mode = @old;\n`;
  const SETVAL = "SELECT setval('child_id_seq', 5);\n";
  const IDENTITY = `SET IDENTITY_INSERT child ON\n${CHILD_ROWS}SET IDENTITY_INSERT child OFF\nGO\n`;
  const SCHEMA = PARENT + CHILD;

  test.each([
    [
      'a trigger stays behind its rows',
      'mysql',
      BACKWARD + TRIGGER,
      PARENT + PARENT_ROWS + TRIGGER + CHILD + CHILD_ROWS,
    ],
    ['a view waits for its table', 'mysql', CHILD + VIEW + PARENT, PARENT + CHILD + VIEW],
    ['locks', 'mysql', SCHEMA + LOCKED + PARENT_ROWS, SCHEMA + PARENT_ROWS + LOCKED],
    ['a saved setting', 'mysql', SAVED + PARENT, PARENT + SAVED],
    ['the value of its serial', 'postgres', CHILD + SETVAL + PARENT, PARENT + CHILD + SETVAL],
    [
      'IDENTITY_INSERT',
      'mssql',
      `${SCHEMA}GO\n${IDENTITY}${PARENT_ROWS}`,
      `${SCHEMA}GO\n${PARENT_ROWS}GO\n${IDENTITY}`,
    ],
    [
      'a transaction of its own',
      'postgres',
      `${SCHEMA}BEGIN;\n${CHILD_ROWS}COMMIT;\nBEGIN;\n${PARENT_ROWS}COMMIT;\n`,
      `${SCHEMA}BEGIN;\n${PARENT_ROWS}COMMIT;\nBEGIN;\n${CHILD_ROWS}COMMIT;\n`,
    ],
    ['not a shared transaction', 'sqlite', `BEGIN;\n${BACKWARD}COMMIT;\n`, `BEGIN;\n${FORWARD}COMMIT;\n`],
    [
      'not the one COMMIT at the end',
      'oracle',
      `${SCHEMA}REM child\n${CHILD_ROWS}${PARENT_ROWS}COMMIT;\n`,
      `${SCHEMA}${PARENT_ROWS}REM child\n${CHILD_ROWS}COMMIT;\n`,
    ],
    ['not a byte-order mark', 'mysql', `\ufeff${BACKWARD}`, `\ufeff${FORWARD}`],
    ['a comment on its line', 'mysql', `${CHILD.trim()} -- mine\n${PARENT}`, `${PARENT}${CHILD.trim()} -- mine\n`],
    [
      'a last statement gets its terminator',
      'mysql',
      CHILD + PARENT.slice(0, -2),
      `${PARENT.slice(0, -2)}\n;\n${CHILD}`,
    ],
    [
      'its settings are made again',
      'postgres',
      `SET timezone = 'UTC';\n${CHILD}SET timezone = 'CET';\n${PARENT}`,
      `SET timezone = 'UTC';\nSET timezone = 'CET';\n${PARENT}SET timezone = 'UTC';\n${CHILD}SET timezone = 'CET';\n`,
    ],
    [
      'with checks on, children are dropped first',
      'mysql',
      `DROP TABLE IF EXISTS child;\n${CHILD}DROP TABLE IF EXISTS parent;\n${PARENT}`,
      `DROP TABLE IF EXISTS child;\nDROP TABLE IF EXISTS parent;\n${PARENT}${CHILD}`,
    ],
  ])('%s', async (_, dialect, input, expected) => {
    expect((await ordered(input, dialect)).sql).toBe(expected);
  });
});

describe('what nothing passes', () => {
  test.each([
    ['an UPDATE', 'UPDATE child SET id = 2;\n'],
    ['a call', 'CALL tidy();\n'],
    ['a variable', 'SET @id = 5;\n'],
    ['a row that reads the last id', 'INSERT INTO log VALUES (LAST_INSERT_ID());\n'],
  ])('%s', async (_, statement) => {
    const result = await ordered(PARENT + CHILD + CHILD_ROWS + statement + PARENT_ROWS, 'mysql');
    expect(result.sql.replace(OFF, '').replace(ON, '')).toBe(PARENT + CHILD + CHILD_ROWS + statement + PARENT_ROWS);
    expect(result.already_ordered).toBe(false);
    expect(result.warnings).toEqual([
      expect.stringMatching(/^child and its parent parent are not in order: .* line [34]$/),
    ]);
  });

  test('rows stay in order with those of a table that their trigger writes to', async () => {
    const schema = `${PARENT}${CHILD}CREATE TABLE log (n int);\nCREATE TRIGGER t AFTER INSERT ON child BEGIN DELETE FROM log; END;\n`;
    const LOG = 'INSERT INTO log VALUES (1);\n';
    expect((await ordered(schema + CHILD_ROWS + LOG + PARENT_ROWS, 'sqlite')).sql).toBe(
      schema + PARENT_ROWS + CHILD_ROWS + LOG,
    );
  });
});

describe('cycles', () => {
  const TREE = 'CREATE TABLE tree (id int PRIMARY KEY, up int, FOREIGN KEY (up) REFERENCES tree (id));\n';
  const BACK_KEY = 'ALTER TABLE parent ADD CONSTRAINT back FOREIGN KEY (child) REFERENCES child (id);\n';
  const CYCLE = PARENT + CHILD + BACK_KEY + PARENT_ROWS + CHILD_ROWS;

  test('checks go off around a table that refers to itself, only if its rows need it', async () => {
    const [rising, falling] = ['(1, NULL), (2, 1)', '(1, 2), (2, NULL)'].map(
      (rows) => `INSERT INTO tree VALUES ${rows};\n`,
    );
    expect(await ordered(TREE + rising, 'mysql')).toMatchObject({ sql: TREE + rising, self_references: ['tree'] });
    expect(await ordered(TREE + falling, 'mysql')).toMatchObject({
      sql: TREE + OFF + falling + ON,
      unchecked_tables: ['tree'],
    });
  });

  test('where checks cannot go off, the key is added after the rows', async () => {
    expect(await ordered(CYCLE, 'postgres')).toMatchObject({
      sql: PARENT + CHILD + PARENT_ROWS + CHILD_ROWS + BACK_KEY,
      cycles: [{ tables: ['parent', 'child'], path: ['parent', 'child', 'parent'] }],
      warnings: [],
    });
  });

  test('--check names a cycle and fails', () => {
    const { status, stdout } = run(['order', '-', '--check'], { input: CYCLE });
    expect([status, stdout]).toEqual([1, expect.stringContaining('Cycle: parent -> child -> parent')]);
    expect(run(['order', '-', '--check'], { input: BACKWARD })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('1. parent'),
    });
  });

  test('any schema in any order loads in SQLite with checks on', async () => {
    const schemas = fc.array(fc.uniqueArray(fc.nat(5), { maxLength: 2 }), { minLength: 6, maxLength: 6 });
    const property = fc.asyncProperty(schemas, fc.boolean(), fc.boolean(), async (tables, rowsLast, reverse) => {
      const creates = tables.map(
        (parents, n) =>
          `CREATE TABLE t${n} (id int PRIMARY KEY${parents.map((p) => `, p${p} int REFERENCES t${p}`).join('')});\n`,
      );
      const rows = tables.map((parents, n) =>
        [1, 2].map((id) => `INSERT INTO t${n} VALUES (${id}${', 2'.repeat(parents.length)});\n`).join(''),
      );
      const body = rowsLast ? [...creates, ...rows] : creates.map((create, n) => create + rows[n]);
      const { sql, warnings } = await ordered(`PRAGMA foreign_keys = ON;\n${body.join('')}`, 'sqlite', { reverse });
      const database = new sqlite.Database();
      database.exec(sql);
      expect(tables.map((_, n) => database.all(`SELECT * FROM t${n}`).length)).toEqual([2, 2, 2, 2, 2, 2]);
      database.close();
      expect(warnings.filter((warning) => !warning.includes('nothing to follow'))).toEqual([]);
      expect((await ordered(sql, 'sqlite', { reverse })).sql).toBe(sql);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  }, 60_000);
});

test('rows that take turns are pulled apart, up to a limit', async () => {
  const woven = (turns) => PARENT + CHILD + (CHILD_ROWS + PARENT_ROWS).repeat(turns);
  expect((await ordered(woven(3), 'mysql')).sql).toBe(PARENT + CHILD + PARENT_ROWS.repeat(3) + CHILD_ROWS.repeat(3));
  expect(await ordered(woven(6000), 'mysql')).toMatchObject({
    sql: PARENT + CHILD + OFF + (CHILD_ROWS + PARENT_ROWS).repeat(6000) + ON,
    warnings: [expect.stringContaining('from line 3, tables take turns')],
  });
});

test('--reverse puts children first, with checks off around them', async () => {
  expect((await ordered(FORWARD, 'mysql', { reverse: true })).sql).toBe(
    OFF + CHILD + CHILD_ROWS + ON + PARENT + PARENT_ROWS,
  );
});

test('--exclude leaves a table out, and says what refers to it', async () => {
  expect(await ordered(BACKWARD, 'mysql', { exclude: ['parent'] })).toMatchObject({
    sql: `SET FOREIGN_KEY_CHECKS = 0;\n${CHILD}${CHILD_ROWS}`,
    warnings: expect.arrayContaining(['a key of child refers to parent, which is left out']),
  });
});

test.each([
  ['a pipe', Buffer.from(BACKWARD)],
  ['gzip', gzipSync(BACKWARD)],
  ['UTF-16', Buffer.from(`\ufeff${BACKWARD}`, 'utf16le')],
])('reads %s', (_, input) => {
  const at = workspace({ 'in.sql': input });
  expect(run(['order', '-', '-d', 'mysql'], { input }).stdout).toBe(FORWARD);
  expect(run(['order', at('in.sql'), '-d', 'mysql']).stdout).toBe(FORWARD);
});

test('a dump that is cut short, or a dry run, leaves no output', () => {
  const at = workspace({ 'cut.sql': BACKWARD.slice(0, -4), 'in.sql': BACKWARD });
  expect(run(['order', at('cut.sql'), '-o', at('out.sql')]).status).toBe(1);
  const { stdout } = run(['order', at('in.sql'), '-o', at('out.sql'), '-d', 'mysql', '--dry-run', '--json']);
  expect(JSON.parse(stdout).statistics.bytes_written).toBe(BACKWARD.length);
  expect(existsSync(at('out.sql'))).toBe(false);
});

test('warns where rows of a PostgreSQL table may refer to later ones', async () => {
  const sql =
    'CREATE TABLE staff (id int PRIMARY KEY, boss int REFERENCES staff);\nINSERT INTO staff VALUES (1, 2);\nINSERT INTO staff VALUES (2, NULL);\n';
  expect((await ordered(sql, 'postgres')).warnings).toEqual([
    expect.stringMatching(/^a row of staff may refer to a later one/),
  ]);
});

import { existsSync, readFileSync } from 'node:fs';
import sqlite from 'node-sqlite3-wasm';
import { describe, expect, it, onTestFinished } from 'vitest';
import { convert } from '../../src/jobs/convert/index.ts';
import { run, workspace } from '../support/cli.js';
import { readDump } from '../support/read.js';
import { tsqlErrors } from '../support/tsql.js';

const fixture = (name) => readFileSync(new URL(`../cases/${name}`, import.meta.url));
const cases = ['conversions.json', 'more-conversions.json'].flatMap((name) => JSON.parse(fixture(name)));

async function converted(sql, dialect, to, options = {}) {
  const path = workspace({ 'in.sql': sql });
  const result = await convert({ input: path('in.sql'), output: path('out.sql'), dialect, to, ...options });
  return { ...result, sql: readFileSync(path('out.sql'), 'utf8') };
}

it.each(cases.filter(({ to }) => to.includes('sqlite')))(
  '$id loads into SQLite and behaves',
  async ({ sql, from, checks }) => {
    const database = new sqlite.Database();
    onTestFinished(() => database.close());
    database.exec(`${(await converted(sql, from, 'sqlite')).sql}\nPRAGMA foreign_keys = ON;`);
    for (const check of checks.filter(({ only }) => only?.includes('sqlite') ?? true)) {
      if (check.expect === 'error') expect(() => database.exec(check.sql), check.sql).toThrow();
      else if (check.expect === 'ok') database.exec(check.sql);
      else expect(database.all(check.sql).map((row) => Object.values(row).map(String))).toEqual(check.expect);
    }
  },
);

describe('output for SQL Server', () => {
  it('is checked by a grammar that can fail', () => {
    expect(tsqlErrors('CREATE TABLE t (a int,, b int);')).not.toEqual([]);
  });

  it.each(cases.filter(({ from }) => from !== 'mssql'))('$id is T-SQL', async ({ sql, from }) => {
    expect(tsqlErrors((await converted(sql, from, 'mssql')).sql)).toEqual([]);
  });

  it.each(['mysql', 'postgres', 'sqlite'])('keeps the awkward texts and blobs of %s', async (from) => {
    const tables = ['texts', 'blobs'];
    const { sql } = await converted(fixture(`values/${from}.sql`), from, 'mssql', { tables });
    const expected = JSON.parse(fixture('values/expected.json'));
    const values = [
      ...Object.values(expected.texts),
      ...Object.values(expected.blobs).map((hex) => (hex === null ? null : `\\x${hex}`)),
    ];
    expect(tsqlErrors(sql)).toEqual([]);
    expect((await readDump(sql, 'mssql')).rows.map(([, value]) => value).sort()).toEqual(values.sort());
  });

  it('has at most 1,000 rows in an INSERT', async () => {
    const { sql } = await converted(`INSERT INTO t VALUES ${Array(2500).fill('(1)').join(',')};`, 'mysql', 'mssql');
    expect(
      sql
        .split('INSERT INTO')
        .slice(1)
        .map((part) => part.match(/^\(1\)/gm).length),
    ).toEqual([1000, 1000, 500]);
  });
});

describe('what does not carry over', () => {
  const lossy = String.raw`CREATE TABLE t (d date, v text);
INSERT INTO t VALUES ('2020-01-01','a'),
('0000-00-00','b\0'),('0000-00-00','c');
CREATE PROCEDURE p() SELECT '
DROP TABLE t;';`;

  it('is a warning with its line, table, column and count', async () => {
    const { warnings, statistics, sql } = await converted(lossy, 'mysql', 'postgres');
    expect(warnings).toMatchObject([
      { type: 'lossy_conversion', line: 3, table: 't', column: 'd', count: 2 },
      { type: 'lossy_conversion', line: 3, table: 't', column: 'v', count: 1 },
      { type: 'skipped_statement', line: 4 },
    ]);
    expect(statistics).toMatchObject({ statements_processed: 3, statements_converted: 2, statements_skipped: 1 });
    expect(sql).toContain("-- CREATE PROCEDURE p() SELECT '\n-- DROP TABLE t;'");
  });

  it('makes --strict write nothing, to a file or a pipe', () => {
    const path = workspace({ 'in.sql': lossy });
    const args = ['convert', path('in.sql'), '--from', 'mysql', '--to', 'postgres', '--strict'];
    expect(run(args)).toMatchObject({ status: 1, stdout: '' });
    expect(run([...args, '-o', path('out.sql')]).status).toBe(1);
    expect(existsSync(path('out.sql'))).toBe(false);
  });

  it.each([
    ['INSERT INTO t VALUES (1),(2', /ends inside a row/],
    ['INSERT INTO t VALUES (1),\n(RAND());', /cannot read the row at line 2 \(table t\)/],
  ])('is an error where a row would be lost: %j', async (sql, message) => {
    await expect(converted(sql, 'mysql', 'sqlite')).rejects.toThrow(message);
  });
});

describe('options', () => {
  const dump = 'CREATE TABLE orders (paid tinyint(1), flags tinyint(1), n int);\nINSERT INTO orders VALUES (1, 0, 5);';

  it('takes types by name and by column', async () => {
    const { sql, warnings } = await converted(dump, 'mysql', 'postgres', {
      typeMap: ['TINYINT(1)=smallint,orders.flags=numeric(3,0)', 'blob=text'],
    });
    expect(sql).toContain('"paid" smallint,\n  "flags" numeric(3,0)');
    expect(sql).toContain('1\t0\t5\n');
    expect(warnings[0].message).toContain('"blob=text" matches no column');
  });

  it('refuses a type that would change a value', async () => {
    await expect(converted(dump, 'mysql', 'postgres', { typeMap: ['int=boolean'] })).rejects.toThrow(
      'other than 0 and 1',
    );
  });

  it.each([
    [{ copy: false }, /VALUES\n\(true,false,5\);/, /COPY/],
    [{ schemaOnly: true }, /CREATE TABLE/, /COPY/],
    [{ dataOnly: true }, /COPY/, /CREATE TABLE/],
  ])('%j', async (options, has, lacks) => {
    const { sql } = await converted(dump, 'mysql', 'postgres', options);
    expect(sql).toMatch(has);
    expect(sql).not.toMatch(lacks);
  });

  it('reads a pipe twice, and leaves a dump in its own dialect as it is', () => {
    expect(run(['convert', '-', '--from', 'mysql', '--to', 'sqlite'], { input: dump }).stdout).toContain('(1,0,5);');
    expect(run(['convert', '-', '--from', 'mysql', '--to', 'mariadb'], { input: dump }).stdout).toBe(dump);
  });
});

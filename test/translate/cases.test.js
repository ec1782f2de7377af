import { readFileSync } from 'node:fs';
import sqlite from 'node-sqlite3-wasm';
import { describe, expect, it, onTestFinished } from 'vitest';
import { converted } from '../support/convert.js';
import { readDump } from '../support/read.js';
import { tsqlErrors } from '../support/tsql.js';

const fixture = (name) => readFileSync(new URL(`../cases/${name}`, import.meta.url));
const cases = ['conversions.json', 'more-conversions.json'].flatMap((name) => JSON.parse(fixture(name)));

it.each(cases.filter(({ to }) => to.includes('sqlite')))(
  '$id loads into SQLite and behaves',
  async ({ sql, from, checks }) => {
    const database = new sqlite.Database();
    onTestFinished(() => database.close());
    database.exec(`${(await converted(sql, from, 'sqlite')).sql}\nPRAGMA foreign_keys = ON;`);
    for (const check of checks.filter(({ only }) => only?.includes('sqlite') ?? true)) {
      if (check.expect === 'error') expect(() => database.exec(check.sql), check.sql).toThrow(/constraint failed/);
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

import { describe, expect, test } from 'vitest';
import { extracted, lines } from '../support/extract.js';

describe('Oracle', () => {
  const chosen = (sql, options) => extracted(sql, 'oracle', options);
  const TABLES = ['CREATE TABLE a (id NUMBER);', 'CREATE TABLE b (id NUMBER);'];

  test('a block loses the rows of other tables', async () => {
    const dump = lines(...TABLES, 'BEGIN', 'INSERT INTO a VALUES (1);', 'INSERT INTO b VALUES (2);', 'END;', '/');
    expect((await chosen(dump, { tables: ['a'] })).sql).toBe(
      lines(TABLES[0], 'BEGIN', 'INSERT INTO a VALUES (1);', 'NULL;', 'END;', '/'),
    );
  });

  test('a slash goes with its statement, since it would run the one before again', async () => {
    const dump = lines('INSERT INTO a VALUES (1);', 'BEGIN INSERT INTO b VALUES (2); END;', '/');
    expect((await chosen(dump, { tables: ['a'] })).sql).toBe(lines('INSERT INTO a VALUES (1);'));
  });

  test('a DROP in a block belongs to its table', async () => {
    const drop = (name) => `BEGIN EXECUTE IMMEDIATE 'DROP TABLE ${name}'; EXCEPTION WHEN OTHERS THEN NULL; END;\n/`;
    expect(await chosen(lines(drop('a'), drop('b'), ...TABLES), { tables: ['a'] })).toMatchObject({
      sql: lines(drop('a'), TABLES[0]),
      warnings: [],
    });
  });

  test('a user is not dropped around an excluded table', async () => {
    expect((await chosen(lines('DROP USER shop CASCADE;', ...TABLES), { exclude: ['b'] })).sql).toBe(lines(TABLES[0]));
  });

  test('a sequence that rows draw on comes with them', async () => {
    const dump = lines('CREATE SEQUENCE s;', 'CREATE SEQUENCE idle;', ...TABLES, 'INSERT INTO a VALUES (s.NEXTVAL);');
    expect((await chosen(dump, { tables: ['a'] })).needed).toEqual([{ kind: 'sequence', name: 's' }]);
  });
});

describe('SQL Server', () => {
  const chosen = (sql, options) => extracted(sql, 'mssql', options);

  test('a batch keeps its end when its last statement is left out', async () => {
    const trigger = 'CREATE TRIGGER t ON a AFTER INSERT AS PRINT 1\nGO';
    const dump = lines('INSERT a VALUES (1)', 'INSERT b VALUES (2)', 'GO', 'INSERT b VALUES (3)', 'GO', trigger);
    expect((await chosen(dump, { tables: ['a'] })).sql).toBe(lines('INSERT a VALUES (1)', 'GO', trigger));
  });

  test('a database is not dropped from inside a block', async () => {
    const block = "IF DB_ID('shop') IS NOT NULL BEGIN ALTER DATABASE shop SET OFFLINE DROP DATABASE shop END\nGO";
    const { sql, warnings } = await chosen(lines(block, 'INSERT a VALUES (1)', 'INSERT b VALUES (2)'), {
      exclude: ['b'],
    });
    expect([sql, warnings]).toEqual([
      lines('INSERT a VALUES (1)'),
      [expect.stringMatching(/^left out the statement at line 1/)],
    ]);
  });

  test('an alias type is created where it is missing', async () => {
    const dump = lines('CREATE TYPE dbo.code FROM char(2)', 'GO', 'CREATE TABLE a (c dbo.code)', 'GO');
    expect((await chosen(dump, { tables: ['a'] })).sql).toContain(
      "IF TYPE_ID(N'[dbo].[code]') IS NULL\n  EXEC (N'CREATE TYPE dbo.code FROM char(2)')\nGO\n",
    );
  });
});

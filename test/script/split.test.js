import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { classifyStatement, readStatements, SqlSyntaxError, splitStatements } from '../../src/script/index.ts';
import { workspace } from '../support/cli.js';

const cases = JSON.parse(readFileSync(new URL('../cases/boundaries.json', import.meta.url), 'utf8'));

async function collect(statements, found = []) {
  for await (const statement of statements) found.push(statement);
  return found;
}

/** The text between two places, found without the library's own counting. */
function between(sql, { startLine, startColumn, endLine, endColumn }) {
  const lines = sql
    .replace(/^\ufeff/, '')
    .split('\n')
    .slice(startLine - 1, endLine);
  lines.push([...lines.pop()].slice(0, endColumn).join(''));
  return [...lines.join('\n')].slice(startColumn - 1).join('');
}

describe('splitting', () => {
  it.each(cases)('cuts and places $id, from a string and from a stream', async ({ sql, dialect, starts }) => {
    const statements = splitStatements(sql, { dialect });
    expect(statements.map(({ text }, index) => text.slice(0, starts[index]?.length))).toEqual(starts);
    for (const statement of statements) {
      expect(sql.slice(statement.start, statement.end)).toBe(statement.text);
      expect(between(sql, statement)).toBe(statement.text);
    }
    const bytes = Readable.from([...Buffer.from(sql)].map((byte) => Buffer.of(byte)));
    expect(await collect(readStatements(bytes, { dialect }))).toEqual(statements);
  });

  it('counts columns in characters and offsets in string indexes', () => {
    expect(splitStatements("SELECT '😀'; /* é */ DELETE\r\nFROM s.t;", { dialect: 'pg' })[1]).toEqual({
      type: 'DELETE',
      text: 'DELETE\r\nFROM s.t',
      table: 's.t',
      start: 21,
      end: 37,
      startLine: 1,
      startColumn: 21,
      endLine: 2,
      endColumn: 8,
    });
  });

  it('keeps its place after a comment too long to hold', async () => {
    const sql = `/* ${'€'.repeat(900_000)} */ SELECT 1;`;
    const [statement] = await collect(readStatements(workspace({ 'a.sql': sql })('a.sql'), { dialect: 'pg' }));
    expect(statement).toMatchObject({ start: 900_007, startColumn: 900_008 });
  });

  it('reads a string as it is, and a file in the encoding that it declares', async () => {
    const sql = "SET NAMES latin1; SELECT 'é';";
    expect(splitStatements(sql)[1].text).toBe("SELECT 'é'");
    const path = workspace({ 'a.sql': Buffer.from(sql, 'latin1') })('a.sql');
    expect((await collect(readStatements(path)))[1].text).toBe("SELECT 'é'");
  });

  it('gives COPY data with its statement, unless told not to', () => {
    const sql = 'COPY t FROM stdin;\n1;\n\\.\nSELECT 1;';
    expect(splitStatements(sql).map(({ data }) => data)).toEqual(['1;\n', undefined]);
    expect(splitStatements(sql, { copyData: false })[0]).not.toHaveProperty('data');
  });

  it.each([
    ['postgres', "SELECT 1;\nSELECT 'é', 'a;", 'unclosed string', 2, 13],
    ['postgres', 'SELECT 1; /* a', 'unclosed comment', 1, 11],
    ['postgres', 'SELECT f((1);', 'unclosed parenthesis', 1, 9],
    ['postgres', 'DO $x$ a $$;', 'unclosed dollar quote', 1, 4],
    ['postgres', '\nCOPY t FROM stdin;\n1\n', 'unclosed COPY data: no line with \\. ends it', 2, 1],
    ['cql', 'BEGIN BATCH DELETE FROM t;', 'unclosed block', 1, 1],
  ])('throws for %s %j', (dialect, sql, message, line, column) => {
    const split = () => splitStatements(sql, { dialect });
    expect(split).toThrow(SqlSyntaxError);
    expect(split).toThrow(expect.objectContaining({ message, line, column }));
  });

  it('gives an unclosed statement on request', () => {
    expect(splitStatements("SELECT 'a;\n", { allowUnclosed: true })).toMatchObject([{ text: "SELECT 'a;" }]);
  });

  it('never gives half a statement from a truncated archive', async () => {
    const deletes = Array.from({ length: 3000 }, (_, id) => `DELETE FROM t WHERE id = ${id * 7919} AND gone;\n`);
    const packed = gzipSync(deletes.join(''));
    const found = [];
    const statements = readStatements(Readable.from([packed.subarray(0, -200)]), { dialect: 'mysql' });
    await expect(collect(statements, found)).rejects.toMatchObject({ code: 'TRUNCATED' });
    expect(found.filter(({ text }) => !text.endsWith('gone'))).toEqual([]);
  });

  it('stops at a signal', async () => {
    const controller = new AbortController();
    const statements = readStatements(Readable.from(['SELECT 1; SELECT 2;']), { signal: controller.signal });
    await statements.next();
    controller.abort();
    await expect(statements.next()).rejects.toMatchObject({ name: 'AbortError' });
  });
});

describe('classifying', () => {
  it.each([
    ['postgres', '/* a */ (select 1)', 'SELECT'],
    ['postgres', 'WITH old AS (SELECT 1) DELETE FROM t', 'DELETE'],
    ['postgres', 'create unique index i on t (a)', 'CREATE_INDEX'],
    ['postgres', '-- nothing', 'UNKNOWN'],
    ['mysql', 'CREATE DEFINER=`a`@`b` PROCEDURE p() SELECT 1', 'CREATE_PROCEDURE'],
    ['mssql', 'CREATE OR ALTER VIEW v AS SELECT 1', 'CREATE_VIEW'],
    ['oracle', 'CREATE OR REPLACE PACKAGE BODY p AS END;', 'CREATE_PACKAGE_BODY'],
    ['oracle', 'DECLARE a NUMBER; BEGIN NULL; END;', 'PLSQL_BLOCK'],
    ['oracle', 'EXPLAIN PLAN FOR SELECT 1 FROM dual', 'EXPLAIN_PLAN'],
    ['oracle', 'LOCK TABLE t IN SHARE MODE', 'LOCK_TABLE'],
    ['oracle', 'MERGE INTO t USING s ON (1 = 1)', 'MERGE'],
    ['oracle', 'SAVEPOINT a', 'SAVEPOINT'],
    ['cql', 'BEGIN BATCH DELETE FROM t; APPLY BATCH', 'BATCH'],
  ])('%s %j is %s', (dialect, sql, type) => expect(classifyStatement(sql, { dialect })).toBe(type));
});

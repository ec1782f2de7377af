import fc from 'fast-check';
import sqlite from 'node-sqlite3-wasm';
import { expect, it, onTestFinished } from 'vitest';
import { dumpDialects } from '../../src/dialects/index.ts';
import { commonFunctions } from '../../src/dialects/parts/functions.ts';
import { nameNode } from '../../src/syntax/build.ts';
import { Lowering } from '../../src/translate/lower.ts';
import { builtin } from '../../src/translate/resolve/families.ts';
import { converted } from '../support/convert.js';

const TABLE = 'CREATE TABLE t (a int, b int, s varchar(9));';

/** The translation of a query, without its quotes and qualifiers, or else why there is none. */
async function translated(query, from, to, setting = '') {
  const { sql, warnings } = await converted(
    `${setting}${TABLE}\n${from === 'mssql' ? 'GO\n' : ''}CREATE VIEW v AS ${query};\n`,
    from,
    to,
  );
  const refusal = warnings.find(({ kind }) => kind === 'view');
  const view = /^ *CREATE VIEW \S+ AS ([^;]*);/m.exec(sql)?.[1];
  return (
    refusal?.reason.replace(/.*because of/, 'because of') ??
    view
      .replace(/["`[\]]/g, '')
      .replaceAll('t.', '')
      .replaceAll('\n', ' ')
  );
}

it.each([
  ['sqlite', 'a + b || 3', 'postgres', 'because of arithmetic on something that is no number'],
  ['sqlite', '(a + b) || 3', 'mysql', 'CONCAT(CAST(a + b AS char), CAST(3 AS char))'],
  ['postgres', 'a + b || s', 'sqlite', 'CAST(a + b AS TEXT) || s'],
  ['mysql', 'a || b', 'postgres', 'a <> 0 OR b <> 0'],
  ['mysql', 'a / (b * 2)', 'postgres', 'a * 1.0 / (b * 2)'],
  ['mysql', 'a * (b DIV 2)', 'sqlite', 'a * (b / 2)'],
  ['mysql', '!a = b', 'postgres', 'CAST(NOT (a <> 0) AS integer) = b'],
  ['postgres', 'a - -1', 'mysql', 'a - -1'],
  ['postgres', '-a * b', 'mssql', '(-a) * b'],
  ['postgres', 'a > b', 'mssql', 'CASE WHEN a > b THEN 1 WHEN NOT (a > b) THEN 0 END'],
  ['postgres', 'right(s, a + 1)', 'sqlite', 'substr(s, -(a + 1), a + 1)'],
  ['mssql', "s + 'x' + s", 'postgres', "s || 'x' || s"],
  ['oracle', "s || 'x'", 'postgres', "COALESCE(s, '') || 'x'"],
  ['postgres', 'nvl(a, b)', 'mysql', 'because of the function NVL'],
  ['postgres', 'upper(s, s)', 'mysql', 'because of UPPER with 2 arguments'],
])('%s %s becomes for %s: %s', async (from, expression, to, expected) => {
  const query = await translated(`SELECT ${expression} AS x FROM t`, from, to);
  expect(query.replace(/^SELECT (.*) AS x FROM t$/, '$1')).toBe(expected);
});

it('joins text where the session of a MySQL dump says so', async () => {
  expect(
    await translated('SELECT s || s AS x FROM t', 'mysql', 'postgres', "SET sql_mode = 'PIPES_AS_CONCAT';\n"),
  ).toBe('SELECT s || s AS x FROM t');
});

it.each([
  ['sqlite', 'postgres', '(SELECT 1 AS x UNION SELECT 2 AS x) INTERSECT SELECT 3 AS x'],
  ['mysql', 'postgres', 'SELECT 1 AS x UNION SELECT 2 AS x INTERSECT SELECT 3 AS x'],
  ['postgres', 'sqlite', 'because of set operations that need parentheses'],
])('keeps the order of set operations from %s to %s', async (from, to, expected) => {
  expect(await translated('SELECT 1 AS x UNION SELECT 2 AS x INTERSECT SELECT 3 AS x', from, to)).toBe(expected);
});

it('refuses conditions whose translation would double at each level', async () => {
  const nested = `${'('.repeat(60)}a = b${') = (a = b)'.repeat(60)}`;
  expect(await translated(`SELECT ${nested} AS x FROM t`, 'postgres', 'mssql')).toBe(
    'because of conditions nested so deeply',
  );
});

it.each(dumpDialects.filter(({ loadTarget }) => loadTarget))(
  'every template of $name uses all of its operands',
  async (dialect) => {
    const target = await dialect.loadTarget();
    for (const [
      name,
      {
        operands: [fewest, most],
        standard,
      },
    ] of Object.entries(commonFunctions)) {
      if (!(target.functions[name] ?? standard) || fewest === 0) continue;
      const operands = ['p1', 'p2', 'p3'].slice(0, most);
      const sql = target.printer.expression(
        new Lowering(dialect, target).lower(builtin(name, ...operands.map((each) => nameNode(each)))),
      );
      expect([...new Set(sql.match(/p\d/g))].sort(), name).toEqual(operands);
    }
  },
);

it('gives the same values on SQLite before and after a translation', async () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('a', 'b', '2', '-3', '7'),
      fc
        .tuple(
          tie('expression'),
          fc.constantFrom('+', '-', '*', '/', '%', '=', '<', '<>', 'AND', 'OR'),
          tie('expression'),
        )
        .map((parts) => parts.join(' ')),
      tie('expression').map((inner) => `(${inner})`),
      tie('expression').map((inner) => `(NOT ${inner})`),
    ),
  }));
  const items = fc.sample(expression, { seed: 14, numRuns: 300 }).map((each, at) => `${each} AS c${at}`);
  const source = `${TABLE}INSERT INTO t VALUES (5, 2, ''), (0, -4, ''), (NULL, 1, '');CREATE VIEW v AS SELECT ${items} FROM t;`;
  const rowsOf = (sql) => {
    const database = new sqlite.Database();
    onTestFinished(() => database.close());
    database.exec(sql);
    return database.all('SELECT * FROM v');
  };
  const { sql } = await converted(source, 'sqlite', 'sqlite', { copy: false });
  expect(sql).toContain('Converted from SQLite to SQLite');
  expect(rowsOf(sql)).toEqual(rowsOf(source));
});

it.each([
  ["date DEFAULT ('now'::text)::date", 'DATE DEFAULT CURRENT_DATE'],
  ["timestamp DEFAULT ('now'::text)::timestamp(6) with time zone", 'DATETIME DEFAULT CURRENT_TIMESTAMP'],
  ["timestamp DEFAULT ('2020-01-02 03:04'::text)::date", "DATETIME DEFAULT '2020-01-02 00:00:00'"],
  ["text DEFAULT 'now'::text", "TEXT DEFAULT 'now'"],
])('a PostgreSQL column of %s becomes %s', async (column, expected) => {
  expect((await converted(`CREATE TABLE t (d ${column});`, 'postgres', 'sqlite')).sql).toContain(`"d" ${expected}\n`);
});

it('keeps the filter of an index that SQL Server defines inside its table', async () => {
  const { sql } = await converted('CREATE TABLE t (a int, b int, INDEX i UNIQUE (a) WHERE b = 0)', 'mssql', 'postgres');
  expect(sql).toContain('CREATE UNIQUE INDEX "i" ON "t" ("a") WHERE "b" = 0;');
});

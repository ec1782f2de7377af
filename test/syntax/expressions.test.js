import { expect, it } from 'vitest';
import { withSetting } from '../../src/sql/session.ts';
import { MAX_NESTING } from '../../src/syntax/parser/parser.ts';
import { dialectNamed, groupedSql, parserOf } from '../support/trees.js';

it.each([
  ['sqlite', 'a + b || 3', '(a + (b || 3))'],
  ['sqlite', '-a || b', '((-a) || b)'],
  ['sqlite', 'a = b < c', '(a = (b < c))'],
  ['sqlite', 'a IS NULL >= b', '(a IS (NULL >= b))'],
  ['sqlite', 'a | b & c', '((a | b) & c)'],
  ['postgres', 'a + b || 3', '((a + b) || 3)'],
  ['postgres', 'a = b IS NULL', '((a = b) IS NULL)'],
  ['postgres', '-a ^ 2', '((-a) ^ 2)'],
  ['postgres', 'a<->b < 2', '((a <-> b) < 2)'],
  ['postgres', 'a*-b', '(a * (-b))'],
  ['postgres', 'a !~~ b', '(a NOT LIKE b)'],
  ['postgres', '-a::text', '(-CAST(a AS text))'],
  ['mysql', 'a + b || 3', '((a + b) OR 3)'],
  ['mysql', 'a = b IN (c)', '(a = (b IN (c)))'],
  ['mysql', 'NOT a = b', '(NOT (a = b))'],
  ['mysql', '!a = b', '((!a) = b)'],
  ['mysql', 'a | b & c', '(a | (b & c))'],
  ['mysql', 'a BETWEEN b AND c AND d', '((a BETWEEN b AND c) AND d)'],
  ['mssql', '-a * b', '(-(a * b))'],
  ['mssql', 'a & b + c', '((a & b) + c)'],
  ['mssql', '$20.50 + 1', '(20.50 + 1)'],
  ['oracle', 'a || b + c', '((a || b) + c)'],
  ['oracle', 'a ^= :new.b', '(a <> :new.b)'],
])('%s reads %s as %s', async (dialect, sql, grouped) => {
  expect(await groupedSql(parserOf(sql, dialect).asExpression(), dialect)).toBe(grouped);
});

it('reads || as MySQL does under PIPES_AS_CONCAT', () => {
  const session = withSetting(dialectNamed('mysql').initialSession, 'sql_mode', { value: 'ANSI', sql: '' });
  const tree = parserOf('a * b || c', 'mysql', session).asExpression();
  expect([tree.operator, tree.operands[1].operator]).toEqual(['*', '||']);
});

it.each([
  ['postgres', '((a + b)) * (c)', '(a + b) * c'],
  ['postgres', '(a - b) - (c - d)', 'a - b - (c - d)'],
  ['postgres', '- - a', '-(-a)'],
  ['sqlite', '(a || b) + (c || d)', 'a || b + c || d'],
  ['sqlite', '(a + b) || c', '(a + b) || c'],
  ['sqlite', 'a < b = c', '(a < b) = c'],
  ['mssql', '(-a) * b', '(-a) * b'],
  [
    'mysql',
    "group_concat(DISTINCT a ORDER BY b DESC SEPARATOR ';')",
    "group_concat(DISTINCT a ORDER BY b DESC SEPARATOR ';')",
  ],
  ['mysql', 'CONVERT(a USING utf8)', 'CAST(a AS char CHARSET utf8)'],
  ['oracle', "trim(LEADING '0' FROM a)", "trim(LEADING '0' FROM a)"],
  ['oracle', "INTERVAL '1 2' DAY(3) TO HOUR", "INTERVAL '1 2' DAY(3) TO HOUR"],
])('%s prints %s as %s', async (dialect, sql, printed) => {
  const printer = await dialectNamed(dialect).loadPrinter();
  expect(printer.expression(parserOf(sql, dialect).asExpression())).toBe(printed);
});

it('gives each node the place where it stood, parentheses included', () => {
  const sql = "a = /* why */ ('é' || b)";
  const { span } = parserOf(sql, 'postgres').asExpression().operands[1];
  expect(Buffer.from(sql).toString('utf8', span.start, span.end)).toBe("('é' || b)");
});

it.each([
  ['a +', 'an unfinished statement'],
  ['a b', '"b"'],
  ['CASE a END', '"END"'],
])('keeps %s as an unparsed node, because of %s', (sql, obstacle) => {
  expect(parserOf(sql, 'postgres').asExpression()).toMatchObject({ kind: 'unparsed', text: sql, obstacle });
});

const nestings = {
  parentheses: (depth) => `${'('.repeat(depth)}1${')'.repeat(depth)}`,
  calls: (depth) => `${'f('.repeat(depth)}1${')'.repeat(depth)}`,
  signs: (depth) => `${'- '.repeat(depth)}1`,
  casts: (depth) => `1${'::int'.repeat(depth)}`,
  'operators that take turns': (depth) => `1${' + 1 - 1'.repeat(depth / 2)}`,
  arrays: (depth) => `ARRAY${'['.repeat(depth)}1${']'.repeat(depth)}`,
  subqueries: (depth) => `${'(SELECT '.repeat(depth / 2)}1${')'.repeat(depth / 2)}`,
  joins: (depth) => `(SELECT 1 FROM ${'('.repeat(depth)}t${')'.repeat(depth)})`,
  'set operations that take turns': (depth) => `(SELECT 1${' UNION SELECT 1 EXCEPT SELECT 1'.repeat(depth / 2)})`,
};

it.each(Object.keys(nestings))('takes %s up to the limit of nesting, and refuses them beyond it', (name) => {
  const parse = (depth) => parserOf(nestings[name](depth), 'postgres').asExpression();
  expect(parse(MAX_NESTING - 10).kind).not.toBe('unparsed');
  for (const depth of [MAX_NESTING + 2, 50_000])
    expect(parse(depth).obstacle).toBe('nesting more than 400 levels deep');
});

it('takes a chain of one operator of any length', () => {
  expect(parserOf(Array(50_000).fill("'a'").join(' || '), 'oracle').asExpression().operands).toHaveLength(50_000);
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rowChangeOf } from '../../src/syntax/row-changes.ts';
import { dialectNamed, parserOf, roundTrip } from '../support/trees.js';
import { samples } from './samples.js';

const all = Object.entries(samples).flatMap(([dialect, statements]) => statements.map((sql) => [dialect, sql]));
const parse = (sql, dialect) => parserOf(sql, dialect).asStatement();

it.each(all)('%s prints to text with the same tree: %s', async (dialect, code) => {
  const { isWhole, isStable, printed } = await roundTrip(
    { code, session: dialectNamed(dialect).initialSession },
    dialect,
  );
  expect({ isWhole, isStable }, printed).toEqual({ isWhole: true, isStable: true });
});

it('keeps the rest of a table when one of its parts is not understood', () => {
  const { elements } = parse('CREATE TABLE t (a int CHECK (a ! b) WEIRD 1 NOT NULL, FOREIGN KEY, b int)', 'sqlite');
  expect(elements.map(({ kind }) => kind)).toEqual(['column definition', 'unparsed', 'column definition']);
  expect(elements[0].clauses).toMatchObject([
    { kind: 'check', condition: { kind: 'unparsed', text: 'a ! b' } },
    { kind: 'unparsed', text: 'WEIRD 1' },
    { kind: 'nullability', isNullable: false },
  ]);
});

it.each([
  ['postgres', 'key geometry(Point, 4326)', 'column definition'],
  ['mysql', 'key text REFERENCES p (id)', 'column definition'],
  ['mysql', 'KEY text (a)', 'key'],
])('%s takes %s for a %s', (dialect, element, kind) => {
  expect(parse(`CREATE TABLE t (a int, ${element})`, dialect).elements[1].kind).toBe(kind);
});

it.each([
  ['postgres', 'UNION'],
  ['sqlite', 'INTERSECT'],
])('%s applies %s last in a UNION b INTERSECT c', (dialect, operator) => {
  expect(parse('SELECT 1 UNION SELECT 2 INTERSECT SELECT 3', dialect).body.operator).toBe(operator);
});

it("reads a trigger's head, and its body as steps", () => {
  const trigger = parse(samples.mysql[7], 'mysql');
  expect(trigger).toMatchObject({
    timing: 'BEFORE',
    events: [{ event: 'INSERT' }],
    table: [{ text: 't' }],
    forEach: 'ROW',
  });
  expect(trigger.body.steps.map(({ kind, text }) => text ?? kind)).toEqual([
    'BEGIN',
    'guard',
    'THEN',
    'set',
    ';',
    'END IF;',
    'insert',
    ';',
    'END',
  ]);
});

it("reads a routine's parameters and its result", () => {
  expect(parse(samples.oracle[4], 'oracle')).toMatchObject({
    parameters: [{ name: { text: 'a' }, mode: 'IN OUT', type: { name: 'number' } }],
    returns: { name: 'number' },
  });
});

it.each([
  ['DELETE', 'DELETE FROM t', { removesRows: true, removesAll: true }],
  ['DELETE', 'DELETE FROM t LIMIT 1', { removesRows: true, removesAll: false }],
  ['DELETE', 'DELETE t FROM t, u', { removesAll: false }],
  [
    'UPDATE',
    'UPDATE t SET t.a = NULL, b = c ORDER BY d, e',
    {
      removesRows: false,
      assigned: [
        { column: 'a', toNull: true },
        { column: 'b', toNull: false },
      ],
    },
  ],
  ['INSERT', 'INSERT INTO t SELECT * FROM u, v', { addsRows: true, sources: [[{ text: 'u' }], [{ text: 'v' }]] }],
])('says what this %s does to rows: %s', (type, sql, change) => {
  expect(rowChangeOf(type, parse(sql, 'mysql'))).toMatchObject(change);
});

describe('a damaged statement', () => {
  const wordsOf = (sql) => sql.match(/'[^']*'|\w+|\S/g);
  const sample = fc.constantFrom(...all.map(([, sql]) => sql));
  const cut = fc
    .tuple(sample, fc.nat(), fc.nat())
    .map(([sql, a, b]) => sql.slice(0, a % sql.length) + sql.slice(sql.length - (b % 2) * (b % sql.length)));
  const shuffled = sample
    .chain((sql) => fc.shuffledSubarray(wordsOf(sql).slice(2)))
    .chain((words) => sample.map((sql) => [...wordsOf(sql).slice(0, 2), ...words].join(' ')));
  const swapped = fc
    .tuple(sample, fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1, maxLength: 3 }))
    .map(([sql, swaps]) => {
      const words = wordsOf(sql);
      for (const [to, from] of swaps) words[to % words.length] = words[from % words.length];
      return words.join(' ');
    });

  it.each(Object.keys(samples))('gives %s a tree that prints, whichever way it is read', async (dialect) => {
    const printer = await dialectNamed(dialect).loadPrinter();
    const holds = (sql) => {
      const texts = [
        printer.statement(parserOf(sql, dialect).asStatement()),
        printer.statement(parserOf(sql, dialect).asBlock()),
        printer.expression(parserOf(sql, dialect).asExpression()),
      ];
      return texts.every((text) => (text === '') === parserOf(sql, dialect).done);
    };
    fc.assert(fc.property(fc.oneof(cut, shuffled, swapped), holds), {
      seed: 14,
      numRuns: 1000,
    });
  });
});

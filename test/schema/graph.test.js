import { expect, test } from 'vitest';
import { Survey } from '../../src/rows/survey.js';
import { Dump } from '../../src/scan/dump.js';
import { TableGraph } from '../../src/schema/graph.js';
import { shortestCycle, stableComponents } from '../../src/support/digraph.js';
import { workspace } from '../support/cli.js';

async function graphOf(sql) {
  const input = workspace({ 'dump.sql': sql })('dump.sql');
  return new TableGraph((await Dump.use({ input, dialect: 'postgres' }, {}, (dump) => new Survey(dump).run())).schema);
}

const names = (tables) => [...tables].map(({ name }) => name).join(' ');
const table = (name, ...parents) =>
  `CREATE TABLE ${name} (id int PRIMARY KEY${parents.map((parent) => `, to_${parent} int REFERENCES ${parent}`).join('')});\n`;

test('orders parents first, and names cycles and missing parents', async () => {
  const graph = await graphOf(
    table('a', 'c') + table('b', 'b', 'gone') + table('c', 'd') + table('d', 'c') + table('e', 'a'),
  );
  expect(names(graph.order())).toBe('c d a b e');
  expect(graph.cycles().map(names)).toEqual(['c d', 'b']);
  expect(graph.dangling.map(({ child }) => child.name)).toEqual(['b']);
  expect(names(graph.reach([graph.tables[4]], 'parents', 2))).toBe('e a c');
  expect(names(graph.reach([graph.tables[3]], 'children'))).toBe('d c a e');
});

test('a partition has the keys of its table, and an heir has not', async () => {
  const graph = await graphOf(`${table('users')}
    CREATE TABLE log (id int PRIMARY KEY, who int REFERENCES users) PARTITION BY RANGE (id);
    CREATE TABLE part PARTITION OF log DEFAULT;
    ${table('notes', 'log')}
    CREATE TABLE heir () INHERITS (notes);`);
  expect(graph.tables.map((each) => names(graph.parentsOf(each)))).toEqual(['', 'users', 'users', 'log part', '']);
});

test('a chain of 100,000 needs no deep stack', () => {
  const nodes = Array.from({ length: 100_000 }, (_, index) => index);
  expect(stableComponents(nodes, (node) => [node + 1]).flat()).toEqual(nodes.toReversed());
  expect(shortestCycle(0, (node) => [(node + 1) % nodes.length])).toEqual(nodes);
});

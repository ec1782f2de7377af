import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { instance } from '@viz-js/viz';
import { describe, expect, test } from 'vitest';
import { graph } from '../../src/jobs/graph/index.js';
import { run, workspace } from '../support/cli.js';

const SHOP = `
CREATE TABLE lands (id int PRIMARY KEY);
CREATE TABLE users (id int PRIMARY KEY, land int REFERENCES lands, boss int REFERENCES users);
CREATE TABLE profiles (user_id int NOT NULL UNIQUE REFERENCES users);
CREATE TABLE orders (year int, n int, user_id int NOT NULL REFERENCES users, PRIMARY KEY (year, n));
CREATE TABLE lines (year int, n int, price numeric(8,2), FOREIGN KEY (year, n) REFERENCES orders);
CREATE TABLE logs (line text);`;

const describeShop = (options) =>
  graph({ input: workspace({ 'a.sql': SHOP })('a.sql'), dialect: 'postgres', ...options });
const draw = (input, ...flags) => run(['graph', '-', '-d', 'postgres', ...flags], { input });

test('describes columns, keys and cardinalities', async () => {
  const { tables, relationships, stats } = await describeShop();
  expect(stats).toEqual({ table_count: 6, column_count: 12, relationship_count: 5 });
  expect(tables[4].columns[1]).toEqual({
    name: 'n',
    type: 'int',
    is_primary_key: false,
    is_foreign_key: true,
    is_unique: false,
    is_nullable: true,
    references_table: 'orders',
    references_column: 'n',
  });
  expect(
    relationships.map((each) => [each.from_table, each.from_column, each.to_table, each.cardinality, each.is_optional]),
  ).toEqual([
    ['users', 'land', 'lands', 'ManyToOne', true],
    ['users', 'boss', 'users', 'ManyToOne', true],
    ['profiles', 'user_id', 'users', 'OneToOne', false],
    ['orders', 'user_id', 'users', 'ManyToOne', false],
    ['lines', 'year, n', 'orders', 'ManyToOne', true],
  ]);
});

test.each([
  [{ table: 'orders' }, 'users orders lines'],
  [{ table: 'lines', transitive: true }, 'lands users orders lines'],
  [{ table: 'lines', transitive: true, maxDepth: 2 }, 'users orders lines'],
  [{ table: 'users', reverse: true }, 'users profiles orders lines'],
  [{ table: 'users', reverse: true, exclude: ['orders'] }, 'users profiles'],
  [{ table: 'orders', reverse: true, transitive: true }, 'lands users orders lines'],
  [{ table: 'orders', maxDepth: 0 }, 'orders'],
  [{ cyclesOnly: true }, 'users'],
  [{ tables: ['l*'] }, 'lands lines logs'],
])('%j shows %s', async (options, expected) => {
  expect((await describeShop(options)).tables.map(({ name }) => name).join(' ')).toBe(expected);
});

test('Mermaid shows cardinalities, and keeps a type that it cannot spell', () => {
  expect(draw(SHOP, '--format', 'mermaid').stdout.split('\n')).toEqual(
    expect.arrayContaining([
      '  profiles |o--|| users : "user_id"',
      '  users }o--o| lands : "land"',
      '    numeric(8_2) price "numeric(8,2)"',
    ]),
  );
});

test.each([
  ['a.svg', '<svg'],
  ['a.gv', 'digraph'],
  ['a.mmd', 'erDiagram'],
  ['a.json', '{'],
  ['a.html', '<!doctype html>'],
])('%s takes its format from its name', async (name, start) => {
  const output = workspace()(name);
  await describeShop({ output });
  expect(readFileSync(output, 'utf8').slice(0, start.length)).toBe(start);
});

test.each([
  [['--table', 'user'], 1, 'users'],
  [['--transitive'], 2, '--table'],
  [['-o', 'a.bmp'], 2, '--format'],
])('%j is refused', (flags, status, hint) => {
  expect(draw(SHOP, ...flags)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(hint) });
});

test.each([
  ['lr', 30],
  ['tb', 30],
  ['lr', 700],
])('no two cards overlap: %s, %i tables', (layout, count) => {
  const tables = Array.from(
    { length: count },
    (_, n) => `CREATE TABLE t${n} (id int PRIMARY KEY${n % 9 ? `, p int REFERENCES t${n >> 2}` : ''});`,
  );
  const svg = draw(tables.join('\n'), '--format', 'svg', '--layout', layout).stdout;
  const cards = [...svg.matchAll(/translate\((\d+) (\d+)\)">\n<rect class="card" width="(\d+)" height="(\d+)"/g)].map(
    (match) => match.slice(1).map(Number),
  );
  const overlap = (a, b) =>
    a !== b && [0, 1].every((axis) => a[axis] < b[axis] + b[axis + 2] && b[axis] < a[axis] + a[axis + 2]);
  expect(cards).toHaveLength(count);
  expect(cards.filter((a) => cards.some((b) => overlap(a, b)))).toEqual([]);
});

describe('a name stays text', () => {
  const NAME = '</script><b>"x" & \\N\\';
  const quoted = `"${NAME.replaceAll('"', '""')}"`;
  const SQL = `CREATE TABLE ${quoted} (${quoted} int PRIMARY KEY); CREATE TABLE "to" (pk int REFERENCES ${quoted});`;
  const ESCAPED = '&lt;/script&gt;&lt;b&gt;&quot;x&quot; &amp; \\N\\';

  test('in DOT, as Graphviz renders it', async () => {
    const svg = (await instance()).renderString(draw(SQL, '--format', 'dot').stdout, { format: 'svg' });
    expect(svg.split(`>${ESCAPED}</text>`)).toHaveLength(3);
  });

  test('in the page, whose one script is the one that its policy allows', () => {
    const html = draw(SQL).stdout;
    const [, script] = /<script>(.*)<\/script>/s.exec(html);
    expect(html.split(`>${ESCAPED}</text>`)).toHaveLength(3);
    expect(html.split('</script>')).toHaveLength(2);
    expect(html).toContain(
      `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`,
    );
  });

  test('in Mermaid', () => {
    expect(draw(SQL, '--format', 'mermaid').stdout).toContain(
      '"to" }o--o| "#60;#47;script#62;#60;b#62;#34;x#34; #38; #92;N#92;" : "pk"',
    );
  });

  test('in JSON', () => {
    expect(JSON.parse(draw(SQL, '--json').stdout).relationships[0].to_table).toBe(NAME);
  });
});

import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { run, workspace } from '../support/cli.js';
import { extracted, lines } from '../support/extract.js';
import { rowCounts, styleOf, styles } from '../support/styles.js';

const DUMP = styleOf('mysqldump');

describe.each(styles)('$name', ({ bytes, dialect }) => {
  test('with no choice it is the whole dump', async () => {
    expect((await extracted(gzipSync(bytes), dialect)).bytes).toEqual(bytes);
  });

  test('one table is a whole script with its rows alone', async () => {
    const { sql } = await extracted(bytes, dialect, { tables: ['users'] });
    expect(Object.values(await rowCounts(sql, { dialect }))).toEqual([3]);
    expect((await extracted(sql, dialect)).warnings).toEqual([]);
  });
});

test('any choice of interleaved tables keeps exactly their rows, under their own settings', async () => {
  const names = ['a', 'b', 'c'];
  const step = fc.record({ table: fc.constantFrom(...names), zone: fc.nat(2), size: fc.constantFrom(1, 30, 90_000) });
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 40 }),
    fc.subarray(names, { minLength: 1 }),
    async (steps, exclude) => {
      const sql = steps.map(
        ({ table, zone, size }) =>
          `SET time_zone = '+${zone}:00';\nINSERT INTO ${table} VALUES (${zone},'${'x'.repeat(size)}');\n`,
      );
      const result = await extracted(sql.join(''), 'mysql', { exclude });
      let zone;
      const found = [];
      for (const [, set, table, written, value] of result.sql.matchAll(
        /^(?:SET time_zone = '\+(\d)|INSERT INTO (\w) VALUES \((\d),'(x+))/gm,
      )) {
        zone = set ?? zone;
        if (table) found.push({ table, zone: Number(zone), size: value.length });
        if (table) expect(zone).toBe(written);
      }
      expect(found).toEqual(steps.filter(({ table }) => !exclude.includes(table)));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('more statements and rows than memory holds go through the temporary folder', async () => {
  const row = (table) => `INSERT INTO ${table} VALUES ('${'x'.repeat(60)}');`;
  const dump = lines(row('a'), row('b')).repeat(40_000);
  expect((await extracted(dump, 'mysql', { tables: ['a'] })).sql === lines(row('a')).repeat(40_000)).toBe(true);
});

test('a byte-order mark stays first', async () => {
  const { sql } = await extracted('\ufeffINSERT INTO a VALUES (1);\nINSERT INTO b VALUES (2);\n', 'mysql', {
    tables: ['b'],
  });
  expect(sql).toBe('\ufeffINSERT INTO b VALUES (2);\n');
});

describe('nothing is written', () => {
  test.each([
    ['of a dump that is cut', DUMP.subarray(0, DUMP.indexOf('Neil')), 'orders', /ends inside a string/],
    ['if a name matches nothing', DUMP, 'orders,user', /no table matches "user"\n {2}Did you mean users/],
  ])('%s', (_, input, tables, message) => {
    expect(run(['extract', '-', '--tables', tables], { input })).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  test('over an earlier script, by a dump that failed', () => {
    const at = workspace({ 'out.sql': DUMP });
    const { status, stderr } = run(['extract', '-', '-o', at('out.sql')], { input: '' });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/holds no definition and no row/)]);
    expect(readFileSync(at('out.sql'))).toEqual(DUMP);
  });
});

test('--salvage and --strip-definer apply to a choice', async () => {
  const trigger = 'TRIGGER t AFTER INSERT ON a FOR EACH ROW SET @n = 1;';
  const dump = lines(
    `CREATE DEFINER=root@localhost ${trigger}`,
    'INSERT INTO b VALUES (1);',
    "INSERT INTO a VALUES (1),('cu",
  );
  const { sql } = await extracted(dump, 'mysql', { tables: ['a'], salvage: true, stripDefiner: true });
  expect(sql).toBe(lines(`CREATE  ${trigger}`, 'INSERT INTO a VALUES (1)', ';'));
});

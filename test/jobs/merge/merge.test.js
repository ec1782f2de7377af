import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { merge } from '../../../src/jobs/merge/index.ts';
import { workspace } from '../../support/cli.js';
import { rowCounts, splitSql, styleOf } from '../../support/styles.js';

const DUMP = styleOf('mysqldump');
const fixture = (name) => fileURLToPath(new URL(`../../fixtures/format-1/${name}`, import.meta.url));

test.each(['tables', 'parts'])('reads the stored %s of format 1', async (folder) => {
  const at = workspace();
  await merge({ input: fixture(folder), output: at('all.sql') });
  expect(readFileSync(at('all.sql'))).toEqual(readFileSync(fixture('dump.sql')));
});

test('gives back a dump that holds marker lines anywhere', async () => {
  const marker = fc
    .constantFrom(
      'format 1',
      'format 9',
      'part 2',
      'begin added',
      'end added',
      'omitted 41',
      'added 1 line above',
      'added 2 lines below',
      '',
    )
    .map((text) => `-- sql-splitter: ${text}`);
  const statement = fc
    .tuple(marker, fc.constantFrom('a', 'b'), fc.nat(5), fc.nat(300))
    .map(([line, table, form, length]) => {
      const padding = 'x'.repeat(length);
      return [
        `${line}\n`,
        `INSERT INTO ${table} VALUES ('${padding}\n${line}\n'),\n${line}\n('\n${line}');`,
        `COPY ${table} FROM stdin;\n${line}\n${padding}\n${line}\n\\.\n`,
        `SET work_mem = ${length};\n`,
        `CREATE TABLE ${table} (\n${line}\n);`,
        `/*\n${line}\n*/`,
      ][form];
    });
  const property = fc.asyncProperty(
    fc.array(statement, { maxLength: 120, size: 'max' }),
    fc.constantFrom(undefined, 3000),
    async (statements, maxSize) => {
      const sql = statements.join('');
      const { merged } = await splitSql(sql, { dialect: 'postgres', maxSize });
      expect((await merged()).toString()).toBe(sql);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test('gives back a split file that was split again', async () => {
  const file = (await splitSql(DUMP)).read('orders.sql');
  expect((await (await splitSql(file)).merged()).toString()).toBe(file);
});

test('gives back an empty dump', async () => {
  expect(await (await splitSql('')).merged()).toHaveLength(0);
});

describe('a folder that was changed', () => {
  test('keeps edits in place', async () => {
    const { at, read, merged } = await splitSql(DUMP);
    writeFileSync(at('out/users.sql'), `\ufeff${read('users.sql').replace('Zoë', 'Zoë Smith')}`);
    expect((await merged()).toString()).toBe(DUMP.toString().replace('Zoë', 'Zoë Smith'));
  });

  test('keeps a line that was put above the first', async () => {
    const { at, read, merged } = await splitSql(styleOf('sqlite3'));
    writeFileSync(at('out/orders.sql'), `-- checked\n${read('orders.sql')}`);
    expect((await merged()).toString()).toBe(`-- checked\n${styleOf('sqlite3')}`);
  });

  test.each([undefined, 1500])('survives an editor that turns line breaks into CRLF (parts of %s)', async (maxSize) => {
    const sql = `${styleOf('pg_dump')}`.replace('2\t3\n', '2\t3\n'.repeat(900));
    const { at, read, names, merged } = await splitSql(sql, { maxSize });
    for (const name of names) writeFileSync(at(`out/${name}`), read(name).replaceAll('\n', '\r\n'));
    expect((await merged()).toString()).toBe(sql.replaceAll('\n', '\r\n'));
  });

  test('does without a deleted file and says so, and does without the manifest', async () => {
    const { at, merged } = await splitSql(DUMP);
    rmSync(at('out/orders.sql'));
    expect((await merge({ input: at('out'), dryRun: true })).warnings).toEqual([
      expect.stringMatching(/orders.sql .* gone/),
    ]);
    rmSync(at('out/.sql-splitter.json'));
    expect(await rowCounts(await merged())).toEqual({ users: 3 });
  });

  test('refuses numbered parts with one missing from inside a statement', async () => {
    const { at, merged } = await splitSql(`INSERT INTO t VALUES ${Array(900).fill('(12)')};`, { maxSize: 1500 });
    rmSync(at('out/part-0001.sql'));
    await expect(merged()).rejects.toThrow(/part-0001.sql/);
  });

  test('selects tables', async () => {
    const { merged } = await splitSql(styleOf('pg_dump'));
    expect(await rowCounts(await merged({ tables: ['users'] }))).toEqual({ 'public.users': 3 });
    expect(await rowCounts(await merged({ exclude: ['users'] }))).toEqual({ 'public.orders': 2 });
  });

  test('selects tables from numbered parts', async () => {
    const { merged } = await splitSql(DUMP, { maxSize: 5000 });
    expect(await rowCounts(await merged({ exclude: ['users'] }))).toEqual({ orders: 2 });
  });

  test('refuses a copy of a file, and a newer format', async () => {
    const { at, merged } = await splitSql(DUMP);
    copyFileSync(at('out/users.sql'), at('out/copy.sql'));
    await expect(merged()).rejects.toThrow(/both hold part/);
    writeFileSync(at('out/copy.sql'), '-- sql-splitter: format 3\n');
    await expect(merged()).rejects.toThrow(/format 3/);
  });
});

describe("another tool's folder", () => {
  const mergeFiles = async (files, options) => {
    const at = workspace(files);
    await merge({ input: at(), output: at('result/all.sql'), ...options });
    return readFileSync(at('result/all.sql'), 'utf8');
  };

  test('is joined by name, with each last statement ended', async () => {
    const sql = await mergeFiles({
      '10.sql': Buffer.from('\ufeffINSERT INTO `c` VALUES (1) -- last', 'utf16le'),
      '2.sql.gz': gzipSync('\ufeffINSERT INTO `b` VALUES (1)'),
      '1.sql': 'DELIMITER $$\nCREATE PROCEDURE p() BEGIN SELECT 1; END$$',
      'notes.txt': 'no SQL',
    });
    expect(sql).toMatch(/FOREIGN_KEY_CHECKS = 0.*PROCEDURE.*DELIMITER ;.*`b`.*`c`.*FOREIGN_KEY_CHECKS = 1/s);
    expect(await rowCounts(sql)).toEqual({ b: 1, c: 1 });
  });

  test('is wrapped in one transaction', async () => {
    const sql = await mergeFiles({ 'a.sql': styleOf('sqlite3') }, { transaction: true, header: false });
    expect(sql.match(/^(BEGIN TRANSACTION|COMMIT|-- Merged)/gm)).toEqual(['BEGIN TRANSACTION', 'COMMIT']);
  });

  test('is refused if a file is cut', async () => {
    await expect(mergeFiles({ 'a.sql': "INSERT INTO a VALUES ('x" })).rejects.toThrow(/a.sql ends inside a string/);
  });
});

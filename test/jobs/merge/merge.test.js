import { copyFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { merge } from '../../../src/jobs/merge/index.ts';
import { workspace } from '../../support/cli.js';
import { extracted } from '../../support/extract.js';
import { rowCounts, splitSql, styleOf } from '../../support/styles.js';

const DUMP = styleOf('mysqldump');
const fixture = (name, version = 1) =>
  fileURLToPath(new URL(`../../fixtures/format-${version}/${name}`, import.meta.url));

describe.each([1, 2])('a stored folder of format %i', (version) => {
  test.each(['tables', 'parts'])('gives back the dump from its %s, or the chosen part of it', async (folder) => {
    const at = workspace();
    await merge({ input: fixture(folder, version), output: at('all.sql') });
    expect(readFileSync(at('all.sql'))).toEqual(readFileSync(fixture('dump.sql')));
    await merge({ input: fixture(folder, version), output: at('users.sql'), tables: ['users'] });
    const { bytes } = await extracted(readFileSync(fixture('dump.sql')), 'postgres', { tables: ['users'] });
    expect(readFileSync(at('users.sql'))).toEqual(bytes);
  });

  test('is refused wherever a table file is cut, unless that table is left out', async () => {
    const at = workspace();
    cpSync(fixture('tables', version), at('out'), { recursive: true });
    const whole = readFileSync(at('out/public.users.sql'));
    // Format 1 shows a cut only by what it leaves open, which here is the restriction of psql.
    const [first, last] =
      version === 1 ? [whole.indexOf('SET '), whole.lastIndexOf('\\unrestrict')] : [0, whole.length - 2];
    for (let end = first; end < last; end += 13) {
      writeFileSync(at('out/public.users.sql'), whole.subarray(0, end));
      await expect(merge({ input: at('out'), dryRun: true }), `cut at ${end}`).rejects.toThrow(
        /public.users.sql is cut short/,
      );
    }
    expect((await merge({ input: at('out'), dryRun: true, tables: ['orders'] })).tables).toEqual(['public.orders']);
  });
});

describe('--transaction', () => {
  test('leaves out the locks that would commit it', async () => {
    const { merged } = await splitSql('LOCK TABLES `a` WRITE;\nINSERT INTO `a` VALUES (1);\nUNLOCK TABLES;\n');
    expect(`${await merged({ transaction: true })}`).toBe(
      'START TRANSACTION;\nINSERT INTO `a` VALUES (1);\n\nCOMMIT;\n',
    );
  });

  test('warns of a definition that commits it', async () => {
    const { at } = await splitSql(DUMP);
    const { warnings } = await merge({ input: at('out'), dryRun: true, transaction: true });
    expect(warnings).toContainEqual(expect.stringMatching(/does not cover the whole script: DROP TABLE/));
  });
});

test('gives back a dump that holds marker lines anywhere', async () => {
  const marker = fc
    .constantFrom(
      'format 1',
      'format 9',
      'end',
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

  test('does not drop the database around a table whose file is gone', async () => {
    const { at, merged } = await splitSql(
      'DROP DATABASE d;\nUSE d;\nCREATE TABLE `a` (n int);\nCREATE TABLE `b` (n int);\n',
    );
    rmSync(at('out/b.sql'));
    expect(`${await merged()}`).toBe('USE d;\nDROP TABLE IF EXISTS `a`;\nCREATE TABLE `a` (n int);\n');
  });

  test('keeps what was added below the last marker', async () => {
    const { at, read, merged } = await splitSql('INSERT INTO `a` VALUES (1);\n');
    const added = 'INSERT INTO `a` VALUES (2);\n'.repeat(9000);
    writeFileSync(at('out/a.sql'), read('a.sql') + added);
    expect(`${await merged()}` === `INSERT INTO \`a\` VALUES (1);\n${added}`).toBe(true);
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

import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { run, workspace } from '../support/cli.js';
import { converted } from '../support/convert.js';

describe('what does not carry over', () => {
  const lossy = String.raw`CREATE TABLE t (d date, v text);
INSERT INTO t VALUES ('2020-01-01','a'),
('0000-00-00','b\0'),('0000-00-00','c');
CREATE PROCEDURE p() SELECT '
DROP TABLE t;';`;

  it('is a warning with its line, table, column and count', async () => {
    const { warnings, statistics, sql } = await converted(lossy, 'mysql', 'postgres');
    expect(warnings).toMatchObject([
      { type: 'lossy_conversion', line: 3, table: 't', column: 'd', count: 2 },
      { type: 'lossy_conversion', line: 3, table: 't', column: 'v', count: 1 },
      { type: 'skipped_statement', line: 4 },
    ]);
    expect(statistics).toMatchObject({ statements_processed: 3, statements_converted: 2, statements_skipped: 1 });
    expect(sql).toContain("-- CREATE PROCEDURE p() SELECT '\n-- DROP TABLE t;'");
  });

  it('makes --strict write nothing, to a file or a pipe', () => {
    const path = workspace({ 'in.sql': lossy });
    const args = ['convert', path('in.sql'), '--from', 'mysql', '--to', 'postgres', '--strict'];
    expect(run(args)).toMatchObject({ status: 1, stdout: '' });
    expect(run([...args, '-o', path('out.sql')]).status).toBe(1);
    expect(existsSync(path('out.sql'))).toBe(false);
  });

  it.each([
    ['INSERT INTO t VALUES (1),(2', /ends inside a row/],
    ['INSERT INTO t VALUES (1),\n(RAND());', /cannot read the row at line 2 \(table t\)/],
  ])('is an error where a row would be lost: %j', async (sql, message) => {
    await expect(converted(sql, 'mysql', 'sqlite')).rejects.toThrow(message);
  });
});

describe('options', () => {
  const dump = 'CREATE TABLE orders (paid tinyint(1), flags tinyint(1), n int);\nINSERT INTO orders VALUES (1, 0, 5);';

  it('takes types by name and by column', async () => {
    const { sql, warnings } = await converted(dump, 'mysql', 'postgres', {
      typeMap: ['TINYINT(1)=smallint,orders.flags=numeric(3,0)', 'blob=text'],
    });
    expect(sql).toContain('"paid" smallint,\n  "flags" numeric(3,0)');
    expect(sql).toContain('1\t0\t5\n');
    expect(warnings[0].message).toContain('"blob=text" matches no column');
  });

  it('refuses a type that would change a value', async () => {
    await expect(converted(dump, 'mysql', 'postgres', { typeMap: ['int=boolean'] })).rejects.toThrow(
      'other than 0 and 1',
    );
  });

  it.each([
    [{ copy: false }, /VALUES\n\(true,false,5\);/, /COPY/],
    [{ schemaOnly: true }, /CREATE TABLE/, /COPY/],
    [{ dataOnly: true }, /COPY/, /CREATE TABLE/],
  ])('%j', async (options, has, lacks) => {
    const { sql } = await converted(dump, 'mysql', 'postgres', options);
    expect(sql).toMatch(has);
    expect(sql).not.toMatch(lacks);
  });

  it('reads a pipe twice, and leaves a dump in its own dialect as it is', () => {
    expect(run(['convert', '-', '--from', 'mysql', '--to', 'sqlite'], { input: dump }).stdout).toContain('(1,0,5);');
    expect(run(['convert', '-', '--from', 'mysql', '--to', 'mariadb'], { input: dump }).stdout).toBe(dump);
  });
});

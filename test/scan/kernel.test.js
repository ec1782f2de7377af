import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rowsOf, scanPieces } from '../support/scan.js';

const awkward = [
  "'",
  '\\',
  '"',
  '(',
  ')',
  '),(',
  ';',
  '\n',
  '--',
  '/*',
  '*/',
  '$$',
  '`',
  '[',
  '#',
  '\nGO\n',
  '\n/\n',
  'e',
  'q',
];
const text = fc
  .array(fc.constantFrom(...awkward, 'a', 'some longer plain text '), { maxLength: 12 })
  .map((parts) => parts.join(''));
const standard = (value) => `'${value.replaceAll("'", "''")}'`;
const backslashed = (value) => `'${value.replace(/['\\]/g, '\\$&')}'`;
const shared = [fc.constantFrom('NULL', '-1', '2/3', 'f(1,(2))', "1 /* ' ) */", '1 -- )\n'), fc.integer().map(String)];

const values = {
  mysql: [text.map(backslashed), text.map((value) => `"${value.replace(/["\\]/g, '\\$&')}"`), fc.constant("1 # '\n")],
  postgres: [
    text.map(standard),
    text.map((value) => `E${backslashed(value)}`),
    text.map((value) => `$t$ ${value} $t$`),
    fc.constant("date'\\'"),
  ],
  sqlite: [text.map(standard), fc.constant("[it's]")],
  mssql: [text.map((value) => `N${standard(value)}`), fc.constant('$20.00')],
  oracle: [text.map(standard), text.map((value) => `q'{${value}}'`)],
};

/** A script, with the rows and the number of statements that it is known to hold. */
function scripts(dialect) {
  const row = fc
    .array(fc.oneof(...shared, ...values[dialect]), { minLength: 1, maxLength: 4 })
    .map((fields) => `(${fields.join(',')})`);
  const insert = fc.record({
    table: fc.constantFrom('a', 'a', 'a', 'b (x, y)'),
    rows: fc.array(row, { minLength: 1, maxLength: 4 }),
    gap: fc.constantFrom(',', ',\n', ' , /* ( */ '),
    end: fc.constantFrom(...(dialect === 'mssql' ? ['\n', '\n', '\nGO\n', ';'] : [';\n', ';\n', '; -- x\n'])),
  });
  return fc.array(insert, { minLength: 1, maxLength: 8 }).map((inserts) => ({
    sql: inserts.map(({ table, rows, gap, end }) => `INSERT INTO ${table} VALUES ${rows.join(gap)}${end}`).join(''),
    rows: inserts.flatMap(({ rows }) => rows),
    statements: inserts.length,
  }));
}

function summary(pieces) {
  return {
    sql: pieces.map((piece) => piece.bytes.toString('latin1')).join(''),
    rows: rowsOf(pieces),
    statements: pieces.reduce((sum, piece) => sum + (piece.joints ?? Number(piece.part === 'head')), 0),
  };
}

const sizes = fc.oneof(fc.integer({ min: 1, max: 200 }), fc.constant(1 << 20));

describe.each(Object.keys(values))('%s', (dialect) => {
  it('finds the rows that a script was made of, with and without the kernel', () => {
    const property = fc.property(scripts(dialect), sizes, (script, size) => {
      expect(summary(scanPieces(script.sql, dialect, { size }))).toEqual(script);
      expect(summary(scanPieces(script.sql, dialect, { size, kernel: true }))).toEqual(script);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('agrees with the plain scanner at every chunk size', () => {
    for (const { sql } of fc.sample(scripts(dialect), { seed: 2, numRuns: 3 })) {
      const expected = summary(scanPieces(sql, dialect));
      for (let size = 1; size <= Math.min(sql.length, 260); size++) {
        expect(summary(scanPieces(sql, dialect, { size, kernel: true }))).toEqual(expected);
      }
    }
  });

  it('agrees with the plain scanner on noise', () => {
    const noise = fc.array(fc.constantFrom(...awkward, ',', 'x'.repeat(30), 'INSERT INTO a VALUES ('), {
      maxLength: 60,
    });
    const property = fc.property(noise, sizes, (parts, size) => {
      const sql = `INSERT INTO a VALUES (${parts.join('')}`;
      const plain = scanPieces(sql, dialect);
      const fast = scanPieces(sql, dialect, { size, kernel: true });
      expect(summary(fast)).toEqual(summary(plain));
      expect(fast.at(-1).inside).toBe(plain.at(-1).inside);
      if (size > sql.length) expect(fast.at(-1).opened?.line).toBe(plain.at(-1).opened?.line);
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });
});

it('finds the lines of COPY data at every chunk size', () => {
  const rows = ['1\ta\n', '\\N\t\\\\.\n', '\n', '\\.5\n', `${'long '.repeat(40)}\n`, "';--\r\n"];
  const sql = `COPY a FROM stdin;\n${rows.join('')}\\.\nSELECT 1;\n`;
  for (let size = 1; size <= sql.length; size++) {
    for (const kernel of [false, true])
      expect(summary(scanPieces(sql, 'postgres', { size, kernel }))).toEqual({ sql, rows, statements: 1 });
  }
});

it('counts more short rows than one batch holds', () => {
  const sql = `INSERT INTO a VALUES ${Array(40000).fill('(1)').join(',')};`;
  expect(rowsOf(scanPieces(sql, 'mysql', { kernel: true }))).toHaveLength(40000);
});

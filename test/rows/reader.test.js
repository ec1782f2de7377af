import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { dumpDialects, findDialect } from '../../src/dialects/index.ts';
import { literalsOf } from '../../src/dialects/literals.ts';
import { formatText } from '../../src/sql/notation.ts';
import { readDump } from '../support/read.js';

describe('one value', () => {
  it.each([
    ['mysql', 'text', String.raw`'a\'b\\c\n\0\Z\%\q'`, "a'b\\c\n\0\x1a\\%q"],
    ['mysql', 'text', `"it's ""so"""`, `it's "so"`],
    ['mysql', 'text', String.raw`'\\N'`, '\\N'],
    ['mysql', 'text', "''", ''],
    ['mysql', 'text', 'null', null],
    ['mysql', 'text', '0xC3A9', 'é'],
    ['mysql', 'text', "CONVERT(X'C3A9' USING utf8mb4)", 'é'],
    ['mysql', 'blob', "_binary 'a\\0'", '\\x6100'],
    ['mysql', 'blob', '0xABC', '\\x0abc'],
    ['mysql', 'bit(1)', "b'1'", '1'],
    ['mysql', 'bit(10)', "_binary '\x01A'", '0101000001'],
    ['mysql', 'bigint unsigned', '18446744073709551615', '18446744073709551615'],
    ['mysql', 'decimal(30,10)', '+.50', '0.50'],
    ['mysql', 'decimal(30,10)', '1.5e3', '1500'],
    ['mysql', 'int', "'007'", '7'],
    ['mysql', 'int', "''", '0'],
    ['mysql', 'date', "''", '0000-00-00'],
    ['oracle', 'number(8,2)', "'1234,5'", '1234.5'],
    ['mysql', "enum('a','b')", '2', 'b'],
    ['mysql', 'datetime', "'1962/2/18'", '1962-02-18 00:00:00'],
    ['mysql', 'datetime', '20240229235959', '2024-02-29 23:59:59'],
    ['mysql', 'date', "'0000-00-00'", '0000-00-00'],
    ['postgres', 'text', String.raw`E'\u00e9\101\x41\n'`, 'éAA\n'],
    ['postgres', 'text', String.raw`U&'\00e9'`, 'é'],
    ['postgres', 'text', "$a$it's$a$", "it's"],
    ['postgres', 'varchar(9)', "N'Oslo  '", 'Oslo'],
    ['postgres', 'bytea', String.raw`'\x00ff'::bytea`, '\\x00ff'],
    ['postgres', 'bytea', String.raw`'a\000\\'`, '\\x61005c'],
    ['postgres', 'text[]', `ARRAY['a b', NULL, 'c', '"']::text[]`, String.raw`{"a b",NULL,c,"\""}`],
    ['postgres', 'boolean', "'yes'", '1'],
    ['postgres', 'bit(3)', "B'101'", '101'],
    ['postgres', 'money', "'-$1,234.50'", '-1234.50'],
    ['postgres', 'timestamptz', "'2024-01-01T10:00:00Z'", '2024-01-01 10:00:00+00'],
    ['sqlite', 'text', String.raw`replace(replace('a\r\nb','\r',char(13)),'\n',char(10))`, 'a\r\nb'],
    ['sqlite', 'text', String.raw`unistr('a\u000ab\\')`, 'a\nb\\'],
    ['sqlite', 'numeric', '0.98999999999999999111', '0.99'],
    ['sqlite', 'real', '-1e999', '-Infinity'],
    ['sqlite', 'datetime', "'2020-01-01T10:00'", '2020-01-01T10:00'],
    ['mssql', 'datetime', "CAST(N'2014-06-30T00:00:00.000' AS DateTime)", '2014-06-30 00:00:00.000'],
    ['mssql', 'datetime', "'7/4/96'", '1996-07-04 00:00:00'],
    ['mssql', 'datetime', 'CAST(0x00009E0E00C5C100 AS DateTime)', '2010-10-13 12:00:00.000'],
    ['mssql', 'date', 'CAST(0x07240B00 AS Date)', '2000-01-01'],
    ['mssql', 'date', "CONVERT(date, '02/03/2021', 103)", '2021-03-02'],
    ['mssql', 'money', '$20.00', '20.00'],
    ['mssql', 'nvarchar(9)', "N'a' + NCHAR(10) + N'b'", 'a\nb'],
    ['oracle', 'varchar2(9)', "''", null],
    ['oracle', 'varchar2(9)', "'R'||chr(38)||'B'", 'R&B'],
    ['oracle', 'varchar2(9)', "q'[it's]'", "it's"],
    ['oracle', 'nvarchar2(9)', String.raw`unistr('\00e9\D83D\DE42')`, 'é🙂'],
    ['oracle', 'raw(2)', "HEXTORAW('00FF')", '\\x00ff'],
    ['oracle', 'date', "to_date('17-JUN-87','DD-MON-RR')", '1987-06-17 00:00:00'],
    [
      'oracle',
      'timestamp',
      "TO_TIMESTAMP('04-FEB-21 12.20.22.25 AM','DD-MON-RR HH.MI.SSXFF AM')",
      '2021-02-04 00:20:22.25',
    ],
    [
      'oracle',
      'timestamp with time zone',
      "to_timestamp_tz('01-07-2020 10:00 EUROPE/OSLO','DD-MM-YYYY HH24:MI TZR')",
      '2020-07-01 10:00:00+02:00',
    ],
  ])('%s %s: %s', async (dialect, type, literal, expected) => {
    // A comment sends a row down the slow path, which must agree with the kernel.
    const sql = `CREATE TABLE t (v ${type});\nINSERT INTO t VALUES (${literal}), (/* */ ${literal});\n`;
    const { rows, problems } = await readDump(sql, dialect);
    expect(problems).toEqual([]);
    expect(rows).toEqual([[expected], [expected]]);
  });
});

it.each(['mysql', 'postgres', 'sqlite', 'mssql', 'oracle'])(
  'reads back any text that is written for %s',
  async (dialect) => {
    const unit = fc.constantFrom(
      "'",
      '\\',
      '\r',
      '\n',
      '\r\n',
      'GO',
      '&',
      '$(',
      'é',
      '🙂',
      'a long enough plain stretch',
      ' ',
    );
    const texts = fc
      .sample(fc.array(unit, { minLength: 1, maxLength: 9 }), { seed: 4, numRuns: 500 })
      .map((parts) => parts.join(''));
    const rows = texts.map((text) => `(${formatText(text, literalsOf(findDialect(dialect, dumpDialects)))})`);
    const result = await readDump(`INSERT INTO t VALUES ${rows.join(',')};`, dialect);
    expect(result.rows.flat()).toEqual(texts);
  },
);

describe('the forms of a statement', () => {
  const create = "CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY, a text, b varchar(9) DEFAULT 'x');\n";

  it.each([
    ["INSERT INTO t (b, id) VALUES ('y', 5)", [['5', null, 'y']]],
    [
      "INSERT IGNORE t (a) VALUE ('p'), ('q')",
      [
        ['1', 'p', 'x'],
        ['2', 'q', 'x'],
      ],
    ],
    [
      "REPLACE INTO t VALUES (7, 'p', DEFAULT), (NULL, 'q', NULL)",
      [
        ['7', 'p', 'x'],
        ['8', 'q', null],
      ],
    ],
    ["INSERT INTO t SET a = 'p,q', id = 3", [['3', 'p,q', 'x']]],
    [
      "INSERT INTO t SELECT 1, 'p', 'q' UNION ALL SELECT 2, 'r', 's'",
      [
        ['1', 'p', 'q'],
        ['2', 'r', 's'],
      ],
    ],
    ["INSERT INTO t VALUES (1, 'p', 'q') ON DUPLICATE KEY UPDATE a = VALUES(a), b = (1)", [['1', 'p', 'q']]],
  ])('%s', async (statement, expected) => {
    expect((await readDump(`${create}${statement};`, 'mysql')).rows).toEqual(expected);
  });

  it('makes up a different UUID for each row that relies on one, and says so', async () => {
    const sql = 'CREATE TABLE t (id uuid DEFAULT gen_random_uuid(), n int); INSERT INTO t (n) VALUES (1), (2);';
    const { rows, warnings } = await readDump(sql, 'postgres');
    expect(new Set(rows.map(([id]) => id.match(/^[\da-f-]{36}$/)[0])).size).toBe(2);
    expect(warnings).toEqual([expect.stringContaining('random UUID')]);
  });

  it('keeps NULL, the empty string and the text \\N apart in COPY', async () => {
    const text = await readDump('COPY t (a, b, c, d) FROM stdin;\n\\N\t\t\\\\N\t\\101\\t\n\\.\n', 'postgres');
    expect(text.rows).toEqual([[null, '', '\\N', 'A\t']]);
    const csv = await readDump('COPY t FROM stdin (FORMAT csv, HEADER);\na,b,c\n,"","x,""\ny"\n\\.\n', 'postgres');
    expect(csv.rows).toEqual([[null, '', 'x,"\ny']]);
  });

  it('reads the rows of a block, with its variables', async () => {
    const sql = "DECLARE v VARCHAR2(9);\nBEGIN\n v := 'a';\n v := v || 'b';\n INSERT INTO t VALUES (v);\nEND;\n/\n";
    expect((await readDump(sql, 'oracle')).rows).toEqual([['ab']]);
  });
});

describe('encodings', () => {
  it.each([
    ['sjis', 'shift_jis', 'ソ表'],
    ['gbk', 'gbk', '乗运'],
    ['latin1', 'windows-1252', 'é€'],
  ])('follows SET NAMES %s, and leaves blobs alone', async (name, encoding, text) => {
    const sql = `SET NAMES ${name};\nCREATE TABLE t (a text, b blob);\nINSERT INTO t VALUES ('${text}', '${text}');\n`;
    const { rows } = await readDump(iconv.encode(sql, encoding), 'mysql');
    expect(rows).toEqual([[text, `\\x${iconv.encode(text, encoding).toString('hex')}`]]);
  });
});

describe('a row that cannot be read', () => {
  it.each([
    ['(1,2),\n(3),\n(4,5)', 'COLUMN_COUNT', 2],
    ['(1,2),\n(3,RAND()),\n(4,5)', 'EXPRESSION', 2],
    ['(1,2),\n(3,,),\n(4,5)', 'SYNTAX', 2],
    ['(1,2)\n(3,4)', 'SYNTAX', 1],
  ])('%j is reported with its line', async (rows, code, readCount) => {
    const result = await readDump(`CREATE TABLE t (a int, b int);\nINSERT INTO t VALUES ${rows};`, 'mysql');
    expect(result.problems).toMatchObject([{ code, line: 3 }]);
    expect(result.rows).toHaveLength(readCount);
  });
});

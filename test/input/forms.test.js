import { execFileSync, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { analyze } from '../../src/jobs/analyze/index.ts';
import { run, workspace } from '../support/cli.js';
import { packerOf } from '../support/pack.js';
import { rowCounts, splitSql, streamOf, styleOf, styles } from '../support/styles.js';

const DUMP = styleOf('mysqldump');
const COUNTS = { orders: 2, users: 3 };
const failureOf = (bytes, options) =>
  analyze({ input: streamOf(bytes), ...options }).then(
    () => 'no error',
    (error) => error,
  );
const longDump = Buffer.from(
  `INSERT INTO \`t\` VALUES ${Array.from({ length: 60_000 }, (_, n) => `(${n},'${(n * 2654435761) % 2 ** 32}')`)};\n`,
);

describe.each(['gzip', 'zstd', 'bzip2', 'xz'])('%s', async (format) => {
  const pack = await packerOf(format);
  const packed = Buffer.from(pack(DUMP));
  const members = Buffer.concat(
    [DUMP.subarray(0, 500), Buffer.alloc(0), DUMP.subarray(500)].map((part) => Buffer.from(pack(part))),
  );
  const packedLong = Buffer.concat(
    [0, 1, 2].map((third) => Buffer.from(pack(longDump.subarray(third * 500_000, (third + 1) * 500_000)))),
  );
  const flipped = Buffer.from(packed);
  flipped[packed.length >> 1] ^= 0x55;
  const usesTool = format === 'bzip2' || format === 'xz';

  describe.each(usesTool ? [process.env.PATH, '/nowhere'] : [process.env.PATH])('PATH %#', (PATH) => {
    const withPath = async (work) => {
      const before = process.env.PATH;
      process.env.PATH = PATH;
      return work().finally(() => Object.assign(process.env, { PATH: before }));
    };

    test('is known by content, in one member or several', () =>
      withPath(async () => {
        for (const bytes of [packed, members]) {
          const { result, merged } = await splitSql(bytes);
          expect(result.compression).toBe(format);
          expect(await merged()).toEqual(DUMP);
        }
        expect(await rowCounts(packedLong)).toEqual({ t: 60_000 });
      }));

    test('a cut is refused wherever it falls', () =>
      withPath(async () => {
        const ends = [8, 20, packed.length >> 1, packed.length - 9, packed.length - 4, packed.length - 1];
        const cuts = [
          ...ends.map((end) => packed.subarray(0, end)),
          members.subarray(0, -30),
          Buffer.concat([packed, packed.subarray(0, 12)]),
        ];
        for (const cut of cuts)
          expect(await failureOf(cut), `${cut.length} bytes`).toMatchObject({ code: 'TRUNCATED' });
      }));

    test('damage and trailing bytes are refused', () =>
      withPath(async () => {
        const rest = Buffer.from('INSERT INTO users VALUES (4, 4);\n');
        expect(await failureOf(flipped)).toMatchObject({ code: expect.stringMatching(/CORRUPT|TRUNCATED/) });
        expect(await failureOf(Buffer.concat([packed, rest]))).toMatchObject({ code: 'CORRUPT' });
      }));

    test('salvage keeps the rows before a cut', () =>
      withPath(async () => {
        const cut = packedLong.subarray(0, -2000);
        const kept = (await rowCounts(await (await splitSql(cut, { salvage: true })).merged())).t;
        expect(kept).toBeGreaterThan(40_000);
        expect(kept).toBeLessThan(60_000);
      }));
  });
});

/** One member, with every size and offset in its Zip64 field. */
function zip64(name, bytes, method = 8) {
  const fields = (...pairs) =>
    Buffer.concat(
      pairs.map(([size, value]) => Buffer.from(value.toString(16).padStart(size * 2, '0'), 'hex').reverse()),
    );
  const data = deflateRawSync(bytes);
  const extra = fields([2, 1], [2, 16], [8, bytes.length], [8, data.length]);
  const common = fields(
    [2, 45],
    [2, 0],
    [2, method],
    [4, 0],
    [4, crc32(bytes)],
    [4, 0xffffffff],
    [4, 0xffffffff],
    [2, name.length],
    [2, 20],
  );
  const local = Buffer.concat([fields([4, 0x04034b50]), common, Buffer.from(name), extra, data]);
  const central = Buffer.concat([fields([4, 0x02014b50], [2, 45]), common, Buffer.alloc(14), Buffer.from(name), extra]);
  const end64 = fields(
    [4, 0x06064b50],
    [8, 44],
    [2, 45],
    [2, 45],
    [8, 0],
    [8, 1],
    [8, 1],
    [8, central.length],
    [8, local.length],
  );
  const locator = fields([4, 0x07064b50], [4, 0], [8, local.length + central.length], [4, 1]);
  const end = fields([4, 0x06054b50], [4, 0], [2, 0xffff], [2, 0xffff], [4, 0xffffffff], [4, 0xffffffff], [2, 0]);
  return Buffer.concat([local, central, end64, locator, end]);
}

describe('zip', () => {
  const note = Buffer.from('hello');
  test.each([
    ['beside junk', zipSync({ '__MACOSX/._a.sql': note, 'README.txt': note, 'db/a.sql': DUMP })],
    ['stored', zipSync({ 'a.sql': DUMP }, { level: 0 })],
    ['under any name', zipSync({ backup: DUMP })],
    ['under an absolute path', zipSync({ '/var/backups/../a.sql': DUMP })],
    ['with Windows paths', zipSync({ 'C:\\db\\a.sql': DUMP, '__MACOSX\\._a.sql': note })],
    ['gzipped inside', zipSync({ 'a.sql.gz': gzipSync(DUMP) })],
    ['gzipped outside', gzipSync(zipSync({ 'a.sql': DUMP }))],
    ['in Zip64', zip64('a.sql', DUMP)],
  ])('finds the SQL file %s', async (_, bytes) => {
    expect(await rowCounts(bytes)).toEqual(COUNTS);
    expect(await (await splitSql(bytes)).merged()).toEqual(DUMP);
  });

  test('lists several SQL files', async () => {
    expect((await failureOf(zipSync({ 'a.sql': DUMP, 'b.sql': DUMP }))).message).toMatch(/2 SQL files: a.sql, b.sql/);
  });

  test('checks the CRC', async () => {
    const bytes = Buffer.from(zipSync({ 'a.sql': DUMP }, { level: 0 }));
    bytes.write('X', bytes.indexOf('Neil'));
    expect(await failureOf(bytes)).toMatchObject({ code: 'CORRUPT' });
  });

  test('does not call a method that it lacks corrupt', async () => {
    expect(await failureOf(zip64('a.sql', DUMP, 14))).toMatchObject({
      message: expect.stringMatching(/LZMA/),
      hint: expect.stringMatching(/unzip -p/),
    });
  });

  test.each([0, 6])('refuses a cut zip, and salvages its rows, at level %i', async (level) => {
    const cut = zipSync({ '__MACOSX/._a.sql': note, 'a.sql': longDump }, { level }).subarray(0, -3000);
    expect(await failureOf(cut)).toMatchObject({ code: 'TRUNCATED' });
    expect((await rowCounts(await (await splitSql(cut, { salvage: true })).merged())).t).toBeGreaterThan(55_000);
  });
});

describe.each(styles)('$name', ({ bytes, dialect }) => {
  const text = bytes.toString();
  const utf16 = Buffer.from(text, 'utf16le');
  const marked = Buffer.from(`\ufeff${text}`, 'utf16le');
  test.each([
    ['as it is', bytes],
    ['with a byte-order mark', `\ufeff${text}`],
    ['in UTF-16LE', utf16, bytes],
    ['in UTF-16BE', Buffer.from(utf16).swap16(), bytes],
    ['in marked UTF-16LE', marked, bytes],
    ['in marked UTF-16BE', Buffer.from(marked).swap16(), bytes],
    ['in Latin-1', Buffer.from(text, 'latin1')],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with no last newline', text.trimEnd()],
    [
      'in lower case',
      text.replace(/\b(CREATE|TABLE|INSERT|INTO|VALUES|SET|COPY|FROM|GO|BEGIN|END|COMMIT|DELIMITER)\b/g, (word) =>
        word.toLowerCase(),
      ),
    ],
    [
      'below a warning',
      `mysqldump: [Warning] Using a password on the command line interface can be insecure.\n${text}`,
    ],
  ])('%s', async (form, input, expected = input) => {
    const result = await analyze({ input: streamOf(input), sort: 'name' });
    expect(result.dialect).toBe(dialect);
    expect(result.tables.map(({ name, rows }) => `${name.split('.').at(-1).toLowerCase()} ${rows}`)).toEqual([
      'orders 2',
      'users 3',
    ]);
    expect(result.warnings).toHaveLength(form === 'below a warning' ? 1 : 0);
    const { merged, names } = await splitSql(input);
    expect(names.filter((name) => name !== '_global.sql')).toHaveLength(2);
    expect((await merged()).toString('latin1')).toBe(Buffer.from(expected).toString('latin1'));
  });
});

describe('encodings', () => {
  test.each([
    ['shift_jis', 'sjis', '表'],
    ['shift_jis', 'cp932', 'ソ'],
    ['gbk', 'gbk', '誠'],
    ['big5', 'big5', '功'],
  ])('a second byte of %s (%s) is no backslash', async (encoding, charset, word) => {
    expect(iconv.encode(word, encoding)[1]).toBe(0x5c);
    const rows = `INSERT INTO \`${word}\` VALUES ${Array(50).fill(`(1,'${word}')`)};\n`;
    const declared = iconv.encode(`/*!40101 SET NAMES ${charset} */;\n${rows}${rows}`, encoding);
    expect(await rowCounts(declared)).toEqual({ [word]: 100 });
    expect(await rowCounts(iconv.encode(rows, encoding), { encoding })).toEqual({ [word]: 50 });
    const { merged, names } = await splitSql(declared);
    expect(names).toEqual(['_global.sql', `${word}.sql`]);
    expect(await merged()).toEqual(declared);
  });

  test('follows client_encoding', async () => {
    const sql = "SET client_encoding = 'SJIS';\nINSERT INTO 表 VALUES (E'表');\nCOPY 表 (a) FROM stdin;\n表\n表\n\\.\n";
    expect(await rowCounts(iconv.encode(sql, 'shift_jis'))).toEqual({ 表: 3 });
  });

  test('reads a name that is not UTF-8 as windows-1252', async () => {
    expect(await rowCounts(Buffer.from('INSERT INTO `caf\xe9\x80` VALUES (1);', 'latin1'))).toEqual({ 'café€': 1 });
  });

  test('knows unmarked UTF-16 that opens with a long comment in Japanese', async () => {
    expect(await rowCounts(Buffer.from(`-- ${'日本語の説明。'.repeat(40)}\n${DUMP}`, 'utf16le'))).toEqual(COUNTS);
  });

  test('split says that UTF-16 is written as UTF-8', async () => {
    const { result } = await splitSql(Buffer.from(`\ufeff${DUMP}`, 'utf16le'));
    expect(result.warnings).toEqual([expect.stringMatching(/UTF-16.*UTF-8/)]);
  });
});

describe('refusals', () => {
  test.each([
    ['PGDMP\x01\x0e\0', /pg_restore -f -/],
    ['SQLite format 3\0\x10', /\.dump/],
    ['<!DOCTYPE html>\n<html><body>Log in; now</body></html>', /web page/],
    ['<br />\n<b>Fatal error</b>: out of memory', /web page/],
    ['{"error": "denied"}', /JSON/],
    ['id,name\n1,Ann\n2,Bob\n', /not SQL/],
    ["Dear Ann, it's late; bye", /not SQL/],
    ['%PDF-1.7\n%\xe2\xe3\n1 0 obj', /not (a )?SQL/],
    ['\x89PNG\r\n\x1a\n\0\0', /binary/],
    [iconv.encode('SELECT 1;', 'utf-32le', { addBOM: true }).toString('latin1'), /UTF-32/],
  ])('%j', async (text, words) => {
    const bytes = Buffer.from(text, 'latin1');
    for (const form of [bytes, gzipSync(bytes)]) {
      const { message, hint } = await failureOf(form);
      expect(`${message} ${hint}`).toMatch(words);
    }
    await expect(splitSql(bytes, { salvage: true })).rejects.toThrow(/not (a )?SQL|UTF-32/);
  });

  test.each([
    ['mysqldump', "O\\'Ne", /inside a string that opens at line 27 \(table users\)/],
    ['mysqldump', '(1,1),(2', /inside a row .*\(table orders\)/],
    ['mysqldump', '(1,1)', /inside a statement .*\(table orders\)/],
    ['mysqldump', '/*!50503 SET', /inside a comment/],
    ['pg_dump', '1\t1\n', /inside a COPY block that opens at line 15 \(table public.orders\)/],
    ['pg_dump', '$$ SEL', /inside a dollar quote/],
    ['phpmyadmin', '(1, 1)', /inside a statement .*\(table orders\)/],
    ['db-browser', 'CREATE INDEX IF', /inside a statement/],
    ['management-studio', 'VALUES (1, 1)\nINSERT [dbo].[ord', /inside a quoted name/],
    ['sql-developer', ':new.user_id := 1;', /inside a block/],
  ])('%s cut after %j', async (name, end, words) => {
    const text = styleOf(name).toString();
    expect(await failureOf(text.slice(0, text.indexOf(end) + end.length))).toMatchObject({
      code: 'TRUNCATED',
      message: expect.stringMatching(words),
    });
  });

  test.each(['mysqldump', 'pg_dump', 'sqlite3', 'phpmyadmin', 'db-browser'])(
    '%s cut between statements gets a warning',
    async (name) => {
      const text = styleOf(name).toString();
      const { warnings } = await analyze({
        input: streamOf(text.slice(0, text.search(/^(INSERT INTO|COPY) \S*users/m))),
      });
      expect(warnings).toEqual([expect.stringMatching(/may be cut short/)]);
    },
  );

  test('a missing file and a folder', () => {
    const at = workspace();
    expect(run(['analyze', at('none.sql')])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/no such file/),
    });
    expect(run(['analyze', at()])).toMatchObject({ status: 1, stderr: expect.stringMatching(/is a folder/) });
  });
});

describe('pipes and several files', () => {
  const totalRows = ({ stdout }) => JSON.parse(stdout).summary.total_rows;

  test('standard input', () => {
    expect(totalRows(run(['analyze', '-', '--json'], { input: gzipSync(DUMP) }))).toBe(5);
    expect(totalRows(run(['analyze', '/dev/stdin', '--json'], { input: zipSync({ 'a.sql': DUMP }) }))).toBe(5);
  });

  test('a named pipe', () => {
    const at = workspace({ 'dump.sql': DUMP });
    execFileSync('mkfifo', [at('pipe')]);
    spawn('cp', [at('dump.sql'), at('pipe')]);
    expect(totalRows(run(['analyze', at('pipe'), '--json']))).toBe(5);
  });

  test('a glob goes on past a bad file, unless told to fail fast', () => {
    const cwd = workspace({ 'a.sql': '<html>', 'b.sql': DUMP, 'more/b.sql': styleOf('sqlite3') });
    const all = run(['split', '**/*.sql', '--json'], { cwd: cwd() });
    expect([all.status, JSON.parse(all.stdout).succeeded]).toEqual([1, 2]);
    expect(readFileSync(cwd('output/b/users.sql'), 'utf8')).toContain('`users`');
    expect(readFileSync(cwd('output/b~2/users.sql'), 'utf8')).toContain('AUTOINCREMENT');
    expect(JSON.parse(run(['analyze', '*.sql', '--json', '--fail-fast'], { cwd: cwd() }).stdout).succeeded).toBe(0);
    expect(run(['analyze', '*.none'], { cwd: cwd() }).stderr).toMatch(/no file matches/);
  });
});

test('a dump whose lines end in a lone CR is refused, with the way out', () => {
  const { status, stderr } = run(['analyze', '-'], { input: '-- dump\r\rCREATE TABLE t (a int);\r' });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/lone CR[\s\S]*tr '/)]);
});

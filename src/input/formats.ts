import { DumpError } from '../support/errors.js';

export type Compression = 'gzip' | 'zstd' | 'bzip2' | 'xz';

/** This many bytes are enough to match every signature below. */
export const SIGNATURE_BYTES = 1024;

const containers: [Compression | 'zip', RegExp][] = [
  ['gzip', /^\x1f\x8b/],
  ['zstd', /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/],
  ['bzip2', /^BZh[1-9]/],
  ['xz', /^\xfd7zXZ\0/],
  ['zip', /^PK(\x03\x04|\x05\x06)/],
];

export function containerOf(start: Buffer): Compression | 'zip' | undefined {
  const text = start.toString('latin1', 0, 8);
  return containers.find(([, signature]) => signature.test(text))?.[0];
}

const UNPACK = 'Unpack it, and give the SQL file inside.';

const nonSqlFormats: [signature: RegExp, what: string, hint: string][] = [
  [
    /^PGDMP/,
    'a pg_dump custom-format archive',
    'Turn it into SQL first: pg_restore -f - FILE | sql-splitter COMMAND -',
  ],
  [/^toc\.dat\0/, 'a pg_dump tar archive', 'Turn it into SQL first: pg_restore -f - FILE | sql-splitter COMMAND -'],
  [/^SQLite format 3\0/, 'a SQLite database file', 'Dump it first: sqlite3 FILE .dump | sql-splitter COMMAND -'],
  [/^.{257}ustar(\0| {2}\0)/s, 'a tar archive', `${UNPACK} \`tar -xOf FILE NAME.sql\` writes it to a pipe.`],
  [/^(TAPE\0|MSSQLBAK)/, 'a SQL Server backup', 'Restore it on a server, and script it with Generate Scripts.'],
  [/^(7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18)/, 'a 7z, RAR or LZ4 archive', UNPACK],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, 'UTF-32 text', 'Recode it first: iconv -f UTF-32 -t UTF-8 FILE'],
  [/^%PDF-/, 'a PDF document', 'Export the dump again, as SQL.'],
  [/^Salted__/, 'encrypted', 'Decrypt it with openssl first.'],
  [
    /^(\xef\xbb\xbf)?\s*<(!doctype|!--|html|head|body|br|div|\?php|\?xml|[a-z][\w:-]*[\s>])/i,
    'a web page or XML',
    'A download may have returned a login or error page. Export the dump again, as SQL.',
  ],
  [/^(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*\{)/, 'JSON', 'Export the dump again, as SQL.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the file itself with `git lfs pull`.'],
];

const OPENING_COMMENTS = /^(\xef\xbb\xbf)?(\s|(--|#)[^\n]*|\/\*.*?(\*\/|$))*/s;

/** Raw bytes are welcome inside the opening comments and inside strings, but not between those and the first quote. */
const isBinary = (text: string): boolean => /^[^'"]*[\0-\x08\x0e-\x19]/.test(text.replace(OPENING_COMMENTS, ''));

const DUMP_OF_A_SERVER = /^(PGDMP|SQLite format 3\0|TAPE\0|MSSQLBAK)/;
const SQL_OPENING = /^(\xef\xbb\xbf)?\s*(--|\/\*|(CREATE|DROP|INSERT|SET|USE|BEGIN|PRAGMA|COPY|LOCK)\s)/i;
const SIGN_OF_A_DUMP =
  /^(-- .*\b(dump|Script Date)|\/\*!\d{5}|CREATE\s+(TABLE|DATABASE)|DROP\s+TABLE|INSERT\s|COPY\s)/im;

/** Whether a file, whatever its name, starts as a database's dump or backup does. */
export function looksLikeDump(start: Buffer): boolean {
  // Without its zero bytes and its mark, UTF-16 reads as ASCII.
  const text = start.toString('latin1');
  const plain = text.replace(/^(\xff\xfe|\xfe\xff)|\0/g, '');
  return DUMP_OF_A_SERVER.test(text) || (SQL_OPENING.test(plain) && SIGN_OF_A_DUMP.test(plain));
}

/** Throws if these first bytes are those of something that people mistake for a SQL dump. */
export function refuseNonSql(name: string, start: Buffer): void {
  const text = start.toString('latin1', 0, SIGNATURE_BYTES);
  const found = nonSqlFormats.find(([signature]) => signature.test(text));
  if (found) throw new DumpError(`${name} is ${found[1]}, not a SQL dump`, { hint: found[2], code: 'NOT_SQL' });
  if (isBinary(text)) {
    const hint = 'Give a dump in plain SQL, or one packed with gzip, zstd, bzip2, xz or zip.';
    throw new DumpError(`${name} is binary data, not a SQL dump`, { hint, code: 'NOT_SQL' });
  }
  // No client takes a lone CR for a line end, so the first comment would swallow the whole dump.
  if (!text.includes('\n') && /^[^'"\r]*\r[^'"\r]*\r./s.test(text)) {
    throw new DumpError(`${name} ends its lines with a lone CR, which databases do not read as a line end`, {
      hint: "Convert it first: tr '\\r' '\\n' < FILE | sql-splitter COMMAND -",
      code: 'NOT_SQL',
    });
  }
}

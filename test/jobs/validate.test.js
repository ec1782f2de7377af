import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { validate } from '../../src/jobs/validate/index.js';
import { run, workspace } from '../support/cli.js';

const check = (dialect, sql, options = {}) =>
  validate({ input: workspace({ 'dump.sql': sql })('dump.sql'), dialect, ...options });

/** Errors and warnings as `severity CODE line`. */
const findingsOf = ({ issues }) =>
  issues
    .filter(({ severity }) => severity !== 'info')
    .map(({ severity, code, location }) => `${severity} ${code} ${location.line}`);

const T = 'CREATE TABLE t (id int PRIMARY KEY, v varchar(9));\n';
const family = (type) =>
  `CREATE TABLE p (id ${type} PRIMARY KEY); CREATE TABLE c (id int PRIMARY KEY, p ${type} REFERENCES p (id));\n`;
const PARTITIONS = `CREATE TABLE p (id int PRIMARY KEY) PARTITION BY RANGE (id); CREATE TABLE p1 PARTITION OF p DEFAULT;
CREATE TABLE c (p int REFERENCES p) PARTITION BY RANGE (p); CREATE TABLE c1 PARTITION OF c DEFAULT;\n`;

// biome-ignore format: a table
const cases = [
  ['a duplicate, however it is spelled', 'mysql', `${T}INSERT INTO t VALUES (1,'a'),\n('01','b'),\n(1.0,'c');`, ['error DUPLICATE_PK 3', 'error DUPLICATE_PK 4']],
  ['integers that a double cannot tell apart', 'postgres', `${family('bigint')}INSERT INTO p VALUES (9007199254740992),(9007199254740993);\nINSERT INTO c VALUES (1,9007199254740991);`, ['error FK_MISSING_PARENT 3']],
  ['composite keys do not run together', 'sqlite', "CREATE TABLE t (a text, b text, PRIMARY KEY (a,b));\nINSERT INTO t VALUES ('a,','b'),('a',',b'),('ab',''),('a','b'),('1:a','');", []],
  ['a key that is declared after the rows', 'postgres', 'CREATE TABLE t (id int);\nCOPY t (id) FROM stdin;\n1\n2\n1\n\\.\nALTER TABLE ONLY t ADD CONSTRAINT k PRIMARY KEY (id);', ['error DUPLICATE_PK 5']],
  ['a unique column, where NULLs differ', 'postgres', 'CREATE TABLE t (u int UNIQUE);\nINSERT INTO t VALUES (NULL),(NULL),(1),\n(1);', ['error DUPLICATE_UNIQUE 3']],
  ['keys that the server counts', 'mysql', 'CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY);\nINSERT INTO t VALUES (NULL),(NULL),(0),\n(3);', ['error DUPLICATE_PK 3']],
  ['REPLACE, IGNORE and upserts', 'mysql', `${T}INSERT INTO t VALUES (1,'a');\nREPLACE INTO t VALUES (1,'b');\nINSERT IGNORE INTO t VALUES (1,'c');\nINSERT INTO t VALUES (1,'d'),(1,'e') ON DUPLICATE KEY UPDATE v='f';`, []],
  ['an upsert covers only its own statement', 'postgres', `${T}INSERT INTO t VALUES (1,'a');\nINSERT INTO t VALUES (1,'b');\nINSERT INTO t VALUES (1,'c') ON CONFLICT DO NOTHING;`, ['error DUPLICATE_PK 3']],
  ['a table that resolves its own conflicts', 'sqlite', 'CREATE TABLE t (id int PRIMARY KEY ON CONFLICT REPLACE);\nINSERT INTO t VALUES (1),(1);', []],
  ['a table that is emptied and filled again', 'mysql', `${T}INSERT INTO t VALUES (1,'a');\nDROP TABLE t;\n${T}INSERT INTO t VALUES (1,'a'),\n(1,'b');`, ['error DUPLICATE_PK 6']],
  ['a duplicate after a DELETE', 'mysql', `${T}INSERT INTO t VALUES (1,'a');\nDELETE FROM t WHERE v='a';\nINSERT INTO t VALUES (1,'a');`, ['warning DUPLICATE_PK 4']],
  ['parents that come later, and NULL', 'mysql', `${family('int')}INSERT INTO c VALUES (1,1),(2,NULL),\n(3,7),\n(4,7);\nINSERT INTO p VALUES (1);`, ['error FK_MISSING_PARENT 3', 'error FK_MISSING_PARENT 4']],
  ['a self-reference', 'sqlite', 'CREATE TABLE e (id int PRIMARY KEY, boss int REFERENCES e);\nINSERT INTO e VALUES (1,2),(2,2),\n(3,4);', ['error FK_MISSING_PARENT 3']],
  ['a composite reference to a unique key', 'postgres', 'CREATE TABLE p (a int, b int, UNIQUE (a,b)); CREATE TABLE c (x int, y int, FOREIGN KEY (y,x) REFERENCES p (a,b));\nINSERT INTO p VALUES (1,2);\nINSERT INTO c VALUES (2,1),(9,NULL),\n(1,2);', ['error FK_MISSING_PARENT 4']],
  ['MySQL overlooks case, accents and padding', 'mysql', `${family('varchar(9)')}INSERT INTO p VALUES ('ABC'),('café');\nINSERT INTO c VALUES (1,'abc'),(2,'abc '),(3,'CAFE');\nINSERT INTO p VALUES ('abc');`, ['error DUPLICATE_PK 4']],
  ['but not in a binary collation', 'mysql', `${family('varchar(9) COLLATE utf8mb4_bin')}INSERT INTO p VALUES ('ABC'),('Abc');\nINSERT INTO c VALUES (1,'abc');`, ['error FK_MISSING_PARENT 3']],
  ['SQL Server may or may not', 'mssql', `${family('nvarchar(9)')}INSERT p VALUES (N'ABC'),(N'Abc')\nINSERT c VALUES (1,N'abc ')\nGO\n`, []],
  ['PostgreSQL does not', 'postgres', `${family('text')}INSERT INTO p VALUES ('ABC');\nINSERT INTO c VALUES (1,'abc');`, ['error FK_MISSING_PARENT 3']],
  ['one moment in two zones', 'postgres', `${family('timestamptz')}INSERT INTO p VALUES ('2024-01-01 00:30:00+01');\nINSERT INTO c VALUES (1,'2023-12-31 23:30:00.000+00');`, []],
  ['partitions at both ends', 'postgres', `${PARTITIONS}INSERT INTO c1 VALUES (1),\n(2);\nINSERT INTO p1 VALUES (1);\nINSERT INTO p VALUES (1);`, ['error FK_MISSING_PARENT 4', 'error DUPLICATE_PK 6']],
  ['a key that is not validated', 'postgres', 'CREATE TABLE p (id int PRIMARY KEY); CREATE TABLE c (p int);\nINSERT INTO c VALUES (1);\nALTER TABLE c ADD FOREIGN KEY (p) REFERENCES p NOT VALID;', ['warning FK_MISSING_PARENT 2']],
  ['an UPDATE that may mend the child', 'mysql', `${family('int')}INSERT INTO c VALUES (1,7);\nUPDATE c SET p = NULL;`, ['warning FK_MISSING_PARENT 2']],
  ['an UPDATE that cannot', 'mysql', `${family('int')}INSERT INTO c VALUES (1,7);\nUPDATE c SET id = 2 WHERE p = 7;`, ['error FK_MISSING_PARENT 2']],
  ['parents from a query', 'mysql', `${family('int')}INSERT INTO p SELECT id FROM other;\nINSERT INTO c VALUES (1,7);`, ['warning FK_MISSING_PARENT 3']],
  ['a parent outside the dump', 'mysql', 'CREATE TABLE c (p int REFERENCES p (id));\nINSERT INTO c VALUES (7);', []],
  ['rows alone', 'mysql', "INSERT INTO t VALUES (1,'a'),(1,'a');", []],
  ['rows for a missing table', 'mysql', `${T}INSERT INTO u VALUES (1);`, ['error DDL_MISSING_TABLE 2']],
  ['rows before their table', 'mysql', `INSERT INTO t VALUES (1,'a');\n${T}`, ['error DDL_MISSING_TABLE 1']],
  ['rows for a view and a renamed table', 'mysql', `${T}CREATE VIEW w AS SELECT id FROM t; INSERT INTO w VALUES (1);\nRENAME TABLE t TO u; INSERT INTO u VALUES (2,'a');`, []],
  ['too few and too many values', 'mysql', `${T}INSERT INTO t VALUES (1,'a'),\n(2),\n(3,'a',4);\nINSERT INTO t (id,w) VALUES (5,'a');`, ['error COLUMN_COUNT 3', 'error COLUMN_COUNT 4', 'error COLUMN_COUNT 5']],
  ['NULL where none may be', 'postgres', `${T}INSERT INTO t VALUES (NULL,'a');`, ['warning NOT_NULL 2']],
  ['a value that only a server knows', 'mysql', `${T}INSERT INTO t VALUES (1,uuid()),\n(1,uuid());`, ['error DUPLICATE_PK 3']],
  ['garbage', 'mysql', `${T}this is not sql;\nCREATE TABL x (a int);\nINSERT INTO t VALEUS (1,'a');`, ['error SYNTAX 2', 'error SYNTAX 3', 'error SYNTAX 4']],
  ['unbalanced parentheses', 'mysql', `CREATE TABLE a (x int;\nCREATE TABLE b (x int));\n${T}INSERT INTO t VALUES (1,'a';\nINSERT INTO t VALUES (2,'a'));`, ['error SYNTAX 1', 'error SYNTAX 2', 'error SYNTAX 4', 'error SYNTAX 5']],
  ['a parenthesis that swallows the file', 'postgres', `${T}CREATE TABLE a (x int;\nSELECT 1;\n`, ['error SYNTAX 2', 'error TRUNCATED 2']],
  ['a lost terminator and a spare comma', 'sqlite', `CREATE TABLE a (x int)\nINSERT INTO a VALUES (1);\nCREATE TABLE b (x int,);`, ['error SYNTAX 1', 'error SYNTAX 3']],
  ['values that run together', 'mysql', `${T}INSERT INTO t VALUES (1,'a' b),\n(2,'a' 'b'),(3,'a' COLLATE utf8mb4_bin);`, ['error SYNTAX 2']],
  ['an error from the dump tool', 'mysql', `${T}mysqldump: Error 2013: Lost connection to server during query\n`, ['error SYNTAX 2', 'warning TRUNCATED 2']],
  ['a cut in a string', 'mysql', `${T}INSERT INTO t VALUES (1,'a'),\n(2,'b`, ['error TRUNCATED 3']],
  ['a cut before the parents', 'postgres', `${family('int')}INSERT INTO c VALUES (1,7);\nCOPY p FROM stdin;\n1\n`, ['error TRUNCATED 3']],
  ['a cut between statements', 'sqlite', `PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\n${T}INSERT INTO t VALUES(1,'a');\n`, ['error TRUNCATED 4']],
  ['an empty file', 'mysql', '', ['error TRUNCATED undefined']],
  ['bad text, but not a blob', 'mysql', Buffer.from("CREATE TABLE t (b blob, v text);\nINSERT INTO t VALUES ('\xff','a'),\n('a','caf\xe9');", 'latin1'), ['warning ENCODING 3']],
  ['text in the encoding that is declared', 'mysql', Buffer.from(`SET NAMES latin1;\n${T}INSERT INTO t VALUES (1,'caf\xe9');`, 'latin1'), []],
];

test.each(cases)('%s', async (_, dialect, sql, expected) => {
  expect(findingsOf(await check(dialect, sql))).toEqual(expected);
});

test('a finding names the table, statement, line and key', async () => {
  const sql = `${family('int')}INSERT INTO c VALUES (1,NULL);\nINSERT INTO c VALUES (2,NULL);\nINSERT INTO c VALUES (3,7);\n`;
  const { issues, checks, passed } = await check('mysql', sql);
  expect(issues).toEqual([
    {
      code: 'FK_MISSING_PARENT',
      severity: 'error',
      message: 'p = 7 in c has no parent in p (id)',
      location: { table: 'c', statement_index: 5, line: 4 },
    },
  ]);
  expect([passed, checks.fk_integrity, checks.pk_duplicates]).toEqual([false, { failed: 1 }, 'ok']);
});

describe('many rows', () => {
  const rows = (make) => Array.from({ length: 20_000 }, (_, index) => make(index)).join(',\n');
  const sql = `${family('varchar(20)')}INSERT INTO c VALUES ${rows((n) => `(${n},'key ${n + 50}')`)};
INSERT INTO p VALUES ${rows((n) => `('key ${n}')`)}, ('key 5');`;

  test('a flood is capped, with its total, and a spill changes nothing', async () => {
    const result = await check('mysql', sql);
    expect([result.summary.errors, result.issues.length]).toEqual([51, 21]);
    expect(result.capped).toEqual([
      { code: 'FK_MISSING_PARENT', severity: 'error', table: 'c', total: 50, listed: 20 },
    ]);
    expect((await check('mysql', sql, { keyMemory: 1 })).issues).toEqual(result.issues);
  });

  test('a limit gives no false finding, and does not pass for a full check', async () => {
    const { summary, checks } = await check('mysql', sql, { maxRowsPerTable: 10 });
    expect([summary.errors, checks.fk_integrity]).toEqual([0, { skipped: 'a table has more rows than the limit' }]);
  });

  test('a table that is left out still serves as a parent', async () => {
    expect((await check('mysql', sql, { tables: ['c'] })).summary.errors).toBe(50);
  });
});

test('no cut of a real dump passes as whole', async () => {
  const whole = readFileSync('test/cases/values/mysql.sql');
  for (let size = 400; size < whole.length - 60; size += 211) {
    const { issues } = await check('mysql', whole.subarray(0, size));
    expect(issues.map(({ code }) => code)).toContain('TRUNCATED');
  }
});

describe('the command', () => {
  const files = { 'good.sql': T, 'bad.sql': `${T}INSERT INTO t VALUES (1,'a'),(1,'b');`, 'odd.sql': `${T}SELECT 1` };

  test.each([
    [['good.sql'], 0],
    [['bad.sql'], 1],
    [['bad.sql', '--no-fk-checks'], 0],
    [['bad.sql', '--max-rows-per-table', '1', '--no-limit'], 1],
    [['odd.sql'], 0],
    [['odd.sql', '--strict'], 1],
    [['good.sql', 'bad.sql'], 1],
    [['good.sql', '--check-fk', '--no-fk-checks'], 2],
  ])('%j exits with %i', (args, status) => {
    expect(run(['validate', ...args], { cwd: workspace(files)() }).status).toBe(status);
  });

  test('reads a compressed pipe, and reports a cut one', () => {
    const input = gzipSync(files['bad.sql'] + '\n'.repeat(1 << 21));
    expect(run(['validate', '-'], { input }).stdout).toContain('duplicate primary key in t: id = 1');
    expect(run(['validate', '-'], { input: input.subarray(0, -6) }).stdout).toContain('error TRUNCATED');
  });
});

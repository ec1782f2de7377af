import { expect, test } from 'vitest';
import { detectDialect } from '../../src/dialects/detect.ts';
import { dumpDialects } from '../../src/dialects/index.ts';

const BAIT = 'ENGINE=InnoDB `x` pg_catalog. PRAGMA x=1; VARCHAR2 [dbo].[x]\nGO\n-- MySQL dump\n/\nCOPY t FROM stdin;\n';

test.each([
  ['mysql', 'INSERT INTO `t` VALUES (1);'],
  ['mysql', "INSERT INTO t VALUES ('it\\'s'),('b');"],
  ['mysql', 'CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY);'],
  ['mysql', `INSERT INTO \`t\` VALUES ('${BAIT}');`],
  ['mysql', '-- moved from PostgreSQL with pg_dump\nCREATE TABLE `t` (a int) ENGINE=InnoDB;'],
  ['postgres', 'CREATE TABLE t (id serial PRIMARY KEY, a text);'],
  ['postgres', 'CREATE TABLE t (id serial4 NOT NULL, a int8, b float8);'],
  ['postgres', 'CREATE TABLE t (id uuid DEFAULT gen_random_uuid(), at timestamp with time zone DEFAULT now());'],
  ['postgres', "INSERT INTO public.t VALUES (1, 'C:\\');"],
  ['postgres', `COPY t (a) FROM stdin;\n${BAIT}\\.\n`],
  ['postgres', `CREATE FUNCTION f() RETURNS text AS $x$${BAIT}$x$ LANGUAGE sql;`],
  ['postgres', `INSERT INTO public.t VALUES ('${BAIT}');`],
  ['postgres', '-- converted from a MySQL dump\nCREATE TABLE t (id bigserial, a jsonb);\nALTER TABLE t OWNER TO me;'],
  [
    'postgres',
    'CREATE TABLE public.cars (id serial, engine text);\nUPDATE public.cars SET a = 1 WHERE (a) = 1 AND (b) IS NULL;',
  ],
  ['sqlite', 'CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT);'],
  ['sqlite', "CREATE TABLE t (id INTEGER PRIMARY KEY, a TEXT);\nINSERT INTO t VALUES(1,'C:\\');"],
  ['sqlite', `PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\nCREATE TABLE \`t\` (a);\nINSERT INTO t VALUES('${BAIT}');`],
  [
    'sqlite',
    'PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\nCREATE TABLE `t` (`a` int(11) AUTO_INCREMENT, b longtext);',
  ],
  ['sqlite', 'PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\nCREATE TABLE t (a VARCHAR2(10), b NUMBER(3));'],
  ['sqlite', 'BEGIN TRANSACTION;\nCREATE TABLE IF NOT EXISTS `t` (\n`a` INTEGER,\n`b` TEXT\n);\nCOMMIT;'],
  ['mssql', "INSERT [dbo].[t] ([a]) VALUES (N'C:\\')"],
  ['mssql', "INSERT INTO t (a) VALUES (N'x')\nGO\n"],
  ['mssql', 'CREATE TABLE t (id INT IDENTITY PRIMARY KEY, a NVARCHAR(10));'],
  ['mssql', `INSERT [dbo].[t] VALUES (N'${BAIT}')`],
  ['oracle', 'CREATE TABLE t (id NUMBER(10), a VARCHAR2(10));'],
  ['oracle', "Insert into T (A) values (to_date('01-01-20','DD-MM-RR'));"],
  ['oracle', `INSERT INTO t VALUES (q'[it's ${BAIT}]');`],
])('%s: %j', (dialect, sql) => {
  expect(detectDialect(sql, dumpDialects).dialect.name).toBe(dialect);
});

test.each([
  "INSERT INTO t VALUES ('C:\\');\nINSERT INTO t VALUES ('x');\n",
  "INSERT INTO t VALUES (1, 'C:\\', 'b');\n",
  "INSERT INTO t VALUES ('C:\\');\n",
])('a backslash that closes a string rules out backslash escapes: %j', (sql) => {
  expect(detectDialect(sql, dumpDialects).dialect.initialSession.backslashEscapes).toBe(false);
});

test('plain SQL is a guess', () => {
  expect(detectDialect('CREATE TABLE t (a int);', dumpDialects).confidence).toBe('low');
});

test.each(['COPY a\n', 'CREATE TRIGGER ', '\nKEY a', ' \n'])('gets through a megabyte of %j', (text) => {
  expect(detectDialect(text.repeat(2 ** 20 / text.length), dumpDialects).confidence).toBe('low');
});

import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { run, workspace } from '../../support/cli.js';
import { attempt, expectRefusal, load, redacted, rowsOf } from './support.js';

const USERS = `CREATE TABLE users (id int PRIMARY KEY, email varchar(80) UNIQUE, n int);
INSERT INTO users VALUES (1,'secret1',0),(2,'secret2',0);
`;
const HASH = ['--hash', 'users.email'];

describe('SQL around the rows', () => {
  test('does to the copy what it did to the original', async () => {
    const sql = `${USERS}CREATE TABLE orders (user_id int);
      INSERT INTO users VALUES (3,'secret1',0) ON CONFLICT (email) DO UPDATE SET n = n + 5, email = excluded.email;
      INSERT INTO users VALUES (2,'secret9',0) ON CONFLICT (id) DO UPDATE SET email = 'secret' || '3';
      UPDATE users SET n = 7, "email" = 'secret4' WHERE (users.email = 'secret3' OR id = 99) AND email IS NOT NULL;
      INSERT INTO users VALUES (5,'secret5',0);
      DELETE FROM users WHERE email IN ('secret5', 'secret6');
      INSERT INTO orders VALUES ((SELECT id FROM users WHERE email = 'secret4'));`;
    const copy = await redacted('sqlite', sql, ...HASH);
    expect(copy).not.toContain('secret');
    const query = 'SELECT id, n, user_id FROM users LEFT JOIN orders ON user_id = id';
    expect(load(copy)(query)).toEqual([
      { id: 1, n: 5, user_id: null },
      { id: 2, n: 7, user_id: 2 },
    ]);
  });

  test.each([
    ['mysql', "INSERT INTO users VALUES (3,'secret',0) ON DUPLICATE KEY UPDATE email = 'secret', n = 9;"],
    ['mysql', "INSERT INTO users VALUES (3,'secret',0) ON DUPLICATE KEY UPDATE email = VALUES(email);"],
    ['mysql', "INSERT INTO users VALUES (3,'secret',0) AS new ON DUPLICATE KEY UPDATE email = new.email;"],
    ['mysql', "CREATE VIEW v AS SELECT * FROM users; UPDATE v SET email = 'secret';"],
    ['mysql', 'INSERT INTO users SET id = 3, email = "secret";'],
    ['mysql', "REPLACE users (email, id) VALUES (_utf8mb4'secret', 3);"],
    ['mysql', "/*!40000 UPDATE users SET email = 'secret' */;"],
    ['mysql', "SET @id = (SELECT id FROM users WHERE email = 'secret1');"],
    ['postgres', "UPDATE ONLY public.users u SET email = 'secret'::text WHERE u.id = 1 RETURNING email;"],
    ['postgres', "WITH x AS (UPDATE users SET email = 'secret' RETURNING id) SELECT 1;"],
    [
      'postgres',
      "SELECT * FROM pg_catalog.pg_restore_attribute_stats('relname', 'users', 'most_common_vals', '{secret1}');",
    ],
    ['sqlite', "INSERT INTO sqlite_stat4 VALUES('users','i','1','0','0','secret1');"],
    [
      'mssql',
      "IF NOT EXISTS (SELECT 1 FROM users WHERE email = N'secret') INSERT users VALUES (3, N'secret', 0) ELSE UPDATE users SET email = N'secret2' WHERE id = 3\nGO",
    ],
    ['mssql', "UPDATE x SET x.email = N'secret' FROM users x\nGO"],
    ['mysql', "DELETE a FROM users a WHERE a.email = 'secret1';"],
    ['mysql', "UPDATE users PARTITION (p0) x USE INDEX (PRIMARY) SET email = 'secret' WHERE id = 1;"],
    ['sqlite', "UPDATE users NOT INDEXED SET n = 1 WHERE email = 'secret1';"],
    [
      'postgres',
      "INSERT INTO users VALUES (3,'secret',0) ON CONFLICT (email) WHERE email IS NOT NULL DO UPDATE SET n = 2;",
    ],
    ['oracle', "BEGIN UPDATE users SET email = 'secret' WHERE id = 1 RETURNING id INTO a; END;\n/"],
    ['oracle', "DELETE FROM users WHERE id IN (SELECT u.id FROM users u, o WHERE u.email(+) = 'secret1');"],
    ['mssql', "UPDATE u SET email = N'secret' FROM users u WHERE id = 3\nGO"],
    [
      'oracle',
      "INSERT ALL INTO users VALUES (3, 'secret', 0) INTO users VALUES (4, q'[secret']', 0) SELECT * FROM dual;",
    ],
    ['oracle', "INSERT INTO users SELECT 3, 'secret', 0 FROM dual;"],
  ])('%s: %s', async (dialect, statement) => {
    expect(await redacted(dialect, `${USERS}${statement}\n`, ...HASH)).not.toContain('secret');
  });

  test.each([
    ['mysql', "UPDATE users SET email = CONCAT('secret', id);"],
    ['mysql', "UPDATE users SET email = IF(id = 1, 'secret', email);"],
    ['mysql', "UPDATE users SET email = CASE WHEN id = 1 AND n = 2 THEN 'secret' END;"],
    ['mysql', "SET @e = 'secret'; UPDATE users SET email = @e;"],
    ['mysql', "SET @e = 'secret'; INSERT INTO users VALUES (3, @e, 0);"],
    ['mysql', "DELETE FROM users WHERE email LIKE 'secret%';"],
    ['mysql', "DELETE FROM users WHERE 'secret1' = email;"],
    ['mysql', "INSERT INTO users VALUES (3,'x',0) ON DUPLICATE KEY UPDATE email = COALESCE(email, 'secret');"],
    ['mysql', "INSERT INTO users SELECT id + 9, 'secret', 0 FROM users;"],
    ['mysql', "INSERT INTO users VALUES (3,'secret');"],
    ['mysql', "INSERT INTO users (id, mail) VALUES (3,'secret');"],
    ['mysql', "INSERT INTO users VALUES (3,'a',0) (4,'secret',0);"],
    ['mysql', 'PREPARE s FROM \'UPDATE users SET email = "secret"\';'],
    ['mysql', 'SET @s = \'UPDATE users SET email = "secret"\';'],
    [
      'mysql',
      "DROP TABLE users; CREATE TABLE users (email text, id int, n int); INSERT INTO users VALUES ('secret',1,0);",
    ],
    ['postgres', "UPDATE users SET (n, email) = (1, 'secret');"],
    ['postgres', "UPDATE users SET email = v.e FROM (VALUES (1, 'secret')) v (i, e) WHERE id = v.i;"],
    ['postgres', "UPDATE users SET email = v.email FROM (VALUES (1, 'secret')) v (id, email) WHERE users.id = v.id;"],
    ['postgres', "WITH v (email) AS (VALUES ('secret')) DELETE FROM users USING v WHERE users.email = v.email;"],
    ['postgres', "WITH d AS (INSERT INTO users VALUES (7,'secret',0) RETURNING id) INSERT INTO o SELECT id FROM d;"],
    ['postgres', "DELETE FROM users WHERE (users).email = 'secret1';"],
    ['postgres', "DELETE FROM users u WHERE email(u) = 'secret1';"],
    ['postgres', "DELETE FROM users u WHERE to_jsonb(u) ->> 'email' = 'secret1';"],
    ['postgres', "DELETE FROM o USING users, unnest(ARRAY[users.email]) l WHERE l = 'secret1';"],
    ['postgres', "DELETE FROM o WHERE 'secret1' IN (SELECT email FROM users);"],
    ['postgres', "DELETE FROM o WHERE EXISTS (SELECT email FROM users INTERSECT SELECT 'secret1');"],
    ['postgres', "DELETE FROM o USING users x (a, b, c) WHERE b = 'secret1';"],
    [
      'oracle',
      "DECLARE v VARCHAR2(9); BEGIN SELECT email INTO v FROM users; IF v = 'secret1' THEN NULL; END IF; END;\n/",
    ],
    ['oracle', "INSERT FIRST WHEN 1 = 1 THEN INTO users VALUES (3, 'secret', 0) SELECT * FROM dual;"],
    [
      'mysql',
      "CREATE TABLE o (email text); DELETE FROM o WHERE EXISTS (SELECT 1 FROM users o WHERE o.email = 'secret1');",
    ],
    ['mysql', "INSERT INTO users VALUES (3,'x',1) AS new (a, b, c) ON DUPLICATE KEY UPDATE n = (b = 'secret');"],
    ['postgres', "CREATE VIEW v AS SELECT id, email AS e FROM users; UPDATE v SET e = 'secret';"],
    ['oracle', "INSERT INTO (SELECT id, email FROM users) VALUES (3, 'secret');"],
    ['mssql', "WITH c AS (SELECT * FROM users) INSERT c VALUES (3, 'secret', 1)"],
    ['mssql', "UPDATE users SET email.WRITE('secret', 0, NULL)"],
    ['postgres', "UPDATE users SET email = (SELECT 'secret');"],
    ['postgres', "DO $$ BEGIN INSERT INTO users VALUES (3, 'secret', 0); END $$;"],
    ['postgres', 'COPY users FROM stdin;\n3\tsecret\n\\.'],
    [
      'mssql',
      "MERGE users AS t USING (VALUES (3, 'secret')) s (a, b) ON t.id = s.a WHEN NOT MATCHED THEN INSERT VALUES (a, b, 0);",
    ],
    ['oracle', "DECLARE v VARCHAR2(9) := 'secret'; BEGIN INSERT INTO users VALUES (3, v, 0); END;\n/"],
  ])('%s refuses: %s', async (dialect, statement) => {
    for (const flag of ['--hash', '--null'])
      await expectRefusal(/line \d/, dialect, `${USERS}${statement}\n`, flag, 'users.email');
  });

  test('a test that would pick other rows is refused', async () => {
    await expectRefusal(
      /picks rows by users.email/,
      'mysql',
      `${USERS}DELETE FROM users WHERE email = 'secret1';`,
      '--null',
      'email',
    );
    await expectRefusal(
      /picks rows by users.email/,
      'mysql',
      `${USERS}DELETE FROM users WHERE email IS NULL;`,
      '--null',
      'email',
    );
  });

  test('statements about other columns stay as they are', async () => {
    const rest =
      "UPDATE users SET n = n * 12 WHERE id IN (1, 2);\nCREATE TABLE b (email text);\nUPDATE b SET email = 'x';\n";
    expect((await redacted('mysql', USERS + rest, ...HASH)).endsWith(rest)).toBe(true);
  });

  test.each(['--hash', '--null'])(
    '%s blanks the block variables that feed a redacted column, and no others',
    async (flag) => {
      const block = `CREATE TABLE other (t CLOB);
DECLARE v VARCHAR2(99); w VARCHAR2(99);
BEGIN
  w := 'secret';
  v := w || 'secret';
  INSERT INTO users VALUES (3, v, 0);
  v := 'public';
  INSERT INTO other VALUES (v);
END;
/
`;
      const copy = await redacted('oracle', USERS + block, flag, 'email');
      expect(copy).not.toContain('secret');
      expect(copy).toContain('w := NULL;\n  v := NULL;');
      expect(copy).toContain("v := 'public';");
    },
  );
});

describe('the schema', () => {
  const ORDERS =
    "CREATE TABLE orders (buyer varchar(80) REFERENCES users (email)); INSERT INTO orders VALUES ('secret2');";

  test.each(['users.email', 'orders.buyer'])('a foreign key follows a rule on %s', async (column) => {
    const copy = await redacted('sqlite', USERS + ORDERS, '--fake', column);
    expect(copy).not.toContain('secret');
    expect(load(copy)('SELECT id FROM users JOIN orders ON buyer = email')).toEqual([{ id: 2 }]);
  });

  test('a child that spells its key in another case still finds it', async () => {
    const copy = await redacted('mysql', USERS + ORDERS.replace('secret2', 'SECRET2'), ...HASH);
    const [, parent, child] = copy.match(/[\da-f]{16}/g);
    expect(child).toBe(parent);
  });

  test('a generated column is worked out again', async () => {
    const sql =
      "CREATE TABLE t (a text, b text AS (upper(a)) STORED, c text AS (b));\nINSERT INTO t VALUES ('secret','SECRET','SECRET');";
    expect(await redacted('mysql', sql, '--null', 'a')).toContain('VALUES (NULL,DEFAULT,DEFAULT);');
    await expectRefusal(/t.b is generated/, 'mysql', sql, '--hash', 'b');
  });

  const PARTITIONED = `CREATE TABLE pay (day date, card text) PARTITION BY RANGE (day);
CREATE TABLE pay_1 (card text, day date);
ALTER TABLE ONLY pay ATTACH PARTITION pay_1 FOR VALUES FROM ('2020-01-01') TO ('2021-01-01');
CREATE TABLE person (card text); CREATE TABLE pupil (class int) INHERITS (person);
INSERT INTO pay_1 VALUES ('secret', '2020-05-05'); INSERT INTO pupil VALUES ('secret', 1);`;

  test('rules reach partitions and heirs', async () => {
    expect(await redacted('postgres', PARTITIONED, '--hash', 'pay.card,person.card')).not.toContain('secret');
  });

  test.each([
    [/NOT NULL/, 'mysql', USERS, '--null', 'id'],
    [/same unique key/, 'mysql', USERS, '--constant', 'email=x'],
    [/same unique key/, 'mysql', USERS, '--mask', 'X**=email'],
    [/same unique key/, 'mssql', USERS, '--null', 'email'],
    [/cannot hold/, 'mysql', USERS, '--constant', 'n=x'],
    [/cannot hold/, 'mysql', USERS, '--constant', `email=${'x'.repeat(81)}`],
    [/cannot hold/, 'mysql', USERS, '--fake', 'n=city'],
    [/must be the same/, 'mysql', USERS + ORDERS, '--hash', 'email', '--fake', 'buyer'],
    [/must be the same/, 'mysql', USERS + ORDERS, '--hash', 'email', '--exclude', 'orders'],
    [
      /view v has rows/,
      'mysql',
      `${USERS}CREATE VIEW v AS SELECT email e FROM users; INSERT INTO v (e) VALUES ('secret');`,
      ...HASH,
    ],
    [
      /full-text table f/,
      'sqlite',
      `${USERS}INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','f','f',0,'CREATE VIRTUAL TABLE f USING fts5(email)');
 CREATE TABLE 'f_content'(id INTEGER PRIMARY KEY, c0); INSERT INTO f_content VALUES(1,'secret1');`,
      ...HASH,
    ],
    [
      /definition lacks/,
      'mysql',
      `${USERS}CREATE TABLE b (id int); INSERT INTO b (id, email) VALUES (1,'secret');`,
      '--hash',
      '*.email',
    ],
    [/which partition/, 'postgres', PARTITIONED, '--hash', 'pay.day'],
    [/names of log are unknown/, 'mysql', `${USERS}INSERT INTO log VALUES ('secret');`, '--hash', '*.email'],
    [/may hold a value of log.email/, 'mysql', `${USERS}UPDATE log SET email = 'secret';`, '--hash', '*.email'],
    [/matches no column. Did you mean users.email/, 'mysql', USERS, '--hash', 'users.emial', '--strict'],
    [
      /leave out a.id/,
      'mysql',
      'CREATE TABLE a (id serial PRIMARY KEY, n int); CREATE TABLE b (a int REFERENCES a (id)); INSERT INTO a (n) VALUES (1);',
      '--hash',
      'id',
    ],
  ])('refuses with %s', (...row) => expectRefusal(...row));

  test('a constant is allowed where the rest of a key tells rows apart', async () => {
    const sql = `CREATE TABLE t (a int, b text, UNIQUE (a, b)); INSERT INTO t VALUES ${rowsOf(3, (n) => `${n},'secret${n}'`)};`;
    expect(await redacted('sqlite', sql, '--constant', 'b=x')).toContain("(1,'x'),(2,'x'),(3,'x')");
  });

  test('rows that name their columns need no definition', async () => {
    expect(await redacted('mysql', "INSERT INTO t (id, email) VALUES (1,'secret');", '--null', '*.email')).toContain(
      '(1,NULL)',
    );
  });

  test.each([
    [/NOT REDACTED: the hash rule for "nope"/, USERS, '--hash', 'nope'],
    [/users.email is NOT redacted/, USERS, ...HASH, '--exclude', 'users'],
    [/comment .* holds rows of users/, `${USERS}-- INSERT INTO users VALUES (3,'x',0);\n`, ...HASH],
    [/arguments of the call/, `${USERS}CALL add_user('x');`, ...HASH],
    [/may fail the CHECK/, "CREATE TABLE t (a text CHECK (a LIKE '%@%'));", '--hash', 'a'],
    [/rows leave out t.a/, "CREATE TABLE t (a text DEFAULT 'x', b int); INSERT INTO t (b) VALUES (1);", '--hash', 'a'],
  ])('warns with %s', async (warning, sql, ...flags) => {
    const { result } = await attempt('mysql', sql, ...flags);
    expect(result.warnings).toContainEqual(expect.stringMatching(warning));
  });
});

test('a late fault leaves standard output empty, and an older file as it was', () => {
  const sql = `${USERS}INSERT INTO users VALUES ${rowsOf(50_000, (n) => `${n + 2},'secret${n + 2}',0`)},(1,'secret');`;
  expect(run(['redact', '-', ...HASH], { input: sql })).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/do not match the columns/),
  });
  const path = workspace({ 'in.sql': sql, 'out.sql': 'old' });
  expect(run(['redact', path('in.sql'), ...HASH, '-o', path('out.sql')]).status).toBe(1);
  expect(readFileSync(path('out.sql'), 'utf8')).toBe('old');
  expect(readdirSync(path()).sort()).toEqual(['in.sql', 'out.sql']);
});

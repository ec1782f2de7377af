import { describe, expect, test } from 'vitest';
import { extracted, lines } from '../support/extract.js';

const chosen = (sql, options) => extracted(sql, 'mysql', options);
const table = (name) => [`CREATE TABLE ${name} (id int);`, `INSERT INTO ${name} VALUES (1);`];
const database = (name) => [`DROP DATABASE IF EXISTS ${name};`, `CREATE DATABASE ${name};`, `USE ${name};`];

describe('nothing changes that was not chosen', () => {
  const DUMP = lines(...database('shop'), ...table('users'), ...table('logs'), ...database('blog'), ...table('posts'));
  const USERS = [
    'CREATE DATABASE IF NOT EXISTS shop;',
    'USE shop;',
    'DROP TABLE IF EXISTS `users`;',
    ...table('users'),
  ];

  test('DROP DATABASE becomes a DROP of the chosen tables, and other databases are not named', async () => {
    expect(await chosen(DUMP, { tables: ['users'] })).toMatchObject({
      sql: lines(...USERS),
      tables: ['shop.users'],
      databases: ['shop'],
      warnings: [],
    });
  });

  test('no database is dropped under --exclude', async () => {
    const { sql } = await chosen(DUMP, { exclude: ['logs'] });
    expect(sql).toContain(lines(...USERS));
    expect(sql).not.toMatch(/DROP DATABASE|logs/);
  });

  test('a database is dropped as in the dump where every table is chosen', async () => {
    expect((await chosen(DUMP, { schemaOnly: true })).sql).toBe(DUMP.replace(/^INSERT.*\n/gm, ''));
  });

  test.each([
    ['DROP TABLE IF EXISTS a, b, c;', 'DROP TABLE IF EXISTS a, c;'],
    ['DROP TABLE b, c;', 'DROP TABLE IF EXISTS c;'],
    ['LOCK TABLES b WRITE, a WRITE;\nUNLOCK TABLES;', 'LOCK TABLES a WRITE;\nUNLOCK TABLES;'],
  ])('%s is cut down to the chosen tables', async (statement, expected) => {
    const tables = ['a', 'b', 'c'].flatMap(table);
    expect((await chosen(lines(...tables, statement), { exclude: ['b'] })).sql).toBe(
      lines(...table('a'), ...table('c'), expected),
    );
  });

  test.each([
    'UPDATE a JOIN b ON a.id = b.id SET b.id = 2;',
    'UPDATE a, b SET b.id = a.id;',
    'DELETE a, b FROM a JOIN b;',
    'RENAME TABLE a TO old, b TO a;',
    'ALTER TABLE a EXCHANGE PARTITION p WITH TABLE b;',
  ])('%s is left out, with a warning', async (statement) => {
    const { sql, warnings } = await chosen(lines(...table('a'), ...table('b'), statement), { exclude: ['b'] });
    expect(sql).toBe(lines(...table('a')));
    expect(warnings).toEqual([
      expect.stringMatching(/^left out the statement at line 5, since it would also change b/),
    ]);
  });

  test.each([
    'CALL clean_up();',
    "SET @@GLOBAL.GTID_PURGED = 'x:1';",
    'SET @@SESSION.SQL_LOG_BIN = 0;',
    "CHANGE MASTER TO MASTER_LOG_FILE = 'x';",
    'source other.sql',
  ])('%s is not run on a guess', async (statement) => {
    const { sql, warnings } = await chosen(lines(statement, ...table('a')), { tables: ['a'] });
    expect(sql).toBe(lines(...table('a')));
    expect(warnings).toEqual([expect.stringMatching(/^left out the statement at line 1, since it may reach more/)]);
  });

  test('under --exclude, a call is kept unless its procedure uses an excluded table', async () => {
    const procedures = ['CREATE PROCEDURE p() DELETE FROM b;', 'CREATE PROCEDURE q() SELECT 1;'];
    const dump = (call) => lines(...table('a'), ...table('b'), ...procedures, call);
    expect((await chosen(dump('CALL q();'), { exclude: ['b'] })).sql).toContain('CALL q();');
    expect((await chosen(dump('CALL q();\nCALL p();'), { exclude: ['b'] })).sql).toMatch(/CALL q\(\);\n$/);
  });

  test('key checks go off where a key crosses the choice, so that a DELETE does not cascade', async () => {
    const child = 'CREATE TABLE child (id int, FOREIGN KEY (id) REFERENCES parent (id) ON DELETE CASCADE);';
    const { sql } = await chosen(lines(...table('parent'), child, 'DELETE FROM parent;'), { tables: ['parent'] });
    expect(sql).toBe(
      lines(
        'SET foreign_key_checks = 0;',
        ...table('parent'),
        'DELETE FROM parent;',
        'SET foreign_key_checks = DEFAULT;',
      ),
    );
  });
});

describe('what a table needs', () => {
  const TRIGGER = 'CREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW SET NEW.id = twice(NEW.id);';
  const routine = (name, body) => [
    `DROP FUNCTION IF EXISTS ${name};`,
    `CREATE FUNCTION ${name}(n int) RETURNS int RETURN ${body};`,
  ];

  test('routines come where missing, through each other, and are never dropped', async () => {
    const dump = lines(
      ...table('a'),
      TRIGGER,
      ...routine('twice', 'plus(n)'),
      ...routine('plus', 'n'),
      ...routine('idle', 'n'),
    );
    const { sql, needed } = await chosen(dump, { tables: ['a'] });
    expect(needed.map(({ name }) => name)).toEqual(['twice', 'plus']);
    expect(sql.match(/^.* FUNCTION.*?\(/gm)).toEqual([
      'CREATE FUNCTION IF NOT EXISTS twice(',
      'CREATE FUNCTION IF NOT EXISTS plus(',
    ]);
  });

  const SEQUENCE = ['DROP SEQUENCE IF EXISTS s;', 'CREATE SEQUENCE s;', 'SELECT SETVAL(s, 9, 0);'];
  const drawing = (name) => `CREATE TABLE ${name} (id int DEFAULT nextval(\`db\`.\`s\`));`;

  test('a sequence of its own is set back', async () => {
    expect((await chosen(lines(...SEQUENCE, drawing('a'), ...table('b')), { tables: ['a'] })).sql).toBe(
      lines(SEQUENCE[0], 'CREATE SEQUENCE IF NOT EXISTS s;', SEQUENCE[2], drawing('a')),
    );
  });

  test('a shared sequence is positioned only if it is created', async () => {
    const { sql } = await chosen(lines(...SEQUENCE, drawing('a'), drawing('b')), { tables: ['a'] });
    expect(sql).toMatch(
      /^SET (@\w+) = NOT EXISTS .*\nCREATE SEQUENCE IF NOT EXISTS s;\nSELECT SETVAL\(s, 9, 0\) FROM DUAL WHERE \1;\n/,
    );
  });

  test('a variable that another table set is named', async () => {
    const dump = lines(...table('teams'), 'SET @team = LAST_INSERT_ID();', 'INSERT INTO players VALUES (@team);');
    expect((await chosen(dump, { tables: ['players'] })).warnings).toEqual([
      'the variable @team uses teams, which is left out',
    ]);
    expect((await chosen(dump, { tables: ['teams', 'players'] })).sql).toBe(dump);
  });

  test('a routine without a DELIMITER gets one', async () => {
    const body = 'CREATE PROCEDURE p() BEGIN DELETE FROM a; IF 1 THEN DO 1; END IF; END';
    const { sql } = await chosen(lines(...table('a'), `${body};`), { schemaOnly: true });
    expect(sql).toBe(lines(table('a')[0], 'DELIMITER ;;', `${body};;`, 'DELIMITER ;'));
  });
});

test('a view is chosen or left out by name, with its stand-in table', async () => {
  const view = ['CREATE TABLE v (id int);', 'DROP TABLE IF EXISTS v;', 'CREATE VIEW v AS SELECT id FROM a;'];
  const dump = lines(...table('a'), ...view);
  expect((await chosen(dump, { exclude: ['v'] })).sql).toBe(lines(...table('a')));
  expect(await chosen(dump, { tables: ['v'] })).toMatchObject({
    sql: lines(...view),
    views: ['v'],
    warnings: ['view v uses a, which is left out'],
  });
});

test('an exact name does not take a table that differs in case, whichever comes first', async () => {
  const dump = lines(...table('Users'), ...table('users'));
  expect((await chosen(dump, { exclude: ['users'] })).sql).toBe(lines(...table('Users')));
  expect((await chosen(dump, { tables: ['users'] })).sql).toBe(lines(...table('users')));
  expect((await chosen(dump, { tables: ['USERS'] })).sql).toBe(dump);
});

test("a table that another's key points at is created with its keys", async () => {
  const dump = lines(
    'SET FOREIGN_KEY_CHECKS = 0;',
    ...table('p'),
    'CREATE TABLE k (id int, FOREIGN KEY (id) REFERENCES p (id));',
    'ALTER TABLE p ADD PRIMARY KEY (id), ADD KEY again (id);',
  );
  expect((await chosen(dump, { tables: ['p'] })).sql).toBe(
    lines(
      'SET FOREIGN_KEY_CHECKS = 0;',
      'CREATE TABLE p (id int,\n  PRIMARY KEY (id),\n  KEY again (id));',
      table('p')[1],
    ),
  );
});

test("a database's character set is not switched for a trigger", async () => {
  const dump = lines(...table('a'), ...table('b'), 'ALTER DATABASE d CHARACTER SET latin1;');
  expect((await chosen(dump, { exclude: ['b'] })).sql).toBe(lines(...table('a')));
});

test('an empty table can be chosen from a dump of rows alone', async () => {
  const empty = ['LOCK TABLES e WRITE;', 'UNLOCK TABLES;'];
  expect((await chosen(lines(...empty, 'INSERT INTO f VALUES (1);'), { tables: ['e'] })).sql).toBe(lines(...empty));
});

test('a histogram goes with the rows', async () => {
  const dump = lines(...table('a'), `/*!80002 ANALYZE TABLE a UPDATE HISTOGRAM ON id USING DATA '{"v": 1}' */;`);
  expect((await chosen(dump, { excludeData: ['a'] })).sql).toBe(lines(table('a')[0]));
});

test('a rewritten statement keeps bytes that are not UTF-8', async () => {
  const dump = Buffer.from(
    lines('SET NAMES latin1;', 'DROP TABLE caf\xe9, b;', ...table('caf\xe9'), ...table('b')),
    'latin1',
  );
  const { bytes } = await chosen(dump, { tables: ['café'] });
  expect(bytes.toString('latin1')).toBe(
    lines('SET NAMES latin1;', 'DROP TABLE IF EXISTS caf\xe9;', ...table('caf\xe9')),
  );
});

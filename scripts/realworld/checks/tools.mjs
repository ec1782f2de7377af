// Dumps that the real tools make here and now: split, merged, cut, and restored a table at a time.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { snapshot } from '../compare.mjs';

const manyUsers = Array.from({ length: 200 }, (_, n) => `('user ${n}; it''s')`).join(', ');

const MYSQL = String.raw`
CREATE TABLE users (id int AUTO_INCREMENT PRIMARY KEY, name varchar(40), photo blob, seen timestamp NULL);
CREATE TABLE notes (id int PRIMARY KEY, body text, KEY (body(5))) CHARSET latin1;
INSERT INTO users (name, photo, seen) VALUES ('日本 😀', x'00ff275c0a0d1a3b', '2024-03-31 01:30:00'), ('C:\\', '', NULL);
INSERT INTO users (name) VALUES ${manyUsers};
INSERT INTO notes VALUES (1, 'Zoë\n-- sql-splitter: part 3\nDELIMITER ;;');
CREATE VIEW user_names AS SELECT name FROM users;
DELIMITER ;;
CREATE TRIGGER shout BEFORE INSERT ON users FOR EACH ROW BEGIN SET NEW.name = upper(NEW.name); END;;
CREATE PROCEDURE add_note() BEGIN INSERT INTO notes VALUES (2, ';'); END;;
CREATE EVENT tidy ON SCHEDULE EVERY 1 DAY DO DELETE FROM notes;;
DELIMITER ;
`;

const POSTGRES = String.raw`
CREATE TABLE users (id serial PRIMARY KEY, name text, photo bytea, tags text[]);
CREATE TABLE notes (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, body text);
CREATE INDEX ON notes (body);
COMMENT ON COLUMN users.name IS 'it''s; a name';
INSERT INTO users (name, photo, tags) VALUES ('日本 😀', '\x00ff275c', '{a,"b c"}'), ('C:\', '', NULL);
INSERT INTO users (name) VALUES ${manyUsers};
INSERT INTO notes (body) VALUES (E'Zoë\n\\.\n-- sql-splitter: part 3\n');
CREATE FUNCTION shout() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.name = upper(NEW.name); RETURN NEW; END $$;
CREATE TRIGGER shout BEFORE INSERT ON users FOR EACH ROW EXECUTE FUNCTION shout();
`;

const SQLITE = String.raw`
CREATE TABLE users (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT, photo BLOB);
CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT) WITHOUT ROWID;
CREATE VIRTUAL TABLE search USING fts5(body);
INSERT INTO users (name, photo) VALUES ('日本 😀', x'00ff275c'), ('C:\', x'');
INSERT INTO users (name) VALUES ${manyUsers};
INSERT INTO notes VALUES (1, 'Zoë' || char(10) || 'END;');
INSERT INTO search VALUES ('red fox'), ('blue whale');
CREATE TRIGGER shout AFTER INSERT ON users BEGIN UPDATE users SET name = upper(name) WHERE id = new.id; END;
ANALYZE;
`;

const mysqlVariants = [
  ['--routines', '--events'],
  ['--hex-blob'],
  ['--compact', '--hex-blob'],
  ['--skip-extended-insert', '--no-autocommit'],
];

const tools = [
  ['mariadb-dump', 'mysql', MYSQL, mysqlVariants],
  ['mysqldump', 'mysql84', MYSQL, mysqlVariants],
  [
    'pg_dump',
    'postgres',
    POSTGRES,
    [[], ['--inserts'], ['--clean', '--if-exists'], ['--column-inserts', '--rows-per-insert=90']],
  ],
  ['sqlite3', 'sqlite', SQLITE, [[]]],
];

export default async function ({ check, cli, engines, temp }) {
  function split(bytes, ...flags) {
    const folder = temp('split');
    const result = cli(['split', '-', '-o', folder, '--json', ...flags], { input: bytes }).json();
    const pathOf = (table) => join(folder, result.files.find((file) => file.table?.split('.').at(-1) === table).name);
    return { ...result, folder, pathOf, merged: () => cli(['merge', folder]).bytes };
  }

  function filled(engine, sql) {
    const database = engines[engine].fresh();
    database.run(sql);
    return database;
  }

  function loadParts(database, { folder, files }) {
    for (const { name } of files) database.load(join(folder, name));
    return database;
  }

  for (const [tool, engine, sql, variants] of tools) {
    const { dialect } = engines[engine];
    const source = filled(engine, sql);
    for (const flags of variants) {
      const label = [tool, ...flags].join(' ');
      const bytes = source.dump(flags);

      await check(`${label}: single tables restore, with their triggers and counters`, () => {
        const result = split(bytes);
        assert.deepEqual([result.dialect, result.warnings], [dialect, []]);
        assert.ok(result.merged().equals(bytes));
        const database = engines[engine].fresh();
        if (dialect === 'postgres') database.run(/CREATE FUNCTION.*/.exec(sql)[0]);
        for (const table of ['users', 'notes'])
          assert.deepEqual(database.load(result.pathOf(table)).rows(table), source.rows(table));
        database.run("INSERT INTO users (name) VALUES ('new');");
        assert.deepEqual(database.query('SELECT name FROM users WHERE id = 203'), [['NEW']]);
      });

      await check(`${label}: parts load one by one`, () => {
        const parts = split(bytes, '--max-size', '3000', '--strip-definer');
        assert.doesNotMatch(parts.merged().toString(), /DEFINER=/);
        assert.deepEqual(snapshot(loadParts(engines[engine].fresh(), parts)), snapshot(source));
      });
    }

    await check(`${tool}: what is salvaged loads`, () => {
      const bytes = source.dump(variants[0]);
      const rows = new Set(source.rows('users'));
      const ends = [1, 2, 3, 4, 5, 6, 7].map((eighth) => Math.floor((bytes.length * eighth) / 8));
      for (const end of [...ends, bytes.indexOf('upper('), bytes.length - 9]) {
        const cut = bytes.subarray(0, end);
        const database = filled(engine, split(cut, '--salvage').merged());
        const kept = database.tables().includes('users') ? database.rows('users') : [];
        assert.ok(kept.every((row) => rows.has(row)));
        assert.ok(kept.length >= cut.toString().split('; it').length - 2, `too few rows from ${end} bytes`);
      }
    });
  }

  await check('sqlite3: a virtual table restores alone', () => {
    const database = engines.sqlite.fresh().load(split(filled('sqlite', SQLITE).dump()).pathOf('search'));
    assert.deepEqual(database.query("SELECT body FROM search WHERE search MATCH 'fox'"), [['red fox']]);
  });

  await check('sqlite3: a database file is refused', () => {
    assert.match(cli(['analyze', filled('sqlite', SQLITE).name], { status: 1 }).stderr, /\.dump/);
  });

  await check('pg_dump -Fc and -Ft are refused', () => {
    for (const format of ['-Fc', '-Ft']) {
      const input = engines.postgres.fresh().dump([format]);
      assert.match(cli(['analyze', '-'], { status: 1, input }).stderr, /pg_restore -f -/);
    }
  });

  const severalDatabases = [
    ['mariadb-dump --databases', 'mysql', (a, b) => a.dump(['--databases', a.name, b.name])],
    ['pg_dumpall', 'postgres', (a) => a.dump([], 'pg_dumpall')],
  ];
  for (const [label, dialect, dump] of severalDatabases) {
    await check(`${label}: one database's table restores into another`, () => {
      const [a, b] = ['a', 'b'].map((value) =>
        filled(dialect, `CREATE TABLE twin (v text); INSERT INTO twin VALUES ('${value}');`),
      );
      const bytes = dump(a, b);
      assert.ok(split(bytes).merged().equals(bytes));
      const result = split(bytes, '--tables', `${b.name}.*`);
      assert.deepEqual([result.tables.length, result.warnings], [1, []]);
      const database = engines[dialect].fresh();
      const { name } = database;
      assert.deepEqual(database.load(result.pathOf('twin')).query('SELECT v FROM twin'), [['b']]);
      assert.equal(database.name, name);
    });
  }

  const doubleByte = [
    ['mysql', '--default-character-set=sjis'],
    ['mysql', '--default-character-set=gbk'],
    ['postgres', '--encoding=SJIS'],
  ];
  for (const [dialect, flag] of doubleByte) {
    await check(`${dialect} ${flag}: a second byte is no backslash`, () => {
      const source = filled(dialect, "CREATE TABLE words (v text); INSERT INTO words VALUES ('表'), ('誠'), ('表''');");
      const path = split(source.dump([flag])).pathOf('words');
      // The mariadb client does not follow SET NAMES by itself.
      const preamble = Buffer.from(dialect === 'mysql' ? `charset ${flag.split('=')[1]}\n` : '');
      const restored = filled(dialect, Buffer.concat([preamble, readFileSync(path)]));
      assert.deepEqual(restored.rows('words'), source.rows('words'));
      assert.equal(cli(['analyze', path, '--json']).json().summary.total_rows, 3);
    });
  }

  await check('pg_dump with CRLF: parts and salvage load', () => {
    const source = filled('postgres', POSTGRES);
    const text = source.dump().toString().replaceAll('\n', '\r\n');
    assert.deepEqual(loadParts(engines.postgres.fresh(), split(text, '--max-size', '3000')).counts(), source.counts());
    const salvaged = split(text.slice(0, text.indexOf('user 50')), '--salvage').merged();
    assert.equal(filled('postgres', salvaged).counts().users, 52);
  });

  for (const style of ['mysqldump', 'phpmyadmin', 'navicat', 'sequel-pro']) {
    await check(`the ${style} style: single tables restore`, () => {
      const result = split(readFileSync(new URL(`../../../test/fixtures/styles/${style}.sql`, import.meta.url)));
      const database = engines.mysql.fresh().load(result.pathOf('orders')).load(result.pathOf('users'));
      assert.deepEqual(database.counts(), { orders: 2, users: 3 });
    });
  }
}

// A small shop, and changes to it that a patch must reproduce. A change is for all engines, or for those that it names.

const tables = ({ id, blob }) => `
CREATE TABLE teams (id ${id} PRIMARY KEY, name varchar(20) NOT NULL UNIQUE);
CREATE TABLE people (
  id ${id} PRIMARY KEY, team integer, boss integer, email varchar(40) UNIQUE, note text, photo ${blob},
  pay decimal(8,2) DEFAULT 0, born date, score double precision,
  CONSTRAINT people_team FOREIGN KEY (team) REFERENCES teams (id) ON DELETE CASCADE,
  CONSTRAINT people_boss FOREIGN KEY (boss) REFERENCES people (id));
CREATE INDEX people_born ON people (born);
CREATE TABLE codes (code varchar(9) PRIMARY KEY, label varchar(30));
CREATE TABLE grants (
  person integer NOT NULL, code varchar(9) NOT NULL, level integer, PRIMARY KEY (person, code),
  CONSTRAINT grants_person FOREIGN KEY (person) REFERENCES people (id) ON DELETE CASCADE,
  CONSTRAINT grants_code FOREIGN KEY (code) REFERENCES codes (code) ON UPDATE CASCADE ON DELETE CASCADE);
CREATE TABLE visits (page varchar(9), hits integer);
CREATE VIEW pay_list AS SELECT id, pay FROM people;
INSERT INTO teams (name) VALUES ('red'), ('green'), ('blue');
INSERT INTO people (team, boss, email, note, pay, born, score) VALUES
  (1, NULL, 'a@x', 'one', 10.5, '1990-01-02', 1.5), (1, 1, 'b@x', NULL, 20, NULL, 1e-7),
  (2, 1, 'c@x', '', 30, '1970-12-31', NULL), (3, 3, NULL, 'four', NULL, NULL, 1e30);
INSERT INTO codes VALUES ('abc', '10'), ('def', 'twenty');
INSERT INTO grants VALUES (1, 'abc', 1), (2, 'abc', 2), (2, 'def', 3);
INSERT INTO visits VALUES ('a', 1), ('a', 1), ('A', 1), (NULL, NULL);
`;

export const shops = {
  mysql: tables({ id: 'integer AUTO_INCREMENT', blob: 'blob' }),
  postgres: tables({ id: 'serial', blob: 'bytea' }),
  sqlite: tables({ id: 'integer', blob: 'blob' }),
};

const everywhere = (sql) => ({ mysql: sql, postgres: sql, sqlite: sql });

/** SQLite changes a table by making it anew. */
const remade = (table, definition, columns = '*') =>
  `PRAGMA foreign_keys=OFF; CREATE TEMP TABLE old AS SELECT * FROM ${table}; DROP TABLE ${table};
   CREATE TABLE ${table} (${definition}); INSERT INTO ${table} SELECT ${columns} FROM old; DROP TABLE old;`;

/** `setup` runs before the old dump is taken, and `change` before the new one. */
export const patches = [
  {
    name: 'rows added, removed and changed',
    change: everywhere(`INSERT INTO teams (name) VALUES ('it''s new'); INSERT INTO people (team, note) VALUES (4, 'é; 日本');
      DELETE FROM grants WHERE person = 2 AND code = 'def'; UPDATE people SET note = NULL, pay = 1.25, score = 3e-9 WHERE id = 1;
      UPDATE people SET note = '' WHERE id = 2;`),
  },
  {
    name: 'awkward values',
    change: {
      mysql: String.raw`UPDATE people SET note = 'a\\b\r\n\0''\Z', photo = x'00ff27'; INSERT INTO people (note, photo) VALUES ('\\N\r\n', x'5c');
        SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO'; INSERT INTO people (id, born) VALUES (0, '0000-00-00');`,
      postgres: String.raw`UPDATE people SET note = E'a\\b\r\n\t''', photo = '\x00ff27', score = 'NaN';
        INSERT INTO people (note, photo, born, score) VALUES ('\N', '', 'infinity', '-0');`,
      sqlite: `UPDATE people SET note = 'a' || char(13, 10) || '''', photo = x'00ff27', score = 9e999;
        INSERT INTO people (note, photo, pay, score) VALUES ('Infinity', 1.0, 'text', -9e999), (x'00', '1', 0.1, 2.0);`,
    },
  },
  {
    name: 'a child moves from a parent that goes to one that comes',
    change: everywhere(`INSERT INTO teams (name) VALUES ('new'); UPDATE people SET team = 4 WHERE team = 1; DELETE FROM teams WHERE id = 1;
      UPDATE teams SET name = 'red' WHERE id = 4;`),
  },
  {
    name: 'a row refers to a later one of its own table',
    change: everywhere(`INSERT INTO people (id) VALUES (8), (9); UPDATE people SET boss = 9 WHERE id = 8; UPDATE people SET boss = 8 WHERE id = 9;
      DELETE FROM people WHERE id = 4; DELETE FROM people WHERE id = 3;`),
  },
  {
    name: 'two rows swap a unique value',
    change: everywhere(`UPDATE teams SET name = 'x' WHERE id = 1; UPDATE teams SET name = 'red' WHERE id = 2; UPDATE teams SET name = 'green' WHERE id = 1;`),
  },
  { name: 'a key changes its case', change: everywhere("UPDATE codes SET code = 'ABC' WHERE code = 'abc';") },
  { name: 'rows without a key are added', change: everywhere("INSERT INTO visits VALUES ('a', 1), ('b', 2);") },
  {
    name: 'one of two equal rows goes',
    change: everywhere("DELETE FROM visits WHERE hits = 1; INSERT INTO visits VALUES ('a', 1), ('A', 1);"),
  },
  {
    name: 'tables come and go',
    change: everywhere(`DROP TABLE grants; DROP TABLE codes;
      CREATE TABLE tags (id integer PRIMARY KEY, up integer, person integer, word varchar(9) NOT NULL DEFAULT 'x', CONSTRAINT sane CHECK (id > 0),
        CONSTRAINT tags_up FOREIGN KEY (up) REFERENCES tags (id), CONSTRAINT tags_person FOREIGN KEY (person) REFERENCES people (id));
      CREATE UNIQUE INDEX tags_word ON tags (word); INSERT INTO people (id) VALUES (7);
      INSERT INTO tags VALUES (2, NULL, 7, 'b'), (1, 2, 1, 'a');`),
  },
  {
    name: 'columns, indexes and views come and go',
    change: {
      ...everywhere(`ALTER TABLE codes ADD COLUMN place integer DEFAULT 5 NOT NULL; ALTER TABLE codes ADD COLUMN alias varchar(9);
        UPDATE codes SET place = 6, alias = 'z' WHERE code = 'def'; CREATE UNIQUE INDEX codes_alias ON codes (alias);
        DROP VIEW pay_list; ALTER TABLE people DROP COLUMN pay; CREATE VIEW pay_list AS SELECT id FROM people;
        CREATE VIEW early AS SELECT id FROM pay_list; UPDATE people SET note = 'n' WHERE id = 3;`),
    },
  },
  {
    name: 'types widen and narrow around their rows',
    change: {
      mysql: `UPDATE codes SET label = '20' WHERE code = 'def'; ALTER TABLE codes MODIFY label integer NOT NULL;
        ALTER TABLE teams MODIFY name varchar(50) NOT NULL COMMENT 'it''s'; UPDATE teams SET name = repeat('n', 50) WHERE id = 1;
        ALTER TABLE people MODIFY pay decimal(12,4) DEFAULT 1, MODIFY note text CHARACTER SET latin1; ALTER TABLE grants MODIFY level varchar(5) FIRST;`,
      postgres: `UPDATE codes SET label = '20' WHERE code = 'def'; ALTER TABLE codes ALTER label TYPE integer USING label::integer, ALTER label SET NOT NULL;
        ALTER TABLE teams ALTER name TYPE varchar(50); COMMENT ON COLUMN teams.name IS 'it''s'; UPDATE teams SET name = repeat('n', 50) WHERE id = 1;
        DROP VIEW pay_list; ALTER TABLE people ALTER pay TYPE decimal(12,4), ALTER pay SET DEFAULT 1; CREATE VIEW pay_list AS SELECT id, pay FROM people;
        ALTER TABLE grants ALTER level TYPE varchar(5); UPDATE grants SET level = 'top' WHERE level = '1';`,
      sqlite: `UPDATE codes SET label = '20' WHERE code = 'def'; ${remade('codes', 'code varchar(9) PRIMARY KEY, label integer NOT NULL')}
        ${remade('teams', 'name text NOT NULL, id integer PRIMARY KEY AUTOINCREMENT', 'name, id')} INSERT INTO teams VALUES ('x', 50); DELETE FROM teams WHERE id = 50;`,
    },
  },
  {
    name: 'keys and constraints change',
    change: {
      mysql: `ALTER TABLE grants DROP FOREIGN KEY grants_person, DROP FOREIGN KEY grants_code; ALTER TABLE grants DROP PRIMARY KEY, ADD n integer AUTO_INCREMENT PRIMARY KEY;
        ALTER TABLE grants ADD CONSTRAINT grants_person FOREIGN KEY (person) REFERENCES people (id), ADD CONSTRAINT low CHECK (level < 9);
        ALTER TABLE people DROP INDEX email, DROP INDEX people_born; UPDATE people SET email = 'same'; ALTER TABLE teams DROP PRIMARY KEY, ADD PRIMARY KEY (id, name);`,
      postgres: `ALTER TABLE grants DROP CONSTRAINT grants_person, DROP CONSTRAINT grants_pkey, ADD n integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        ADD CONSTRAINT grants_person FOREIGN KEY (person) REFERENCES people (id) DEFERRABLE INITIALLY DEFERRED, ADD CONSTRAINT low CHECK (level < 9);
        ALTER TABLE people DROP CONSTRAINT people_email_key; DROP INDEX people_born; UPDATE people SET email = 'same';
        CREATE INDEX "Odd name" ON people (lower(email) text_pattern_ops) INCLUDE (pay) WHERE team > 1; ALTER TABLE visits ADD id serial PRIMARY KEY;`,
      sqlite: `DROP INDEX people_born; CREATE INDEX odd ON people (lower(email)) WHERE team > 1;
        ${remade('grants', 'person integer REFERENCES people (id), code text, level integer PRIMARY KEY CHECK (level < 9)')}`,
    },
  },
  {
    name: 'triggers and stamps do not fire',
    setup: {
      mysql: `ALTER TABLE codes ADD seen timestamp NOT NULL DEFAULT '2001-01-01' ON UPDATE CURRENT_TIMESTAMP;
        DELIMITER //
        CREATE TRIGGER counted AFTER INSERT ON codes FOR EACH ROW BEGIN INSERT INTO visits VALUES ('t', 1); SET @n = 1; END//
        DELIMITER ;`.replace(/^ +/gm, ''),
      postgres: `CREATE FUNCTION counted() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO public.visits VALUES ('t', 1); RETURN NEW; END $$;
        CREATE TRIGGER counted AFTER INSERT ON codes FOR EACH ROW EXECUTE FUNCTION counted();`,
      sqlite: "CREATE TRIGGER counted AFTER INSERT ON codes BEGIN INSERT INTO visits VALUES ('t', 1); END;",
    },
    change: {
      ...everywhere("INSERT INTO codes (code) VALUES ('new');"),
      mysql: "INSERT INTO codes (code) VALUES ('new'); UPDATE codes SET label = 'x', seen = seen;",
    },
  },
  {
    name: "each engine's own types",
    setup: {
      mysql: `CREATE TABLE own (id binary(2) PRIMARY KEY, size enum('s','m'), flags bit(5), yes bit(1), doc json, n integer, twice integer AS (n * 2) STORED, at point);
        INSERT INTO own (id, size, flags, yes, n) VALUES (x'0027', 's', 5, 1, 1), (x'0028', 'm', 1, 0, 1);`,
      postgres: `CREATE TYPE size AS ENUM ('s', 'm'); CREATE DOMAIN small AS integer CHECK (VALUE < 9);
        CREATE TABLE own (id uuid PRIMARY KEY, size size, flags bit(3), yes boolean, doc json, list text[], at timestamptz, cash money, n integer,
          twice integer GENERATED ALWAYS AS (n * 2) STORED);
        INSERT INTO own (id, size, n) VALUES (md5('a')::uuid, 's', 1);
        CREATE TABLE log (id integer PRIMARY KEY, team integer REFERENCES teams) PARTITION BY RANGE (id);
        CREATE TABLE log_1 PARTITION OF log FOR VALUES FROM (0) TO (10); CREATE INDEX ON log (team); INSERT INTO log VALUES (1, 1), (2, 2);`,
    },
    change: {
      mysql: `ALTER TABLE own MODIFY size enum('s','m','l'), MODIFY twice integer AS (n * 3) STORED, COMMENT = 'mine';
        UPDATE own SET size = 'l', flags = 31, yes = 0, doc = '{"a": "\\\\""}', n = 2, at = point(1, 2) WHERE size = 's'; ALTER TABLE own MODIFY size enum('m','l');
        INSERT INTO own (id, flags, yes) VALUES (x'ffff', 2, 1); CREATE TABLE fresh (id integer AUTO_INCREMENT PRIMARY KEY, t text, FULLTEXT (t)) ENGINE=MyISAM CHARSET=latin1;
        INSERT INTO fresh (t) VALUES ('é');`,
      postgres: `ALTER TYPE size ADD VALUE 'xs' BEFORE 's'; CREATE SCHEMA more; CREATE TYPE more.mood AS ENUM ('ok');
        CREATE TABLE more."A b" (id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, mood more.mood, n small, s serial); INSERT INTO more."A b" (mood, n) VALUES ('ok', 1);
        UPDATE own SET size = 'xs', flags = '101', yes = true, doc = '{"a":  1}', list = '{"a b",NULL}', at = '2020-01-01 00:00:00.5+02', cash = 1234.5, n = 2;
        INSERT INTO own (id, yes, at) VALUES (md5('b')::uuid, false, '2020-01-01');
        CREATE TABLE log_2 PARTITION OF log FOR VALUES FROM (10) TO (20); ALTER TABLE log ADD what text; UPDATE log SET id = 11, what = 'moved' WHERE id = 1;`,
    },
  },
];

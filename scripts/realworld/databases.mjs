// One database on a real engine, reached through the engine's own client and dump tool.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Runs a program and returns its output, or throws its error message. */
export function call(program, args, options = {}) {
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin`, PGCLIENTENCODING: 'UTF8', PGTZ: 'UTC' };
  const result = spawnSync(program, args, { maxBuffer: 1 << 30, env, ...options });
  if (result.error && result.error.code !== 'EPIPE') throw new Error(`cannot run ${program}: ${result.error.message}`);
  if (result.status !== 0) throw new Error(`${program}: ${result.stderr.toString().trim().slice(-700)}`);
  // Converted dumps turn a constraint or a view that fails into a warning, which a check must not miss.
  if (/holds for new rows only|was not created/.test(result.stderr)) throw new Error(result.stderr.toString());
  return result.stdout;
}

const records = (text, field, row) =>
  text
    .split(row)
    .slice(0, -1)
    .map((line) => line.split(field).map((value) => (value === '\x1d' ? null : value)));

/**
 * What every engine offers. `fresh()` gives an empty database, which has
 *   run(sql), load(path)   stop at the first error, and throw it; they follow a dump into a database that it selects
 *   query(sql)             rows of strings and nulls
 *   tables(), columns(table), quote(name), counts(), rows(table), dump(flags)
 */
class Database {
  load(path) {
    this.run(readFileSync(path));
    return this;
  }

  quote(name) {
    return `"${name.replaceAll('"', '""')}"`;
  }

  /** The table as it stands after FROM. */
  from(table) {
    return this.quote(table);
  }

  counts() {
    const tables = this.tables();
    if (tables.length === 0) return {};
    const counts = this.query(
      `SELECT ${tables.map((table) => `(SELECT count(*) FROM ${this.from(table)})`).join(', ')}`,
    )[0];
    return Object.fromEntries(tables.map((table, index) => [table, Number(counts[index])]));
  }

  /** A table's rows, exact and in a fixed order, to compare within one engine. */
  rows(table) {
    const fields = this.columns(table).map(({ name }) => this.exact(this.quote(name)));
    return this.query(`SELECT ${fields.join(', ')} FROM ${this.from(table)}`)
      .map((row) => JSON.stringify(row))
      .sort();
  }
}

/** A database on MySQL or MariaDB. `programs` names the server's own `client` and `dump` tool. */
export class MysqlDatabase extends Database {
  dialect = 'mysql';

  constructor(connection, name, programs) {
    super();
    this.connection = connection;
    this.name = name;
    this.programs = programs;
  }

  run(sql) {
    // A dump may drop and create a database of its own, so the client says at the end where it stands.
    const input = Buffer.concat([Buffer.from(sql), Buffer.from('\n;\nSELECT database();\n')]);
    const output = call(this.programs.client, [...this.connection, '-N', '--database', this.name], { input });
    this.name = output.toString().trimEnd().split('\n').at(-1);
  }

  query(sql) {
    const output = call(this.programs.client, [...this.connection, '-N', '--database', this.name], {
      input: sql,
    }).toString();
    const plain = (value) =>
      value === 'NULL'
        ? null
        : value.replace(/\\(.)/g, (_, letter) => ({ n: '\n', t: '\t', 0: '\0' })[letter] ?? letter);
    return records(output, '\t', '\n').map((row) => row.map(plain));
  }

  quote(name) {
    return `\`${name.replaceAll('`', '``')}\``;
  }

  exact(column) {
    return `hex(CAST(${column} AS BINARY))`;
  }

  tables() {
    return this.query("SHOW FULL TABLES WHERE Table_type = 'BASE TABLE'").map(([name]) => name);
  }

  columns(table) {
    return this.query(`SHOW COLUMNS FROM ${this.from(table)}`).map(([name, type]) => ({ name, type }));
  }

  dump(flags = []) {
    return call(this.programs.dump, [
      ...this.connection,
      ...flags,
      ...(flags.includes('--databases') ? [] : [this.name]),
    ]);
  }
}

export class PostgresDatabase extends Database {
  dialect = 'postgres';

  constructor(connection, name, bin) {
    super();
    this.connection = connection;
    this.name = name;
    this.bin = bin;
  }

  psql(args, options) {
    return call(
      join(this.bin, 'psql'),
      [...this.connection, '-XqAt', '-v', 'ON_ERROR_STOP=1', '-d', this.name, ...args],
      options,
    ).toString();
  }

  run(sql) {
    // The question is not appended to the script, because psql 18 takes what follows COPY and a lone `;` for rows.
    const output = this.psql(['-f', '-', '-c', 'SELECT current_database()'], { input: sql });
    this.name = output.trimEnd().split('\n').at(-1);
  }

  query(sql) {
    const output = this.psql(['-F', '\x1f', '-0', '-P', 'null=\x1d'], { input: sql });
    return records(output, '\x1f', '\0');
  }

  exact(column) {
    return `${column}::text`;
  }

  /** Tables outside `public` are named `schema.table`. */
  tables() {
    const rows = this.query(
      "SELECT schemaname, tablename FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')",
    );
    this.paths = new Map(
      rows.map(([schema, table]) => [schema === 'public' ? table : `${schema}.${table}`, [schema, table]]),
    );
    return [...this.paths.keys()];
  }

  path(table) {
    if (!this.paths?.has(table)) this.tables();
    return (this.paths.get(table) ?? [table]).map((part) => this.quote(part)).join('.');
  }

  from(table) {
    return `ONLY ${this.path(table)}`;
  }

  columns(table) {
    const where = `attrelid = '${this.path(table).replaceAll("'", "''")}'::regclass AND attnum > 0 AND NOT attisdropped`;
    const rows = this.query(
      `SELECT attname, format_type(atttypid, atttypmod) FROM pg_attribute WHERE ${where} ORDER BY attnum`,
    );
    return rows.map(([name, type]) => ({ name, type }));
  }

  dump(flags = [], program = 'pg_dump') {
    return call(join(this.bin, program), [...this.connection, ...flags, ...(program === 'pg_dump' ? [this.name] : [])]);
  }
}

export class SqliteDatabase extends Database {
  dialect = 'sqlite';

  constructor(path) {
    super();
    this.name = path;
  }

  run(sql) {
    call('sqlite3', ['-bail', '-cmd', 'PRAGMA synchronous=OFF', '-cmd', 'PRAGMA journal_mode=MEMORY', this.name], {
      input: sql,
    });
  }

  /** Foreign keys are enforced here, as on the servers. */
  query(sql) {
    const flags = [
      '-bail',
      '-cmd',
      'PRAGMA foreign_keys=ON',
      '-separator',
      '\x1f',
      '-newline',
      '\x1e',
      '-nullvalue',
      '\x1d',
    ];
    return records(call('sqlite3', [...flags, this.name], { input: sql }).toString(), '\x1f', '\x1e');
  }

  exact(column) {
    return `typeof(${column}) || hex(quote(${column}))`;
  }

  tables() {
    return this.query(
      "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\'",
    ).flat();
  }

  columns(table) {
    return this.query(`PRAGMA table_xinfo(${this.quote(table)})`).map(([, name, type]) => ({ name, type }));
  }

  dump() {
    return call('sqlite3', [this.name, '.dump']);
  }
}

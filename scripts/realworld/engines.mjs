// Real MariaDB, PostgreSQL and SQLite, on private sockets in a temporary folder.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const isRoot = process.getuid() === 0;

function call(program, args, options = {}) {
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin`, PGCLIENTENCODING: 'UTF8', PGTZ: 'UTC' };
  const result = spawnSync(program, args, { maxBuffer: 1 << 30, env, ...options });
  if (result.error && result.error.code !== 'EPIPE') throw new Error(`cannot run ${program}: ${result.error.message}`);
  if (result.status !== 0) throw new Error(`${program}: ${result.stderr.toString().trim().slice(-700)}`);
  // Converted dumps turn a constraint or a view that fails into a warning, which a check must not miss.
  if (/holds for new rows only|was not created/.test(result.stderr)) throw new Error(result.stderr.toString());
  return result.stdout;
}

async function serve(program, args, isReady, options = {}) {
  const server = spawn(program, args, { stdio: 'ignore', ...options });
  await once(server, 'spawn');
  const exited = once(server, 'exit');
  const kill = () => server.kill('SIGQUIT');
  process.on('exit', kill);
  for (let attempt = 0; ; attempt++) {
    try {
      isReady();
      break;
    } catch (error) {
      if (attempt > 600 || server.exitCode !== null) throw error;
      await sleep(100);
    }
  }
  return async () => {
    process.off('exit', kill);
    kill();
    await exited;
  };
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

class MariaDatabase extends Database {
  dialect = 'mysql';

  constructor(connection, name) {
    super();
    this.connection = connection;
    this.name = name;
  }

  run(sql) {
    // A dump may drop and create a database of its own, so the client says at the end where it stands.
    const input = Buffer.concat([Buffer.from(sql), Buffer.from('\n;\nSELECT database();\n')]);
    const output = call('mariadb', [...this.connection, '-N', '--database', this.name], { input });
    this.name = output.toString().trimEnd().split('\n').at(-1);
  }

  query(sql) {
    const output = call('mariadb', [...this.connection, '-N', '--database', this.name], { input: sql }).toString();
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
    return call('mariadb-dump', [...this.connection, ...flags, ...(flags.includes('--databases') ? [] : [this.name])]);
  }
}

class PostgresDatabase extends Database {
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
    const input = Buffer.concat([Buffer.from(sql), Buffer.from('\n;\nSELECT current_database();\n')]);
    this.name = this.psql([], { input }).trimEnd().split('\n').at(-1);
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

class SqliteDatabase extends Database {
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

async function startMariadb(folder) {
  const common = [
    '--no-defaults',
    `--datadir=${folder}/data`,
    `--tmpdir=${folder}`,
    `--user=${userInfo().username}`,
    '--innodb-log-file-size=16M',
  ];
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  call('mariadb-install-db', [...common, '--auth-root-authentication-method=normal', '--skip-test-db']);
  const connection = ['--no-defaults', `--socket=${folder}/socket`, '-uroot', '--default-character-set=utf8mb4'];
  const admin = (sql) => call('mariadb', [...connection, '-Ne', sql]).toString();
  const flags = [
    `--socket=${folder}/socket`,
    '--skip-networking',
    '--innodb-flush-log-at-trx-commit=0',
    '--character-set-server=utf8mb4',
  ];
  const stop = await serve('mariadbd', [...common, ...flags, '--debug-no-sync'], () => admin('SELECT 1'), { env });
  let count = 0;
  const fresh = () => {
    const name = `check_${++count}`;
    admin(`CREATE DATABASE ${name}`);
    return new MariaDatabase(connection, name);
  };
  return { fresh, stop };
}

async function startPostgres(folder) {
  const versions = existsSync('/usr/lib/postgresql') ? readdirSync('/usr/lib/postgresql') : [];
  const bin = versions.length > 0 ? `/usr/lib/postgresql/${Math.max(...versions.map(Number))}/bin` : '';
  // PostgreSQL refuses to run as root.
  const id = (flag) => Number(call('id', [flag, 'postgres']));
  const owner = { cwd: folder, ...(isRoot ? { uid: id('-u'), gid: id('-g') } : {}) };
  if (isRoot) call('chown', ['postgres', folder]);
  call(
    join(bin, 'initdb'),
    ['-D', `${folder}/data`, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C.UTF-8', '--no-sync'],
    owner,
  );
  const connection = ['-h', folder, '-U', 'postgres'];
  const admin = new PostgresDatabase(connection, 'postgres', bin);
  const flags = ['-D', `${folder}/data`, '-k', folder, '-c', 'listen_addresses=', '-c', 'fsync=off'];
  const stop = await serve(join(bin, 'postgres'), flags, () => admin.query('SELECT 1'), owner);
  let count = 0;
  const fresh = () => {
    const name = `check_${++count}`;
    admin.query(`CREATE DATABASE ${name}`);
    return new PostgresDatabase(connection, name, bin);
  };
  return { fresh, stop };
}

/** Returns `{ mysql, postgres, sqlite, stop }`. */
export async function startEngines() {
  const root = mkdtempSync(join(tmpdir(), 'engines-'));
  chmodSync(root, 0o711);
  const folder = (name) => {
    mkdirSync(join(root, name), { mode: 0o700 });
    return join(root, name);
  };
  const mysql = await startMariadb(folder('mariadb'));
  const postgres = await startPostgres(folder('postgres'));
  const files = folder('sqlite');
  let count = 0;
  const sqlite = { fresh: () => new SqliteDatabase(join(files, `${++count}.db`)) };
  const stop = async () => {
    await Promise.all([mysql.stop(), postgres.stop()]);
    rmSync(root, { recursive: true, force: true });
  };
  return { mysql, postgres, sqlite, stop };
}

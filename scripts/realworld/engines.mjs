// Real MariaDB, MySQL, PostgreSQL and SQLite, on private sockets in a temporary folder.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { programFolder } from '../programs.mjs';
import { call, MysqlDatabase, PostgresDatabase, SqliteDatabase } from './databases.mjs';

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

/** Returns a function that creates an empty database with a new name each time. */
function databaseMaker(admin, open) {
  let count = 0;
  return () => {
    const name = `check_${++count}`;
    admin.query(`CREATE DATABASE ${name}`);
    return open(name);
  };
}

const mysqlFolderFlags = (folder) => [
  '--no-defaults',
  `--datadir=${folder}/data`,
  `--tmpdir=${folder}`,
  `--user=${userInfo().username}`,
];

/** Starts MySQL or MariaDB on a data folder that is ready. */
async function serveMysql(folder, programs, flags) {
  const connection = ['--no-defaults', `--socket=${folder}/socket`, '-uroot', '--default-character-set=utf8mb4'];
  const open = (name) => new MysqlDatabase(connection, name, programs);
  const admin = open('mysql');
  const common = [`--socket=${folder}/socket`, '--skip-networking', '--innodb-flush-log-at-trx-commit=0'];
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const stop = await serve(programs.server, [...flags, ...common], () => admin.query('SELECT 1'), { env });
  return { dialect: 'mysql', admin, open, fresh: databaseMaker(admin, open), stop };
}

async function startMariadb(folder) {
  const flags = [...mysqlFolderFlags(folder), '--innodb-log-file-size=16M'];
  call('mariadb-install-db', [...flags, '--auth-root-authentication-method=normal', '--skip-test-db']);
  const programs = { server: 'mariadbd', client: 'mariadb', dump: 'mariadb-dump' };
  const server = await serveMysql(folder, programs, [...flags, '--character-set-server=utf8mb4', '--debug-no-sync']);
  return { title: 'MariaDB', ...server };
}

async function startMysql(folder, bin) {
  const programs = { server: join(bin, 'mysqld'), client: join(bin, 'mysql'), dump: join(bin, 'mysqldump') };
  const flags = [
    ...mysqlFolderFlags(folder),
    '--innodb-doublewrite=OFF',
    '--innodb-flush-method=nosync',
    // These are the defaults of Oracle's build, whereas conda-forge's defaults to utf8mb3.
    '--character-set-server=utf8mb4',
    '--collation-server=utf8mb4_0900_ai_ci',
  ];
  call(programs.server, [...flags, '--initialize-insecure']);
  const unused = ['--mysqlx=OFF', '--skip-log-bin', '--performance-schema=OFF'];
  return { title: 'MySQL 8.4', ...(await serveMysql(folder, programs, [...flags, ...unused])) };
}

async function startPostgres(folder, bin) {
  const owner = { cwd: folder };
  // PostgreSQL refuses to run as root.
  if (process.getuid() === 0) {
    owner.uid = Number(call('id', ['-u', 'nobody']));
    owner.gid = Number(call('id', ['-g', 'nobody']));
    chownSync(folder, owner.uid, owner.gid);
  }
  call(
    join(bin, 'initdb'),
    ['-D', `${folder}/data`, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C.UTF-8', '--no-sync'],
    owner,
  );
  const open = (name) => new PostgresDatabase(['-h', folder, '-U', 'postgres'], name, bin);
  const admin = open('postgres');
  const flags = ['-D', `${folder}/data`, '-k', folder, '-c', 'listen_addresses=', '-c', 'fsync=off'];
  const stop = await serve(join(bin, 'postgres'), flags, () => admin.query('SELECT 1'), owner);
  return { title: 'PostgreSQL 18', dialect: 'postgres', admin, open, fresh: databaseMaker(admin, open), stop };
}

function startSqlite(folder) {
  let count = 0;
  return { title: 'SQLite', dialect: 'sqlite', fresh: () => new SqliteDatabase(join(folder, `${++count}.db`)) };
}

/**
 * Returns `{ mysql, mysql84, postgres, sqlite, all, stop }`. `mysql` is MariaDB, and `all` lists the four engines.
 * Each engine has a `title`, a `dialect` and `fresh()`. A server also has `open(name)` and its `admin` database.
 */
export async function startEngines() {
  const [mysqlBin, postgresBin] = [programFolder('mysql'), programFolder('postgres')];
  const root = mkdtempSync(join(tmpdir(), 'engines-'));
  chmodSync(root, 0o711);
  const folder = (name) => {
    mkdirSync(join(root, name), { mode: 0o700 });
    return join(root, name);
  };
  const mysql = await startMariadb(folder('mariadb'));
  const mysql84 = await startMysql(folder('mysql'), mysqlBin);
  const postgres = await startPostgres(folder('postgres'), postgresBin);
  const sqlite = startSqlite(folder('sqlite'));
  const stop = async () => {
    await Promise.all([mysql.stop(), mysql84.stop(), postgres.stop()]);
    rmSync(root, { recursive: true, force: true });
  };
  return { mysql, mysql84, postgres, sqlite, all: [mysql, mysql84, postgres, sqlite], stop };
}

import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { analyze } from '../../src/jobs/analyze/index.ts';
import { merge } from '../../src/jobs/merge/index.ts';
import { split } from '../../src/jobs/split/index.ts';
import { workspace } from './cli.js';

const dialects = {
  mysqldump: 'mysql',
  phpmyadmin: 'mysql',
  adminer: 'mysql',
  navicat: 'mysql',
  workbench: 'mysql',
  'sequel-pro': 'mysql',
  pg_dump: 'postgres',
  dbeaver: 'postgres',
  sqlite3: 'sqlite',
  'db-browser': 'sqlite',
  'management-studio': 'mssql',
  'sql-developer': 'oracle',
};

export const styleOf = (name) => readFileSync(new URL(`../fixtures/styles/${name}.sql`, import.meta.url));

/** The same two orders and three users, written after the manner of each tool. */
export const styles = Object.entries(dialects).map(([name, dialect]) => ({ name, dialect, bytes: styleOf(name) }));

export const streamOf = (sql) => Readable.from([Buffer.from(sql)]);

/** Rows by table name. */
export async function rowCounts(sql, options = {}) {
  const { tables } = await analyze({ input: streamOf(sql), ...options });
  return Object.fromEntries(tables.map(({ name, rows }) => [name, rows]));
}

/** Splits `sql` into `out` of a new workspace. */
export async function splitSql(sql, options = {}) {
  const at = workspace({ 'dump.sql': sql });
  const result = await split({ input: at('dump.sql'), output: at('out'), ...options });
  const read = (name) => readFileSync(at(`out/${name}`), 'utf8');
  const merged = async (mergeOptions = {}) => {
    await merge({ input: at('out'), output: at('merged.sql'), ...mergeOptions });
    return readFileSync(at('merged.sql'));
  };
  return { at, result, read, merged, names: result.files.map(({ name }) => name) };
}

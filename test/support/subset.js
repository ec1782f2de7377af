import { readFileSync } from 'node:fs';
import sqlite from 'node-sqlite3-wasm';
import { workspace } from './cli.js';

/** Runs `sample` or `shard` on some SQL. Returns the result, with the output as `sql`. */
export async function runOn(job, sql, options) {
  const path = workspace({ 'in.sql': sql });
  const result = await job({ input: path('in.sql'), output: path('out.sql'), dialect: 'sqlite', ...options });
  const counts = Object.fromEntries(result.tables.map((table) => [table.name, table.rows_selected]));
  return { ...result, counts, sql: readFileSync(path('out.sql'), 'utf8') };
}

/** Loads a script into SQLite, and gives the rows of a query as arrays. */
export function queryAfter(script, query) {
  const database = new sqlite.Database();
  try {
    database.exec(`PRAGMA foreign_keys=OFF; ${script}`);
    return database.all(query).map(Object.values);
  } finally {
    database.close();
  }
}

export const orphansOf = (script) => queryAfter(script, 'PRAGMA foreign_key_check');

/** One INSERT with the rows that `row` makes of 1 to `count`. */
export function insert(table, count, row) {
  return `INSERT INTO ${table} VALUES ${Array.from({ length: count }, (_, index) => `(${row(index + 1)})`).join(',')};\n`;
}

import sqlite from 'node-sqlite3-wasm';
import { expect, onTestFinished } from 'vitest';
import { run } from '../../support/cli.js';

/** Runs `redact` on a dump given as text or bytes. */
export const attempt = (dialect, sql, ...flags) =>
  run(['redact', '-', '-d', dialect, '--seed', 'test', ...flags], { input: sql });

export function redacted(dialect, sql, ...flags) {
  const { status, stdout, stderr } = attempt(dialect, sql, ...flags);
  expect(status, stderr).toBe(0);
  return stdout;
}

/** Expects a refusal that prints nothing and quotes no value. Every value to hide has `secret` in it. */
export function expectRefusal(message, dialect, sql, ...flags) {
  const { status, stdout, stderr } = attempt(dialect, sql, ...flags);
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toContain('secret');
}

/** Loads a script with foreign keys on. Returns a function from a query to its rows. */
export function load(sql) {
  const database = new sqlite.Database();
  onTestFinished(() => database.close());
  database.exec(`PRAGMA foreign_keys = ON; BEGIN; ${sql}; COMMIT;`);
  return (query) => database.all(query);
}

export const rowsOf = (count, row) => Array.from({ length: count }, (_, index) => `(${row(index + 1)})`).join(',');

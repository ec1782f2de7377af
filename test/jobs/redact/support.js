import { existsSync, readFileSync } from 'node:fs';
import sqlite from 'node-sqlite3-wasm';
import { expect, onTestFinished } from 'vitest';
import { redactCommand } from '../../../src/cli/commands/redact.ts';
import { parseArguments } from '../../../src/cli/parse.ts';
import { workspace } from '../../support/cli.js';

/** Runs the command in this process, on a dump given as text or bytes. */
export async function attempt(dialect, sql, ...args) {
  const path = workspace({ 'in.sql': sql });
  const { flags } = parseArguments(redactCommand, ['-', '--seed', 'test', '--json', '-o', path('out.sql'), ...args]);
  const outcome = {};
  const terminal = {
    reserveOutput() {},
    warn() {},
    readOptions: (input) => ({ input, dialect }),
    json: (result) => Object.assign(outcome, { result }),
  };
  await redactCommand.run([path('in.sql')], flags, terminal).catch((error) => Object.assign(outcome, { error }));
  return { ...outcome, bytes: existsSync(path('out.sql')) ? readFileSync(path('out.sql')) : undefined };
}

export async function redacted(dialect, sql, ...flags) {
  const { error, bytes } = await attempt(dialect, sql, ...flags);
  if (error) throw error;
  return bytes.toString();
}

/** Expects a refusal that writes nothing and quotes no value. Every value to hide has `secret` in it. */
export async function expectRefusal(message, dialect, sql, ...flags) {
  const { error, bytes } = await attempt(dialect, sql, ...flags);
  expect(bytes?.toString()).toBeUndefined();
  expect(error).toMatchObject({ code: 'CANNOT_REDACT', message: expect.stringMatching(message) });
  expect(error.message + error.hint).not.toContain('secret');
}

/** Loads a script with foreign keys on. Returns a function from a query to its rows. */
export function load(sql) {
  const database = new sqlite.Database();
  onTestFinished(() => database.close());
  database.exec(`PRAGMA foreign_keys = ON; BEGIN; ${sql}; COMMIT;`);
  return (query) => database.all(query);
}

export const rowsOf = (count, row) => Array.from({ length: count }, (_, index) => `(${row(index + 1)})`).join(',');

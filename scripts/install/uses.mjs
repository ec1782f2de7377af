// What is tried with each installation of the package.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const DUMP = resolve('examples/shop.sql');
const TSC = resolve('node_modules/typescript/bin/tsc');

const CONSUMER = `
import { analyze, type AnalyzeResult, splitStatements } from 'sql-splitter';

const result: AnalyzeResult = await analyze({ input: ${JSON.stringify(DUMP)} });
// @ts-expect-error A result is typed, and has no such field.
result.missing;
console.log(result.summary.total_tables, splitStatements('SELECT 1; SELECT 2;').length);
`;

/** A use of each optional package. The Oracle and PostgreSQL grammars read script.sql. */
export const OPTIONAL_USES = [
  ['@duckdb/node-api', ['query', DUMP, 'SELECT count(*) FROM orders']],
  ['@duckdb/node-api', ['export', DUMP, 'parquet', '--format', 'parquet']],
  ['@faker-js/faker', ['redact', DUMP, '--fake', 'customers.name']],
  ['@viz-js/viz', ['graph', DUMP, '--format', 'svg']],
  ['libpg-query', ['statements', 'script.sql', '-d', 'postgres', '--check-syntax']],
  ['@griffithswaite/ts-plsql-parser', ['statements', 'script.sql', '-d', 'oracle', '--check-syntax']],
];

export const PLAIN_USES = [
  ['validate', DUMP],
  ['convert', DUMP, '--to', 'postgres'],
  ['export', DUMP, 'csv'],
  ['graph', DUMP, '--format', 'mermaid'],
  ['redact', DUMP, '--hash', 'customers.email'],
  ['sample', DUMP, '--rows', '1'],
  ...['gz', 'zst', 'bz2', 'xz', 'zip'].flatMap((extension) => [
    ['order', DUMP, '-o', `shop.sql.${extension}`],
    ['analyze', `shop.sql.${extension}`],
  ]),
  ['split', DUMP, '-o', 'shop.zip'],
  ['merge', 'shop.zip'],
  ['analyze', resolve('test/fixtures/deflate64.zip')],
];

export const scratch = fs.mkdtempSync(join(tmpdir(), 'check-install-'));
process.on('SIGINT', () => process.exit(130));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** Rejects unless the program exits with `status`. */
export function run(program, args, { cwd = '.', status = 0, env } = {}) {
  return new Promise((done, fail) => {
    execFile(program, args, { cwd, env, maxBuffer: 1 << 26 }, (error, stdout, stderr) => {
      const code = error ? (error.code ?? error.signal) : 0;
      if (code === status) done({ stdout, stderr });
      else fail(new Error(`${program} ${args.join(' ')} exited with ${code}\n${stderr}${stdout}`));
    });
  });
}

export function newProject(name) {
  const folder = join(scratch, name);
  fs.mkdirSync(join(folder, 'node_modules'), { recursive: true });
  fs.writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  fs.writeFileSync(join(folder, 'script.sql'), 'SELECT a FROM t;\n');
  fs.writeFileSync(join(folder, 'main.ts'), CONSUMER);
  return folder;
}

export async function checkCommand(command, cwd, env) {
  await run(command, ['split', DUMP], { cwd, env });
  assert.ok(fs.existsSync(join(cwd, 'output/orders.sql')));
  assert.equal((await run(command, ['merge', 'output'], { cwd, env })).stdout, fs.readFileSync(DUMP, 'utf8'));
}

export async function checkLibrary(cwd, env) {
  await run(process.execPath, [TSC, '--strict', '--module', 'nodenext', '--target', 'es2022', 'main.ts'], { cwd });
  assert.match((await run('node', ['main.js'], { cwd, env })).stdout, /^3 2$/m);
}

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { CLI, run, workspace } from '../../support/cli.js';
import { splitSql, styleOf } from '../../support/styles.js';

const DUMP = styleOf('mysqldump');
const FILES = ['.sql-splitter.json', '_global.sql', 'orders.sql', 'users.sql'];
const LARGE = `${DUMP}INSERT INTO \`users\` VALUES ${Array(200_000).fill("(9,'x')")};\n-- Dump completed\n`;

function runUnderLimit(limit, args) {
  return spawnSync('sh', ['-c', `ulimit ${limit}; exec "$@"`, 'sh', process.execPath, CLI, ...args], {
    encoding: 'utf8',
  });
}

/** A split that has staged files and waits for the rest of its input. */
async function stalledSplit(folder) {
  const child = spawn(process.execPath, [CLI, 'split', '-', '-o', folder], { stdio: ['pipe', 'ignore', 'ignore'] });
  await new Promise((resolve) => child.stdin.write(LARGE, resolve));
  while (readdirSync(folder).length === FILES.length) await sleep(10);
  return child;
}

describe('a failed split leaves the earlier one', () => {
  test.each(['SIGINT', 'SIGTERM'])('%s', async (signal) => {
    const { at, merged } = await splitSql(DUMP);
    const child = await stalledSplit(at('out'));
    child.kill(signal);
    expect((await once(child, 'exit'))[0]).toBe(130);
    expect(readdirSync(at('out')).sort()).toEqual(FILES);
    expect(await merged()).toEqual(DUMP);
  });

  test('what a killed run left is cleared by the next', async () => {
    const { at, merged } = await splitSql(DUMP);
    const child = await stalledSplit(at('out'));
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(await merged()).toEqual(DUMP);
    expect(run(['split', at('dump.sql'), '-o', at('out')]).status).toBe(0);
    expect(readdirSync(at('out')).sort()).toEqual(FILES);
  });

  test('a write that fails', async () => {
    const { at, merged } = await splitSql(DUMP);
    const large = workspace({ 'large.sql': LARGE })('large.sql');
    for (const output of ['out', 'out/tables.zip', 'out/new/folder']) {
      const { status, stderr } = runUnderLimit('-f 100', ['split', large, '-o', at(output)]);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: cannot write .*larger than/)]);
    }
    expect(readdirSync(at('out')).sort()).toEqual(FILES);
    expect(await merged()).toEqual(DUMP);
  });

  test('no permission', async () => {
    const { at, merged } = await splitSql(DUMP);
    chmodSync(at('out'), 0o555);
    // Root may write anywhere, so it becomes a user who can read only this copy of the command.
    chmodSync(at(), 0o755);
    cpSync(dirname(CLI), at('dist'), { recursive: true });
    writeFileSync(at('package.json'), '{ "type": "module" }');
    const asNobody = 'data:text/javascript,if (process.getuid() === 0) process.setuid(65534)';
    const args = ['--import', asNobody, at('dist/cli.js'), 'split', at('dump.sql'), '-o', at('out')];
    const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', cwd: at() });
    chmodSync(at('out'), 0o755);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/permission denied/)]);
    expect(await merged()).toEqual(DUMP);
  });
});

test('20,000 interleaved tables need few open files', () => {
  const round = (row) =>
    Array.from({ length: 20_000 }, (_, table) => `INSERT INTO \`t${table}\` VALUES (${row});\n`).join('');
  const sql = round(1) + round(2);
  const at = workspace({ 'dump.sql': sql });
  expect(runUnderLimit('-n 256', ['split', at('dump.sql'), '-o', at('out')]).status).toBe(0);
  expect(readdirSync(at('out'))).toHaveLength(20_001);
  expect(runUnderLimit('-n 256', ['merge', at('out'), '-o', at('merged.sql')]).status).toBe(0);
  expect(readFileSync(at('merged.sql'), 'utf8') === sql).toBe(true);
});

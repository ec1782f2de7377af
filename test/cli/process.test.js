// What a script can rely on, over the list of commands.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { unzipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { split } from '../../src/jobs/split/index.ts';
import { CLI, run, workspace } from '../support/cli.js';
import { contentsOf, dumpOf, recipes } from '../support/recipes.js';

const NOBODY = 65_534;
const isRoot = process.getuid() === 0;
const readers = recipes.filter(({ readsNothing }) => !readsNothing);
const writers = recipes.filter(({ writes }) => writes);
const toFiles = recipes.filter(({ writes }) => writes === 'file');

async function setUp(rows = 3) {
  const at = workspace({ 'in.sql': dumpOf(rows), 'base.sql': dumpOf(1), 'tmp/keep': '' });
  await split({ input: at('in.sql'), output: at('parts') });
  const options = { cwd: at(), env: { ...process.env, TMPDIR: at('tmp') } };
  const shell = (script, args) => {
    const line = ['-c', script, 'bash', process.execPath, CLI, ...args];
    return spawnSync('bash', line, { ...options, encoding: 'utf8', maxBuffer: 1 << 28 });
  };
  const start = (args) => {
    const child = spawn(process.execPath, [CLI, ...args], options);
    onTestFinished(() => child.kill('SIGKILL'));
    child.stdin.on('error', () => {});
    return { child, ended: once(child, 'exit') };
  };
  return { at, shell, start, cli: (args) => run(args, options) };
}

/** Runs the command with standard output on a pipe whose reader has gone. */
const READER_GONE = 'exec 3> >(:); wait $!; "$@" >&3';

describe('the exit code', () => {
  test.each(recipes)('of $title is 1 if the disk under standard output is full', async ({ line }) => {
    const { status, stderr } = (await setUp()).shell('"$@" >/dev/full', line('in.sql'));
    expect(stderr).toContain('cannot write standard output: the disk is full');
    expect(status).toBe(1);
  });

  test.each(toFiles)('of $title is 141 if the reader of its data has gone', async ({ line }) => {
    const { status, stderr } = (await setUp()).shell(READER_GONE, line('in.sql'));
    expect([status, stderr]).toEqual([141, '']);
  });

  test('is that of the work if only the reader of a report has gone', async () => {
    const { at, shell } = await setUp();
    fs.writeFileSync(at('twice.sql'), `${dumpOf(1)}INSERT INTO \`text\` VALUES (1);\n`);
    expect(shell(READER_GONE, ['validate', 'twice.sql']).status).toBe(1);
    expect(shell(READER_GONE, ['split', 'base.sql', 'in.sql', '-o', 'all']).status).toBe(0);
    expect(fs.existsSync(at('all/in/notes.sql'))).toBe(true);
  });

  test.each(readers)('of $title is 0 under ulimit -v', async ({ line }) => {
    const { status, stderr } = (await setUp()).shell('ulimit -v 4000000; "$@"', line('in.sql'));
    expect(status, stderr).toBe(0);
  });

  test('and the descriptors pass through the second process that ulimit -v takes', async () => {
    const { shell } = await setUp();
    const { status, stdout } = shell('ulimit -v 4000000; "$@" 5< <(head -c 150 in.sql)', ['validate', '/dev/fd/5']);
    expect(stdout).toContain('Failed');
    expect(status).toBe(1);
  });
});

describe('an output', () => {
  test.each(toFiles.filter(({ readsFolder }) => !readsFolder))('of $title is never its input', async ({ line }) => {
    const { at, shell } = await setUp();
    for (const [script, args] of [
      ['"$@" <in.sql', line('-', '-o', 'in.sql')],
      ['"$@" >>in.sql', line('in.sql')],
    ]) {
      expect(shell(script, args).stderr).toContain('it is the input');
      expect(fs.readFileSync(at('in.sql'), 'utf8')).toBe(dumpOf(3));
    }
  });

  test('folder is not replaced with the input in it, even on standard input', async () => {
    const { cli, shell } = await setUp();
    cli(['export', 'in.sql', 'out']);
    expect(shell('"$@" <out/schema.sql', ['export', '-', 'out', '--force']).stderr).toContain('delete the input');
    expect(shell('"$@" <parts/notes.sql', ['split', '-', '-o', 'parts']).stderr).toContain('it is the input');
  });

  test.each(toFiles)('of $title is what its name says', async ({ line }) => {
    const { at, cli, shell } = await setUp();
    const { stdout } = cli(line('in.sql'));
    shell('echo first >log; "$@" >>log', line('in.sql', '-o', '/dev/stdout'));
    expect(fs.readFileSync(at('log'), 'utf8')).toBe(`first\n${stdout}`);
    cli(line('in.sql', '-o', 'out.txt.zip'));
    expect(Buffer.from(unzipSync(fs.readFileSync(at('out.txt.zip')))['out.txt']).toString()).toBe(stdout);
    expect(cli(line('in.sql', '-o', 'out.parquet')).status).toBe(2);
    expect(fs.existsSync(at('out.parquet'))).toBe(false);
  });

  test.each(writers)('of $title keeps the mode and the owner of what it replaces', async ({ line, writes }) => {
    const { at, cli } = await setUp();
    cli(line('in.sql', '-o', 'out'));
    const paths = (writes === 'file' ? [''] : Object.keys(contentsOf(at('out')))).map((name) =>
      at(`out/${name}`).replace(/\/$/, ''),
    );
    const accessOf = (path) => ['mode', 'uid', 'gid'].map((field) => fs.statSync(path)[field]);
    for (const path of paths) {
      fs.chmodSync(path, 0o710);
      if (isRoot) fs.chownSync(path, NOBODY, NOBODY);
    }
    const before = paths.map(accessOf);
    expect(cli(line('in.sql', '-o', 'out')).status).toBe(0);
    expect(paths.map(accessOf)).toEqual(before);
  });

  test.each(writers)('of $title does not replace a write-protected file', async ({ line }) => {
    const { at, cli, shell } = await setUp();
    cli(line('in.sql', '-o', 'out'));
    // Root may write to anything, unless it gives up that right.
    const asUser = isRoot ? 'setpriv --bounding-set -dac_override,-dac_read_search' : '';
    const { status, stderr } = shell(
      `find out -type f -exec chmod 444 {} +; ${asUser} "$@"`,
      line('in.sql', '-o', 'out'),
    );
    expect(stderr).toContain('write-protected');
    expect(status).toBe(1);
    expect(Object.keys(contentsOf(at())).filter((name) => name.includes('-tmp.'))).toEqual([]);
  });

  test("is no other file's input, no manifest, and no descriptor of Node's own", async () => {
    const { at, cli, shell } = await setUp();
    fs.copyFileSync(at('base.sql'), at('tmp/in.sql'));
    expect(cli(['convert', 'in.sql', 'tmp/in.sql', '--to', 'sqlite', '-o', 'tmp']).stderr).toContain(
      'one of the inputs',
    );
    expect(fs.readFileSync(at('tmp/in.sql'), 'utf8')).toBe(dumpOf(1));
    expect(cli(['merge', 'parts', '-o', 'parts/.sql-splitter.json']).stderr).toContain('it is the input');
    expect(shell('"$@" >>in.sql', ['analyze', 'in.sql']).stderr).toContain('it is the input');
    for (const number of [3, 5, 7]) expect(cli(['extract', 'in.sql', '-o', `/dev/fd/${number}`]).status).toBe(1);
    expect(shell('"$@" 5> >(cat); wait $!', ['extract', 'in.sql', '-o', '/dev/fd/5']).stdout).toContain(dumpOf(3));
  });

  test.each(writers.filter(({ writes }) => writes === 'folder'))(
    'of $title has no name of an archive',
    async ({ line }) => {
      const { cli } = await setUp();
      expect(cli(line('in.sql', '-o', 'out.7z')).stderr).toContain('promises an archive');
    },
  );

  test('folder says that it replaces a link', async () => {
    const { at, cli } = await setUp();
    fs.renameSync(at('parts/notes.sql'), at('notes.sql'));
    fs.symlinkSync('../notes.sql', at('parts/notes.sql'));
    expect(cli(['split', 'in.sql', '-o', 'parts']).stderr).toContain('parts/notes.sql was a link');
  });

  test('is written through a link whose file is not there yet', async () => {
    const { at, cli } = await setUp();
    fs.symlinkSync('tmp/real.sql', at('link.sql'));
    cli(['extract', 'in.sql', '-o', 'link.sql']);
    expect(fs.readFileSync(at('tmp/real.sql'), 'utf8')).toBe(dumpOf(3));
  });

  test.each(['convert', 'order', 'extract', 'export', 'diff', 'graph', 'statements'])(
    'of %s is not replaced from an empty pipe',
    async (name) => {
      const { line } = recipes.find(({ title }) => title === name);
      const { at, cli, shell } = await setUp();
      cli(line('in.sql', '-o', 'out'));
      const before = contentsOf(at());
      expect(shell(': | "$@"', line('-', '-o', 'out')).stderr).toContain('looks like a dump that failed');
      expect(contentsOf(at())).toEqual(before);
    },
  );
});

describe('a signal', () => {
  const wasInterrupted = ([code, signal]) => code === 130 || signal === 'SIGINT';

  test.each(recipes.filter(({ isLong }) => isLong))('ends $title while its reader is stalled', async ({ line }) => {
    const { at, start } = await setUp(30_000);
    const { child, ended } = start(line('in.sql'));
    await once(child.stdout, 'readable');
    await setTimeout(300);
    child.kill('SIGTERM');
    expect(await ended).toSatisfy(wasInterrupted);
    expect(fs.readdirSync(at('tmp'))).toEqual(['keep']);
  });

  test.each([
    ['writer', ['analyze', 'pipe']],
    ['reader', ['extract', 'in.sql', '-o', 'pipe']],
  ])('ends a wait for the %s of a named pipe', async (_, args) => {
    const { at, start } = await setUp();
    execFileSync('mkfifo', [at('pipe')]);
    const { child, ended } = start(args);
    await setTimeout(1000);
    child.kill('SIGINT');
    expect(await ended).toSatisfy(wasInterrupted);
  });

  test('that comes while xz packs leaves no output', async () => {
    const { at, start } = await setUp();
    const { child, ended } = start(['extract', '-', '-d', 'mysql', '-o', 'tmp/out.sql.xz']);
    child.stdin.end(`INSERT INTO t VALUES ('${randomBytes(2_800_000).toString('base64')}');\n`);
    await once(child.stdin, 'finish');
    await setTimeout(100);
    child.kill('SIGTERM');
    expect(await ended).toEqual([130, null]);
    expect(fs.readdirSync(at('tmp'))).toEqual(['keep']);
  });

  test('of a hang-up does not end a run that has no terminal', async () => {
    const { at, start } = await setUp();
    const { child, ended } = start(['split', '-', '-d', 'mysql', '-o', 'out']);
    child.stdin.write(dumpOf(100));
    while (!fs.existsSync(at('out'))) await setTimeout(20);
    child.kill('SIGHUP');
    await setTimeout(100);
    child.stdin.end();
    expect(await ended).toEqual([0, null]);
  });
});

test('a slow reader gets every byte, with the messages after them', async () => {
  const { shell } = await setUp(200_000);
  const { stdout } = shell('"$@" 2>&1 | (sleep 1; cat)', ['extract', 'in.sql']);
  const dump = dumpOf(200_000);
  expect(stdout.startsWith(dump)).toBe(true);
  expect(stdout.slice(dump.length)).toMatch(/^Extracted 2 tables/);
});

test('a glob reports the folder that it cannot list, and a link that leads nowhere', async () => {
  const { at, shell } = await setUp();
  fs.mkdirSync(at('parts/locked'), { mode: 0 });
  fs.symlinkSync('gone.sql', at('parts/latest.sql'));
  const asUser = isRoot ? 'setpriv --bounding-set -dac_override,-dac_read_search' : '';
  const { status, stdout } = shell(`${asUser} "$@"; code=$?; rmdir parts/locked; exit $code`, [
    'analyze',
    'parts/**/*.sql',
    '--json',
  ]);
  expect(JSON.parse(stdout).errors.map(({ message }) => message)).toEqual([
    'cannot look into parts/locked: permission denied',
    'cannot read parts/latest.sql: no such file or folder',
  ]);
  expect(status).toBe(1);
});

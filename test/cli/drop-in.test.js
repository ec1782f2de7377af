// The flags, config keys and JSON fields that docs/migrating.md promises.
import { expect, test } from 'vitest';
import { run, workspace } from '../support/cli.js';
import { dumpOf } from '../support/recipes.js';

function setUp(files = {}) {
  const at = workspace({ 'a.sql': dumpOf(20), ...files });
  return (...args) => run(args, { cwd: at() });
}

test('split lists every file with -v, and takes --compress none', () => {
  const tables = Array.from({ length: 14 }, (_, index) => `CREATE TABLE t${index} (id int);\n`);
  const cli = setUp({ 'many.sql': tables.join('') });
  expect(cli('split', 'many.sql', '--dry-run').stdout).toContain('smaller file');
  expect(cli('split', 'many.sql', '-v', '--compress', 'none').stdout.match(/^ {2}t\d+/gm)).toHaveLength(14);
});

test.each([
  [
    ['redact', 'a.sql', '--null', '*.body', '-x', 'notes', '--dry-run'],
    ['-x', '-e'],
  ],
  [
    ['graph', 'a.sql', '-f', 'dot'],
    ['-f', '--format'],
  ],
  [
    ['query', 'a.sql', 'FROM text', '-f', 'ndjson'],
    ['ndjson', 'jsonl'],
  ],
  [
    ['redact', 'a.sql', '--seed', '1', '--fake', 'notes.body=full_name'],
    ['notes.body=full_name', 'notes.body=name'],
  ],
])('%j means the same in both spellings', (args, [theirs, ours]) => {
  const cli = setUp({ 'a.sql': `${dumpOf(2)}CREATE TABLE more (body text);\nINSERT INTO more VALUES ('x');\n` });
  const result = cli(...args);
  expect(result.status, result.stderr).toBe(0);
  expect(result.stdout).toBe(cli(...args.map((arg) => (arg === theirs ? ours : arg))).stdout);
});

test('the generators time and word', () => {
  const cli = setUp({ 'a.sql': "CREATE TABLE t (a time, b text);\nINSERT INTO t VALUES ('01:00:00','1');\n" });
  expect(cli('redact', 'a.sql', '--fake', 't.a=time,t.b=word').stdout).toMatch(/\('\d\d:\d\d:\d\d','[a-z]+'\)/);
});

test('a nested default strategy is applied, and its faults have their place', () => {
  const cli = setUp({
    'good.yaml':
      'defaults:\n  strategy:\n    strategy: constant\n    value: "7"\nrules:\n  - {column: id, strategy: skip}',
    'bad.yaml': 'defaults:\n  strategy:\n    strategy: hsah\n',
  });
  expect(cli('redact', 'a.sql', '-c', 'good.yaml').stdout).toContain("(3,7,'7')");
  expect(cli('redact', 'a.sql', '-c', 'bad.yaml').stderr).toContain('line 3: defaults.strategy.strategy cannot be');
});

test('a seed of 64 bits gives a sample that its reported seed gives again', () => {
  const cli = setUp();
  const sample = (seed) => cli('sample', 'a.sql', '--rows', '5', '--seed', seed);
  const { stdout, stderr } = sample('18446744073709551615');
  expect(sample(/seed (\d+)/.exec(stderr)[1]).stdout).toBe(stdout);
  expect(sample('18446744073709551614').stdout).not.toBe(stdout);
});

test('several files have their own fields', () => {
  const cli = setUp({ 'b.sql': `${dumpOf(1)}INSERT INTO text VALUES (1);\n` });
  const report = (...args) => JSON.parse(cli(...args, '*.sql', '--json').stdout);
  const any = expect.any(Number);
  expect(report('analyze').results[0]).toMatchObject({ tables_count: 2, total_inserts: 21, total_size_mb: any });
  expect(report('split').results[0]).toMatchObject({ file: 'a.sql', tables_found: 2, elapsed_secs: any });
  expect(report('validate')).toMatchObject({
    passed: 1,
    results: [
      { file: 'a.sql', status: 'success', passed: true, size_mb: any },
      { file: 'b.sql', status: 'failed', passed: false },
    ],
  });
});

test('diff says whether the limit on keys left a table out', () => {
  const cli = setUp();
  const truncated = (...args) => JSON.parse(cli('diff', 'a.sql', 'a.sql', '--json', ...args).stdout).summary.truncated;
  expect([truncated(), truncated('--max-pk-entries', '5')]).toEqual([false, true]);
});

test('merge puts its JSON beside the dump, and export has a version', () => {
  const cli = setUp();
  cli('split', 'a.sql');
  const { stdout, stderr } = cli('merge', 'output', '--json');
  expect([stdout, JSON.parse(stderr).statistics.tables_merged]).toEqual([dumpOf(20), 2]);
  expect(cli('export', '-V').stdout).toBe(cli('--version').stdout);
});

test('graph --render writes a picture, and names the program that it lacks', () => {
  const at = workspace({ 'a.sql': dumpOf(1) });
  const cli = (...args) => run(['graph', 'a.sql', '--render', ...args], { cwd: at(), env: { PATH: at() } });
  expect(cli('-f', 'svg').stdout).toContain('<svg');
  expect(cli('-f', 'dot', '-o', 'a.png').stderr).toContain('PNG needs the program dot');
  expect(cli('-o', 'a.dot').status).toBe(2);
});

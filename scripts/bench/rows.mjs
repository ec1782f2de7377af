// The benchmark's rows: a command, its targets, and a check that its result is right.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

const rowsIn = (cli, path) => JSON.parse(cli(['analyze', path, '--json'])).summary.total_rows;
const rowsOfTable3 = (counts) => counts.table_3 ?? counts['public.table_3'];
const assertSameBytes = (a, b) => execFileSync('cmp', [a, b]);
const keepsEveryRow = ({ cli, out, total }) => assert.equal(rowsIn(cli, out), total);

function mergesBack({ cli, out, path, scratch }) {
  const merged = join(scratch, 'merged');
  cli(['merge', out, '-o', merged]);
  assertSameBytes(merged, path);
  rmSync(merged);
}

function keepsShare(low, high) {
  return ({ cli, out, total }) => {
    const share = rowsIn(cli, out) / total;
    assert.ok(share >= low && share <= high, `kept ${share} of the rows`);
  };
}

/** A row whose command takes the dump and writes to `-o`. */
function writing(name, shape, target, memory, verify) {
  const [command, ...flags] = name.replaceAll("'", '').split(' ');
  return { name, shape, target, memory, verify, args: (input, out) => [command, input, ...flags, '-o', out] };
}

const scanTargets = Object.entries({ mysql: 1.6, postgres: 1.6, 'mysql-rows': 2.2, sqlite: 2.2, mssql: 2.2 });

export const rows = [
  ...scanTargets.map(([shape, target]) => ({
    ...writing('split', shape, target, 100, mergesBack),
    anyDump: shape === 'mysql',
  })),
  ...scanTargets.map(([shape, target]) => ({
    ...writing('extract', shape, target, 100, ({ out, path }) => assertSameBytes(out, path)),
    anyDump: shape === 'mysql',
  })),
  ...scanTargets
    .slice(0, 2)
    .flatMap(([shape, target]) => [
      writing('extract --tables table_3', shape, target, 100, ({ cli, out, counts }) =>
        assert.equal(rowsIn(cli, out), rowsOfTable3(counts)),
      ),
      writing('extract --exclude table_3', shape, target, 100, ({ cli, out, counts, total }) =>
        assert.equal(rowsIn(cli, out), total - rowsOfTable3(counts)),
      ),
    ]),
  ...scanTargets.map(([shape, target]) => ({
    name: 'analyze',
    shape,
    target,
    memory: 100,
    anyDump: shape === 'mysql',
    args: (input) => ['analyze', input, '--json'],
    verify: ({ stdout, total }) => assert.equal(JSON.parse(stdout).summary.total_rows, total),
  })),
  {
    ...writing('split', 'mysql', 1.25, 130, mergesBack),
    name: 'split .gz',
    share: 0.25,
    baseline: 'inflate-floor.mjs',
    prepare({ path, scratch }) {
      execFileSync('sh', ['-c', 'gzip -c "$0" > "$1"', path, join(scratch, 'dump.sql.gz')]);
      return join(scratch, 'dump.sql.gz');
    },
  },
  {
    ...writing('merge', 'mysql', 1.3, 100, ({ out, path }) => assertSameBytes(out, path)),
    anyDump: true,
    prepare({ cli, path, scratch }) {
      cli(['split', path, '-o', join(scratch, 'tables')]);
      return join(scratch, 'tables');
    },
  },
  ...['mysql', 'postgres'].map((shape) => ({
    name: 'export',
    shape,
    target: 5,
    memory: 150,
    anyDump: shape === 'mysql',
    args: (input, out) => ['export', input, out],
    verify: ({ out, total }) =>
      assert.equal(JSON.parse(readFileSync(join(out, 'manifest.json'), 'utf8')).total_rows, total),
  })),
  {
    name: 'validate --no-limit',
    shape: 'mysql',
    target: 7,
    memory: 250,
    anyDump: true,
    args: (input) => ['validate', input, '--no-limit', '--json'],
    verify({ stdout }) {
      const { checks } = JSON.parse(stdout);
      assert.deepEqual([checks.pk_duplicates, checks.fk_integrity], ['ok', 'ok']);
    },
  },
  { ...writing('convert --to postgres', 'mysql', 7, 150, keepsEveryRow), anyDump: true },
  writing('convert --to mysql', 'postgres', 7, 150, keepsEveryRow),
  { ...writing('order', 'mysql', 3.5, 100, keepsEveryRow), anyDump: true },
  writing('graph --format dot', 'mysql', 1.6, 100, ({ out }) =>
    assert.equal(readFileSync(out, 'utf8').match(/->/g).length, 9),
  ),
  writing('sample --percent 10 --preserve-relations', 'mysql', 8, 250, keepsShare(0.05, 0.25)),
  writing('shard --tenant-column active --tenant-value 1', 'mysql', 10, 250, keepsShare(0.4, 0.9)),
  {
    name: 'diff',
    shape: 'mysql',
    target: 14,
    memory: 300,
    anyDump: true,
    args: (input) => ['diff', input, input, '--format', 'json'],
    verify: ({ stdout }) =>
      assert.deepEqual(new Set(Object.values(JSON.parse(stdout).summary).map(Number)), new Set([0])),
  },
  writing("redact --null '*.body'", 'mysql', 5, 150, (context) => {
    keepsEveryRow(context);
    assert.ok(statSync(context.out).size < statSync(context.path).size * 0.7);
  }),
  writing("redact --hash '*.email'", 'mysql', 16, 150, (context) => {
    keepsEveryRow(context);
    assert.throws(() => execFileSync('grep', ['-qE', 'user[0-9]+@example', context.out]));
  }),
  {
    name: 'query',
    shape: 'mysql',
    target: 5,
    memory: 500,
    args: (input) => ['query', input, 'SELECT sum(price) AS total, count(*) AS n FROM table_3', '--format', 'json'],
    verify: ({ stdout, counts }) => assert.equal(Number(JSON.parse(stdout)[0].n), counts.table_3),
  },
];

// The one rule, in every command that takes its flags.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { run, workspace } from '../support/cli.js';
import { lines } from '../support/extract.js';

const DUMP = lines(
  'DROP INDEX public.others_name;',
  'DROP TABLE public.others;',
  'DROP TYPE public.state;',
  "CREATE TYPE public.state AS ENUM ('new');",
  'CREATE TABLE public.events (id int, state public.state) PARTITION BY RANGE (id);',
  'CREATE TABLE public.early (id int, state public.state);',
  'CREATE TABLE public.others (id int, name text);',
  'CREATE VIEW public.names AS SELECT name FROM public.others;',
  'ALTER TABLE ONLY public.events ATTACH PARTITION public.early DEFAULT;',
  'COPY public.early (id, state) FROM stdin;\n4711\tnew\n\\.',
  'COPY public.others (id, name) FROM stdin;\n1\tsecret\n\\.',
  "SELECT * FROM pg_catalog.pg_restore_attribute_stats('schemaname', 'public', 'relname', 'others', 'bounds', '{secret}');",
  'CREATE INDEX others_name ON public.others (name);',
);

const commands = {
  extract: ['extract dump.sql -o out/all.sql'],
  split: ['split dump.sql -o out'],
  'split into parts': ['split dump.sql --max-size 5KB -o out'],
  merge: ['split dump.sql -o folder', 'merge folder -o out/all.sql'],
  order: ['order dump.sql -o out/all.sql'],
  sample: ['sample dump.sql --percent 100 -o out/all.sql'],
  shard: ['shard dump.sql --tenant-column id --tenant-value 4711 -o out/all.sql'],
  convert: ['convert dump.sql --to postgres -o out/all.sql'],
  export: ['export dump.sql out'],
};

function resultOf(steps, flags) {
  const at = workspace({ 'dump.sql': DUMP });
  for (const step of steps) {
    const { status, stderr } = run(`${step}${step === steps.at(-1) ? ` ${flags}` : ''}`.split(' '), { cwd: at() });
    expect(status, stderr).toBe(0);
  }
  const files = readdirSync(at('out'), { recursive: true }).filter((name) => /\.(sql|csv)$/.test(name));
  return files.map((name) => readFileSync(at(`out/${name}`), 'utf8')).join('\n');
}

describe.each(Object.entries(commands))('%s', (_, steps) => {
  test('--tables brings partitions and types, and nothing of other tables', () => {
    const result = resultOf(steps, '--tables events');
    expect(result).toMatch(/4711/);
    expect(result).toMatch(/EXECUTE \$sql\$CREATE TYPE/);
    expect(result).not.toMatch(/others|secret|DROP TYPE/);
  });

  test('--exclude takes a view', () => {
    const result = resultOf(steps, '--exclude names');
    expect(result).toMatch(/4711/);
    expect(result).not.toMatch(/VIEW/);
  });
});

test('a patch of some tables creates what they need, and drops nothing of the others', () => {
  const old = lines(
    'CREATE TABLE public.logs (id int);',
    'CREATE SEQUENCE public.logs_no;',
    'ALTER SEQUENCE public.logs_no OWNED BY public.logs.id;',
  );
  const at = workspace({ 'old.sql': old, 'new.sql': DUMP });
  const patch = (flags) =>
    run(`diff old.sql new.sql -d postgres --format sql ${flags}`.split(' '), { cwd: at() }).stdout;
  expect(patch('--tables events')).toMatch(/CREATE TYPE public.state.*early/s);
  expect(patch('--tables events')).not.toMatch(/logs|others/);
  expect(patch('--exclude logs')).toMatch(/others/);
  expect(patch('--exclude logs')).not.toMatch(/logs/);
});

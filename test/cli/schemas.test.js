import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { commands } from '../../src/cli/commands/index.js';
import { run, workspace } from '../support/cli.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

const shop = read('examples/shop.sql');
const dumps = {
  'shop.sql': shop,
  // Gives the checking commands something to report.
  'changed.sql': `${shop.replace("(2,'Cup',6.00)", "(1,'Mug',7.00)").replace('`note` text', '`note` varchar(50)')}
    CREATE TABLE tags (id int PRIMARY KEY, name text); INSERT INTO tags VALUES (1,'new');`,
};

/** By schema, the command lines to run in turn. Those with `--json` are checked. */
const cases = {
  extract: ['extract shop.sql -o all.sql --json', 'extract shop.sql --tables orders --dry-run --json'],
  split: ['split shop.sql --json', 'split shop.sql --max-size 2KB --compress gzip -o parts --json'],
  'split-several': ['split shop.sql missing.sql --json'],
  merge: ['split shop.sql', 'merge output -o merged.sql --json', 'merge output --dry-run --json'],
  analyze: ['analyze shop.sql --json'],
  'analyze-several': ['analyze *.sql --json'],
  export: ['export shop.sql --json', 'export shop.sql shards --format jsonl --shard-rows 2 --json'],
  convert: ['convert shop.sql --to postgres -o out.sql --json', 'convert shop.sql --to sqlite --dry-run --json'],
  'convert-several': ['convert *.sql --to mssql -o out --json'],
  statements: [
    'statements shop.sql --check-syntax --json',
    'statements shop.sql --no-position --no-print-types --no-print-statements --json',
    'statements shop.sql -d postgres --verbose-errors --json',
  ],
  validate: ['validate shop.sql --no-fk-checks --json', 'validate changed.sql --json'],
  'validate-several': ['validate *.sql --json'],
  diff: ['diff shop.sql changed.sql --verbose --json', 'diff shop.sql shop.sql --schema-only --json'],
  order: ['order shop.sql -o out.sql --json', 'order shop.sql --check --json'],
  graph: ['graph shop.sql --json'],
  sample: ['sample shop.sql --rows 1 -o out.sql --json', 'sample shop.sql --percent 50 --dry-run --json'],
  shard: [
    'shard shop.sql --tenant-column customer_id --tenant-value 1 -o out.sql --json',
    'shard shop.sql --tenant-column customer_id --tenant-values 1,2 --json',
  ],
  redact: ['redact shop.sql --hash *.email -o out.sql --json'],
  'redact-generate-config': ['redact shop.sql --generate-config -o rules.yaml --json'],
  query: ['query shop.sql SELECT*,[id],{a:note}FROM"orders" --json'],
  'query-list-cache': ['query shop.sql FROM"orders" --cache', 'query --list-cache --json'],
};

function compile(name) {
  return new Ajv({ allErrors: true, allowUnionTypes: true }).compile(JSON.parse(read(`schemas/${name}.schema.json`)));
}

const outputs = commands.flatMap(({ name, result, otherResults = {}, operands }) => [
  ...(result ? [name] : []),
  ...(operands.some(({ many }) => many) ? [`${name}-several`] : []),
  ...Object.keys(otherResults).map((flag) => `${name}-${flag}`),
]);

describe('--json', () => {
  it('has a result type wherever it is a flag', () => {
    expect(commands.filter(({ flags, result }) => flags.json && !result)).toEqual([]);
  });

  it.each(outputs)('of %s fits its schema', (name) => {
    expect(cases, 'every schema needs a case').toHaveProperty(name);
    const validate = compile(name);
    const path = workspace(dumps);
    for (const line of cases[name]) {
      const { stdout, stderr } = run(line.split(' '), {
        cwd: path(),
        env: { ...process.env, XDG_CACHE_HOME: path('cache') },
      });
      if (!line.endsWith('--json')) continue;
      expect(stdout, `${line}\n${stderr}`).not.toBe('');
      const document = JSON.parse(stdout);
      validate(document);
      expect(validate.errors, line).toBeNull();
      if (Array.isArray(document)) expect(document).not.toEqual([]);
      else expect(validate({ ...document, added_later: 1 })).toBe(true);
    }
    expect([validate({}), validate([1])]).toEqual([false, false]);
  });
});

describe('config schemas', () => {
  const names = commands.filter(({ flags }) => flags.config).map(({ name }) => `${name}-config`);

  it.each(names)('%s refuses an unknown key', (name) => {
    const validate = compile(name);
    expect([validate({}), validate({ mistyped: 1 })]).toEqual([true, false]);
  });

  it('accept the rules that redact proposes', () => {
    const config = parse(run(['redact', workspace(dumps)('shop.sql'), '--generate-config']).stdout);
    expect(config.rules).not.toEqual([]);
    expect(compile('redact-config')(config)).toBe(true);
  });

  it('and the outputs are all that schemas/ holds', () => {
    const files = readdirSync(new URL('../../schemas', import.meta.url));
    expect(files.sort()).toEqual([...outputs, ...names].map((name) => `${name}.schema.json`).sort());
  });
});

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run, workspace } from '../../support/cli.js';
import { load } from './support.js';

const DUMP = `CREATE TABLE users (id int, email text, contact text, password text, "a""b: #" text, FirstName text, n int);
INSERT INTO users VALUES (1, 'ann@corp.test', 'bob@corp.test', 'hunter2', 'cy@corp.test', 'Annabel', 5), (2, NULL, NULL, NULL, NULL, NULL, NULL);
CREATE TABLE admins (email text); INSERT INTO admins VALUES ('root@corp.test');
CREATE TABLE logs (email text); INSERT INTO logs VALUES ('log@corp.test');
`;

function withConfig(config, ...flags) {
  const path = workspace({ 'in.sql': DUMP, 'rules.yaml': config });
  return { path, ...run(['redact', path('in.sql'), '-d', 'sqlite', '-c', path('rules.yaml'), ...flags]) };
}

const CONFIG = `seed: 42
locale: de
defaults: { strategy: null }
skip_tables: [logs]
rules:
  - { column: "*.email", strategy: hash, preserve_domain: true }
  - { column: admins.email, strategy: skip }
  - { column: users.id, strategy: skip }
  - { column: users.password, strategy: constant, value: 0 }
  - { column: users.contact, strategy: mask, pattern: "X**#" }
  - { column: users.firstname, strategy: fake, generator: zip }
`;

test('every key of a config takes effect, and the precise rule wins', () => {
  const { stdout, stderr } = withConfig(CONFIG);
  const query = load(stdout);
  expect(query('SELECT * FROM users WHERE id = 1'), stderr).toEqual([
    {
      id: 1,
      email: expect.stringMatching(/^[\da-f]{16}@corp\.test$/),
      contact: expect.stringMatching(/^b\*\*\d$/),
      password: '0',
      'a"b: #': null,
      FirstName: expect.stringMatching(/^\d{5}$/),
      n: null,
    },
  ]);
  expect(query('SELECT * FROM admins UNION ALL SELECT * FROM logs')).toEqual([
    { email: 'root@corp.test' },
    { email: 'log@corp.test' },
  ]);
  expect(withConfig(CONFIG, '--seed', '42').stdout).toBe(stdout);
  expect(withConfig(CONFIG, '--seed', '43').stdout).not.toBe(stdout);
});

test('--json counts rows and values', () => {
  const { stdout } = withConfig(
    'rules: [{ column: users.email, strategy: hash }]',
    '--null',
    'n',
    '--dry-run',
    '--json',
  );
  expect(JSON.parse(stdout)).toMatchObject({
    tables_processed: 1,
    rows_redacted: 1,
    columns_redacted: 2,
    table_stats: [{ name: 'users', rows_processed: 2, columns_redacted: 2 }],
    warnings: [],
  });
});

test.each([
  ['rules:\n  - column: email\n    strategy: hsah', /line 3: rules\[0\].strategy cannot be "hsah"/],
  ['rules:\n  - column: email\n    strategy: mask', /line 2: rules\[0\].pattern is missing/],
  ['rules:\n  - column: email\n    strategy: hash\n    value: x', /line 4: rules\[0\].value is only for/],
  ['rules:\n  - column: emial\n    strategy: hash', /"emial" matches no column/],
  ['seed: 1', /redacts nothing/],
])('--validate rejects %j', (config, message) => {
  const { status, stderr } = withConfig(config, '--validate');
  expect(status).toBe(1);
  expect(stderr).toMatch(message);
});

test.each(['yaml', 'json'])(
  '--generate-config writes %s that holds no value, validates and hides them all',
  (format) => {
    const path = workspace({ 'in.sql': DUMP });
    const redact = (...flags) => run(['redact', path('in.sql'), '-d', 'sqlite', ...flags]);
    const config = path(`rules.${format}`);
    expect(redact('--generate-config', '-o', config).status).toBe(0);
    const values = /corp\.test|hunter2|Annabel/;
    expect(readFileSync(config, 'utf8')).not.toMatch(values);
    expect(redact('-c', config, '--validate')).toMatchObject({ status: 0, stdout: expect.stringContaining('valid') });
    const copy = redact('-c', config).stdout;
    expect(copy).not.toMatch(values);
    expect(load(copy)('SELECT id, n FROM users')[0]).toEqual({ id: 1, n: 5 });
  },
);

test.each([
  [[]],
  [['--mask', 'email']],
  [['--fake', 'email=mail']],
  [['--generate-config', '--hash', 'a']],
  [['--hash', 'a', '--json']],
])('%j is wrong usage', (flags) => expect(run(['redact', '-', ...flags], { input: DUMP }).status).toBe(2));

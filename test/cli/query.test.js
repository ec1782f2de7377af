import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CLI, run, workspace } from '../support/cli.js';

const DUMP = `CREATE TABLE \`t\` (id bigint PRIMARY KEY, price decimal(10,2), name text);
INSERT INTO \`t\` VALUES (9007199254740993, 0.10, 'a,"b"\\n'), (2, NULL, '');
`;

function setUp(dump = DUMP) {
  const path = workspace({ 'dump.sql': dump });
  const env = { ...process.env, XDG_CACHE_HOME: path('cache'), XDG_STATE_HOME: path('state') };
  const command = (args, input) => run(['query', ...args], { cwd: path(), env, input });
  return { path, command, ask: (args, input) => command(['dump.sql', ...args], input) };
}

describe('output', () => {
  const first = String.raw`{"id":9007199254740993,"price":0.10,"name":"a,\"b\"\n"}`;
  const second = '{"id":2,"price":null,"name":""}';
  const table = [
    '              id  price  name',
    '----------------  -----  -------',
    '9007199254740993   0.10  a,"b"\\n',
    '               2   NULL  ',
    '(2 rows)\n',
  ];

  it.each([
    ['table', table.join('\n')],
    ['json', `[\n  ${first},\n  ${second}\n]\n`],
    ['jsonl', `${first}\n${second}\n`],
    ['csv', 'id,price,name\n9007199254740993,0.10,"a,""b""\n"\n2,,""\n'],
    ['tsv', 'id\tprice\tname\n9007199254740993\t0.10\t"a,""b""\n"\n2\t\t""\n'],
  ])('prints %s', (format, stdout) => {
    expect(setUp().ask(['FROM t', '-f', format])).toMatchObject({ status: 0, stdout, stderr: '' });
  });

  it('reads a compressed pipe into a database on disk', () => {
    const args = ['-', 'SELECT count(*) AS n FROM t', '--json', '--disk', '--memory-limit', '100MB', '--timing'];
    const { stdout, stderr } = setUp().command(args, gzipSync(DUMP));
    expect(JSON.parse(stdout)).toEqual([{ n: 2 }]);
    expect(stderr).toMatch(/^Loaded in [\d.]+ s, query ran in [\d.]+ s\n$/);
  });

  it('writes a file in the format of its name, and leaves it if the query fails', () => {
    const { ask, path } = setUp();
    ask(['SELECT id FROM t WHERE id = 2', '-o', 'out.csv']);
    expect(ask(['SELECT nothing FROM t', '-o', 'out.csv']).status).toBe(1);
    expect(readFileSync(path('out.csv'), 'utf8')).toBe('id\n2\n');
  });

  it('answers, but exits with 1, if a row cannot be read', () => {
    const result = setUp(`${DUMP}INSERT INTO t VALUES (3);\n`).ask(['SELECT count(*) AS n FROM t', '-f', 'csv']);
    expect(result).toMatchObject({ status: 1, stdout: 'n\n2\n' });
    expect(result.stderr).toContain('line 3 (t): the row has 1 value for 3 columns');
  });

  it.each([[[]], [[' ']], [['FROM t', '--memory-limit', 'lots']], [['-i', '-o', 'x']]])('refuses %j', (args) => {
    expect(setUp().ask(args).status).toBe(2);
  });
});

it('ends at once on SIGINT, in the middle of a query', async () => {
  const sql = 'SELECT 1; SELECT sum(hash(i)) FROM range(1000000000000) t(i)';
  const child = spawn(process.execPath, [CLI, 'query', setUp().path('dump.sql'), sql]);
  onTestFinished(() => child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  setTimeout(() => child.kill('SIGINT'), 200);
  expect(await once(child, 'exit')).toEqual([130, null]);
});

describe('the cache', () => {
  const smallest = ['SELECT min(id) AS id FROM t', '--cache', '--timing', '-f', 'csv'];

  it('is used until the dump changes, even with the same size and time', () => {
    const { ask, path } = setUp();
    utimesSync(path('dump.sql'), 1000, 1000);
    expect(ask(smallest).stderr).not.toContain('from the cache');
    expect(ask(smallest)).toMatchObject({ stdout: 'id\n2\n', stderr: expect.stringContaining('from the cache') });
    writeFileSync(path('dump.sql'), DUMP.replace('(2,', '(3,'));
    utimesSync(path('dump.sql'), 1000, 1000);
    expect(ask(smallest).stdout).toBe('id\n3\n');
  });

  it('is private, repeats its errors, survives damage, and can be listed and cleared', () => {
    const { ask, command, path } = setUp(`${DUMP}INSERT INTO t VALUES (3);\n`);
    expect([ask(smallest).status, ask(smallest).status]).toEqual([1, 1]);
    const root = path('cache/sql-splitter/query');
    const names = ['', ...readdirSync(root, { recursive: true })];
    expect(names.map((name) => statSync(join(root, name)).mode & 0o77)).toEqual([0, 0, 0, 0]);
    writeFileSync(
      join(
        root,
        names.find((name) => name.endsWith('.duckdb')),
      ),
      'damaged',
    );
    expect(ask(smallest).stdout).toBe('id\n2\n');
    expect(JSON.parse(command(['--list-cache', '--json']).stdout)).toMatchObject([{ tables: 1, is_current: true }]);
    expect(command(['--clear-cache']).stdout).toBe('Removed 1 cached dump\n');
    expect(readdirSync(root)).toEqual([]);
  });
});

describe('the prompt', () => {
  it('takes statements over several lines, and goes on after an error', () => {
    const script = ".format csv\nSELECT nothing;\n.tabels\nSELECT 'a;\n.b' AS x\nFROM t LIMIT 1; SELECT 2 AS y";
    const { status, stdout, stderr } = setUp().ask(['-i'], script);
    expect([status, stdout]).toEqual([1, 'x\n"a;\n.b"\ny\n2\n']);
    expect(stderr).toContain('LINE 1: SELECT nothing');
    expect(stderr).toContain('Did you mean .tables?');
  });

  it('knows the dot commands', () => {
    const { ask, path } = setUp();
    const script = [
      '.tables',
      '.schema t',
      '.describe T',
      '.count t',
      '.sample t 0',
      '.export "a b.jsonl" SELECT 1 AS a;',
    ];
    const { stdout } = ask(
      ['-i', '-f', 'csv'],
      [...script, '.export dump.sql FROM t', '.exit', 'SELECT 9;'].join('\n'),
    );
    expect(stdout.split('\n')).toEqual([
      't',
      ...[
        'CREATE TABLE t (',
        '  id bigint NOT NULL,',
        '  price decimal(10,2),',
        '  name text,',
        '  PRIMARY KEY (id)',
        ');',
      ],
      'column,type,declared,nullable,primary_key',
      ...[
        'id,BIGINT,bigint,false,true',
        'price,"DECIMAL(10,2)","decimal(10,2)",true,false',
        'name,VARCHAR,text,true,false',
      ],
      ...['count', '2'],
      ...['id,price,name', ''],
    ]);
    expect(readFileSync(path('a b.jsonl'), 'utf8')).toBe('{"a":1}\n');
    expect(readFileSync(path('dump.sql'), 'utf8')).toBe(DUMP);
    expect(existsSync(path('state'))).toBe(false);
  });
});

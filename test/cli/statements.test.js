import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { statements } from '../../src/jobs/statements/index.ts';
import { run, workspace } from '../support/cli.js';

const SCRIPT = '\\set a 1\n-- first\nCREATE TABLE t (\n  a text\n);\nCOPY t FROM stdin;\n"é"\\t\n\\.\nSELECT 1;\n';

const list = (input, ...flags) => run(['statements', '-', '-d', 'postgres', ...flags], { input });

describe('output', () => {
  it('is text with a heading for each statement', () => {
    expect(list(SCRIPT)).toMatchObject({
      status: 0,
      stdout:
        '-- #1  CREATE_TABLE  t  3:1-5:1\nCREATE TABLE t (\n  a text\n)\n\n' +
        '-- #2  COPY  t  6:1-6:17\nCOPY t FROM stdin\n"é"\\t\n\\.\n\n-- #3  SELECT  9:1-9:8\nSELECT 1\n',
      stderr: '3 statements, PostgreSQL\n',
    });
  });

  it.each([
    [SCRIPT, [], 2],
    [SCRIPT, ['--indent', '4'], 4],
    [SCRIPT, ['--indent', 'tab'], '\t'],
    [SCRIPT, ['--no-pretty'], 0],
    ['', [], 2],
  ])('is the result of the job as JSON (%#)', async (sql, flags, indent) => {
    const input = workspace({ 'a.sql': sql })('a.sql');
    const expected = JSON.stringify(await statements({ input, dialect: 'pg' }), undefined, indent);
    expect(run(['statements', input, '-d', 'pg', '--json', ...flags]).stdout).toBe(`${expected}\n`);
  });

  it('is JSON Lines, with the errors last', () => {
    const { stdout, status } = list(`${SCRIPT}DROP;`, '--format', 'jsonl', '--check-syntax');
    const lines = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const place = { start_line: 6, start_column: 1, end_line: 6, end_column: 17 };
    expect(lines[1]).toEqual({ type: 'COPY', content: 'COPY t FROM stdin', table: 't', ...place, data: '"é"\\t\n' });
    expect(lines[4]).toEqual({ error: { line: 10, column: 5, message: 'syntax error at end of statement' } });
    expect(status).toBe(1);
  });

  it('leaves out what the flags say', () => {
    expect(list(SCRIPT, '--no-print-statements', '--no-position', '-t', 't').stdout).toBe(
      '#1  CREATE_TABLE  t\n#2  COPY  t\n',
    );
    expect(list(SCRIPT, '--no-print-types', '--no-position', '-e', 't', '--format', 'jsonl').stdout).toBe(
      '{"content":"SELECT 1","table":null}\n',
    );
  });

  it('goes to a file, but never over the input', () => {
    const path = workspace({ 'a.sql': 'SELECT 1;' });
    expect(run(['statements', path('a.sql'), '--json', '-o', path('out.json')]).status).toBe(0);
    expect(JSON.parse(readFileSync(path('out.json'), 'utf8')).statement_count).toBe(1);
    expect(run(['statements', path('a.sql'), '-o', path('a.sql')]).stderr).toContain('it is the input');
  });
});

describe('errors', () => {
  const SEVEN = 'SELECT * FROM;\n'.repeat(7);

  it.each([
    [[], 0, false],
    [['--check-syntax'], 5, true],
    [['--max-errors', '2'], 2, true],
    [['--max-errors', '7'], 7, false],
    [['--all-errors'], 7, false],
    [['--error-statement'], 5, true],
    [['--error-context'], 5, true],
  ])('with %j number %d', (flags, count, hasMore) => {
    const { status, stdout } = list(SEVEN, '--json', ...flags);
    const { errors, statements, warnings } = JSON.parse(stdout);
    expect([errors.length, statements.length, warnings.length > 0]).toEqual([count, 7, hasMore]);
    expect(status).toBe(count > 0 ? 1 : 0);
  });

  it('come with context and statement on request', () => {
    expect(list('COMMIT;\nSELECT * FROM;\n', '--verbose-errors').stderr.split('\n')).toEqual([
      'error: stdin:2:14: syntax error at end of statement',
      '  1 | COMMIT;',
      '  2 | SELECT * FROM;',
      '    |              ^',
      '  in: SELECT * FROM',
      '2 statements, PostgreSQL, 1 syntax error',
      '',
    ]);
  });

  it('include an input that is cut short, even without a check', () => {
    expect(list("SELECT 'a")).toMatchObject({ status: 1, stderr: expect.stringContaining('1:8: unclosed string') });
  });

  it('are only lexical where there is no grammar, which it says', () => {
    const { status, stderr } = run(['statements', '-', '-d', 'cql', '--check-syntax'], { input: 'SELECT * FROM;' });
    expect([status, stderr]).toEqual([0, expect.stringContaining('there is no grammar for CQL')]);
  });

  it.each([[['--indent', 'x']], [['--json', '--format', 'text']], [['--all-errors', '--max-errors', '1']]])(
    'of usage: %j',
    (flags) => expect(list('', ...flags).status).toBe(2),
  );
});

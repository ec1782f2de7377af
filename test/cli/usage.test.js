import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { allFlags, spellingsOf } from '../../src/cli/command.js';
import { commands } from '../../src/cli/commands/index.js';
import { commandHelp } from '../../src/cli/help.js';
import { parseArguments } from '../../src/cli/parse.js';
import { CLI, run } from '../support/cli.js';

const commandNamed = (name) => commands.find((command) => command.name === name);
const parse = (name, ...args) => parseArguments(commandNamed(name), args);

/** The arguments that a shell would pass, up to a pipe or a redirection. */
function wordsOf(line) {
  const words = line.match(/"[^"]*"|'[^']*'|\S+/g);
  const end = words.findIndex((word) => /^[|>]/.test(word));
  return words.slice(0, end < 0 ? undefined : end).map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
}

describe('help', () => {
  it('lists every command, and is an error only when nothing was asked', () => {
    const { status, stdout } = run(['--help']);
    expect(status).toBe(0);
    for (const { name } of commands) expect(stdout).toContain(`\n  ${name} `);
    expect(run([])).toMatchObject({ status: 2, stdout });
  });

  it.each([['help split'], ['split -h'], ['sp --help'], ['split a.sql --compress rar --help']])(
    'answers %s',
    (line) => {
      expect(run(line.split(' '))).toMatchObject({ status: 0, stdout: `${commandHelp(commandNamed('split'))}\n` });
    },
  );

  it.each(['--version', '-V'])('prints the version for %s', (flag) => {
    expect(run([flag])).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
  });

  it('starts with one shebang', () => {
    expect(readFileSync(CLI, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n(?!#!)/);
  });
});

describe.each(commands)('the definition of $name', (command) => {
  it('gives each spelling to one flag, and shows it in help', () => {
    const spellings = allFlags(command).flatMap(([name, flag]) => spellingsOf(name, flag));
    expect(spellings).toEqual([...new Set(spellings)]);
    expect(commandHelp(command).split(/[\s,]+/)).toEqual(expect.arrayContaining(spellings));
  });

  it('has examples that parse', () => {
    expect(command.examples).not.toEqual([]);
    for (const [line] of command.examples) {
      const [name, ...args] = wordsOf(line);
      expect([name, parseArguments(command, args).wantsHelp]).toEqual([command.name, false]);
    }
  });

  it('answers to its shortest name', () => {
    expect(run([command.alias ?? command.name, '-h']).stdout).toMatch(`Usage: sql-splitter ${command.name} `);
  });
});

describe('wrong usage', () => {
  it.each([
    ['spilt a.sql', 'unknown command "spilt"\n  Did you mean split?'],
    ['--verison', 'Did you mean --version?'],
    ['split a.sql --tabels users', 'split has no flag --tabels\n  Did you mean --tables?'],
    ['split a.sql -output x', 'Did you mean --output?'],
    ['split a.sql -z', 'split has no flag -z'],
    ['split a.sql --__proto__ x', 'split has no flag --__proto__'],
    ['split a.sql --compress gzp', 'not "gzp"\n  Did you mean gzip'],
    ['split a.sql --dry-run=yes', '--dry-run takes no value'],
    ['split a.sql -o', '-o needs a value'],
    ['split a.sql -o --json', '-o needs a value'],
    ['split a.sql --tables ,', '--tables needs a value'],
    ['split', 'split needs FILE'],
    ['merge a b', 'merge does not expect "b"'],
    ['convert a.sql', 'convert needs --to'],
    ['sample a.sql --rows 1.5', '--rows takes a whole number, not "1.5"'],
    ['sample a.sql --rows -1', '--rows must be at least 1'],
    ['sample a.sql --percent 101', '--percent must be at most 100'],
    ['completions bsh', 'Did you mean bash'],
  ])('%s exits with 2', (line, message) => {
    expect(run(line.split(' '))).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});

describe('arguments', () => {
  const texts = [
    '-',
    '--',
    '-1',
    '--x',
    '"NULL"',
    "'a'",
    '"',
    '""',
    'a"b',
    '',
    ' ',
    'a=b',
    '007',
    'true',
    '\\N',
    'a\nb',
  ];

  it.each(texts)('keep the value %j as it is', (text) => {
    const flags = { 'null-marker': text };
    expect(parse('export', 'a.sql', '--null-marker', text).flags).toEqual(flags);
    expect(parse('export', 'a.sql', `--null-marker=${text}`).flags).toEqual(flags);
    expect(parse('redact', 'a.sql', '--constant', text, '--constant', 'b').flags).toEqual({ constant: [text, 'b'] });
    expect(parse('analyze', '--', text).operands).toEqual([text]);
  });

  it.each([
    ['-po out', { progress: true, output: 'out' }],
    ['-oout', { output: 'out' }],
    ['-o=out', { output: 'out' }],
    ['-o a -o b', { output: 'b' }],
    ['--output=--json', { output: '--json' }],
    ['-t a,b --tables c', { tables: ['a', 'b', 'c'] }],
    ['--compress GZIP', { compress: 'gzip' }],
    ['--json --json=false', { json: false }],
  ])('read %s', (line, flags) => {
    expect(parse('split', ...line.split(' '), '-')).toEqual({ operands: ['-'], flags, wantsHelp: false });
  });

  it('leave the word after a switch alone', () => {
    expect(parse('split', '--dry-run', 'false')).toMatchObject({ operands: ['false'], flags: { 'dry-run': true } });
  });

  it('give an optional value only a number', () => {
    expect(parse('statements', '--error-context', 'a.sql').flags).toEqual({ 'error-context': 2 });
    expect(parse('statements', '--error-context', '5', 'a.sql').flags).toEqual({ 'error-context': 5 });
  });
});

it.each([
  ['bash', 'sql-splitter.bash'],
  ['ZSH', '_sql-splitter'],
  ['fish', 'sql-splitter.fish'],
])('completions %s prints the script that ships', (shell, file) => {
  const stdout = readFileSync(new URL(`../../completions/${file}`, import.meta.url), 'utf8');
  expect(run(['completions', shell])).toMatchObject({ status: 0, stdout });
});

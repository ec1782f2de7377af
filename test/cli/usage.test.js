import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { allFlags, flagSpellings } from '../../src/cli/command.js';
import { commands } from '../../src/cli/commands/index.js';
import { parseArguments, runCommandLine } from '../../src/cli/parse.js';
import { CLI, run } from '../support/cli.js';

const commandNamed = (name) => commands.find((command) => command.name === name);
const parse = (name, ...args) => parseArguments(commandNamed(name), args);
const helpOf = (name) => runCommandLine(commands, [name, '--help'], () => expect.unreachable());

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
      expect(run(line.split(' '))).toMatchObject({ status: 0, stdout: `${helpOf('split')}\n` });
    },
  );

  it.each([
    ['split', '  -o, --output FOLDER        A folder (default: output), or a .zip, .tar, .tgz or .tar.gz|zst|bz2|xz'],
    ['split', '                             One of: none, gzip, zstd, bzip2, xz'],
    ['statements', '      --error-context [LINES]  Show numbered lines around each error, with a caret (default: 2 on'],
  ])('of %s names the value of a flag: %s', (name, line) => {
    expect(helpOf(name).split('\n')).toContain(line);
  });

  it.each(['--version', '-V'])('prints the version for %s', (flag) => {
    expect(run([flag])).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
  });

  it('starts with one shebang', () => {
    expect(readFileSync(CLI, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n(?!#!)/);
  });
});

describe.each(commands)('the definition of $name', (command) => {
  it('gives each spelling to one flag, and shows it in help', () => {
    const spellings = allFlags(command).flatMap(([name, flag]) => flagSpellings(name, flag));
    expect(spellings).toEqual([...new Set(spellings)]);
    expect(helpOf(command.name).split(/[\s,]+/)).toEqual(expect.arrayContaining(spellings));
  });

  it('has examples that parse', () => {
    expect(command.examples).not.toEqual([]);
    for (const [line] of command.examples) {
      const [name, ...args] = wordsOf(line);
      expect(name).toBe(command.name);
      expect(parseArguments(command, args)).toEqual({ operands: expect.any(Array), flags: expect.any(Object) });
    }
  });

  it('shows each example on one line of the help, so that it can be pasted', () => {
    const lines = command.examples.map(([line]) => `  sql-splitter ${line}`);
    expect(helpOf(command.name).split('\n')).toEqual(expect.arrayContaining(lines));
  });

  it('answers to its shortest name', () => {
    expect(run([command.alias ?? command.name, '-h']).stdout).toMatch(`Usage: sql-splitter ${command.name} `);
  });
});

describe('wrong usage', () => {
  const seeHelp = (name) => `See sql-splitter ${name} --help.`;

  it.each([
    ['spilt a.sql', 'unknown command "spilt"', 'Did you mean split?'],
    ['spilt --help', 'unknown command "spilt"', 'Did you mean split?'],
    ['help spilt', 'unknown command "spilt"', 'Did you mean split?'],
    ['--verison', 'unknown command "--verison"', 'Did you mean --version?'],
    ['--json split a.sql', 'unknown command "--json"', 'See sql-splitter --help.'],
    ['split a.sql --tabels users', 'split has no flag --tabels', 'Did you mean --tables?'],
    ['split a.sql --tabels users --help', 'split has no flag --tabels', 'Did you mean --tables?'],
    ['convert a.sql --tol postgres', 'convert has no flag --tol', 'Did you mean --to?'],
    ['split a.sql -output x', 'split has no flag -output', 'Did you mean --output?'],
    ['split a.sql -output=x', 'split has no flag -output', 'Did you mean --output?'],
    ['split a.sql --o x', 'split has no flag --o', 'Did you mean -o?'],
    ['split a.sql --dryRun', 'split has no flag --dryRun', 'Did you mean --dry-run?'],
    ['split a.sql --no-progress', 'split has no flag --no-progress', 'Did you mean --progress?'],
    ['split a.sql -pz', 'split has no flag -z', seeHelp('split')],
    ['split a.sql -V', 'split has no flag -V', seeHelp('split')],
    ['split a.sql -1', 'split has no flag -1', seeHelp('split')],
    ['split a.sql --__proto__ x', 'split has no flag --__proto__', seeHelp('split')],
    ['split --get-yargs-completions', 'split has no flag --get-yargs-completions', seeHelp('split')],
    [
      'split a.sql --compress GZP',
      '--compress takes none, gzip, zstd, bzip2, xz, not "GZP"',
      'Did you mean gzip or xz?',
    ],
    ['split a.sql --compress r"a\\r', '--compress takes none, gzip, zstd, bzip2, xz, not "r"a\\r"'],
    ['split a.sql --dry-run=yes', '--dry-run takes no value'],
    ['split a.sql -o', '-o needs a value'],
    ['split a.sql --output --json', '--output needs a value'],
    ['split a.sql --tables ,', '--tables needs a value'],
    ['split', 'split needs FILE', seeHelp('split')],
    ['diff a.sql', 'diff needs NEW', seeHelp('diff')],
    ['merge a b', 'merge does not expect "b"', seeHelp('merge')],
    ['convert a.sql', 'convert needs --to', `${commandNamed('convert').flags.to.describe}.`],
    ['sample a.sql --rows 1.5', '--rows takes a whole number, not "1.5"'],
    ['sample a.sql --rows -1', '--rows must be at least 1'],
    ['sample a.sql --percent half', '--percent takes a number, not "half"'],
    ['sample a.sql --percent 101', '--percent must be at most 100'],
    [
      'completions bsh',
      'completions takes bash, zsh, fish, powershell, not "bsh"',
      'Did you mean bash or zsh or fish?',
    ],
  ])('%s is refused: %s', (line, message, hint) => {
    const parsing = () => runCommandLine(commands, line.split(' '), () => expect.unreachable());
    expect(parsing).toThrow(expect.objectContaining({ name: 'UsageError', message, hint }));
  });

  it('says how to give an operand that starts with a dash', () => {
    const hint = 'Put -- before an argument that starts with a dash.';
    expect(() => parse('query', 'a.sql', '-1 + 2')).toThrow(expect.objectContaining({ hint }));
  });

  it('exits with 2, and is reported on standard error even with --json', () => {
    expect(run(['split', 'a.sql', '--json', '--tabels', 'users'])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: 'error: split has no flag --tabels\n  Did you mean --tables?\n',
    });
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
    expect(parse('split', ...line.split(' '), '-')).toEqual({ operands: ['-'], flags });
  });

  it.each(['help', 'split', '007', '1e3', '-'])('keep the operand %j as it is', (text) => {
    expect(parse('analyze', 'a.sql', text).operands).toEqual(['a.sql', text]);
  });

  it('read a flag that starts with no- as a flag of its own', () => {
    expect(parse('statements', 'a.sql', '--no-pretty').flags).toEqual({ 'no-pretty': true });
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

// Renders the man pages with man, and presses Tab in real shells.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { programFolder } from '../../programs.mjs';

const PATIENCE_MS = 15_000;
const COMPLETIONS = resolve('completions');

/** Each shell without the user's settings, and the line that loads the completions. */
const SHELLS = [
  ['bash', 'bash --norc --noprofile', `source '${COMPLETIONS}/sql-splitter.bash'`],
  ['zsh by fpath', 'zsh -f', `fpath=('${COMPLETIONS}' $fpath); autoload compinit; compinit -uD`],
  ['zsh by source', 'zsh -f', `autoload compinit; compinit -uD; source '${COMPLETIONS}/_sql-splitter'`],
  ['fish', 'fish --no-config', `source '${COMPLETIONS}/sql-splitter.fish'`],
];

/** What is typed before Tab, and the arguments that the command then gets. */
const COMPLETED = [
  ['spl', 'split'],
  ['--vers', '--version'],
  ['help mer', 'help|merge'],
  ['split --strip', 'split|--strip-definer'],
  ['sp --compress zs', 'sp|--compress|zstd'],
  ['split --compress=zs', 'split|--compress=zstd'],
  ['convert a.sql -d post', 'convert|a.sql|-d|postgres'],
  ['analyze --json my', 'analyze|--json|my dump.sql'],
  ['sample a.sql -c my', 'sample|a.sql|-c|my dump.sql'],
  ['split -o res', 'split|-o|restore'],
  ['split --tables my', 'split|--tables|my'],
  ['completions fi', 'completions|fish'],
];

async function tryCompletions(start, setup, home) {
  mkdirSync(join(home, 'restore'), { recursive: true });
  mkdirSync(join(home, 'bin'));
  for (const name of ['my dump.sql', 'result.txt']) writeFileSync(join(home, name), '');
  // Stands in for the command, and shows its arguments.
  writeFileSync(join(home, 'bin/sql-splitter'), '#!/bin/sh\nIFS="|"\necho "got <$*>"\n', { mode: 0o755 });
  const env = { HOME: home, PATH: `${home}/bin:${process.env.PATH}`, LANG: 'C.UTF-8' };
  const tmux = (...args) => execFileSync('tmux', ['-S', 'tmux.socket', ...args], { cwd: home, env, encoding: 'utf8' });

  let answers = 0;
  async function enter(text, ...keys) {
    tmux('send-keys', '-l', '--', text);
    tmux('send-keys', ...keys, 'Enter');
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      const screen = tmux('capture-pane', '-p');
      const answer = [...screen.matchAll(/got <(.*?)\/?>/g)][answers];
      if (answer) {
        answers++;
        return answer[1];
      }
      assert.ok(Date.now() < deadline, `no answer to ${text}:\n${screen}`);
      await sleep(30);
    }
  }

  tmux('new-session', '-d', '-x', '200', '-y', '100', start);
  try {
    await enter(`${setup}; sql-splitter ready`);
    for (const [typed, expected] of COMPLETED) assert.equal(await enter(`sql-splitter ${typed}`, 'Tab'), expected);
  } finally {
    tmux('kill-server');
  }
}

/** PowerShell can be asked what Tab would offer. */
function tryPowerShell(script) {
  const cases = COMPLETED.filter(([typed]) => !/=|my|res$/.test(typed));
  const questions = cases.map(([typed]) => {
    const line = `sql-splitter ${typed}`;
    return `(TabExpansion2 '${line}' ${line.length}).CompletionMatches.CompletionText -join ','`;
  });
  const env = {
    ...process.env,
    DOTNET_ROOT: join(programFolder('powershell'), '../lib/dotnet'),
    POWERSHELL_TELEMETRY_OPTOUT: '1',
  };
  const args = ['-NoProfile', '-Command', [script, ...questions].join('\n')];
  const offers = execFileSync(join(programFolder('powershell'), 'pwsh'), args, { env, encoding: 'utf8' });
  assert.deepEqual(
    offers.trim().split('\n'),
    cases.map(([, expected]) => expected.split('|').at(-1)),
  );
}

export default async function ({ check, cli, temp }) {
  for (const [name, start, setup] of SHELLS)
    await check(`completions in ${name}`, () => tryCompletions(start, setup, temp('home')));
  await check('completions in PowerShell', () => tryPowerShell(cli(['completions', 'powershell']).stdout));

  for (const file of readdirSync('man')) {
    await check(`man ${file}: no warning, and the flags and examples of --help`, () => {
      const env = { ...process.env, LC_ALL: 'C.UTF-8', MANWIDTH: '200' };
      const { status, stdout, stderr } = spawnSync('man', ['--warnings=w', '-l', `man/${file}`], {
        env,
        encoding: 'utf8',
      });
      assert.deepEqual([status, stderr], [0, '']);
      const command = file.match(/^sql-splitter-(.*)\.1$/)?.[1];
      const help = cli(command ? [command, '--help'] : ['--help']).stdout;
      const wanted = command ? /--[a-z-]+|(?<=^ {2})sql-splitter .*/gm : /(?<=^ {2})[a-z]+(?= )/gm;
      for (const text of help.match(wanted)) assert.ok(stdout.includes(text), `the page lacks ${text}`);
    });
  }
}

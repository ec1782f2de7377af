import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { CLI, run, workspace } from '../support/cli.js';

/** Runs the command after a script, which can watch or change the process. */
function runAfter(script, args) {
  const at = workspace({ 'before.cjs': script, 'cwd/package.json': '{"version": "9.9.9"}' });
  const options = { cwd: at('cwd'), encoding: 'utf8' };
  return spawnSync(process.execPath, ['--require', at('before.cjs'), CLI, ...args], options);
}

describe('the bundled yargs', () => {
  it.each([[['split', '--help']], [['split', 'a.sql', '--tabels']]])('answers %j in English in any locale', (args) => {
    const env = { ...process.env, LANG: 'de_DE.UTF-8', LC_ALL: 'de_DE.UTF-8' };
    expect(run(args, { env })).toEqual(run(args));
  });

  it('reads no locale file from the folders around the bundle', () => {
    const at = workspace({ 'locales/en.json': 'not JSON', 'app/package.json': '{"type": "module"}' });
    cpSync(dirname(CLI), at('app/dist'), { recursive: true });
    const result = spawnSync(process.execPath, [at('app/dist/cli.js'), '--version'], { encoding: 'utf8' });
    expect(result).toMatchObject({ status: 0, stdout: `${manifest.version}\n`, stderr: '' });
  });

  it('reads no package.json from the working directory', () => {
    const script = `
      const fs = require('node:fs');
      const { readFileSync } = fs;
      fs.readFileSync = (path, ...rest) => {
        if (String(path).endsWith('.json')) fs.writeSync(2, String(path));
        return readFileSync(path, ...rest);
      };`;
    expect(runAfter(script, ['--version'])).toMatchObject({ status: 0, stdout: `${manifest.version}\n`, stderr: '' });
  });

  it('starts in a working directory that was removed', () => {
    const script = "require('node:fs').rmSync('../cwd', { recursive: true }); process.chdir('.');";
    expect(runAfter(script, ['--version'])).toMatchObject({ status: 0, stdout: `${manifest.version}\n`, stderr: '' });
  });

  it('does not open process.stdout, which would make a pipe non-blocking', () => {
    const script = "Object.defineProperty(process, 'stdout', { get: () => process.exit(9) });";
    expect(runAfter(script, ['split', '--help'])).toMatchObject({ status: 0, stderr: '' });
  });

  it.each(['yargs', 'yargs-parser', 'cliui', 'y18n', 'escalade'])('ships with the licence of %s', (name) => {
    expect(readFileSync(join(dirname(CLI), 'THIRD-PARTY-LICENSES.txt'), 'utf8')).toContain(`=== ${name} `);
  });
});

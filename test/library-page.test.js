import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { workspace } from './support/cli.js';

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');

const page = read('docs/library.md');
const examples = [...page.matchAll(/```js\n(.*?)```\n\n```text\n(.*?)```/gs)].map((match) => ({
  heading: page
    .slice(0, match.index)
    .match(/^#+ .*/gm)
    .at(-1),
  code: match[1],
  output: match[2],
}));

/** Runs a module in a project that has the built package installed. */
function runInProject(code) {
  const path = workspace({ 'main.mjs': code, 'shop.sql': read('examples/shop.sql') });
  mkdirSync(path('node_modules'));
  symlinkSync(fileURLToPath(new URL('..', import.meta.url)), path('node_modules/sql-splitter'), 'junction');
  const { status, stdout, stderr } = spawnSync(process.execPath, ['main.mjs'], {
    cwd: path(),
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: '0' },
  });
  return { status, stdout, stderr };
}

it('shows the output of every example', () => {
  expect(examples).toHaveLength(page.match(/^```js$/gm).length);
});

it.each(examples)('prints what the page says under $heading', ({ code, output }) => {
  expect(runInProject(code)).toEqual({ status: 0, stdout: output, stderr: '' });
});

it('does nothing on import', () => {
  const code = `
    const listeners = () => process.eventNames().map((name) => [String(name), process.listenerCount(name)]).join();
    const before = listeners();
    await import('sql-splitter');
    console.log(listeners() === before);`;
  expect(runInProject(code)).toEqual({ status: 0, stdout: 'true\n', stderr: '' });
});

// Adds the tarball to a project with each package manager, on each version of Node.js.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { programFolder } from '../programs.mjs';
import { checkCommand, checkLibrary, newProject, OPTIONAL_USES, PLAIN_USES, run, scratch } from './uses.mjs';

export const NODES = ['node20', 'node24'];

const TOOLS = join(scratch, 'tools');
const tool = (path) => join(TOOLS, 'node_modules', path);

export const MANAGERS = {
  npm: (tarball) => ['npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', tarball]],
  pnpm: (tarball) => [tool('.bin/pnpm'), ['add', '--store-dir', join(scratch, 'pnpm-store'), tarball]],
  'Yarn 1': (tarball) => ['node', [tool('yarn/bin/yarn.js'), 'add', '--cache-folder', '.cache', `file:${tarball}`]],
  'Yarn 4': (tarball) => ['node', [tool('@yarnpkg/cli-dist/bin/yarn.js'), 'add', `sql-splitter@file:${tarball}`]],
};

export async function installManagers() {
  // Both Yarns want the same command name.
  const flags = ['--prefix', TOOLS, '--force', '--prefer-offline', '--no-audit', '--no-fund'];
  await run('npm', ['install', ...flags, 'pnpm@12', 'yarn@1', '@yarnpkg/cli-dist@4']);
}

/** Yarn 4 reads none of npm's settings. */
async function configureYarn(cwd) {
  const registry = (await run('npm', ['config', 'get', 'registry'])).stdout.trim();
  const settings = {
    nodeLinker: 'node-modules',
    npmRegistryServer: registry,
    unsafeHttpWhitelist: [new URL(registry).hostname],
    globalFolder: join(cwd, '.cache'),
    enableTelemetry: false,
    enableImmutableInstalls: false,
  };
  writeFileSync(join(cwd, '.yarnrc.yml'), JSON.stringify(settings));
}

export async function checkManager(manager, node, tarball) {
  const cwd = newProject(`${manager}-${node}`.replace(' ', ''));
  const env = { ...process.env, PATH: `${programFolder(node)}${delimiter}${process.env.PATH}` };
  assert.ok((await run('node', ['--version'], { env })).stdout.startsWith(node.replace('node', 'v')));
  if (manager === 'Yarn 4') await configureYarn(cwd);
  await run(...MANAGERS[manager](tarball), { cwd, env });
  const command = join(cwd, 'node_modules/.bin/sql-splitter');
  await checkCommand(command, cwd, env);
  await checkLibrary(cwd, env);
  for (const args of [...PLAIN_USES, ...OPTIONAL_USES.map(([, each]) => each)]) await run(command, args, { cwd, env });
}

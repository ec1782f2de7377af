// npm runs this before it packs, and in the temporary clone of an install from git. It has no dependencies,
// because in a global install from git it starts without any.
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const { env } = process;
const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
const isGlobalFromGit = isGlobal && basename(process.cwd()).startsWith('git-clone');

/** Standard output is left to npm, whose `pack --json` is read by programs. */
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

/**
 * To get the build tools, npm runs `npm install` in the clone, but passes --global on to it. That installs
 * no tools, and puts a link to the clone where the package is about to be unpacked, which is then deleted
 * with the clone. It also deletes the dependencies that are already there; so package.json has
 * `bundleDependencies`, which makes npm unpack this package before any of them.
 */
function removeLinkToClone() {
  const root = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const target = join(env.npm_config_global_prefix, root, env.npm_package_name);
  const isLink = lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink || realpathSync(target) !== realpathSync('.')) return;
  unlinkSync(target);
  mkdirSync(target);
}

// This is that inner `npm install`. The outer one runs this script again.
if (isGlobalFromGit && env._PACOTE_NO_PREPARE_) process.exit(0);

if (isGlobalFromGit) removeLinkToClone();
if (!existsSync('node_modules/esbuild')) {
  const here = '--global=false --location=project --prefix=. --no-dry-run';
  run(`npm ci ${here} --include=dev --include=optional --ignore-scripts --no-audit --no-fund`);
}
run('node scripts/build.mjs --types');

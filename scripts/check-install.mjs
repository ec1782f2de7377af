// Installs the package as users do, under a temporary folder, and uses it from there.
import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkManager, installManagers, MANAGERS, NODES } from './install/managers.mjs';
import { checkCommand, checkLibrary, newProject, OPTIONAL_USES, PLAIN_USES, run, scratch } from './install/uses.mjs';

const QUICK = ['--prefer-offline', '--no-audit', '--no-fund'];

/** Installs with --global, and tries the command, the library and every optional package. */
async function checkGlobal(name, source) {
  const [prefix, cwd] = [join(scratch, `${name}-prefix`), newProject(name)];
  await run('npm', ['install', '--global', '--prefix', prefix, ...QUICK, source], { cwd });
  const command = join(prefix, 'bin/sql-splitter');
  await checkCommand(command, cwd);
  for (const [, args] of OPTIONAL_USES) await run(command, args, { cwd });
  fs.symlinkSync(join(prefix, 'lib/node_modules/sql-splitter'), join(cwd, 'node_modules/sql-splitter'));
  await checkLibrary(cwd);
}

async function checkWithoutOptionals(tarball) {
  const cwd = newProject('lean');
  await run('npm', ['install', '--omit=optional', ...QUICK, tarball], { cwd });
  const command = join(cwd, 'node_modules/.bin/sql-splitter');
  await checkCommand(command, cwd);
  await checkLibrary(cwd);
  for (const args of PLAIN_USES) await run(command, args, { cwd });
  for (const [name, args] of OPTIONAL_USES) {
    const { stderr } = await run(command, args, { cwd, status: 1 });
    assert.ok(stderr.includes(`npm install ${name}`), `${args[0]} does not name ${name}:\n${stderr}`);
  }
}

/** A repository of the working tree as it is now, committed or not. */
async function gitUrl() {
  const cwd = join(scratch, 'repository');
  const { stdout } = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const path of stdout.split('\0').filter((each) => fs.existsSync(each))) {
    fs.mkdirSync(dirname(join(cwd, path)), { recursive: true });
    fs.copyFileSync(path, join(cwd, path));
  }
  const identity = ['-c', 'user.name=check', '-c', 'user.email=check@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Snapshot']])
    await run('git', args, { cwd });
  return `git+${pathToFileURL(cwd)}`;
}

async function pack() {
  const [{ filename, files }] = JSON.parse(
    (await run('npm', ['pack', '--json', '--pack-destination', scratch])).stdout,
  );
  const paths = files.map(({ path }) => path);
  const wanted =
    /^(package\.json|LICENSE|README\.md|CHANGELOG\.md|(dist|man|completions|schemas)\/[^/]+|node_modules\/.*)$/;
  assert.deepEqual(
    paths.filter((path) => !wanted.test(path)),
    [],
  );
  for (const path of ['dist/index.d.ts', 'dist/THIRD-PARTY-LICENSES.txt', 'man/sql-splitter.1'])
    assert.ok(paths.includes(path), `the package lacks ${path}`);
  return join(scratch, filename);
}

async function checkMake() {
  const stage = join(scratch, 'make stage');
  const place = [`DESTDIR=${stage}`, 'PREFIX=/opt/tools'];
  const root = join(stage, 'opt/tools');
  // Packing has just built it.
  await run('make', ['--assume-old=build', 'install', ...place]);
  await checkCommand(join(root, 'bin/sql-splitter'), newProject('make'));
  const extras = [
    'man/man1/sql-splitter-split.1',
    'bash-completion/completions/sql-splitter',
    'zsh/site-functions/_sql-splitter',
    'fish/vendor_completions.d/sql-splitter.fish',
  ];
  for (const path of extras) assert.ok(fs.existsSync(join(root, 'share', path)), `make install left out ${path}`);
  await run('make', ['uninstall', ...place]);
  const left = fs.readdirSync(stage, { recursive: true }).filter((path) => path.includes('sql-splitter'));
  assert.deepEqual(left, []);
}

function checkLockFile() {
  const { packages } = JSON.parse(fs.readFileSync('package-lock.json', 'utf8'));
  const paths = Object.keys(packages);
  for (const [path, { resolved, optionalDependencies = {} }] of Object.entries(packages)) {
    assert.equal(resolved, undefined, `${path} names a registry`);
    for (const name of Object.keys(optionalDependencies))
      assert.ok(
        paths.some((each) => each.endsWith(`node_modules/${name}`)),
        `the lock file lacks ${name}`,
      );
  }
}

async function check(name, work) {
  try {
    const result = await work();
    console.log(`ok    ${name}`);
    return result;
  } catch (error) {
    console.log(`FAIL  ${name}\n${error.message.replace(/^/gm, '      ')}`);
    process.exitCode = 1;
  }
}

async function checkTarball() {
  const tarball = await check('the tarball holds only what it needs', pack);
  if (!tarball) return;
  await Promise.all([
    check('a global install from the tarball', () => checkGlobal('tarball', tarball)),
    check('an install without optional packages', () => checkWithoutOptionals(tarball)),
    check('make install and make uninstall', checkMake),
  ]);
  await check('pnpm and Yarn install', installManagers);
  for (const manager of Object.keys(MANAGERS)) {
    await Promise.all(NODES.map((node) => check(`${manager} on ${node}`, () => checkManager(manager, node, tarball))));
  }
}

await check('the lock file names no registry, and every platform', checkLockFile);
await Promise.all([check('a global install from git', async () => checkGlobal('git', await gitUrl())), checkTarball()]);

// Installs the package as users do, under a temporary folder, and uses it from there.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const DUMP = resolve('examples/shop.sql');
const TSC = resolve('node_modules/typescript/bin/tsc');
const QUICK = ['--prefer-offline', '--no-audit', '--no-fund'];

const CONSUMER = `
import { analyze, type AnalyzeResult, splitStatements } from 'sql-splitter';

const result: AnalyzeResult = await analyze({ input: ${JSON.stringify(DUMP)} });
// @ts-expect-error A result is typed, and has no such field.
result.missing;
console.log(result.summary.total_tables, splitStatements('SELECT 1; SELECT 2;').length);
`;

/** A use of each optional package. The Oracle and PostgreSQL grammars read script.sql. */
const OPTIONAL_USES = [
  ['@duckdb/node-api', ['query', DUMP, 'SELECT count(*) FROM orders']],
  ['@duckdb/node-api', ['export', DUMP, 'parquet', '--format', 'parquet']],
  ['@faker-js/faker', ['redact', DUMP, '--fake', 'customers.name']],
  ['@viz-js/viz', ['graph', DUMP, '--format', 'svg']],
  ['libpg-query', ['statements', 'script.sql', '-d', 'postgres', '--check-syntax']],
  ['@griffithswaite/ts-plsql-parser', ['statements', 'script.sql', '-d', 'oracle', '--check-syntax']],
  ['lzma-native', ['convert', DUMP, '--to', 'sqlite', '-o', 'shop.sql.xz']],
];

const PLAIN_USES = [
  ['validate', DUMP],
  ['convert', DUMP, '--to', 'postgres'],
  ['export', DUMP, 'csv'],
  ['graph', DUMP, '--format', 'mermaid'],
  ['redact', DUMP, '--hash', 'customers.email'],
  ['sample', DUMP, '--rows', '1'],
  ...['gz', 'zst', 'bz2'].flatMap((extension) => [
    ['order', DUMP, '-o', `shop.sql.${extension}`],
    ['analyze', `shop.sql.${extension}`],
  ]),
  ['split', DUMP, '-o', 'shop.zip'],
  ['merge', 'shop.zip'],
];

const scratch = fs.mkdtempSync(join(tmpdir(), 'check-install-'));
process.on('SIGINT', () => process.exit(130));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** Rejects unless the program exits with `status`. */
function run(program, args, { cwd = '.', status = 0 } = {}) {
  return new Promise((done, fail) => {
    execFile(program, args, { cwd, maxBuffer: 1 << 26 }, (error, stdout, stderr) => {
      const code = error ? (error.code ?? error.signal) : 0;
      if (code === status) done({ stdout, stderr });
      else fail(new Error(`${program} ${args.join(' ')} exited with ${code}\n${stderr}${stdout}`));
    });
  });
}

function newProject(name) {
  const folder = join(scratch, name);
  fs.mkdirSync(join(folder, 'node_modules'), { recursive: true });
  fs.writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  fs.writeFileSync(join(folder, 'script.sql'), 'SELECT a FROM t;\n');
  fs.writeFileSync(join(folder, 'main.ts'), CONSUMER);
  return folder;
}

async function checkCommand(command, cwd) {
  await run(command, ['split', DUMP], { cwd });
  assert.ok(fs.existsSync(join(cwd, 'output/orders.sql')));
  assert.equal((await run(command, ['merge', 'output'], { cwd })).stdout, fs.readFileSync(DUMP, 'utf8'));
}

async function checkLibrary(cwd) {
  await run(process.execPath, [TSC, '--strict', '--module', 'nodenext', '--target', 'es2022', 'main.ts'], { cwd });
  assert.match((await run(process.execPath, ['main.js'], { cwd })).stdout, /^3 2$/m);
}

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
}

await check('the lock file names no registry, and every platform', checkLockFile);
await Promise.all([check('a global install from git', async () => checkGlobal('git', await gitUrl())), checkTarball()]);

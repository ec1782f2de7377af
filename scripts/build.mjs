// Compiles the kernels, bundles the command and the library, and with --types their declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { build } from 'esbuild';

const KERNELS = 'build/kernels.js';

async function compileKernel(name) {
  const { default: asc } = await import('assemblyscript/asc');
  const output = `build/${name}.wasm`;
  const flags = ['--enable', 'simd', '--runtime', 'stub', '--optimizeLevel', '3', '--noAssert', '--use', 'abort='];
  const { error, stderr } = await asc.main([`kernel/${name}.ts`, '--outFile', output, ...flags]);
  if (error) throw new Error(stderr.toString());
  return `export const ${name}Kernel = '${readFileSync(output, 'base64')}';\n`;
}

/** Each file at the top of kernel/ is one WebAssembly module. */
async function buildKernels() {
  const sources = readdirSync('kernel', { recursive: true }).map((name) => statSync(`kernel/${name}`).mtimeMs);
  if (existsSync(KERNELS) && statSync(KERNELS).mtimeMs > Math.max(...sources)) return;
  mkdirSync('build', { recursive: true });
  let text = '';
  for (const file of readdirSync('kernel').filter((name) => name.endsWith('.ts')))
    text += await compileKernel(basename(file, '.ts'));
  writeFileSync(KERNELS, text);
}

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const common = {
  outdir: 'dist',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // Development dependencies that the command uses are bundled, for a quick start.
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
  logLevel: 'warning',
};

async function bundleLibrary() {
  await build({ ...common, entryPoints: ['src/index.ts'], splitting: true });
  // Each `name.worker.ts` becomes dist/name.worker.js, beside the code that starts it.
  const workers = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.worker.ts'));
  await build({
    ...common,
    entryPoints: Object.fromEntries(workers.map((path) => [basename(path, '.ts'), `src/${path}`])),
  });
}

/** Keeps yargs away from the files and the process of the user. src/cli/yargs-environment.ts says why. */
const isolateYargs = {
  name: 'isolate-yargs',
  setup(bundler) {
    const environment = resolve('src/cli/yargs-environment.ts');
    const yargsFiles = /node_modules[\\/](yargs|yargs-parser|y18n|escalade|cliui|wrap-ansi)[\\/].*\.m?js$/;
    bundler.onResolve({ filter: /^(fs|node:fs|string-width)$/ }, ({ importer }) =>
      yargsFiles.test(importer) ? { path: environment } : undefined,
    );
    bundler.onLoad({ filter: yargsFiles }, ({ path }) => ({
      contents: `import { process } from ${JSON.stringify(environment)};\n${readFileSync(path, 'utf8')}`,
    }));
  },
};

/** The command is one function, which src/cli/launch.ts compiles from a cache and calls. */
async function bundleCommand() {
  const { metafile, outputFiles } = await build({
    ...common,
    entryPoints: ['src/cli/main.ts'],
    format: 'cjs',
    define: { 'import.meta.url': 'moduleUrl' },
    plugins: [isolateYargs],
    minifyWhitespace: true,
    metafile: true,
    write: false,
  });
  const body = outputFiles[0].text.replace(/(?<![\w$.])import\(/g, 'importModule(');
  writeFileSync('dist/command.cjs', `(function (require, moduleUrl, importModule) {${body}})`);
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licenceNotices(metafile));

  await build({ ...common, entryPoints: { cli: 'src/cli/launch.ts' }, banner: { js: '#!/usr/bin/env node' } });
  chmodSync('dist/cli.js', 0o755);
  const env = { ...process.env, SQL_SPLITTER_WRITE_CACHE: '1' };
  rmSync('build/warm-up', { recursive: true, force: true });
  execFileSync(process.execPath, ['dist/cli.js', 'split', 'examples/shop.sql', '-o', 'build/warm-up'], { env });
}

/** The licence of every package that has code in the bundle. */
function licenceNotices({ outputs }) {
  const inputs = Object.values(outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...folders].map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    if (!file) throw new Error(`${name} is bundled, but has no licence file`);
    return `=== ${name} ${version} ===\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
  });
  return [...new Set(notices)].sort().join('\n');
}

/** Only what the library exports, so that a user's compiler never looks for an optional package's types. */
async function bundleTypes() {
  const { generateDtsBundle } = await import('dts-bundle-generator');
  const [declarations] = generateDtsBundle(
    [{ filePath: 'src/index.ts', output: { noBanner: true, exportReferencedTypes: false } }],
    { preferredConfigPath: 'tsconfig.json' },
  );
  writeFileSync('dist/index.d.ts', declarations);
}

await buildKernels();
rmSync('dist', { recursive: true, force: true });
await bundleLibrary();
await bundleCommand();
if (process.argv.includes('--types')) await bundleTypes();

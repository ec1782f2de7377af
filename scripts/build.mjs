// Compiles the kernels, bundles the command and the library, and with --types their declarations.
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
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

/** esbuild keeps an entry's shebang above the banner. Adding one to its output would shift every position. */
const shebang = {
  name: 'shebang',
  setup(bundler) {
    bundler.onLoad({ filter: /src[\\/]cli[\\/]main\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/^(?!#!)/, '#!/usr/bin/env node\n'),
      loader: 'ts',
    }));
  },
};

async function bundle() {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  // Each `name.worker.ts` becomes dist/name.worker.js, beside the code that starts it.
  const workers = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.worker.ts'));
  rmSync('dist', { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: {
      cli: 'src/cli/main.ts',
      index: 'src/index.ts',
      ...Object.fromEntries(workers.map((path) => [basename(path, '.ts'), `src/${path}`])),
    },
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // Development dependencies that the command uses are bundled, for a quick start.
    external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
    // Bundled CommonJS packages call `require`, which an ES module lacks.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    plugins: [shebang],
    logLevel: 'warning',
    metafile: true,
  });
  chmodSync('dist/cli.js', 0o755);
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licenceNotices(metafile));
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
await bundle();
if (process.argv.includes('--types')) await bundleTypes();

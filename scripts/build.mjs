// Compiles the kernels, bundles the command and the library, and with --types emits declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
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

async function bundle() {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  // Each `name.worker.ts` becomes dist/name.worker.js, beside the code that starts it.
  const workers = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.worker.ts'));
  rmSync('dist', { recursive: true, force: true });
  await build({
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
    logLevel: 'warning',
  });
  writeFileSync('dist/cli.js', `#!/usr/bin/env node\n${readFileSync('dist/cli.js', 'utf8')}`);
  chmodSync('dist/cli.js', 0o755);
}

await buildKernels();
await bundle();
if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly'], { stdio: 'inherit' });
}

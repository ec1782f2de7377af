import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

/** Definitions are all that is wanted, so what a module imports only when it runs is left out, but for a dialect's parts. */
const skipLazyImports = {
  name: 'skip-lazy-imports',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind, path }) => {
      const isPart = path === './target.js' || path === './printer.js';
      return kind === 'dynamic-import' && !isPart ? { external: true } : undefined;
    });
  },
};

async function buildAndImport(path) {
  const outfile = `build/${path.replace(/\.[tj]s$/, '.mjs')}`;
  const options = {
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'error',
    alias: { '#kernels': './build/kernels.js' },
  };
  await build({ ...options, entryPoints: [path], outfile, plugins: [skipLazyImports] });
  return import(pathToFileURL(outfile));
}

const imports = new Map();

/**
 * Imports a module that is TypeScript, or imports some. Each is built once, since a second build could empty the file
 * while the first is being imported.
 */
export function importSource(path) {
  if (!imports.has(path)) imports.set(path, buildAndImport(path));
  return imports.get(path);
}

import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

/** Definitions are all that is wanted, so what a module imports only when it runs is left out. */
const skipLazyImports = {
  name: 'skip-lazy-imports',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : undefined));
  },
};

/** Imports a module that is TypeScript, or imports some. */
export async function importSource(path) {
  const outfile = `build/${path.replace(/\.ts$/, '.mjs')}`;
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

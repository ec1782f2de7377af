import { createRequire } from 'node:module';
import { DumpError, errorCode, errorMessage } from './errors.js';

/** Loads a CommonJS dependency at the moment of need, from code that cannot wait for an import. */
export function requirePackage<T>(name: string): T {
  return createRequire(import.meta.url)(name) as T;
}

/** Loads an optional dependency, or says which package to install. */
export async function importOptional<T>(name: string, purpose: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (error) {
    const problem = errorCode(error)?.endsWith('MODULE_NOT_FOUND')
      ? 'is not installed'
      : `cannot be loaded (${errorMessage(error).split('\n')[0]})`;
    throw new DumpError(`${purpose} needs the package ${name}, which ${problem}`, {
      hint: `Install it beside sql-splitter: npm install ${name} (with -g if sql-splitter is global).`,
      cause: error,
    });
  }
}

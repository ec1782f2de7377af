// The build gives yargs and its dependencies this module in place of `node:fs`, `process` and `string-width`.
// Left alone, yargs looks for a package.json and for locale files, and inside a bundle it would find someone else's.
// It also fails if the working directory was removed, and it opens `process.stdout`, which makes a pipe non-blocking.

// string-width loads Unicode tables that the help, which is ASCII, does not need, and they double the time to start.
export { displayWidth as default } from '../support/format.js';

function noSuchFile(path: string): never {
  throw Object.assign(new Error(`yargs is bundled without a file system, and cannot open ${path}`), { code: 'ENOENT' });
}

export { noSuchFile as readdirSync, noSuchFile as readFileSync, noSuchFile as statSync, noSuchFile as writeFile };

export const process = {
  argv: [],
  cwd: () => '/',
  env: {},
  stdout: {},
  versions: globalThis.process.versions,
  emitWarning: globalThis.process.emitWarning,
};

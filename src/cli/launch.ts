// This is the installed command. It runs the bundle from V8's cached bytecode, which halves the time to start.
// A cache from another version of Node is ignored.
import { createRequire } from 'node:module';

type Bundle = (require: NodeJS.Require, moduleUrl: string, importModule: (name: string) => Promise<unknown>) => void;

// Importing a built-in module loads all that it could ever need, and requiring it does not.
const load = createRequire(import.meta.url);
const { existsSync, readFileSync, writeFileSync } = load('node:fs') as typeof import('node:fs');
const { Script } = load('node:vm') as typeof import('node:vm');

const filename = load.resolve('./command.cjs');
const cache = `${filename}.cache`;
const script = new Script(readFileSync(filename, 'utf8'), {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
// The build asks for the cache once, after a small job has had the common functions compiled.
if (process.env.SQL_SPLITTER_WRITE_CACHE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
(script.runInThisContext() as Bundle)(load, import.meta.url, async (name) =>
  name.startsWith('node:') ? load(name) : import(name),
);

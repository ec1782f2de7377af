// Writes every file that follows from the commands' definitions. With --check, fails if one is stale or left over.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { manPages } from './generate/man.mjs';
import { referencePage } from './generate/reference.mjs';
import { schemaFiles } from './generate/schemas.mjs';
import { importSource } from './generate/source.mjs';

/** These hold nothing that was written by hand. */
const FOLDERS = ['man', 'completions', 'schemas'];
const COMPLETION_FILES = { bash: 'sql-splitter.bash', zsh: '_sql-splitter', fish: 'sql-splitter.fish' };

const { commands } = await importSource('src/cli/commands/index.ts');
const { completionScript } = await importSource('src/cli/completions/index.ts');

const { typeTable } = await importSource('scripts/generate/types.mjs');

const schemas = await schemaFiles(commands);
const files = new Map([
  ...manPages(commands),
  ...Object.entries(COMPLETION_FILES).map(([shell, name]) => [
    `completions/${name}`,
    `${completionScript(shell, commands)}\n`,
  ]),
  ...schemas.map(({ path, schema }) => [path, `${JSON.stringify(schema, undefined, 2)}\n`]),
  ['docs/types.md', await typeTable()],
  ['docs/reference.md', referencePage(commands, schemas)],
]);

const stale = [...files].filter(([path, text]) => !existsSync(path) || readFileSync(path, 'utf8') !== text);
const leftovers = FOLDERS.filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`))
  .filter((path) => !files.has(path));

if (!process.argv.includes('--check')) {
  for (const path of leftovers) rmSync(path);
  for (const [path, text] of stale) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  console.log(`${files.size} generated files: ${stale.length} written, ${leftovers.length} removed`);
} else if (stale.length + leftovers.length > 0) {
  for (const [path] of stale) console.error(`stale: ${path}`);
  for (const path of leftovers) console.error(`left over: ${path}`);
  console.error('Run make generate, and commit the result.');
  process.exitCode = 1;
}

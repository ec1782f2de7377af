// A way to run each command, so that a rule can be tested over all of them. A new command fails here until it has one.
import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { commands } from '../../src/cli/commands/index.ts';

/** A dump of about 70 bytes a row. */
export function dumpOf(rows, word = 'text') {
  const values = (id) => `(${id},1,'${word} number ${id} that fills the row')`;
  const inserts = Array.from({ length: rows }, (_, id) => `INSERT INTO \`notes\` VALUES ${values(id)};`);
  return [
    'CREATE TABLE `notes` (`id` int PRIMARY KEY, `tenant` int, `body` text) ENGINE=InnoDB;',
    ...inserts,
    `CREATE TABLE \`${word}\` (\`id\` int PRIMARY KEY) ENGINE=InnoDB;`,
    `INSERT INTO \`${word}\` VALUES (1);`,
    '',
  ].join('\n');
}

/**
 * `args` gives a command's arguments for an input. `writes` is what `-o` then names, and `isLong` marks a command whose
 * output grows with the rows. `merge` reads the folder `parts`, and `diff` compares with `base.sql`.
 */
const RECIPES = {
  extract: [{ writes: 'file', isLong: true, args: (input) => [input, '--exclude', 'other'] }],
  split: [{ writes: 'folder', args: (input) => [input] }],
  merge: [{ writes: 'file', isLong: true, readsFolder: true, args: () => ['parts'] }],
  analyze: [{ args: (input) => [input] }],
  validate: [{ args: (input) => [input] }],
  export: [{ writes: 'folder', args: (input) => [input, '--force'] }],
  convert: [{ writes: 'file', isLong: true, args: (input) => [input, '--to', 'postgres'] }],
  query: [{ writes: 'file', isLong: true, args: (input) => [input, 'FROM notes ORDER BY id', '-f', 'csv'] }],
  diff: [{ writes: 'file', isLong: true, args: (input) => ['base.sql', input, '--format', 'sql'] }],
  graph: [{ writes: 'file', args: (input) => [input, '--format', 'dot'] }],
  order: [{ writes: 'file', isLong: true, args: (input) => [input] }],
  sample: [{ writes: 'file', isLong: true, args: (input) => [input, '--percent', '100', '--seed', '1'] }],
  shard: [
    { writes: 'file', isLong: true, args: (input) => [input, '--tenant-column', 'tenant', '--tenant-value', '1'] },
    { writes: 'folder', args: (input) => [input, '--tenant-column', 'tenant', '--tenant-values', '1'] },
  ],
  redact: [{ writes: 'file', isLong: true, args: (input) => [input, '--hash', 'notes.body', '--seed', 'k'] }],
  statements: [{ writes: 'file', isLong: true, args: (input) => [input] }],
  completions: [{ readsNothing: true, args: () => ['bash'] }],
};

export const recipes = commands.flatMap((command) => {
  const own = RECIPES[command.name];
  if (!own || own.some(({ writes }) => Boolean(writes) !== 'output' in command.flags))
    throw new Error(`${command.name} has no recipe that fits its flags`);
  return own.map((recipe) => ({
    ...recipe,
    command,
    title: own.length > 1 ? `${command.name} to a ${recipe.writes}` : command.name,
    line: (input, ...more) => [command.name, ...recipe.args(input), ...more],
  }));
});

/** Every name under a folder, with a file's content. Times are left out, since they differ from run to run. */
export function contentsOf(folder) {
  const names = readdirSync(folder, { recursive: true }).sort();
  const read = (path) => readFileSync(path, 'latin1').replace(/"\w*(secs|seconds|_at|_ms)": [^\n]*/g, '');
  return Object.fromEntries(
    names.map((name) => [name, lstatSync(join(folder, name)).isFile() ? read(join(folder, name)) : null]),
  );
}

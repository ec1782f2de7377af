// Prints each command's time and peak memory at several sizes, to show how both grow.
//   profile.mjs MEGABYTES…
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const sizes = process.argv.slice(2);
const bench = fileURLToPath(new URL('run.mjs', import.meta.url));
const byRow = new Map();
for (const size of sizes) {
  const env = { ...process.env, MB: size, RUNS: '1' };
  const table = execFileSync(process.execPath, [bench, ' mysql', ' postgres'], { env, encoding: 'utf8' });
  for (const line of table.split('\n').filter((each) => each.startsWith('| `'))) {
    const [, command, shape, time, , , , memory] = line.split('|').map((cell) => cell.trim());
    const label = `${command} | ${shape}`;
    byRow.set(label, [...(byRow.get(label) ?? []), `${memory}, ${time}`]);
  }
}
console.log(
  `| Command | Shape | ${sizes.map((size) => `${size} MB`).join(' | ')} |\n|---|---|${'--:|'.repeat(sizes.length)}`,
);
for (const [label, cells] of byRow) console.log(`| ${label} | ${cells.join(' | ')} |`);

// Times commands against a bare copy of the same file, as docs/performance.md describes.
//   run.mjs [WORD…]   only the rows whose "command shape" holds one of the words
// MB (1000), RUNS (5), FILE (any dump, instead of the generated shapes), BENCH_DIR (kept between runs if given).
import { spawnSync } from 'node:child_process';
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rows } from './rows.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const CLI = here('../../dist/cli.js');
const megabytes = Number(process.env.MB || 1000);
const runs = Number(process.env.RUNS || 5);
const words = process.argv.slice(2);

function scratchRoot() {
  const room = existsSync('/dev/shm') ? statfsSync('/dev/shm') : { bavail: 0, bsize: 0 };
  return room.bavail * room.bsize > megabytes * 1e6 * 9 ? '/dev/shm' : tmpdir();
}

const scratch = mkdtempSync(join(scratchRoot(), 'bench-'));
const dumps = process.env.BENCH_DIR || scratch;
const out = join(scratch, 'out');
process.on('SIGINT', () => process.exit(130));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

function cli(args) {
  const result = spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8', maxBuffer: 1 << 28 });
  if (result.status !== 0) throw new Error(`${args.join(' ')}: ${result.stderr}`);
  return result.stdout;
}

/** A generated dump, and its true number of rows. */
function generate(shape, size) {
  const path = join(dumps, `${shape}-${size}.sql`);
  if (!existsSync(path)) {
    mkdirSync(dumps, { recursive: true });
    const file = openSync(`${path}.part`, 'w');
    const { stderr } = spawnSync(process.execPath, [here('make-dump.mjs'), shape, String(size)], {
      stdio: ['ignore', file, 'pipe'],
    });
    closeSync(file);
    writeFileSync(`${path}.json`, stderr);
    renameSync(`${path}.part`, path);
  }
  const counts = JSON.parse(readFileSync(`${path}.json`, 'utf8'));
  return { path, counts, total: Object.values(counts).reduce((sum, count) => sum + count, 0) };
}

function describeFile(path) {
  const { tables, summary } = JSON.parse(cli(['analyze', path, '--json']));
  return { path, counts: Object.fromEntries(tables.map(({ name, rows }) => [name, rows])), total: summary.total_rows };
}

function time(args) {
  rmSync(out, { recursive: true, force: true });
  const report = join(scratch, 'time');
  const started = performance.now();
  const result = spawnSync('/usr/bin/time', ['-o', report, '-f', '%M', process.execPath, ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - started) / 1000;
  if (result.status !== 0) throw new Error(`${args.slice(1).join(' ')}: ${result.error?.message ?? result.stderr}`);
  return { seconds, peak: Number(readFileSync(report, 'utf8')) / 1024, stdout: result.stdout };
}

function measure(row) {
  const dump = process.env.FILE
    ? describeFile(process.env.FILE)
    : generate(row.shape, Math.ceil(megabytes * (row.share ?? 1)));
  const context = { ...dump, out, scratch, cli };
  const input = row.prepare?.(context) ?? dump.path;
  const baseline = row.baseline ? [here(row.baseline), input, out] : [here('copy-floor.mjs'), dump.path, out];
  const best = { floor: Number.POSITIVE_INFINITY, seconds: Number.POSITIVE_INFINITY, peak: 0 };
  for (let run = 0; run < runs; run++) {
    best.floor = Math.min(best.floor, time(baseline).seconds);
    const { seconds, peak, stdout } = time([CLI, ...row.args(input, out)]);
    best.seconds = Math.min(best.seconds, seconds);
    best.peak = Math.max(best.peak, peak);
    if (run === runs - 1) row.verify({ ...context, stdout });
  }
  if (input !== dump.path) rmSync(input, { recursive: true });
  return best;
}

function startUp() {
  const tiny = generate('mysql', 0.01).path;
  const best = (args) => Math.min(...Array.from({ length: runs * 4 }, () => time(args).seconds)) * 1000;
  const floor = best(['-e', '0']);
  const extra = (args) => `${Math.round(best([CLI, ...args]) - floor)} ms`;
  console.log(
    `\nOver \`node -e 0\`: --version ${extra(['--version'])}, split of 10 KB ${extra(['split', tiny, '-o', out])} (target 80 ms)`,
  );
}

const isWanted = (label) => words.length === 0 || words.some((word) => label.includes(word));
const chosen = rows.filter((row) => isWanted(`${row.name} ${row.shape}`) && (!process.env.FILE || row.anyDump));
const subject = process.env.FILE ?? `${megabytes} MB`;
console.log(
  `${subject}, best of ${runs}; ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
);
console.log('| Command | Shape | Time | Copy | Ratio | Target | Memory | Budget |\n|---|---|--:|--:|--:|--:|--:|--:|');
for (const row of chosen) {
  const { floor, seconds, peak } = measure(row);
  const ratio = seconds / floor;
  const cells = [
    `\`${row.name}\``,
    process.env.FILE ? 'file' : row.shape,
    `${seconds.toFixed(2)} s`,
    `${floor.toFixed(2)} s`,
    `${ratio.toFixed(2)}×`,
    `${row.target}×${ratio > row.target ? ' missed' : ''}`,
    `${Math.round(peak)} MB`,
    `${row.memory} MB${peak > row.memory ? ' missed' : ''}`,
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
if (!process.env.FILE && isWanted('start-up')) startUp();

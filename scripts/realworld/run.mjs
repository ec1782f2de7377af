// Runs every file of checks/ against the corpus and the real engines.
//   run.mjs [FILE [CHECK]]   only the files, and the checks, whose names hold these words
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openCorpus } from './corpus.mjs';
import { startEngines } from './engines.mjs';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const [fileFilter = '', checkFilter = ''] = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), 'realworld-'));
const tally = { passed: 0, failed: 0 };
let serial = 0;

/** Runs the built command, and throws unless it exits with `status`. */
function cli(args, { status = 0, ...options } = {}) {
  const result = spawnSync(process.execPath, [CLI, ...args], { maxBuffer: 1 << 30, ...options });
  const [stdout, stderr] = [result.stdout.toString(), result.stderr.toString()];
  if (result.status !== status)
    throw new Error(`sql-splitter ${args.join(' ')} exited with ${result.status}\n${stderr}${stdout.slice(-1500)}`);
  return { bytes: result.stdout, stdout, stderr, json: () => JSON.parse(stdout) };
}

async function check(name, work) {
  if (!name.includes(checkFilter)) return;
  // Checks are synchronous, so Ctrl-C needs this turn to be heard.
  await new Promise(setImmediate);
  try {
    await work();
    tally.passed++;
    console.log(`ok    ${name}`);
  } catch (error) {
    tally.failed++;
    console.log(`FAIL  ${name}\n${error.message.slice(0, 2500).replace(/^/gm, '      ')}`);
  }
}

process.on('SIGINT', () => process.exit(130));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const corpus = await openCorpus(scratch);
const engines = await startEngines();
try {
  const context = {
    check,
    cli,
    engines,
    /** Every entry, and those that are dumps rather than CQL scripts. */
    corpus,
    dumps: corpus.filter((entry) => entry.dialect !== 'cql'),
    /** A new path in the scratch folder. */
    temp: (name) => join(scratch, `${++serial}-${name}`),
  };
  const files = readdirSync(new URL('checks', import.meta.url)).filter((file) => file.includes(fileFilter));
  for (const file of files.sort()) await (await import(`./checks/${file}`)).default(context);
} finally {
  await engines.stop();
}
console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;

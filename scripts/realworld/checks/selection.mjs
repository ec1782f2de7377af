// A selection restores what was chosen and changes nothing else. SELECTION_SEED tries other choices.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { startEngines } from '../engines.mjs';
import { MysqlSubject } from '../selection/mysql.mjs';
import { PostgresSubject } from '../selection/postgres.mjs';
import { assertNoTrace, holds, secretOf } from '../selection/rule.mjs';
import { SqliteSubject } from '../selection/sqlite.mjs';
import { prepare, runTrial, shortName } from '../selection/trial.mjs';

const SEED = process.env.SELECTION_SEED || '1';
const SUBJECTS = { mysql: MysqlSubject, postgres: PostgresSubject, sqlite: SqliteSubject };

const EXTRACT = { title: 'extract --tables', route: 'extract', flag: '--tables' };
const EXCLUDE = { title: 'extract --exclude', route: 'extract', flag: '--exclude' };
const MERGE = { title: 'merge --tables', route: 'merge', flag: '--tables' };
const SPLIT = { title: 'split --tables', route: 'split', flag: '--tables' };

/** The order depends only on the seed and the label, so a check that is run alone makes the same choice. */
function shuffled(items, label) {
  const rank = (index) => createHash('sha256').update(`${SEED} ${label} ${index}`).digest().readUInt32BE();
  return items
    .map((item, index) => ({ item, rank: rank(index) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

const titleOf = (engine, source, { tool, flags }) =>
  `selection ${source.name} on ${engine.title}, ${[tool, ...flags].join(' ')}`;

/** Two of the trials share all of the tables between them, so each table is restored from each kind of dump. */
async function checkOwnSchema(context, subject, source, variant) {
  const title = titleOf(subject.engine, source, variant);
  const [throughFolder] = shuffled([MERGE, SPLIT], `${title} way`);
  const trials = [
    [EXTRACT, (tables) => shuffled(tables, title).slice(0, tables.length / 2)],
    [throughFolder, (tables) => shuffled(tables, title).slice(tables.length / 2)],
    [EXCLUDE, (tables) => shuffled(tables, `${title} exclusion`).slice(0, 2)],
  ];
  for (const [way, pick] of trials)
    await context.check(`${title}: ${way.title}`, () => runTrial(context, subject, { source, variant, ...way, pick }));
}

async function checkCorpusDump(context, subject, source, variant) {
  const title = titleOf(subject.engine, source, variant);
  const [way] = shuffled([EXTRACT, EXTRACT, EXTRACT, EXCLUDE, MERGE, SPLIT], `${title} way`);
  const [count] = shuffled([1, 2, 3, 4], `${title} count`);
  const pick = (tables) => shuffled(tables, title).slice(0, Math.min(count, tables.length - 1));
  await context.check(`${title}: ${way.title}`, () => runTrial(context, subject, { source, variant, ...way, pick }));
}

/** To save time, each corpus dump takes every other variant, and its neighbour takes the rest. */
async function checkCorpus(context, subject, corpus) {
  const { engine, variants } = subject;
  for (const [position, entry] of shuffled(corpus, engine.title).entries()) {
    const share = variants.filter((_, index) => variants.length === 1 || (index + position) % 2 === 0);
    for (const variant of share) await checkCorpusDump(context, subject, entry, variant);
  }
}

async function checkRowsLeftOut(context, subject, source) {
  const variant = subject.variants.find(({ statistics }) => statistics) ?? subject.variants[0];
  await context.check(`${titleOf(subject.engine, source, variant)}: rows that are left out leave no trace`, () => {
    const { path, dumped } = prepare(context, subject, source, variant);
    const dump = readFileSync(path);
    const marked = dumped.filter((table) => holds(dump, secretOf(table)));
    assert.ok(marked.length > 1, 'the dump lacks the values to look for');

    function extractWithout(tables, flags) {
      const script = context.cli(['extract', path, ...flags]).bytes;
      assertNoTrace(script, tables);
      subject.startOver(variant);
      subject.restore(script, variant);
      for (const table of tables) assert.deepEqual(subject.main.query(`SELECT count(*) FROM ${table.path}`), [['0']]);
      return script;
    }

    extractWithout(dumped, ['--schema-only']);
    for (const table of marked) {
      const script = extractWithout([table], ['--exclude-data', shortName(table, dumped)]);
      for (const other of marked.filter((each) => each !== table))
        assert.ok(holds(script, secretOf(other)), `leaving out the rows of ${table.id} took those of ${other.id}`);
    }
  });
}

export default async function (context) {
  // These checks compare and clear whole servers, so they cannot share them with the other checks.
  const engines = await startEngines();
  try {
    for (const engine of engines.all) {
      const subject = new SUBJECTS[engine.dialect](engine);
      const path = fileURLToPath(new URL(`../selection/${engine.dialect}.sql`, import.meta.url));
      const own = { name: 'own schema', path };
      const corpus = context.dumps.filter((entry) => entry.loads_natively && entry.dialect === engine.dialect);
      for (const variant of subject.variants) await checkOwnSchema(context, subject, own, variant);
      await checkCorpus(context, subject, corpus);
      await checkRowsLeftOut(context, subject, own);
    }
  } finally {
    await engines.stop();
  }
}

import assert from 'node:assert/strict';
import { assertSameCounts, bareName } from '../compare.mjs';

const quote = (name) => `"${name.replaceAll('"', '""')}"`;
const NUMERIC = /^(\w*int\w*|numeric|decimal|double|real)\b(?!.*\[)/i;
const TEXT = /^(n?varchar|character varying|\w*text)\b(?!.*\[)/i;

/** One figure for each column, in SQL that DuckDB and the three engines read alike. */
function figuresOf(columns, quoteName, length, hasZeroDates) {
  return columns.map(({ name, type }) => {
    const column = quoteName(name);
    if (NUMERIC.test(type) && !/interval|point/i.test(type)) return `sum(${column})`;
    if (hasZeroDates && /^(date|timestamp)/.test(type)) return `sum(nullif(year(${column}), 0))`;
    return TEXT.test(type) ? `sum(${length}(${column}))` : `count(${column})`;
  });
}

function assertClose(actual, expected, label) {
  const isClose = Math.abs(Number(actual) - Number(expected)) <= Math.abs(Number(expected)) * 1e-12;
  assert.ok(isClose && (actual === null) === (expected === null), `${label} is ${actual}, not ${expected}`);
}

export default async function ({ check, cli, dumps, engines }) {
  for (const entry of dumps.filter(({ rows }) => rows && Object.keys(rows).length > 0)) {
    const ask = (sql) => cli(['query', entry.path, sql, '--json']).json();

    await check(`query ${entry.name}: every table loads whole, with its true row count`, () => {
      const sizes = ask('SELECT table_name, estimated_size FROM duckdb_tables()');
      const expected = { ...entry.rows };
      // The manifest counts a partition's rows once, and a query sees them through their parent too.
      for (const parent of Object.keys(expected)) {
        const partitions = Object.keys(expected).filter((name) => new RegExp(`^${parent}_p\\d`).test(name));
        for (const partition of partitions) expected[parent] += expected[partition];
      }
      assertSameCounts(Object.fromEntries(sizes.map((row) => [row.table_name, row.estimated_size])), expected);
    });

    if (!entry.loads_natively) continue;
    await check(`query ${entry.name}: every column adds up as it does in the real engine`, () => {
      const database = engines[entry.dialect].fresh().load(entry.path);
      const isMysql = entry.dialect === 'mysql';
      const length = isMysql ? 'char_length' : 'length';
      const tables = database.tables().map((name) => ({ name, columns: database.columns(name) }));
      const selects = tables.map(({ name, columns }, index) => {
        const figures = figuresOf(columns, quote, 'length', isMysql).map((figure) => `${figure}::DOUBLE`);
        return `(SELECT [${figures}] FROM ${quote(bareName(name))}) AS t${index}`;
      });
      const [answers] = ask(`SELECT ${selects}`);
      for (const [index, { name, columns }] of tables.entries()) {
        const figures = figuresOf(columns, database.quote, length, isMysql);
        const [expected] = database.query(`SELECT ${figures} FROM ${database.from(name).replace(/^ONLY /, '')}`);
        for (const [at, figure] of figures.entries())
          assertClose(answers[`t${index}`][at], expected[at], `${figure} of ${name}`);
      }
    });
  }
}

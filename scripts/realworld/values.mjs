// Compares values across engines, each of which prints them in its own way.
import assert from 'node:assert/strict';
import { bareName } from './compare.mjs';

const isBinary = (type) => /blob|binary|bytea|geometry|point/i.test(type);
const isText = (type) => /char|text|clob|enum|set\(/i.test(type);

/** Every value as hex, so that no client can change it on the way. */
const asHex = {
  mysql: (column, type) =>
    `hex(${isBinary(type) ? column : `CAST(${column}${/^bit/.test(type) ? ' + 0' : ''} AS CHAR CHARSET utf8mb4)`})`,
  postgres(column, type) {
    const number = /^bit\(/.test(type) ? `${column}::bigint` : column;
    return `encode(${type === 'bytea' ? column : `convert_to(format('%s', ${number}), 'UTF8')`}, 'hex')`;
  },
  sqlite: (column) => `hex(CASE typeof(${column}) WHEN 'real' THEN printf('%!.20e', ${column}) ELSE ${column} END)`,
};

function normalNumber(text, isDouble) {
  if (isDouble || /e/i.test(text)) return String(Number(text));
  const digits = text.includes('.') ? text.replace(/\.?0*$/, '') : text;
  return digits.replace(/\D/g, '').length > 15 ? digits : String(Number(digits));
}

/** One spelling for a value of a column that has this type in the source. */
function normal(hex, type, isDouble) {
  if (hex === null) return null;
  if (isBinary(type)) return hex.toLowerCase();
  const text = Buffer.from(hex, 'hex').toString();
  if (isText(type)) return text;
  if (/^bool/i.test(type) || /^tinyint\(1\)|^bit/.test(type)) return { t: '1', f: '0' }[text] ?? text;
  if (/^-?[\d.]+(e[+-]?\d+)?$/i.test(text)) return normalNumber(text, isDouble);
  if (/^0000-00-00/.test(text)) return null;
  if (!/^\d{4}-\d\d-\d\d|^\d\d:\d\d:\d\d/.test(text)) return text;
  return text
    .replace(/\+00$/, '')
    .replace(/(\.\d*?)0+$/, '$1')
    .replace(/\.$/, '')
    .replace(/ 00:00:00$/, '');
}

/** Rows of a table, by the columns and types of `model`. */
export function readValues(database, table, model, from = database.from(table)) {
  const own = new Map(database.columns(table).map((column) => [column.name.toLowerCase(), column]));
  const fields = model.map(({ name }) => {
    const column = own.get(name.toLowerCase());
    const quoted = database.quote(column.name);
    return `CASE WHEN ${quoted} IS NOT NULL THEN ${asHex[database.dialect](quoted, column.type)} END`;
  });
  const rows = database.query(`SELECT ${fields.join(', ')} FROM ${from}`);
  return rows.map((row) =>
    row.map((hex, index) => normal(hex, model[index].type, /double|real|float/i.test(model[index].type))),
  );
}

export const findTable = (database, name) => database.tables().find((table) => bareName(table) === bareName(name));

/** PostgreSQL's text cannot hold NUL. The partitions of a PostgreSQL source are compared through their parent. */
export function assertSameValues(source, target, tables = source.tables()) {
  const targets = new Map(target.tables().map((table) => [bareName(table), table]));
  const whole = (database, table) => database.from(table).replace(/^ONLY /, '');
  for (const table of tables) {
    const model = source.columns(table);
    const other = targets.get(bareName(table));
    assert.ok(other, `${table} is missing`);
    const [expected, actual] = [
      [source, table],
      [target, other],
    ].map(([database, name]) =>
      readValues(database, name, model, whole(database, name))
        .map((row) => (target.dialect === 'postgres' ? row.map((value) => value?.replaceAll('\0', '')) : row))
        .map((row) => JSON.stringify(row))
        .sort(),
    );
    const at = expected.findIndex((row, index) => row !== actual[index]);
    assert.equal(actual.length, expected.length, `${table} has ${actual.length} rows, not ${expected.length}`);
    assert.ok(
      at < 0,
      `${table} differs:\n  source ${expected[at]?.slice(0, 900)}\n  target ${actual[at]?.slice(0, 900)}`,
    );
  }
}

/** The texts and blobs of test/cases/values, against what the servers that made them return. */
export function assertAwkwardValues(database, expected) {
  for (const [table, type] of [
    ['texts', 'text'],
    ['blobs', 'blob'],
  ]) {
    const rows = readValues(database, table, [
      { name: 'id', type: 'int' },
      { name: 'v', type },
    ]);
    assert.deepEqual(Object.fromEntries(rows), expected[table]);
  }
}

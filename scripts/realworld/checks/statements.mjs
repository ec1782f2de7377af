import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { snapshot } from '../compare.mjs';

function linesOf(entry) {
  const bytes = readFileSync(entry.path);
  const encoding = entry.encoding.startsWith('utf-16') ? 'utf16le' : 'utf8';
  return bytes
    .toString(encoding)
    .replace(/^\ufeff/, '')
    .split('\n');
}

function textAt(lines, { start_line, start_column, end_line, end_column }) {
  const spanned = lines.slice(start_line - 1, end_line);
  spanned.push([...spanned.pop()].slice(0, end_column).join(''));
  spanned.unshift([...spanned.shift()].slice(start_column - 1).join(''));
  return spanned.join('\n');
}

/** Bytes that are not UTF-8 read differently here and in the command, but one for one. */
const asciiOf = (text) => text.replace(/\P{ASCII}/gu, '?');

/** The statements as a script again, with nothing of the original between them. */
const rejoin = {
  mysql: (statements) => `DELIMITER @@@\n${statements.map(({ content }) => `${content}\n@@@\n`).join('')}DELIMITER ;\n`,
  postgres: (statements) =>
    statements.map(({ content, data }) => `${content};\n${data === undefined ? '' : `${data}\\.\n`}`).join(''),
  sqlite: (statements) => statements.map(({ content }) => `${content};\n`).join(''),
};

export default async function ({ check, cli, corpus, engines, temp }) {
  for (const entry of corpus) {
    await check(`statements ${entry.name}: dialect, positions and no syntax error`, () => {
      const { dialect, statements, errors } = cli(['statements', entry.path, '--all-errors', '--json']).json();
      assert.deepEqual([dialect, errors], [entry.dialect, []]);
      assert.ok(statements.length > 0);
      const lines = linesOf(entry);
      for (const statement of statements) {
        assert.notEqual(statement.type, 'UNKNOWN');
        assert.equal(asciiOf(textAt(lines, statement)), asciiOf(statement.content));
      }
    });

    if (!entry.loads_natively || entry.encoding !== 'utf-8') continue;
    // A script that changes database with a client's command needs more than its statements.
    if (linesOf(entry).some((line) => /^\\c(onnect)? /.test(line))) continue;
    await check(`statements ${entry.name}: the statements alone build the same database`, () => {
      const path = temp('rejoined.sql');
      writeFileSync(path, rejoin[entry.dialect](cli(['statements', entry.path, '--json']).json().statements));
      const expected = snapshot(engines[entry.dialect].fresh().load(entry.path));
      assert.deepEqual(snapshot(engines[entry.dialect].fresh().load(path)), expected);
    });
  }
}

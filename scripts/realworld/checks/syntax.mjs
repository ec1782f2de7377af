import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { importSource } from '../../generate/source.mjs';

/** The statements that the tree must have a node for. */
const UNDERSTOOD = /^(CREATE (UNIQUE )?(TABLE|INDEX|VIEW|TRIGGER|FUNCTION|PROCEDURE)|ALTER TABLE|INSERT)\b/i;

function scriptOf({ path, encoding }) {
  const bytes = readFileSync(path);
  return encoding.startsWith('utf-16') ? bytes.toString('utf16le').replace(/^\ufeff/, '') : bytes;
}

export default async function ({ check, corpus }) {
  const { roundTrip, statementsIn } = await importSource('test/support/trees.js');
  for (const entry of corpus.filter(({ dialect }) => dialect !== 'cql')) {
    await check(`syntax ${entry.name}: each statement prints to text that parses to the same tree`, async () => {
      let wholeCount = 0;
      for (const statement of statementsIn(scriptOf(entry), entry.dialect)) {
        const { isWhole, isStable, printed } = await roundTrip(statement, entry.dialect);
        assert.ok(isStable, `line ${statement.line} parses to another tree from ${printed}`);
        assert.ok(isWhole || !UNDERSTOOD.test(printed), `line ${statement.line} is not understood`);
        wholeCount += Number(isWhole);
      }
      assert.ok(wholeCount > 0, 'no statement was parsed');
    });
  }
}

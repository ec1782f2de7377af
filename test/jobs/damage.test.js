import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyze, convert, DumpError, exportDump, merge, split } from '../../src/index.ts';
import { workspace } from '../support/cli.js';
import { styles } from '../support/styles.js';

const RUNS = Number(process.env.MUTATIONS ?? 25);
const SNIPPETS = [
  "'",
  '"',
  '`',
  '\\',
  '(',
  ')',
  ',',
  ';',
  '\n',
  '\r',
  '\0',
  '\xff',
  '/*',
  '*/',
  '/*!',
  '--',
  '$$',
  '[',
  '.',
  '\t',
  ' ',
  '\nGO\n',
  '\n/\n',
  '\n\\.\n',
  'BEGIN ',
  'NULL',
  '\nDELIMITER ',
];
const edit = fc.record({
  place: fc.noBias(fc.nat(9999)),
  removed: fc.constantFrom(0, 0, 1, 3, 20, 9999),
  added: fc.constantFrom('', ...SNIPPETS),
});

function mutated(bytes, edits) {
  let text = bytes.toString('latin1');
  for (const { place, removed, added } of edits) {
    const at = place % (text.length + 1);
    text = text.slice(0, at) + added + text.slice(at + removed);
  }
  return Buffer.from(text, 'latin1');
}

/** The result, or nothing after a clear refusal. */
const attempt = (job) =>
  job.catch((error) => {
    if (!(error instanceof DumpError)) throw error;
  });

test.each(styles)('a cut or mutated $name dump ends in a result or a clear error', async ({ bytes, dialect }) => {
  const at = workspace();
  const input = at('dump.sql');
  const property = fc.asyncProperty(
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    fc.constantFrom('mysql', 'postgres', 'sqlite', 'mssql'),
    async (edits, to) => {
      const damaged = mutated(bytes, edits);
      writeFileSync(input, damaged);
      await attempt(analyze({ input }));
      for (const options of [{}, { maxSize: 1500 }]) {
        if (!(await attempt(split({ input, dialect, output: at('out'), ...options })))) continue;
        await merge({ input: at('out'), output: at('merged.sql') });
        expect(readFileSync(at('merged.sql'), 'latin1')).toBe(damaged.toString('latin1'));
      }
      await attempt(split({ input, dialect, salvage: true, stripDefiner: true, dryRun: true }));
      rmSync(at('csv'), { recursive: true, force: true });
      await attempt(exportDump({ input, dialect, output: at('csv') }));
      await attempt(convert({ input, dialect, to, output: at('converted.sql') }));
    },
  );
  await fc.assert(property, { seed: 3, numRuns: RUNS });
});

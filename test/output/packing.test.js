import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { merge } from '../../src/jobs/merge/index.ts';
import { split } from '../../src/jobs/split/index.ts';
import { workspace } from '../support/cli.js';
import { rowCounts, splitSql, styleOf } from '../support/styles.js';

const LONG_NAME = '語'.repeat(60);
const SQL = `${styleOf('mysqldump')}INSERT INTO \`${LONG_NAME}\` VALUES ${Array.from({ length: 150_000 }, (_, n) => `(${n})`)};\n-- Dump completed\n`;

const tools = { gz: 'gzip', zst: 'zstd', bz2: 'bzip2', xz: 'xz' };

/** Ends a test as skipped where a program is missing. CI sets REQUIRE_TOOLS, so there the test goes on and fails. */
function needs({ skip }, ...programs) {
  const missing = programs.filter((program) => spawnSync(program, ['--help']).error);
  skip(missing.length > 0 && !process.env.REQUIRE_TOOLS, `${missing.join(' and ')} is not installed`);
}

test.for(['zip', 'tar', 'tgz', 'tar.gz', 'tar.zst', 'tar.bz2', 'tar.xz'])(
  'a .%s is read back',
  async (extension, context) => {
    const at = workspace({ 'dump.sql': SQL });
    const archive = at(`out/tables.${extension}`);
    await split({ input: at('dump.sql'), output: archive });
    expect(readdirSync(at('out'))).toEqual([`tables.${extension}`]);
    await merge({ input: archive, output: at('merged.sql') });
    expect(readFileSync(at('merged.sql'), 'utf8') === SQL).toBe(true);

    const [tool, ...args] =
      extension === 'zip' ? ['unzip', '-p', archive, 'users.sql'] : ['tar', '-xOf', archive, 'users.sql'];
    needs(context, tool, tools[extension.split('.')[1]] ?? tool);
    expect(await rowCounts(execFileSync(tool, args))).toEqual({ users: 3 });
  },
);

test.each(['zip', 'tar', 'tar.gz'])('a cut .%s is refused', async (extension) => {
  const at = workspace({ 'dump.sql': SQL });
  await split({ input: at('dump.sql'), output: at(`tables.${extension}`) });
  const whole = readFileSync(at(`tables.${extension}`));
  const betweenMembers = extension === 'tar' ? [whole.indexOf('users.sql\0')] : [];
  for (const end of [whole.length >> 1, ...betweenMembers]) {
    const cut = workspace({ cut: whole.subarray(0, end) });
    await expect(merge({ input: cut('cut'), dryRun: true })).rejects.toThrow(/cut short/);
  }
});

test.for(Object.entries(tools))('.%s files are read back', async ([extension, compress], context) => {
  const { at, merged } = await splitSql(SQL, { compress });
  expect((await merged()).toString() === SQL).toBe(true);
  const output = at(`all.sql.${extension}`);
  await merge({ input: at('out'), output });
  expect(await rowCounts(readFileSync(output))).toEqual({ orders: 2, users: 3, [LONG_NAME]: 150_000 });
  needs(context, compress);
  expect(execFileSync(compress, ['-dc', output], { maxBuffer: 1 << 24 }).toString() === SQL).toBe(true);
});

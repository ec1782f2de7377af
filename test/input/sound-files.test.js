// Files that are whole although they look odd, and those that only look like them.
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { InputFile } from '../../src/input/open.ts';
import { analyze } from '../../src/jobs/analyze/index.ts';
import { run, workspace } from '../support/cli.js';
import { packerOf } from '../support/pack.js';
import { chunksOf } from '../support/read.js';
import { dumpOf } from '../support/recipes.js';

const DUMP = Buffer.from(dumpOf(50));
const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

async function unpacked(bytes, size) {
  const file = new InputFile(chunksOf(bytes, size));
  const chunks = [];
  try {
    for await (const chunk of (await file.unpack()).source.chunks()) chunks.push(chunk);
    return { bytes: Buffer.concat(chunks) };
  } catch (error) {
    return { bytes: Buffer.concat(chunks), error };
  } finally {
    file.dispose();
  }
}

describe.each(['gzip', 'zstd', 'bzip2', 'xz'])('%s', (format) => {
  test.each(['\n', '\r\n', ' \n\n\t\n'])('with %j after it is whole', async (blanks) => {
    const packed = (await packerOf(format))(DUMP);
    for (const size of [7, 1 << 20])
      expect(await unpacked(joined(packed, packed, blanks), size)).toEqual({ bytes: joined(DUMP, DUMP) });
  });

  test('with other bytes after it, or cut before a line feed, is not', async () => {
    const packed = (await packerOf(format))(DUMP);
    for (const bytes of [joined(packed, '<html>more than a header</html>\n'), joined(packed.subarray(0, -20), '\n')])
      expect((await unpacked(bytes)).error.message).toMatch(/cut short|corrupt/);
  });
});

test('a gzip that is cut after a blank byte gives only its own bytes', async () => {
  const packed = gzipSync(DUMP, { level: 0 });
  const { bytes, error } = await unpacked(packed.subarray(0, packed.indexOf('\nINSERT') + 1));
  expect(error.code).toBe('TRUNCATED');
  expect(bytes.toString()).toBe(`${DUMP.toString().split('\n')[0]}\n`);
});

test('a gzip whose own last byte is blank is whole', async () => {
  // The last byte is the highest of the size.
  const size = 0x09 << 24;
  const { source } = await new InputFile(chunksOf(gzipSync(Buffer.alloc(size), { level: 1 }))).unpack();
  let total = 0;
  for await (const chunk of source.chunks()) total += chunk.length;
  expect(total).toBe(size);
});

test('a bzip2 whose own last byte is blank is whole', async () => {
  const compress = await packerOf('bzip2');
  let rows = 0;
  while (compress(Buffer.from(dumpOf(rows))).at(-1) !== 0x20) rows++;
  expect(await unpacked(joined(compress(Buffer.from(dumpOf(rows))), '\n'))).toEqual({
    bytes: Buffer.from(dumpOf(rows)),
  });
});

test('a long zstd window is the cause that is named where there is no zstd program', () => {
  const frame = joined([0x28, 0xb5, 0x2f, 0xfd, 0, 20 << 3], [(9 << 3) | 1, 0, 0], 'SELECT 1;');
  const at = workspace({ 'long.zst': frame });
  expect(run(['analyze', at('long.zst')], { env: { PATH: at() } }).stderr).toContain('long window, of 1024 MiB');
});

test.each(['-- host \0\n', '# \x01\n', '/* a\n\0 */\n'])('a dump that opens with %j is not binary', async (comment) => {
  const { summary } = await analyze({ input: Readable.from([joined(comment, DUMP)]) });
  expect(summary.total_rows).toBe(51);
});

describe('a zip', () => {
  const deflate64 = readFileSync(new URL('../fixtures/deflate64.zip', import.meta.url));

  test('in Deflate64 is read', async () => {
    expect((await unpacked(deflate64)).bytes.equals(Buffer.from(dumpOf(1400).repeat(2)))).toBe(true);
  });

  test('in Deflate64 is known to be cut or damaged', async () => {
    expect((await unpacked(deflate64.subarray(0, 3000))).error.code).toBe('TRUNCATED');
    expect((await unpacked(Buffer.from(deflate64).fill(0x55, 2000, 2010))).error.code).toBe('CORRUPT');
  });

  test.each([
    ['shop.sql.bak', DUMP],
    [
      'shop',
      gzipSync(
        joined(
          DUMP,
          '-- ',
          Buffer.alloc(300).map((_, index) => 33 + ((index * index) % 90)),
        ),
      ),
    ],
    ['shop.txt', Buffer.from(`\ufeff${DUMP}`, 'utf16le')],
  ])('does not have %s passed over for a small script', async (name, bytes) => {
    const { error } = await unpacked(zipSync({ [name]: bytes, 'after.sql': Buffer.from('SELECT 1;\n') }));
    expect(error.message).toContain(`holds after.sql, and the larger ${name}`);
  });

  test("gives its dump beside a site's larger files", async () => {
    const site = { 'install.php': joined('<?php\n', DUMP), 'style.css': joined('/* a */\n', 'a {}\n'.repeat(2000)) };
    expect(await unpacked(zipSync({ ...site, 'db.sql': DUMP }))).toEqual({ bytes: DUMP });
  });
});

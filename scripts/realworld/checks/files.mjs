// Packed files and pictures that other programs write or read.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const SHOP = resolve('examples/shop.sql');

const shell = (script, ...args) =>
  execFileSync('bash', ['-e', '-o', 'pipefail', '-c', script, 'bash', ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });

export default async function ({ check, cli, temp }) {
  const dump = temp('dump.sql');
  writeFileSync(dump, shell('"$@"', process.execPath, 'scripts/bench/make-dump.mjs', 'mysql', '20'));
  const assertReads = (path) => assert.ok(cli(['extract', path]).bytes.equals(readFileSync(dump)));

  await check('files: zstd --long=30', () => {
    const packed = temp('long.zst');
    shell('zstd -q --long=30 <"$1" >"$2"', dump, packed);
    assertReads(packed);
  });

  await check("files: 7-Zip's Deflate64", () => {
    const packed = temp('64.zip');
    shell('7z a -tzip -mm=Deflate64 -mx=1 "$2" "$1"', dump, packed);
    assertReads(packed);
  });

  for (const [format, signature] of Object.entries({ png: '\x89PNG', pdf: '%PDF' })) {
    await check(`files: graph draws ${format} with Graphviz`, () => {
      const picture = temp(`schema.${format}`);
      cli(['graph', SHOP, '--render', '-o', picture]);
      assert.equal(readFileSync(picture).toString('latin1', 0, 4), signature);
    });
  }
}

// Packed files and pictures that other programs write or read.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const SHOP = resolve('examples/shop.sql');
const ZIP_FILES = 65_600;
/** With this many megabytes, a table's file is too large for a zip without Zip64. */
const ZIP_MEGABYTES = 4400;

const shell = (script, ...args) =>
  execFileSync('bash', ['-e', '-o', 'pipefail', '-c', script, 'bash', ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });

export default async function ({ check, cli, temp }) {
  const self = [process.execPath, resolve('dist/cli.js')];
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

  await check(`files: a zip of ${ZIP_FILES} tables passes unzip`, () => {
    const [many, zip] = [temp('many.sql'), temp('many.zip')];
    writeFileSync(many, Array.from({ length: ZIP_FILES }, (_, n) => `CREATE TABLE t${n} (id int);\n`).join(''));
    cli(['split', many, '-o', zip]);
    assert.ok(Number(shell('unzip -tq "$1" >&2; unzip -Z1 "$1" | wc -l', zip)) > ZIP_FILES);
  });

  await check('files: a zip of a table past 4 GB passes unzip', () => {
    const zip = temp('large.zip');
    const rows = `yes "INSERT INTO t VALUES ('$(printf '%0975d' 0)');" | head -n ${ZIP_MEGABYTES}000 || true`;
    shell(`{ ${rows}; } | "$2" "$3" split - -d mysql -o "$1"`, zip, ...self);
    const size = /(\d+) .* t\.sql/.exec(shell('unzip -tq "$1" >&2; unzip -l "$1" | sed "s/^ *//"', zip))[1];
    assert.ok(Number(size) > 2 ** 32);
  });

  for (const [format, signature] of Object.entries({ png: '\x89PNG', pdf: '%PDF' })) {
    await check(`files: graph draws ${format} with Graphviz`, () => {
      const picture = temp(`schema.${format}`);
      cli(['graph', SHOP, '--render', '-o', picture]);
      assert.equal(readFileSync(picture).toString('latin1', 0, 4), signature);
    });
  }
}

import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { afterAll, expect, test } from 'vitest';
import { Engine, sqlString } from '../../src/duckdb/engine.ts';
import { writeParquet } from '../../src/duckdb/parquet.ts';
import { RowReader } from '../../src/rows/reader.ts';
import { Survey } from '../../src/rows/survey.ts';
import { RowWriter } from '../../src/rows/writer.ts';
import { Dump } from '../../src/scan/dump.ts';
import { csvNotation } from '../../src/sql/notation.ts';

const folder = mkdtempSync(join(tmpdir(), "it's a=[1]-"));
const engine = await Engine.open({ purpose: 'test', settings: { enable_external_file_cache: 'false' } });
afterAll(() => {
  engine.close();
  rmSync(folder, { recursive: true });
});

/** Writes an empty shard and then one for each INSERT, and reads each back. */
async function shardsOf(dialect, sql) {
  return Dump.use({ input: Readable.from([Buffer.from(sql)]), dialect }, { rereadable: true }, async (dump) => {
    const { schema } = await new Survey(dump).run();
    const { columns } = schema.tables[0];
    const sources = columns.map(({ type }, source) => ({
      source,
      style: type.kind === 'boolean' ? 'boolean' : undefined,
    }));
    const writer = RowWriter.joined(csvNotation(), sources, ['', ',', '\n']);
    const rows = new RowReader(dump, schema);
    const files = [];
    const addFile = () => {
      files.push({
        csv: join(folder, `${files.length}.csv`),
        parquet: join(folder, `${files.length}.parquet`),
        columns,
      });
      writeFileSync(files.at(-1).csv, '');
    };
    addFile();
    for await (const piece of dump.pieces({ runs: false })) {
      if (piece.part === 'head') addFile();
      if (piece.part === 'rows') appendFileSync(files.at(-1).csv, writer.write(rows.read(piece)));
    }
    const notes = await writeParquet(files, rows.profiles, {});
    const shards = [];
    for (const { parquet } of files) {
      const source = `read_parquet(${sqlString(parquet.replace('[', '[[]'))}, hive_partitioning = false)`;
      const described = await engine.run(`DESCRIBE FROM ${source}`);
      const values = await engine.run(`SELECT COLUMNS(*)::VARCHAR FROM ${source}`);
      shards.push({ names: described.map(([name]) => name), types: described.map(([, type]) => type), values });
    }
    return { shards, notes };
  });
}

test.each([
  ['mysql', 'int', ['-2147483648', 'NULL'], 'INTEGER', ['-2147483648', null]],
  ['mysql', 'int unsigned', ['4294967295'], 'BIGINT', ['4294967295']],
  ['mysql', 'bigint unsigned', ['18446744073709551615'], 'DECIMAL(20,0)', ['18446744073709551615']],
  ['mysql', 'tinyint(1)', ['0', '1'], 'BOOLEAN', ['false', 'true']],
  ['mysql', 'tinyint(1)', ['0', '2'], 'TINYINT', ['0', '2']],
  ['mysql', 'decimal(5,5)', ['0.12345'], 'DECIMAL(5,5)', ['.12345']],
  ['mysql', 'decimal(65,30)', [`1234567890.5${'0'.repeat(29)}`], 'DECIMAL(38,28)', [`1234567890.5${'0'.repeat(27)}`]],
  ['mysql', 'decimal(65,0)', ['9'.repeat(65)], 'VARCHAR', ['9'.repeat(65)]],
  ['mysql', 'time', ["'-838:59:59'"], 'VARCHAR', ['-838:59:59']],
  ['mysql', 'blob', ['0x00ff', "''"], 'BLOB', ['\\x00\\xFF', '']],
  ['mysql', 'text', ["'\ufeffa'", "''", "'\\\\N'", "'a\\0\\r\\n\"'"], 'VARCHAR', ['\ufeffa', '', '\\N', 'a\0\r\n"']],
  ['postgres', 'numeric', ['1.5', '20.125'], 'DECIMAL(38,3)', ['1.500', '20.125']],
  ['postgres', 'numeric(10,2)', ['1.5', "'NaN'"], 'DOUBLE', ['1.5', 'nan']],
  ['postgres', 'date', ["'0044-03-15 BC'", "'infinity'"], 'DATE', ['0044-03-15 (BC)', 'infinity']],
  ['postgres', 'timestamptz', ["'2024-01-01 01:00:00+01'"], 'TIMESTAMP WITH TIME ZONE', ['2024-01-01 00:00:00+00']],
  ['postgres', 'integer[]', ["'{1,NULL}'", "'{}'"], 'INTEGER[]', ['[1, NULL]', '[]']],
  ['postgres', 'integer[]', ["'{1}'", "'{{1},{2}}'"], 'VARCHAR', ['{1}', '{{1},{2}}']],
  ['mssql', 'datetime2', ["'2024-01-01T00:00:00.1234567'"], 'VARCHAR', ['2024-01-01 00:00:00.1234567']],
  ['sqlite', 'integer', ['1', "'many'"], 'VARCHAR', ['1', 'many']],
  ['sqlite', 'integer', ['1', '1.5'], 'DOUBLE', ['1.0', '1.5']],
  ['sqlite', '', ['9007199254740993', '1.5'], 'DECIMAL(38,1)', ['9007199254740993.0', '1.5']],
  ['sqlite', '', ["X'00'", "'a'"], 'VARCHAR', ['\\x00', 'a']],
  ['sqlite', 'datetime', ['1700000000'], 'BIGINT', ['1700000000']],
])('%s %s with %j is %s in every shard', async (dialect, declared, literals, type, values) => {
  const inserts = literals.map((literal) => `INSERT INTO t VALUES (${literal});\n`);
  const { shards } = await shardsOf(dialect, `CREATE TABLE t (c ${declared});\n${inserts.join('')}`);
  expect(shards.map((shard) => shard.types)).toEqual(shards.map(() => [type]));
  expect(shards.flatMap((shard) => shard.values.flat())).toEqual(values);
});

test('keeps very long values that look like rows, in order', async () => {
  const texts = [1, 3_000_000, 2, 900_000, 900_000, 900_000, 3].map((count) => '7,x\n'.repeat(count));
  const rows = texts.map((text, index) => `(${index},'${text}')`);
  const { shards } = await shardsOf('mysql', `CREATE TABLE t (a int, b text);\nINSERT INTO t VALUES ${rows};\n`);
  expect(shards[1].values.map(([id, text]) => text === texts[id] && Number(id))).toEqual([0, 1, 2, 3, 4, 5, 6]);
}, 30_000);

test('says which columns are renamed or kept as text', async () => {
  const sql = `CREATE TABLE t (a numeric, "A" int);\nINSERT INTO t VALUES (${'1'.repeat(40)}, 1);\n`;
  const { shards, notes } = await shardsOf('postgres', sql);
  expect(shards[1].names).toEqual(['a', 'A_2']);
  expect(notes.map(({ column, message }) => `${column.name} ${message}`)).toEqual([
    'a is text, since no other type holds all of its values exactly (it is declared numeric)',
    'A is named A_2, since readers of Parquet ignore case',
  ]);
});

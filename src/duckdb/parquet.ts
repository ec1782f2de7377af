import { createReadStream, createWriteStream, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Profiles } from '../rows/profile.js';
import type { Column } from '../schema/model.js';
import { DumpError, errorMessage } from '../support/errors.js';
import type { JobOptions } from '../support/pace.js';
import { removeScratch, scratchFolder } from '../support/scratch.js';
import { BYTE_ORDER_MARK, CsvReader } from './csv.js';
import { Engine, NameSpace, sqlString } from './engine.js';

export interface ParquetFile {
  /** The path of a file of rows in `csvNotation()`, without a header. */
  csv: string;
  parquet: string;
  columns: readonly Column[];
}

/** A column that Parquet could not take as it is. `message` goes on from the column's name. */
export interface ColumnNote {
  column: Column;
  message: string;
}

const FORMAT = "FORMAT parquet, COMPRESSION snappy, ROW_GROUP_SIZE_BYTES '16MB', USE_TMP_FILE false";

/** A file whose first value begins with a byte order mark is copied, with another one for DuckDB to drop. */
async function readablePath(csv: string, spare: string): Promise<string> {
  const file = await open(csv);
  const { buffer } = await file.read(Buffer.alloc(BYTE_ORDER_MARK.length)).finally(() => file.close());
  if (!buffer.equals(BYTE_ORDER_MARK)) return csv;
  writeFileSync(spare, BYTE_ORDER_MARK);
  await pipeline(createReadStream(csv), createWriteStream(spare, { flags: 'a' }));
  return spare;
}

async function writeTable(reader: CsvReader, shards: readonly ParquetFile[], scratch: string): Promise<ColumnNote[]> {
  const files = [];
  for (const [index, { csv, parquet, columns }] of shards.entries())
    files.push({ path: await readablePath(csv, join(scratch, `${index}.csv`)), parquet, columns });
  const columns = [...new Set(shards.flatMap((shard) => shard.columns))];
  const types = await reader.chooseTypes(columns, files);
  const space = new NameSpace();
  const names = new Map(columns.map((column) => [column, space.claim(column.name)]));
  for (const file of files) await reader.read(file, types, names, (select) => copyTo(file.parquet, select));
  return columns.flatMap((column) => {
    const name = names.get(column);
    const renamed = name === column.name ? undefined : `is named ${name}, since readers of Parquet ignore case`;
    return [types.get(column)!.note, renamed].flatMap((message) => (message ? [{ column, message }] : []));
  });
}

function copyTo(path: string, select: string): string {
  return `COPY (${select}) TO ${sqlString(resolve(path))} (${FORMAT})`;
}

/** Turns CSV files into Parquet. A column has the same type in every file that it is in. */
export async function writeParquet(
  files: readonly ParquetFile[],
  profiles: Profiles,
  { signal }: JobOptions,
): Promise<ColumnNote[]> {
  const tables = new Map<Column | undefined, ParquetFile[]>();
  for (const file of files) {
    const shards = tables.get(file.columns[0]) ?? [];
    shards.push(file);
    tables.set(file.columns[0], shards);
  }
  const scratch = scratchFolder();
  // Row groups are bounded in bytes only where order is not promised. One thread keeps it all the same.
  const settings = { threads: '1', preserve_insertion_order: 'false', temp_directory: scratch };
  let engine: Engine | undefined;
  try {
    engine = await Engine.open({ purpose: 'Parquet', settings });
    const reader = new CsvReader(engine, profiles, 'portable', signal);
    const notes: ColumnNote[] = [];
    for (const [first, shards] of tables) {
      if (first) notes.push(...(await writeTable(reader, shards, scratch)));
      // Parquet has no file without columns.
      else for (const { parquet } of shards) await engine.run(copyTo(parquet, "SELECT '' AS _ LIMIT 0"), signal);
    }
    return notes;
  } catch (error) {
    if (error instanceof DumpError || signal?.aborted) throw error;
    throw new DumpError(`cannot write Parquet: ${errorMessage(error).split('\n')[0]}`, { cause: error });
  } finally {
    engine?.close();
    removeScratch(scratch);
  }
}

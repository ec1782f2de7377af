import { join } from 'node:path';
import { readingOf } from '../../dialects/reading.js';
import { WriterPool } from '../../output/pool.js';
import type { Profiles } from '../../rows/profile.js';
import { RowReader } from '../../rows/reader.js';
import type { Dump } from '../../scan/dump.js';
import type { Table } from '../../scan/tables.js';
import type { Column, Schema, TableSchema } from '../../schema/model.js';
import { SchemaReader } from '../../schema/reader.js';
import { Spool } from './spool.js';

export interface PassRequest {
  /** From an earlier pass. Left out, this one reads it. */
  schema?: Schema;
  /** Asked at a table's first rows. */
  wantsTable(table: TableSchema): boolean;
  wantsColumn(column: Column): boolean;
  folder: string;
  signal: AbortSignal | undefined;
}

export interface Pass {
  schema: Schema;
  /** For each wanted table that has rows. */
  spools: ReadonlyMap<TableSchema, Spool>;
  profiles: Profiles;
}

/** Reads the dump once, and writes the wanted rows into `folder`. */
export async function spoolRows(dump: Dump, request: PassRequest): Promise<Pass> {
  const definitions = request.schema ? undefined : new SchemaReader(dump);
  const schema = request.schema ?? definitions!.schema;
  const rows = new RowReader(dump, schema, { wants: request.wantsColumn });
  const pool = new WriterPool({ name: `temporary files in ${request.folder}` });
  const spools = new Map<TableSchema, Spool>();
  const skipped = new Set<Table>();
  const { looseTypes = false } = readingOf(dump.dialect);
  let serial = 0;
  const newFile = () => pool.file(join(request.folder, `${serial++}.csv`));
  try {
    for await (const piece of dump.pieces()) {
      request.signal?.throwIfAborted();
      definitions?.take(piece);
      const { table } = piece.statement;
      if (!table || (piece.part !== 'rows' && piece.part !== 'tail')) continue;
      const source = schema.of(table);
      if (!spools.has(source) && !skipped.has(table)) {
        if (request.wantsTable(source)) spools.set(source, new Spool(source, newFile, looseTypes));
        else skipped.add(table);
      }
      const spool = spools.get(source);
      if (piece.part === 'tail') spool?.end(piece);
      else if (spool) spool.add(rows.read(piece));
      // A table without a CREATE gets its columns from its rows.
      else if (!source.isDeclared) rows.planOf(piece);
    }
    pool.finish();
  } finally {
    pool.close();
  }
  definitions?.finish();
  return { schema, spools, profiles: rows.profiles };
}

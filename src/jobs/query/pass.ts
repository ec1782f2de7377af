import { join } from 'node:path';
import { WriterPool } from '../../output/pool.js';
import type { Profiles } from '../../rows/profile.js';
import { RowReader } from '../../rows/reader.js';
import { Survey } from '../../rows/survey.js';
import type { Dump } from '../../scan/dump.js';
import type { Piece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { Column, Schema, TableSchema } from '../../schema/model.js';
import { TableSpool } from './spool.js';

export interface SpoolRequest {
  /** The schema from an earlier pass. Without it, this pass reads the schema too. */
  schema?: Schema;
  /** This is asked once for each table, at its first rows. */
  wantsTable(table: TableSchema): boolean;
  wantsColumn(column: Column): boolean;
  folder: string;
  signal: AbortSignal | undefined;
}

export interface SpoolPass {
  schema: Schema;
  /** A spool for each wanted table that has rows. */
  spools: ReadonlyMap<TableSchema, TableSpool>;
  profiles: Profiles;
}

/** Reads the dump once, and writes the wanted rows into `folder`. */
export async function spoolRows(dump: Dump, request: SpoolRequest): Promise<SpoolPass> {
  const survey = new Survey(dump);
  const schema = request.schema ?? survey.schema;
  const rows = new RowReader(dump, schema, { wants: request.wantsColumn });
  const pool = new WriterPool({ name: `temporary files in ${request.folder}` });
  const spools = new Map<TableSchema, TableSpool>();
  const skipped = new Set<Table>();
  const { looseTypes = false } = dump.dialect.values;
  let serial = 0;
  const newFile = () => pool.file(join(request.folder, `${serial++}.csv`));
  const take = (piece: Piece): void => {
    request.signal?.throwIfAborted();
    const { table } = piece.statement;
    if (!table || (piece.part !== 'rows' && piece.part !== 'tail')) return;
    const source = schema.of(table);
    if (!spools.has(source) && !skipped.has(table)) {
      if (request.wantsTable(source)) spools.set(source, new TableSpool(source, newFile, looseTypes));
      else skipped.add(table);
    }
    const spool = spools.get(source);
    if (piece.part === 'tail') spool?.end(piece);
    else if (spool) spool.add(rows.read(piece));
    // A table without a CREATE gets its columns from its rows.
    else if (!source.isDeclared) rows.planOf(piece);
  };
  try {
    if (request.schema) for await (const piece of dump.pieces()) take(piece);
    else await survey.run([{ take }], {});
    pool.finish();
  } finally {
    pool.close();
  }

  return { schema, spools, profiles: rows.profiles };
}

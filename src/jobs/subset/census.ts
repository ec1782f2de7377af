import { RowReader, tailProblem } from '../../rows/reader.js';
import type { Dump } from '../../scan/dump.js';
import type { Table } from '../../scan/tables.js';
import type { Schema } from '../../schema/model.js';
import { SchemaReader } from '../../schema/reader.js';
import { DumpError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';

/** What the first pass learns. Keys often come after the rows, so no row can be linked before it ends. */
export interface Census {
  schema: Schema;
  sizes: Map<Table, number>;
  /** The line of each table's last rows. */
  lastLines: Map<Table, number>;
}

export function unreadableError(dump: Dump, table: Table, problem: { message: string; line: number }): DumpError {
  const { message, line } = problem;
  return new DumpError(`line ${formatCount(line)} of ${dump.name} (table ${table.name}): ${message}`, {
    hint: 'Nothing was written. Mend the row, or leave its table out with --exclude.',
    line,
    table: table.name,
    code: 'SYNTAX',
  });
}

/** Reads the schema and counts the rows. `matters` says whether an unreadable statement of a table is an error. */
export async function takeCensus(dump: Dump, matters: (table: Table) => boolean): Promise<Census> {
  const reader = new SchemaReader(dump);
  const sizes = new Map<Table, number>();
  const lastLines = new Map<Table, number>();
  let planner: RowReader | undefined;
  for await (const piece of dump.pieces({ splitLongRows: true })) {
    reader.take(piece);
    const { table, head } = piece.statement;
    if (!table) continue;
    const problem = piece.part === 'tail' ? tailProblem(piece) : undefined;
    if (problem && matters(table)) throw unreadableError(dump, table, problem);
    if (piece.part !== 'rows') continue;
    sizes.set(table, (sizes.get(table) ?? 0) + piece.rowCount);
    lastLines.set(table, piece.line);
    // A table without a CREATE gets its columns from the plans of its statements.
    if (head?.columns && !reader.schema.of(table).isDeclared) {
      planner ??= new RowReader(dump, reader.schema);
      planner.planOf(piece);
    }
  }
  // A virtual table has neither a CREATE TABLE nor rows, but can be named.
  for (const table of dump.registry.tables) reader.schema.of(table);
  return { schema: reader.finish(), sizes, lastLines };
}

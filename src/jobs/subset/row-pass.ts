import type { RowBatch } from '../../rows/batch.js';
import { RowReader } from '../../rows/reader.js';
import type { Dump } from '../../scan/dump.js';
import type { Column, Schema } from '../../schema/model.js';
import { RowNumberer, type RowSpace, type RowTable } from './model.js';
import { unreadableError } from './row-counts.js';

/** Looks at some columns of each of a table's batches. `first` is the number of the batch's first row. */
export interface ColumnWatcher {
  table: RowTable;
  columns: readonly Column[];
  see(batch: RowBatch, first: number): void;
}

/**
 * Reads the dump once, and shows each watcher its table's rows. A row with an expression in it is for the watcher to
 * judge.
 */
export async function watchRows(dump: Dump, schema: Schema, space: RowSpace, watchers: ColumnWatcher[]): Promise<void> {
  if (watchers.length === 0) return;
  const byTable = space.tables.map((): ColumnWatcher[] => []);
  for (const watcher of watchers) byTable[watcher.table.index]!.push(watcher);
  const wanted = new Set(watchers.flatMap((watcher) => watcher.columns));
  const reader = new RowReader(dump, schema, { wants: (column) => wanted.has(column) });
  const numberer = new RowNumberer(space);
  for await (const piece of dump.pieces()) {
    const table = space.find(piece.statement.table);
    if (piece.part !== 'rows' || !table) continue;
    const first = numberer.take(table, piece);
    const interested = byTable[table.index]!;
    if (interested.length === 0) continue;
    const batch = reader.read(piece);
    const problem = batch.problems.find(({ code }) => code !== 'EXPRESSION');
    if (problem && !table.isLeftOut) throw unreadableError(dump, table.schema.table, problem);
    for (const watcher of interested) watcher.see(batch, first);
  }
  numberer.finish();
}

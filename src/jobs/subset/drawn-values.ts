// A row that leaves its identity to the server would get another once rows before it are gone.

import type { RowBatch } from '../../rows/batch.js';
import { Kind } from '../../rows/value.js';
import type { Column } from '../../schema/model.js';
import type { Subset } from './kept-rows.js';
import type { RowSpace, RowTable } from './model.js';
import type { ColumnWatcher } from './row-pass.js';

const ASKS_FOR_NEXT = /^(null|default|'?0'?)$|\bnext(val\b|\s+value\b)/i;

/** The columns whose values may come from a counter. */
export function countedColumns({ schema }: RowTable): Column[] {
  const key = schema.primaryKey ?? [];
  const isNumber = ({ type }: Column): boolean => type.kind === 'integer' || type.kind === 'decimal';
  return schema.columns.filter(
    (column) => column.identity || (key.length === 1 && key[0] === column && isNumber(column)),
  );
}

/** Whether a field got its value from a counter, and not from the dump. */
export function isDrawn(batch: RowBatch, row: number, place: number): boolean {
  const { bytes } = batch.piece;
  const start = batch.literalStart(row, place);
  if (start >= 0 && bytes[start]! > 0x30 && bytes[start]! <= 0x39) return false;
  if (batch.kind(row, place) !== Kind.Number) return false;
  if (start < 0) return batch.columns[place]!.identity !== undefined;
  return (
    batch.text(row, place) !== '0' && ASKS_FOR_NEXT.test(bytes.toString('latin1', start, batch.literalEnd(row, place)))
  );
}

/** Finds out which counters each table's rows draw on. */
export function counterWatchers(space: RowSpace, namesSequences: boolean): ColumnWatcher[] {
  return space.tables.flatMap((table) => {
    const columns = countedColumns(table).filter((column) => column.identity || namesSequences);
    const see = (batch: RowBatch): void => {
      for (const column of columns) {
        const counter = column.identity ?? 'unknown';
        const place = batch.columns.indexOf(column);
        for (let row = 0; row < batch.rowCount && !table.counters.has(counter); row++) {
          if (isDrawn(batch, row, place)) table.counters.add(counter);
        }
      }
    };
    return table.size > 0 && columns.length > 0 ? [{ table, columns, see }] : [];
  });
}

/** The tables whose rows would get other values in a subset, since a counter of theirs is drawn on less often. */
export function shiftingTables(space: RowSpace, subset: Subset): Set<RowTable> {
  const thinned = space.tables.filter((table) => subset.countOf(table) < table.size);
  const behind = new Set(thinned.flatMap((table) => [...table.counters]));
  const shifts = (table: RowTable): boolean => [...table.counters].some((counter) => behind.has(counter));
  return new Set(space.tables.filter((table) => subset.countOf(table) > 0 && shifts(table)));
}

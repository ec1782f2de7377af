import { keyOfValue } from '../../keys/key.js';
import type { ByteLog } from '../../keys/log.js';
import type { KeyMap } from '../../keys/map.js';
import type { KeyStore } from '../../keys/store.js';
import type { RowBatch } from '../../rows/batch.js';
import { Kind, type Value } from '../../rows/value.js';
import type { Column } from '../../schema/model.js';
import { type Comparison, countOf, hasRowChanges, type RowsDiff, type TableDiff } from './comparison.js';
import type { ComparedColumn } from './layout.js';
import { isDefault, RowStatus } from './row-match.js';
import type { RowTaker } from './side.js';

/** A value, and whether the dump wrote it as a string. */
export interface FieldValue extends Value {
  wasQuoted: boolean;
}

export function fieldValueOf(batch: RowBatch, row: number, place: number): FieldValue {
  const last = batch.piece.bytes[batch.literalEnd(row, place) - 1];
  return { ...batch.value(row, place), wasQuoted: last === undefined || `'")`.includes(String.fromCharCode(last)) };
}

/** A row of the old dump, in `batch`, with what the new one has under its key. */
export interface ModifiedRow {
  batch: RowBatch;
  row: number;
  fields: ReadonlyMap<Column, FieldValue>;
  /** The columns of the new dump whose values differ. */
  changed: Column[];
}

/** A listener is told the rows of one table that differ: first the new dump's, then the old dump's. */
export interface ChangeListener {
  /** The listener needs the new dump's rows even if none is added or modified. */
  readonly wantsAllRows?: boolean;
  /** Takes every batch of the new dump. The listener is the last to use the batch, and may change it. */
  newRows(batch: RowBatch, statuses: readonly (RowStatus | undefined)[]): void;
  removed(batch: RowBatch, row: number): void;
  modified(row: ModifiedRow): void;
}

function isSame(old: Value, current: Value, { rule }: ComparedColumn): boolean {
  if (old.kind === Kind.Null || current.kind === Kind.Null) return old.kind === current.kind;
  const keyOf = ({ kind, bytes }: Value) => keyOfValue(kind, bytes, 0, bytes.length, rule);
  return keyOf(old) === keyOf(current);
}

/** Keeps the new side of each modified row until the old side comes by. */
class ModifiedRowMatcher {
  private readonly places: KeyMap;
  private readonly log: ByteLog;
  private readonly columns: Column[];

  constructor(
    table: TableDiff,
    private readonly rows: RowsDiff,
    private readonly listeners: readonly ChangeListener[],
    store: KeyStore,
  ) {
    this.places = store.map(2);
    this.log = store.log();
    this.columns = table.after?.columns ?? [];
  }

  newTaker(): RowTaker {
    const statusesOf = this.rows.match!.newStatuses();
    return (batch) => {
      const statusOf = statusesOf(batch);
      const statuses = Array.from({ length: batch.rowCount }, (_, row) => statusOf(row));
      for (const [row, status] of statuses.entries()) if (status === RowStatus.Modified) this.keep(batch, row);
      for (const listener of this.listeners) listener.newRows(batch, statuses);
    };
  }

  oldTaker(): RowTaker {
    const statusesOf = this.rows.match!.oldStatuses();
    return (batch) => {
      const statusOf = statusesOf(batch);
      for (let row = 0; row < batch.rowCount; row++) {
        const status = statusOf(row);
        const modified = status === RowStatus.Modified ? this.meet(batch, row) : undefined;
        for (const listener of status === RowStatus.Removed || modified ? this.listeners : []) {
          if (modified) listener.modified(modified);
          else listener.removed(batch, row);
        }
      }
    };
  }

  private keep(batch: RowBatch, row: number): void {
    const fields = this.columns.map((_, place) => fieldValueOf(batch, row, place));
    const text = JSON.stringify(
      fields.map(({ kind, bytes, wasQuoted }) => [kind, bytes.toString('latin1'), wasQuoted]),
    );
    const start = this.log.append(text);
    const at = this.places.entry(this.rows.layout.key!.after.readWithNulls(batch, row));
    this.places.values.set([start, text.length], at);
  }

  private meet(batch: RowBatch, row: number): ModifiedRow {
    const { layout, additions } = this.rows;
    const key = layout.key!.before.readWithNulls(batch, row);
    const kept: [Kind, string, boolean][] = JSON.parse(this.log.read(this.places.get(key)!, this.places.get(key, 1)!));
    const fields = new Map(
      kept.map(([kind, text, wasQuoted], place) => [
        this.columns[place]!,
        { kind, bytes: Buffer.from(text, 'latin1'), wasQuoted },
      ]),
    );
    const differs = (pair: ComparedColumn): boolean =>
      !isSame(batch.value(row, batch.columns.indexOf(pair.before)), fields.get(pair.after)!, pair);
    const changed = [
      ...layout.compared.filter(differs).map(({ after }) => after),
      ...additions
        .filter(({ column, byDefault }) => !isDefault(fields.get(column)!, byDefault))
        .map(({ column }) => column),
    ];
    // The digest tells apart a few values that are equal as keys, such as 0 and -0.
    return { batch, row, fields, changed: changed.length > 0 ? changed : layout.compared.map(({ after }) => after) };
  }
}

/** Reads again the tables whose rows differ, and tells their listeners each difference. */
export async function visitRowChanges(
  { tables, sides, store }: Comparison,
  listenersOf: (table: TableDiff) => ChangeListener[],
): Promise<void> {
  const matchers = tables.filter(hasRowChanges).flatMap((table) => {
    const listeners = listenersOf(table);
    return listeners.length > 0
      ? [{ table, listeners, matcher: new ModifiedRowMatcher(table, table.rows!, listeners, store) }]
      : [];
  });
  const has = (table: TableDiff, status: RowStatus): boolean =>
    countOf(table, status) > 0 || countOf(table, RowStatus.Modified) > 0;
  const withNewRows = matchers.filter(({ table, listeners }) => {
    return table.after && (has(table, RowStatus.Added) || listeners.some((listener) => listener.wantsAllRows));
  });
  await sides.after.readRows(new Map(withNewRows.map(({ table, matcher }) => [table.after!, matcher.newTaker()])));
  const withOldRows = matchers.filter(({ table }) => has(table, RowStatus.Removed));
  await sides.before.readRows(new Map(withOldRows.map(({ table, matcher }) => [table.before!, matcher.oldTaker()])));
}

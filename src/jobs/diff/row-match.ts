import { RowDigests, respell } from '../../keys/digest.js';
import type { ConflictAction } from '../../keys/history.js';
import { type KeyReader, keyOfValue } from '../../keys/key.js';
import type { KeyMap } from '../../keys/map.js';
import type { KeyStore } from '../../keys/store.js';
import type { RowBatch } from '../../rows/batch.js';
import { Kind, type Value } from '../../rows/value.js';
import type { Column } from '../../schema/model.js';
import { digestColumns, type RowLayout } from './layout.js';
import type { Both } from './pairs.js';
import type { RowTaker } from './side.js';

/** How a row differs between the two dumps. */
export enum RowStatus {
  Removed,
  Same,
  Modified,
  Added,
}

const STATUS_COUNT = 4;

/** Gives the status of each row of a batch, or undefined for a row that another with its key overrides. */
export type RowStatusReader = (batch: RowBatch) => (row: number) => RowStatus | undefined;

/** Matches the rows of one table. It must take all old rows, and then all new ones. */
export interface RowMatch {
  /** The number of rows with each `RowStatus`. */
  readonly counts: number[];
  /** The number of keys held. */
  readonly size: number;
  takeOld: RowTaker;
  takeNew: RowTaker;
  /** These two give each row's status in one more pass over either dump. */
  newStatuses(): RowStatusReader;
  oldStatuses(): RowStatusReader;
}

/** The columns that only the new dump has, with what a row would get in each if it were just added. */
export type AddedColumns = readonly { column: Column; byDefault: Value | undefined }[];

export function isDefault({ kind, bytes }: Value, byDefault: Value | undefined): boolean {
  if (!byDefault || kind === Kind.Null || byDefault.kind === Kind.Null) return kind === byDefault?.kind;
  const form = kind === Kind.Number ? 'number' : 'text';
  const keyOf = (value: Value) => keyOfValue(value.kind, value.bytes, 0, value.bytes.length, { form });
  return keyOf({ kind, bytes }) === keyOf(byDefault);
}

function hasOnlyDefaults(batch: RowBatch, row: number, additions: AddedColumns): boolean {
  return additions.every(({ column, byDefault }) =>
    isDefault(batch.value(row, batch.columns.indexOf(column)), byDefault),
  );
}

/**
 * Matches rows by key. A key has three numbers: two for the old row's digest, one for the new row's ordinal and status.
 */
export class KeyedMatch implements RowMatch {
  readonly counts = [0, 0, 0, 0];
  /** The first key that came twice with nothing to say which row stays. The counts mean nothing once it is set. */
  repeatedKey: string | undefined;
  hasUpserts = false;
  private readonly rows: KeyMap;
  private ordinal = 0;

  constructor(
    private readonly layout: RowLayout,
    private readonly key: Both<KeyReader>,
    private readonly additions: AddedColumns,
    store: KeyStore,
  ) {
    this.rows = store.map(3);
  }

  get size(): number {
    return this.rows.size;
  }

  readonly takeOld: RowTaker = (batch, conflictOf) => {
    const { rows } = this;
    const { values } = rows;
    const reader = this.key.before;
    const digests = new RowDigests(batch, digestColumns(this.layout, 'before'));
    for (let row = 0; row < batch.rowCount; row++) {
      const { size } = rows;
      const at = rows.entry(reader.readWithNulls(batch, row));
      if (rows.size === size && !this.overrides(conflictOf(row), reader, batch, row)) continue;
      values[at] = digests.half(row, 0);
      values[at + 1] = digests.half(row, 1);
    }
    this.counts[RowStatus.Removed] = rows.size;
  };

  readonly takeNew: RowTaker = (batch, conflictOf) => {
    const { rows, counts, additions } = this;
    const { values } = rows;
    const reader = this.key.after;
    const digests = new RowDigests(batch, digestColumns(this.layout, 'after'));
    for (let row = 0; row < batch.rowCount; row++) {
      const { size } = rows;
      const ordinal = this.ordinal++;
      const at = rows.entry(reader.readWithNulls(batch, row));
      const earlier = rows.size > size ? RowStatus.Added : values[at + 2]! % STATUS_COUNT;
      if (rows.size === size) {
        if (earlier !== RowStatus.Removed && !this.overrides(conflictOf(row), reader, batch, row)) continue;
        counts[earlier]!--;
      }
      const hasSameDigest = values[at] === digests.half(row, 0) && values[at + 1] === digests.half(row, 1);
      const isSame = hasSameDigest && (additions.length === 0 || hasOnlyDefaults(batch, row, additions));
      const status = earlier === RowStatus.Added ? RowStatus.Added : isSame ? RowStatus.Same : RowStatus.Modified;
      counts[status]!++;
      values[at + 2] = ordinal * STATUS_COUNT + status;
    }
  };

  newStatuses(): RowStatusReader {
    let next = 0;
    return (batch) => {
      const first = next;
      next += batch.rowCount;
      respell(batch, digestColumns(this.layout, 'after'));
      return (row) => {
        const state = this.rows.get(this.key.after.readWithNulls(batch, row), 2)!;
        return Math.floor(state / STATUS_COUNT) === first + row ? state % STATUS_COUNT : undefined;
      };
    };
  }

  oldStatuses(): RowStatusReader {
    const { rows } = this;
    return (batch) => {
      const digests = new RowDigests(batch, digestColumns(this.layout, 'before'));
      return (row) => {
        const key = this.key.before.readWithNulls(batch, row);
        const status = rows.get(key, 2)! % STATUS_COUNT;
        if (status === RowStatus.Same || rows.get(key) !== digests.half(row, 0)) return undefined;
        // The digest is cleared, so that an equal row with the same key is not reported again.
        rows.set(key, Number.NaN);
        return status;
      };
    };
  }

  private overrides(conflict: ConflictAction, reader: KeyReader, batch: RowBatch, row: number): boolean {
    if (conflict === 'fail') this.repeatedKey ??= reader.describe(batch, row);
    this.hasUpserts ||= conflict === 'upsert';
    return conflict === 'replace' || conflict === 'upsert';
  }
}

/** Matches whole rows as a multiset. Each distinct row has two counts: one for the old dump, and one for the new. */
export class MultisetMatch implements RowMatch {
  readonly counts = [0, 0, 0, 0];
  private readonly rows: KeyMap;

  constructor(
    private readonly layout: RowLayout,
    private readonly additions: AddedColumns,
    private readonly store: KeyStore,
  ) {
    this.rows = store.map(2);
  }

  get size(): number {
    return this.rows.size;
  }

  readonly takeOld: RowTaker = (batch) => {
    const digests = new RowDigests(batch, digestColumns(this.layout, 'before'));
    for (let row = 0; row < batch.rowCount; row++) this.rows.values[this.rows.entry(digests.key(row))]!++;
    this.counts[RowStatus.Removed]! += batch.rowCount;
  };

  readonly takeNew: RowTaker = (batch) => {
    const statusOf = this.statusesAgainst(this.rows, 1)(batch);
    for (let row = 0; row < batch.rowCount; row++) {
      const status = statusOf(row)!;
      this.counts[status]!++;
      if (status === RowStatus.Same) this.counts[RowStatus.Removed]!--;
    }
  };

  newStatuses(): RowStatusReader {
    return this.statusesAgainst(this.store.map(), 0);
  }

  oldStatuses(): RowStatusReader {
    const seen = this.store.map();
    return (batch) => {
      const digests = new RowDigests(batch, digestColumns(this.layout, 'before'));
      return (row) => {
        const key = digests.key(row);
        const kept = this.rows.get(key, 1)!;
        return ++seen.values[seen.entry(key)]! > kept ? RowStatus.Removed : RowStatus.Same;
      };
    };
  }

  /** Counts in `seen` how often each old row has come again. */
  private statusesAgainst(seen: KeyMap, index: number): RowStatusReader {
    return (batch) => {
      const digests = new RowDigests(batch, digestColumns(this.layout, 'after'));
      return (row) => {
        const key = digests.key(row);
        const old = this.rows.get(key);
        if (old === undefined || !hasOnlyDefaults(batch, row, this.additions)) return RowStatus.Added;
        return ++seen.values[seen.entry(key) + index]! > old ? RowStatus.Added : RowStatus.Same;
      };
    };
  }
}

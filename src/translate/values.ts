import type { Target, TargetColumn } from '../dialects/parts/target.js';
import type { RowBatch, ValueFault } from '../rows/batch.js';
import { formatTimestamp, parseTimestamp, toUtc } from '../rows/dates.js';
import { describeValue, Kind, NULL, numberValue, textValue, type Value, verbatimValue } from '../rows/value.js';
import type { Notes } from './notes.js';

const ISO = { order: 'ymd', pivot: 0 } as const;

/** How one column of a batch is written. */
export interface ColumnTarget {
  /** The column's type as SQL, for notes. */
  typeSql: string;
  family?: TargetColumn['type']['family'];
  adapt?: TargetColumn['type']['adapt'];
  /** The column is part of the primary key, so that NULL will not do. */
  needsValue?: boolean;
}

/**
 * Returns what a target gets for a date that is no real day, or for NaN or an infinity. Returns `undefined` if the
 * target holds the value as it is.
 */
export function substitute(
  value: Value,
  fault: ValueFault['fault'],
  holds: Target['holds'],
  needsValue = false,
): Value | undefined {
  const text = value.bytes.toString();
  if (fault === 'number') {
    if (holds.nonFinite === 'none') return NULL;
    return holds.infinity && text !== 'NaN' ? verbatimValue(text.replace('Infinity', holds.infinity)) : undefined;
  }
  if (fault !== 'date' || holds.badDates === 'all') return undefined;
  if (holds.badDates === 'infinite' && /infinity$| BC$|^[1-9]\d{4}/.test(text)) return undefined;
  if (text === 'infinity') return textValue('9999-12-31');
  return text === '-infinity' || needsValue ? textValue('0001-01-01') : NULL;
}

export function adaptValue(value: Value, adapt: ColumnTarget['adapt']): Value {
  if (value.kind !== Kind.Text || !adapt) return value;
  const text = value.bytes.toString();
  if (adapt === 'bits') return /^[01]+$/.test(text) ? numberValue(BigInt(`0b${text}`)) : value;
  const timestamp = parseTimestamp(text, ISO);
  return timestamp?.zone ? textValue(formatTimestamp(toUtc(timestamp))) : value;
}

/** Changes the values of a batch that a target cannot hold as they are, and notes each change. */
export class ValueFitter {
  constructor(
    private readonly holds: Target['holds'],
    private readonly notes: Notes,
  ) {}

  /** `targets` has an entry for each column of the batch that is written. */
  fit(batch: RowBatch, targets: readonly (ColumnTarget | undefined)[]): void {
    for (const { row, column, fault } of batch.valueFaults) {
      const target = targets[column];
      if (!target || !batch.isRead(row)) continue;
      const value = batch.value(row, column);
      if (fault === 'encoding') {
        this.note(
          'invalid text',
          batch,
          row,
          column,
          target,
          () => `${describeValue(value)} is not valid in the dump's encoding, and was read as windows-1252`,
        );
      }
      const replacement =
        target.family === 'text' ? undefined : substitute(value, fault, this.holds, target.needsValue);
      if (!replacement) continue;
      batch.set(row, column, replacement);
      if (replacement.kind === Kind.Verbatim) continue;
      const kind = fault === 'date' ? 'impossible date' : 'NaN or infinity';
      this.note(kind, batch, row, column, target, () => `${describeValue(value)} became ${describeValue(replacement)}`);
    }
    targets.forEach((target, column) => {
      if (target?.adapt) this.adapt(batch, column, target.adapt);
    });
  }

  /** Writes the blobs in a text column as `\x` and hex digits. */
  spellBlobs(batch: RowBatch, column: number, target: ColumnTarget): void {
    for (let row = 0; row < batch.rowCount; row++) {
      if (!batch.isRead(row) || batch.kind(row, column) !== Kind.Binary) continue;
      const value = batch.value(row, column);
      batch.set(row, column, textValue(`\\x${value.bytes.toString('hex')}`));
      this.note(
        'blob among text',
        batch,
        row,
        column,
        target,
        () => `the blob ${describeValue(value)} became that text`,
      );
    }
  }

  /** Returns a callback for `RowWriter.write` that removes NUL characters from a text and notes the loss. */
  withoutNul(
    batch: RowBatch,
    targets: readonly (ColumnTarget | undefined)[],
  ): (value: Value, row: number, column: number) => Value {
    return ({ bytes }, row, column) => {
      this.note('NUL in text', batch, row, column, targets[column]!, () => 'NUL characters were removed from the text');
      return { kind: Kind.Text, bytes: Buffer.from(bytes.filter((byte) => byte !== 0)) };
    };
  }

  private adapt(batch: RowBatch, column: number, adapt: ColumnTarget['adapt']): void {
    for (let row = 0; row < batch.rowCount; row++) {
      if (!batch.isRead(row) || batch.kind(row, column) !== Kind.Text) continue;
      const end = batch.end(row, column);
      const { memory } = batch;
      // Most dumps are written in UTC, where only the `+00` has to go.
      const isUtc = adapt === 'utc' && memory[end - 3] === 0x2b && memory[end - 2] === 0x30 && memory[end - 1] === 0x30;
      if (isUtc) batch.point(row, column, Kind.Text, batch.start(row, column), end - 3);
      else batch.set(row, column, adaptValue(batch.value(row, column), adapt));
    }
  }

  note(kind: string, batch: RowBatch, row: number, index: number, target: ColumnTarget, describe: () => string): void {
    const column = batch.columns[index]!;
    const place = {
      line: batch.lineOf(row),
      offset: batch.offsetOf(row),
      table: batch.table.name,
      column: column.name,
    };
    this.notes.loss(kind, place, [column.type.written, target.typeSql], describe);
  }
}

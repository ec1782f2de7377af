import { KeyReader } from '../../keys/key.js';
import type { RowBatch } from '../../rows/batch.js';
import { describeValue, type Value } from '../../rows/value.js';
import type { RowsDiff } from './comparison.js';
import type { ChangeListener, ModifiedRow } from './row-changes.js';
import { KeyedMatch, RowStatus } from './row-match.js';
import type { Sides } from './sides.js';

const MAX_SAMPLES = 100;
/** How many equal bytes are shown before a difference. */
const LEAD = 20;

export interface ChangedRow {
  key: string;
  /** The columns that differ. Long values are cut short, and a new column has no `old`. */
  columns: { name: string; old?: string; new: string }[];
}

/** Where to start showing two long values, so that they do not look the same. */
function nearDifference(old: Buffer, current: Buffer): number {
  let at = 0;
  while (at < old.length && old[at] === current[at]) at++;
  let start = at > LEAD * 1.5 ? at - LEAD : 0;
  // The excerpt must not start inside a UTF-8 character.
  while (start > 0 && (old[start]! & 0xc0) === 0x80) start--;
  return start;
}

function describeFrom({ kind, bytes }: Value, start: number): string {
  return `${start > 0 ? '…' : ''}${describeValue({ kind, bytes: bytes.subarray(start) })}`;
}

/**
 * Keeps the first added, removed and modified rows for the report. A row without a key is named by all of its values.
 */
export class RowSamples implements ChangeListener {
  readonly added: string[] = [];
  readonly gone: string[] = [];
  readonly changes: ChangedRow[] = [];

  constructor(private readonly rows: RowsDiff) {}

  newRows(batch: RowBatch, statuses: readonly (RowStatus | undefined)[]): void {
    for (let row = 0; row < statuses.length && this.added.length < MAX_SAMPLES; row++) {
      if (statuses[row] === RowStatus.Added) this.added.push(this.describe('after', batch, row));
    }
  }

  removed(batch: RowBatch, row: number): void {
    if (this.gone.length < MAX_SAMPLES) this.gone.push(this.describe('before', batch, row));
  }

  modified({ batch, row, fields, changed }: ModifiedRow): void {
    if (this.changes.length >= MAX_SAMPLES) return;
    const columns = changed.map((column) => {
      const before = this.rows.layout.compared.find(({ after }) => after === column)?.before;
      const old = before && batch.value(row, batch.columns.indexOf(before));
      const current = fields.get(column)!;
      const start = old ? nearDifference(old.bytes, current.bytes) : 0;
      return { name: column.name, old: old && describeFrom(old, start), new: describeFrom(current, start) };
    });
    this.changes.push({ key: this.describe('before', batch, row), columns });
  }

  private describe(side: keyof Sides, batch: RowBatch, row: number): string {
    const { layout, match } = this.rows;
    const reader =
      match instanceof KeyedMatch
        ? layout.key![side]
        : new KeyReader(
            layout.compared.map((pair) => pair[side]),
            [],
          );
    return reader.describe(batch, row);
  }
}

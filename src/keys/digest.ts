import type { RowBatch } from '../rows/batch.js';
import { plainDigits } from '../rows/numbers.js';
import { Kind, numberValue, textValue } from '../rows/value.js';
import type { Column } from '../schema/model.js';
import { canonicalTimestamp } from './canonical.js';

/** What a digest overlooks in a column, as in kernel/rows/digest.ts. Zeros that end a number never count. */
export enum Overlook {
  IdleZeros = 1,
  Padding = 2,
  HexCase = 4,
  /** A number equals the text of its digits. */
  Quoting = 8,
}

export interface DigestColumn {
  column: Column;
  overlooks: number;
}

const DIGEST_BYTES = 16;
// The seed is random, so that no two rows can be made to share a digest.
const SEED = (Math.random() * 2 ** 31) | 0;

function respellColumn(batch: RowBatch, place: number): void {
  const { type } = batch.columns[place]!;
  const isZoned = type.kind === 'timestamp' && type.withZone;
  if (!isZoned && type.kind !== 'float') return;
  for (let row = 0; row < batch.rowCount; row++) {
    if (!batch.isRead(row) || batch.kind(row, place) !== (isZoned ? Kind.Text : Kind.Number)) continue;
    const { memory } = batch;
    const [start, end] = [batch.start(row, place), batch.end(row, place)];
    if (isZoned) {
      const text = batch.text(row, place);
      if (!/:\d\d(\.\d+)?[+-]\d\d/.test(text) || /[^0]\+00$|:\d0\+00$/.test(text)) continue;
      const utc = canonicalTimestamp(text);
      if (utc !== text) batch.set(row, place, textValue(`${utc}${utc.includes(' ') ? '' : ' 00:00:00'}+00`));
      continue;
    }
    let at = start;
    while (at < end && memory[at]! <= 0x39) at++;
    const text = at < end ? batch.text(row, place) : undefined;
    // Beyond these sizes every tool writes an exponent.
    const isPlain = text !== undefined && Math.abs(Math.log10(Math.abs(Number(text)))) < 18;
    if (text) batch.set(row, place, numberValue((isPlain && plainDigits(text)) || String(Number(text))));
  }
}

/** Respells the values that the kernel cannot compare: timestamps in other zones, and exponents. */
export function respell(batch: RowBatch, columns: readonly DigestColumn[]): void {
  for (const { column } of columns) respellColumn(batch, batch.columns.indexOf(column));
}

/** A 128-bit digest of each row of a batch. Rows with equal values in the given columns have the same digest. */
export class RowDigests {
  private readonly address: number;

  constructor(
    private readonly batch: RowBatch,
    columns: readonly DigestColumn[],
  ) {
    const { kernel } = batch;
    const places = columns.map(({ column }) => batch.columns.indexOf(column));
    respell(batch, columns);
    const plan = Int32Array.from(columns.flatMap(({ overlooks }, index) => [places[index]!, overlooks]));
    const planAddress = kernel.add(new Uint8Array(plan.buffer));
    this.address = kernel.allocate(batch.rowCount * DIGEST_BYTES);
    kernel.run.digestRows(planAddress, columns.length, this.address, SEED);
  }

  /** Returns 52 bits of the first or second half of a row's digest. */
  half(row: number, half: 0 | 1): number {
    const { words } = this.batch.kernel;
    const at = (this.address >> 2) + row * 4 + half * 2;
    return (words[at]! >> 12) * 2 ** 32 + words[at + 1]!;
  }

  /** Returns a row's whole digest as a key. */
  key(row: number): string {
    const at = this.address + row * DIGEST_BYTES;
    return this.batch.memory.toString('latin1', at, at + DIGEST_BYTES);
  }
}

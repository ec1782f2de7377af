import type { Sequence } from '../schema/model.js';

/** The values that identity columns and sequences hand out while rows are read. */
export class Counters {
  private readonly next = new Map<Sequence, bigint>();

  draw(sequence: Sequence): bigint {
    const value = this.next.get(sequence) ?? sequence.start;
    this.next.set(sequence, value + sequence.increment);
    return value;
  }

  /** Moves a sequence past a value that a row has brought, so that later rows get higher ones. */
  pass(sequence: Sequence, value: bigint): void {
    if (sequence.increment > 0n && value >= (this.next.get(sequence) ?? sequence.start))
      this.next.set(sequence, value + sequence.increment);
  }

  /** Returns what the next new row gets, once all rows are in. */
  following(sequence: Sequence): bigint {
    const counted = this.next.get(sequence) ?? sequence.start;
    const declared = sequence.next ?? counted;
    return declared > counted === sequence.increment > 0n ? declared : counted;
  }
}

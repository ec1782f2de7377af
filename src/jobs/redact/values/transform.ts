import type { Value } from '../../../rows/value.js';
import type { Random } from './secret.js';

/** One way to turn a value into another. */
export interface ValueTransform {
  /** Transforms of one name give a value the same result, in whatever column. */
  name: string;
  /** `attempt` rises while another value has the result. Returns undefined if the column cannot hold the result. */
  make(value: Value, random: Random, attempt: number): Value | undefined;
}

/**
 * The sizes of the columns that share a transform. A result is made to fit the smallest column that could
 * hold the old value. It then depends on the value alone, and still fits wherever the value stood.
 */
export class ColumnSizes<T extends number | bigint> {
  private readonly sizes: T[];

  constructor(sizes: Iterable<T>) {
    this.sizes = [...new Set(sizes)].sort((a, b) => (a < b ? -1 : 1));
  }

  /** Returns the smallest size that holds `size`, but never more than `own`, the size of the column at hand. */
  holding(size: T, own: T): T {
    return this.sizes.find((each) => each >= size && each < own) ?? own;
  }

  /** Returns the largest size below `size`. */
  before(size: T): T | undefined {
    return this.sizes.findLast((each) => each < size);
  }
}

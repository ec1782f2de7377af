import { canonicalNumber } from '../../../keys/canonical.js';
import { numberValue, type Value } from '../../../rows/value.js';
import type { Digest, Secret } from './secret.js';
import { type ColumnShape, unitsOf } from './shape.js';
import { ColumnSizes } from './transform.js';

const ROUNDS = 10;
const MAX_FREE_SCALE = 6;
/** These limits keep an ordinary number ordinary: within 32 bits, with room left to count on, or exact in a double. */
const COMMON_LIMITS = [10n ** 9n - 1n, 2n ** 31n - 1n, 10n ** 15n - 1n];

const larger = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** Hashes numbers by a keyed permutation, so that different numbers stay different. Sign and zero are kept. */
export class NumberHasher {
  private readonly wholeLimits: ColumnSizes<bigint>;
  private readonly otherLimits = new ColumnSizes(COMMON_LIMITS);
  private readonly key: Digest;

  constructor(
    private readonly secret: Secret,
    shapes: readonly ColumnShape[],
  ) {
    const whole = shapes.filter(({ scale, min }) => !scale && min <= 1n);
    this.wholeLimits = new ColumnSizes([...COMMON_LIMITS, ...whole.map(({ max }) => max)]);
    this.key = secret.label('numbers');
  }

  hash(text: string, shape: ColumnShape, attempt: number): Value {
    // NaN and the infinities count as 1.
    const digits = canonicalNumber(text) ?? '1';
    if (digits === '0') return numberValue(0);
    const scale = shape.scale ?? Math.min(digits.split('.')[1]?.length ?? 0, MAX_FREE_SCALE);
    const units = unitsOf(digits.replace('-', ''), scale);
    const isNegative = digits.startsWith('-') && shape.min < 0n;
    // The lowest integer has no positive twin, so it is left over when all others are paired.
    if (isNegative && -units === shape.min && units > shape.max) return numberValue(digits);

    const limits = scale === 0 && shape.min <= 1n ? this.wholeLimits : this.otherLimits;
    const max = isNegative && -shape.min < shape.max ? -shape.min : shape.max;
    const high = limits.holding(larger(units, shape.min), max);
    const low = larger((limits.before(high) ?? 0n) + 1n, shape.min);
    const size = high - low + 1n;
    const result = String(low + this.permute((((units - low) % size) + size) % size, size, attempt));
    const padded = result.padStart(scale + 1, '0');
    const pointed = scale === 0 ? result : `${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
    return numberValue(isNegative ? `-${pointed}` : pointed);
  }

  /** A Feistel network on a square that holds `size`, applied again until the result is in range. */
  private permute(number: bigint, size: bigint, attempt: number): bigint {
    const side = Math.ceil(Math.sqrt(Number(size))) + 1;
    const wideSide = BigInt(side);
    let result = number;
    do {
      let left = Number(result / wideSide);
      let right = Number(result % wideSide);
      for (let round = 0; round < ROUNDS; round++) {
        const mixed = (left + (this.secret.number(this.key, attempt * ROUNDS + round, right) % side)) % side;
        left = right;
        right = mixed;
      }
      result = BigInt(left) * wideSide + BigInt(right);
    } while (result >= size);
    return result;
  }
}

function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}

/**
 * Random numbers that depend only on the seed and a name, so that one table's sample does not move with another's size.
 */
export class SeededRandom {
  private readonly salt: number;

  constructor(seed: number, name: string) {
    this.salt = Buffer.from(`${seed} ${name}`).reduce((hash, byte) => mix(hash + byte), 1);
  }

  /** Returns 32 bits that are always the same for the same number. */
  bits(number: number): number {
    return mix(mix(number) ^ this.salt);
  }

  /** Returns a number from 0 up to 1 that is unrelated to `bits`. */
  fraction(number: number): number {
    return mix(this.bits(number) + this.salt) / 2 ** 32;
  }
}

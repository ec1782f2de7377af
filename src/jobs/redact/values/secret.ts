import { randomBytes, scryptSync } from 'node:crypto';
import { DIGEST, MESSAGE, SipHash } from './siphash.js';

/** The first byte of every message, so that no use of the key says anything about another. */
enum Purpose {
  Value,
  Label,
  Numbers,
}

/** The 128 bits that stand for a value or a label. */
export type Digest = readonly [number, number, number, number];

/** Draws a number from 0 up to 1. */
export type Random = () => number;

const HEX = Buffer.from('0123456789abcdef');
const SHORT = 64;

export const below = (random: Random, limit: number): number => Math.floor(random() * limit);
export const pick = <T>(random: Random, items: ArrayLike<T>): T => items[below(random, items.length)]!;
export const drawText = (random: Random, alphabet: string, length: number): string =>
  Array.from({ length }, () => pick(random, alphabet)).join('');

/** 48 bits of a digest, which a key store holds as a number. */
export const fingerprint = (digest: Digest): number => digest[2] * 2 ** 16 + (digest[3] >>> 16);

/** The run's key, and all that is derived from it. */
export class Secret {
  private readonly hash: SipHash;

  /** A seed is stretched, which makes each guess at it cost a little. */
  constructor(seed: string | undefined) {
    this.hash = new SipHash(seed === undefined ? randomBytes(16) : scryptSync(seed, 'sql-splitter redact', 16));
  }

  private run(purpose: Purpose, source: Uint8Array, start: number, end: number): void {
    const { hash } = this;
    hash.reserve(end - start);
    const { bytes } = hash;
    bytes[MESSAGE] = purpose;
    if (end - start > SHORT) bytes.set(source.subarray(start, end), MESSAGE + 1);
    else for (let from = start, to = MESSAGE + 1; from < end; ) bytes[to++] = source[from++]!;
    hash.run(end - start + 1);
  }

  private get digest(): Digest {
    const { words } = this.hash;
    const at = DIGEST / 4;
    return [words[at]!, words[at + 1]!, words[at + 2]!, words[at + 3]!];
  }

  /** Writes the 16 hex digits of a value's hash. */
  writeHex(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
    this.run(Purpose.Value, source, start, end);
    const { bytes } = this.hash;
    for (let index = 0; index < 8; index++) {
      const byte = bytes[DIGEST + index]!;
      target[at + index * 2] = HEX[byte >> 4]!;
      target[at + index * 2 + 1] = HEX[byte & 15]!;
    }
  }

  hex(value: Buffer): string {
    this.run(Purpose.Value, value, 0, value.length);
    return this.hash.bytes.toString('hex', DIGEST, DIGEST + 8);
  }

  /** The digest of some bytes under a label, which has no NUL. */
  label(label: string, value: Buffer | string = ''): Digest {
    const message = Buffer.from(`${label}\0${typeof value === 'string' ? value : value.toString('latin1')}`);
    this.run(Purpose.Label, message, 0, message.length);
    return this.digest;
  }

  /** An integer of 53 bits for a digest and two more numbers. */
  number(digest: Digest, step: number, input: number): number {
    const { words, run } = this.hash;
    const at = MESSAGE / 4;
    words[at] = Purpose.Numbers;
    for (let index = 0; index < 4; index++) words[at + 1 + index] = digest[index]!;
    words[at + 5] = step;
    words[at + 6] = input;
    words[at + 7] = input / 2 ** 32;
    run(32);
    return words[DIGEST / 4]! * 2 ** 21 + (words[DIGEST / 4 + 1]! >>> 11);
  }

  /** A stream of random numbers that is the same whenever its digest and attempt are. */
  random(digest: Digest, attempt = 0): Random {
    let count = 0;
    return () => this.number(digest, attempt, count++) / 2 ** 53;
  }
}

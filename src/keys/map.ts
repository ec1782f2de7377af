import { type Hash, HashedKeys, hashKey } from './hashed.js';
import type { Key } from './key.js';
import { PAGE_SIZE, type Pages } from './pages.js';

/** Integers that lie far apart would take a page each, so at most one range page is added per this many keys. */
const KEYS_PER_RANGE = 64;
const FREE_RANGES = 2;

/**
 * Exact keys, each with `width` numbers. Integers that lie close together share a page for their
 * range: a bit for each, then the numbers of each. All other keys are hashed and compared in full.
 */
export class KeyMap {
  size = 0;
  private readonly ranges = new Map<number, number>();
  private readonly rangeSize: number;
  private readonly bitmapSize: number;
  private lastRange = Number.NaN;
  private lastPage: number | undefined;
  private hashed: HashedKeys | undefined;
  private hasHashedIntegers = false;

  constructor(
    private readonly pages: Pages,
    private readonly width: number,
    private readonly hash: Hash = hashKey,
  ) {
    this.rangeSize = Math.floor(((PAGE_SIZE - 8) * 8) / (1 + width * 64));
    this.bitmapSize = Math.ceil(this.rangeSize / 64) * 8;
  }

  has(key: Key): boolean {
    return this.locate(key, false) >= 0;
  }

  /** Adds a key, and returns whether it is new. */
  add(key: Key): boolean {
    if (this.has(key)) return false;
    this.insert(key);
    return true;
  }

  get(key: Key, index = 0): number | undefined {
    const address = this.locate(key, false);
    return address < 0 ? undefined : this.pages.numbers[(address >> 3) + index];
  }

  set(key: Key, value: number, index = 0): void {
    this.values[this.entry(key) + index] = value;
  }

  /** Returns where a key's numbers start in `values`, until the store is next used. A new key is added, with zeros. */
  entry(key: Key): number {
    const address = this.locate(key, true);
    return (address < 0 ? this.insert(key) : address) >> 3;
  }

  get values(): Float64Array {
    return this.pages.numbers;
  }

  private locate(key: Key, toChange: boolean): number {
    if (typeof key === 'number') {
      const page = this.pageOf(key);
      if (page !== undefined) {
        const base = this.pages.address(page, toChange);
        const slot = key - this.lastRange * this.rangeSize;
        if (this.pages.bytes[base + (slot >> 3)]! & (1 << (slot & 7))) return this.valuesAt(base, slot);
      }
      if (!this.hasHashedIntegers) return -1;
    }
    return this.hashed ? this.hashed.find(key, toChange) : -1;
  }

  private insert(key: Key): number {
    this.size++;
    if (typeof key === 'number') {
      const page = this.pageOf(key) ?? this.addRange();
      if (page !== undefined) {
        const base = this.pages.address(page, true);
        const slot = key - this.lastRange * this.rangeSize;
        this.pages.bytes[base + (slot >> 3)]! |= 1 << (slot & 7);
        return this.valuesAt(base, slot);
      }
      this.hasHashedIntegers = true;
    }
    this.hashed ??= new HashedKeys(this.pages, this.width, this.hash);
    return this.hashed.insert(key);
  }

  private pageOf(key: number): number | undefined {
    const range = Math.floor(key / this.rangeSize);
    if (range !== this.lastRange) {
      this.lastRange = range;
      this.lastPage = this.ranges.get(range);
    }
    return this.lastPage;
  }

  private addRange(): number | undefined {
    const mean = Math.min(KEYS_PER_RANGE, this.rangeSize / 4);
    if (this.ranges.size >= FREE_RANGES + this.size / mean) return undefined;
    this.lastPage = this.pages.add();
    this.ranges.set(this.lastRange, this.lastPage);
    return this.lastPage;
  }

  private valuesAt(base: number, slot: number): number {
    return base + this.bitmapSize + slot * this.width * 8;
  }
}

export type KeySet = Pick<KeyMap, 'add' | 'has' | 'size'>;

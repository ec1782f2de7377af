import type { Key } from './key.js';
import { ByteLog } from './log.js';
import { PAGE_SIZE, type Pages } from './pages.js';

export type Hash = (key: Key) => number;

// The seed is random, so that no dump can be made to fill one bucket.
const SEED = (Math.random() * 2 ** 32) | 0;

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

export const hashKey: Hash = (key) => {
  let hash = SEED;
  if (typeof key === 'number') hash = mix(mix(hash, key | 0), (key / 2 ** 32) | 0);
  else for (let at = 0; at < key.length; at++) hash = mix(hash, key.charCodeAt(at));
  return mix(mix(hash, SEED), 0);
};

// A page starts with two words: its count of entries, and how many low bits their hashes share.
const HEADER = 8;
// An entry is two words, the hash and a tag, then the integer or its text's place in the log, then the values.
const ENTRY_HEAD = 16;
const EMPTY = 0;
const INTEGER = -1;
const MAX_LOAD = 0.8;

/**
 * Extendible hashing: a directory gives the page for a hash's low bits, and a full page is split in
 * two. A look-up touches one page, and the log only to compare a text whose hash is the same.
 */
export class HashedKeys {
  private directory: Int32Array;
  private readonly texts: ByteLog;
  private readonly entrySize: number;
  private readonly slots: number;

  constructor(
    private readonly pages: Pages,
    width: number,
    private readonly hashOf: Hash,
  ) {
    this.directory = Int32Array.of(pages.add());
    this.texts = new ByteLog(pages);
    this.entrySize = ENTRY_HEAD + width * 8;
    this.slots = Math.floor((PAGE_SIZE - HEADER) / this.entrySize);
  }

  /** Returns the address of a key's values, or -1. */
  find(key: Key, toChange: boolean): number {
    const { pages } = this;
    const { words, numbers } = pages;
    const hash = this.hashOf(key);
    const page = this.pageOf(hash);
    const tag = tagOf(key);
    let base = pages.address(page, false);
    for (let slot = this.firstSlot(hash); ; slot = slot + 1 === this.slots ? 0 : slot + 1) {
      const offset = HEADER + slot * this.entrySize;
      const word = (base + offset) >> 2;
      if (words[word + 1] === EMPTY) return -1;
      if (words[word] !== hash || words[word + 1] !== tag) continue;
      const stored = numbers[(word >> 1) + 1]!;
      const isSame = key === (typeof key === 'number' ? stored : this.texts.read(stored, key.length));
      // Reading the log may have moved the page.
      base = pages.address(page, toChange && isSame);
      if (isSame) return base + offset + ENTRY_HEAD;
    }
  }

  /** Adds a key that is not there yet. Returns the address of its values, which are zeros. */
  insert(key: Key): number {
    const { words, numbers } = this.pages;
    const hash = this.hashOf(key);
    const stored = typeof key === 'number' ? key : this.texts.append(key);
    while (words[this.pages.address(this.pageOf(hash), false) >> 2]! >= this.slots * MAX_LOAD) this.split(hash);
    const word = this.claim(hash);
    words[word] = hash;
    words[word + 1] = tagOf(key);
    numbers[(word >> 1) + 1] = stored;
    return word * 4 + ENTRY_HEAD;
  }

  private pageOf(hash: number): number {
    return this.directory[hash & (this.directory.length - 1)]!;
  }

  private firstSlot(hash: number): number {
    return ((hash >>> 22) * this.slots) >>> 10;
  }

  /** Returns the first word of a free entry for this hash. */
  private claim(hash: number): number {
    const { words } = this.pages;
    const base = this.pages.address(this.pageOf(hash), true);
    words[base >> 2]!++;
    for (let slot = this.firstSlot(hash); ; slot = slot + 1 === this.slots ? 0 : slot + 1) {
      const word = (base + HEADER + slot * this.entrySize) >> 2;
      if (words[word + 1] === EMPTY) return word;
    }
  }

  private split(hash: number): void {
    const { pages } = this;
    const { words } = pages;
    const first = pages.address(this.pageOf(hash), true) >> 2;
    const old = words.slice(first, first + PAGE_SIZE / 4);
    const depth = old[1]!;
    words.fill(0, first, first + PAGE_SIZE / 4);
    words[first + 1] = depth + 1;
    const sibling = pages.add();
    words[(pages.address(sibling, true) >> 2) + 1] = depth + 1;

    const bit = 1 << depth;
    if (bit === this.directory.length) {
      const doubled = new Int32Array(bit * 2);
      doubled.set(this.directory);
      doubled.set(this.directory, bit);
      this.directory = doubled;
    }
    for (let at = (hash & (bit - 1)) | bit; at < this.directory.length; at += bit * 2) this.directory[at] = sibling;

    const size = this.entrySize / 4;
    for (let from = HEADER / 4; from + size <= old.length; from += size) {
      if (old[from + 1] === EMPTY) continue;
      const to = this.claim(old[from]!);
      for (let index = 0; index < size; index++) words[to + index] = old[from + index]!;
    }
  }
}

function tagOf(key: Key): number {
  return typeof key === 'number' ? INTEGER : key.length + 1;
}

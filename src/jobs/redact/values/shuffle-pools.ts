import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { withFileError } from '../../../support/errors.js';
import { removeScratch, scratchFolder } from '../../../support/scratch.js';
import { writeAll } from '../../../support/write-all.js';
import { below, type Random } from './secret.js';

const MEMORY = 8 << 20;
/** What an entry costs in memory beside its bytes. */
const CARD_OVERHEAD = 32;
const READ_AHEAD = 4096;

/** Entries in the temporary file, already in random order. Each is its length in four bytes, then its bytes. */
interface Pile {
  count: number;
  position: number;
  ahead: Buffer;
}

interface ShufflePool {
  random: Random;
  count: number;
  /** The entries in memory, as strings with a byte to a character. */
  cards: string[];
  piles: Pile[];
}

function takeAny(cards: string[], random: Random): string {
  const at = below(random, cards.length);
  const card = cards[at]!;
  cards[at] = cards.at(-1)!;
  cards.pop();
  return card;
}

/**
 * Shuffles more byte strings than memory holds. What overflows is shuffled and spilled to disk as a run; drawing
 * from each run in proportion to what it has left makes every order of the whole pool equally likely.
 */
export class ShufflePools {
  private readonly pools = new Map<string, ShufflePool>();
  private held = 0;
  private file: { folder: string; descriptor: number; size: number } | undefined;

  constructor(
    private readonly randomFor: (name: string) => Random,
    private readonly memory = MEMORY,
  ) {}

  add(name: string, card: string): void {
    let pool = this.pools.get(name);
    if (!pool) {
      pool = { random: this.randomFor(name), count: 0, cards: [], piles: [] };
      this.pools.set(name, pool);
    }
    pool.cards.push(card);
    pool.count++;
    this.held += card.length + CARD_OVERHEAD;
    if (this.held < this.memory) return;
    for (const each of this.pools.values()) this.putAway(each);
    this.held = 0;
  }

  /** Takes one of the entries that are left. */
  draw(name: string): string {
    const pool = this.pools.get(name)!;
    let place = below(pool.random, pool.count--) - pool.cards.length;
    if (place < 0) return takeAny(pool.cards, pool.random);
    const pile = pool.piles.find(({ count }) => {
      place -= count;
      return place < 0;
    })!;
    pile.count--;
    return this.read(pile, this.read(pile, 4).readUInt32LE()).toString('latin1');
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    removeScratch(this.file.folder);
  }

  private putAway({ cards, piles, random }: ShufflePool): void {
    if (cards.length === 0) return;
    const bytes = Buffer.allocUnsafe(cards.reduce((size, card) => size + 4 + card.length, 0));
    if (!this.file) {
      const folder = scratchFolder();
      this.file = { folder, descriptor: openSync(join(folder, 'shuffled'), 'w+'), size: 0 };
    }
    const { file } = this;
    piles.push({ count: cards.length, position: file.size, ahead: Buffer.alloc(0) });
    for (let at = 0; cards.length > 0; ) {
      const card = takeAny(cards, random);
      at = bytes.writeUInt32LE(card.length, at);
      at += bytes.write(card, at, 'latin1');
    }
    withFileError('write', file.folder, () => writeAll(file.descriptor, bytes));
    file.size += bytes.length;
  }

  private read(pile: Pile, length: number): Buffer {
    if (pile.ahead.length < length) {
      const buffer = Buffer.allocUnsafe(Math.max(length, READ_AHEAD));
      pile.ahead = buffer.subarray(0, readSync(this.file!.descriptor, buffer, 0, buffer.length, pile.position));
    }
    const bytes = pile.ahead.subarray(0, length);
    pile.ahead = pile.ahead.subarray(length);
    pile.position += length;
    return bytes;
  }
}

import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { withFileError } from '../../../support/errors.js';
import { removeScratch, scratchFolder } from '../../../support/scratch.js';
import { writeAll } from '../../../support/write-all.js';
import { below, type Random } from './secret.js';

const MEMORY = 8 << 20;
/** What an entry costs in memory beside its bytes. */
const ENTRY_OVERHEAD = 32;
const READ_AHEAD = 4096;

/** Entries in the temporary file, already in random order. Each is its length in four bytes, then its bytes. */
interface SpilledRun {
  count: number;
  position: number;
  ahead: Buffer;
}

interface ShufflePool {
  random: Random;
  count: number;
  /** The entries in memory, as strings with a byte to a character. */
  entries: string[];
  runs: SpilledRun[];
}

function takeAny(entries: string[], random: Random): string {
  const at = below(random, entries.length);
  const entry = entries[at]!;
  entries[at] = entries.at(-1)!;
  entries.pop();
  return entry;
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

  add(name: string, entry: string): void {
    let pool = this.pools.get(name);
    if (!pool) {
      pool = { random: this.randomFor(name), count: 0, entries: [], runs: [] };
      this.pools.set(name, pool);
    }
    pool.entries.push(entry);
    pool.count++;
    this.held += entry.length + ENTRY_OVERHEAD;
    if (this.held < this.memory) return;
    for (const each of this.pools.values()) this.spill(each);
    this.held = 0;
  }

  /** Takes one of the entries that are left. */
  draw(name: string): string {
    const pool = this.pools.get(name)!;
    let place = below(pool.random, pool.count--) - pool.entries.length;
    if (place < 0) return takeAny(pool.entries, pool.random);
    const run = pool.runs.find(({ count }) => {
      place -= count;
      return place < 0;
    })!;
    run.count--;
    return this.read(run, this.read(run, 4).readUInt32LE()).toString('latin1');
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    removeScratch(this.file.folder);
  }

  private spill({ entries, runs, random }: ShufflePool): void {
    if (entries.length === 0) return;
    const bytes = Buffer.allocUnsafe(entries.reduce((size, entry) => size + 4 + entry.length, 0));
    if (!this.file) {
      const folder = scratchFolder();
      this.file = { folder, descriptor: openSync(join(folder, 'shuffled'), 'w+'), size: 0 };
    }
    const { file } = this;
    runs.push({ count: entries.length, position: file.size, ahead: Buffer.alloc(0) });
    for (let at = 0; entries.length > 0; ) {
      const entry = takeAny(entries, random);
      at = bytes.writeUInt32LE(entry.length, at);
      at += bytes.write(entry, at, 'latin1');
    }
    withFileError('write', file.folder, () => writeAll(file.descriptor, bytes));
    file.size += bytes.length;
  }

  private read(run: SpilledRun, length: number): Buffer {
    if (run.ahead.length < length) {
      const buffer = Buffer.allocUnsafe(Math.max(length, READ_AHEAD));
      run.ahead = buffer.subarray(0, readSync(this.file!.descriptor, buffer, 0, buffer.length, run.position));
    }
    const bytes = run.ahead.subarray(0, length);
    run.ahead = run.ahead.subarray(length);
    run.position += length;
    return bytes;
  }
}

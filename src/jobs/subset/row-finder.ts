import type { Key } from '../../keys/key.js';
import type { KeyMap } from '../../keys/map.js';

const MAX_STRETCHES = 4096;

/** Integer keys that count up by one, in rows that follow each other. */
interface Stretch {
  firstKey: number;
  endKey: number;
  firstRow: number;
}

/**
 * Maps a key to the number of its row. Dumps mostly list rows in the order of a counter, and such a
 * stretch takes no memory for each row and no cache miss for each look-up. Other keys go to the map.
 */
export class RowFinder {
  private readonly stretches: Stretch[] = [];
  private highest = Number.NEGATIVE_INFINITY;

  constructor(private readonly others: KeyMap) {}

  find(key: Key): number | undefined {
    return this.inStretch(key) ?? this.others.get(key);
  }

  /** Returns the row that has the key already, if there is one, and then changes nothing. */
  add(key: Key, row: number): number | undefined {
    if (typeof key === 'number' && key > this.highest) {
      this.highest = key;
      if (this.extend(key, row)) return undefined;
    }
    const counted = this.inStretch(key);
    if (counted !== undefined) return counted;
    const entry = this.others.entry(key);
    const { values } = this.others;
    if (values[entry] !== 0) return values[entry];
    values[entry] = row;
    return undefined;
  }

  private extend(key: number, row: number): boolean {
    const { stretches } = this;
    const last = stretches.at(-1);
    if (last?.endKey === key && row - last.firstRow === key - last.firstKey) last.endKey++;
    else if (stretches.length < MAX_STRETCHES) stretches.push({ firstKey: key, endKey: key + 1, firstRow: row });
    else return false;
    return true;
  }

  private inStretch(key: Key): number | undefined {
    const { stretches } = this;
    if (typeof key !== 'number' || key >= (stretches.at(-1)?.endKey ?? key)) return undefined;
    let low = 0;
    for (let high = stretches.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (key < stretches[middle]!.endKey) high = middle;
      else low = middle + 1;
    }
    const { firstKey, firstRow } = stretches[low]!;
    return key >= firstKey ? firstRow + key - firstKey : undefined;
  }
}

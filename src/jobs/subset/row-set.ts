/** A set of row numbers, at a bit for each. */
export class RowSet {
  private readonly words: Int32Array;

  /** The set can hold the numbers below `end`. */
  constructor(end: number) {
    this.words = new Int32Array((end >>> 5) + 1);
  }

  has(row: number): boolean {
    return (this.words[row >>> 5]! & (1 << row)) !== 0;
  }

  /** Returns true if the row is new. */
  add(row: number): boolean {
    const word = this.words[row >>> 5]!;
    this.words[row >>> 5] = word | (1 << row);
    return (word & (1 << row)) === 0;
  }

  /** Removes the members in a range, or all. */
  clear({ first, end }: RowRange = { first: 0, end: this.words.length * 32 }): void {
    const [firstWord, endWord] = [Math.ceil(first / 32), Math.floor(end / 32)];
    this.words.fill(0, firstWord, endWord);
    const remove = (row: number): void => {
      this.words[row >>> 5]! &= ~(1 << row);
    };
    this.each({ first, end: Math.min(firstWord * 32, end) }, remove);
    this.each({ first: Math.max(endWord * 32, first), end }, remove);
  }

  /** The first member from `from` on, or `end` if there is none before that. */
  next(from: number, end: number): number {
    for (let row = from; row < end; row += 32 - (row & 31)) {
      const rest = this.words[row >>> 5]! >>> row;
      if (rest !== 0) return Math.min(row + 31 - Math.clz32(rest & -rest), end);
    }
    return end;
  }

  /** Visits the members in a range, in order, including any that are added ahead meanwhile. */
  each({ first, end }: RowRange, visit: (row: number) => void): void {
    for (let row = this.next(first, end); row < end; row = this.next(row + 1, end)) visit(row);
  }
}

export interface RowRange {
  first: number;
  end: number;
}

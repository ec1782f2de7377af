import { PAGE_SIZE, type Pages } from '../../keys/pages.js';

const PER_PAGE = PAGE_SIZE / 4;
const SHIFT = Math.log2(PER_PAGE);

/** An array of row numbers that spills to disk. It is all zeros at first, and takes room only where it is written. */
export class RowArray {
  /** The number of items, when the array is used as a list or a stack. */
  length = 0;
  /** The page that holds each part of the array, counted from 1 so that 0 means none. */
  private pageNumbers = new Int32Array(1);

  constructor(private readonly pages: Pages) {}

  get(index: number): number {
    const page = this.pageNumbers[index >>> SHIFT];
    return page ? this.pages.words[(this.pages.address(page - 1, false) >> 2) + (index & (PER_PAGE - 1))]! : 0;
  }

  set(index: number, value: number): void {
    const page = this.pageNumbers[index >>> SHIFT] || this.addPage(index >>> SHIFT);
    this.pages.words[(this.pages.address(page - 1, true) >> 2) + (index & (PER_PAGE - 1))] = value;
  }

  push(value: number): void {
    this.set(this.length++, value);
  }

  pop(): number {
    return this.get(--this.length);
  }

  private addPage(place: number): number {
    if (place >= this.pageNumbers.length) {
      const larger = new Int32Array(place * 2);
      larger.set(this.pageNumbers);
      this.pageNumbers = larger;
    }
    this.pageNumbers[place] = this.pages.add() + 1;
    return this.pageNumbers[place]!;
  }
}

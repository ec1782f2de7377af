import type { Key } from './key.js';
import { PAGE_SIZE, type Pages } from './pages.js';

/** Strings of bytes, one after another, across as many pages as they need. */
export class ByteLog {
  length = 0;
  private readonly list: number[] = [];

  constructor(private readonly pages: Pages) {}

  /** Appends a text, and returns where it starts. */
  append(text: string): number {
    const start = this.length;
    const { bytes } = this.pages;
    for (let done = 0; done < text.length; ) {
      if (this.length % PAGE_SIZE === 0) this.list.push(this.pages.add());
      const stop = Math.min(text.length, done + PAGE_SIZE - (this.length % PAGE_SIZE));
      let at = this.address(this.length, true);
      this.length += stop - done;
      while (done < stop) bytes[at++] = text.charCodeAt(done++);
    }
    return start;
  }

  read(start: number, length: number): string {
    let text = '';
    while (text.length < length) {
      const position = start + text.length;
      const at = this.address(position, false);
      const size = Math.min(length - text.length, PAGE_SIZE - (position % PAGE_SIZE));
      text += this.pages.bytes.toString('latin1', at, at + size);
    }
    return text;
  }

  private address(position: number, toChange: boolean): number {
    return this.pages.address(this.list[Math.floor(position / PAGE_SIZE)]!, toChange) + (position % PAGE_SIZE);
  }
}

const NUMBERS_PER_PAGE = PAGE_SIZE / 8;

/** A list of keys or plain numbers that only grows. */
export class KeyList {
  private count = 0;
  private readonly list: number[] = [];
  private readonly texts: ByteLog;

  constructor(private readonly pages: Pages) {
    this.texts = new ByteLog(pages);
  }

  get isEmpty(): boolean {
    return this.count === 0;
  }

  /** A string is stored as NaN and its length, with its text in the log. */
  push(key: Key): void {
    if (typeof key === 'string') {
      this.texts.append(key);
      this.push(Number.NaN);
      this.push(key.length);
      return;
    }
    if (this.count % NUMBERS_PER_PAGE === 0) this.list.push(this.pages.add());
    this.pages.numbers[this.place(this.count++, true)] = key;
  }

  /**
   * Returns a function that gives each key in turn, and then undefined. It also gives those that are pushed meanwhile.
   */
  reader(): () => Key | undefined {
    const { numbers } = this.pages;
    let index = 0;
    let position = 0;
    return () => {
      if (index === this.count) return undefined;
      const number = numbers[this.place(index++, false)]!;
      if (!Number.isNaN(number)) return number;
      const length = numbers[this.place(index++, false)]!;
      position += length;
      return this.texts.read(position - length, length);
    };
  }

  private place(index: number, toChange: boolean): number {
    const page = this.list[Math.floor(index / NUMBERS_PER_PAGE)]!;
    return this.pages.address(page, toChange) / 8 + (index % NUMBERS_PER_PAGE);
  }
}

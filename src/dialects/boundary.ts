import type { Boundary } from './dialect.js';

/** Ends at the first delimiter. */
export const plainBoundary: Boundary = {
  token: () => false,
  delimiter: () => true,
  inBlock: false,
};

const OPENING_LENGTH = 7;

/** Remembers how a statement opens, for dialects in which that decides how it ends. */
export class Opening {
  private text = '';
  private count = 0;
  private matched = false;

  /** `pattern` is tried on the first few tokens, each followed by a space. */
  constructor(private readonly pattern: RegExp) {}

  add(key: string): void {
    if (this.matched || this.count++ >= OPENING_LENGTH) return;
    this.text += `${key} `;
    this.matched = this.pattern.test(this.text);
  }

  get matches(): boolean {
    return this.matched;
  }
}

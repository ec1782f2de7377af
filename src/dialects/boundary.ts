/** Follows one statement's tokens, to say where it ends. */
export interface Boundary {
  /**
   * Sees each token: a word in upper case, a symbol, or `''` for quoted text. `depth` counts open parentheses. Returns
   * true if the token is the first of the next statement.
   */
  token(key: string, depth: number): boolean;
  /** Sees a delimiter, and returns true if that ends the statement. */
  delimiter(depth: number): boolean;
  /** A body or block has been opened and not closed. */
  readonly inBlock: boolean;
  /** The statement has run past a delimiter at which the dialect's client would have cut. */
  readonly keptDelimiter?: boolean;
}

/** This boundary ends a statement at its first delimiter. */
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

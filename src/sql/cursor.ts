import { decodeText } from './encoding.js';
import type { Identifier, QualifiedName } from './names.js';
import type { Session } from './session.js';
import type { Syntax } from './syntax.js';
import { type Token, Tokenizer } from './tokenizer.js';

const END: Token = { kind: 'end', text: '', key: '', start: 0, end: 0 };

/** Walks a statement's tokens, reading no further than it is asked to. Past the end it sees `end` tokens. */
export class Cursor {
  /** The next token's number. Set it to go back. */
  index = 0;
  /** The number of the token at which the cursor sees the end, however many follow. */
  protected stop = Number.POSITIVE_INFINITY;
  private readonly tokens: Token[] = [];
  private readonly tokenizer: Tokenizer;

  constructor(
    readonly bytes: Buffer,
    readonly syntax: Syntax,
    readonly session: Session,
  ) {
    this.tokenizer = new Tokenizer(bytes, syntax, session);
  }

  peek(ahead = 0): Token {
    const number = this.index + ahead;
    return number < this.stop ? this.tokenAt(number) : END;
  }

  protected tokenAt(number: number): Token {
    while (this.tokens.length <= number) this.tokens.push(this.tokenizer.next());
    return this.tokens[number]!;
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.index++;
    return token;
  }

  /** The next token's keyword or symbol. */
  get key(): string {
    return this.peek().key;
  }

  get done(): boolean {
    return this.peek().kind === 'end';
  }

  /** Where the last token that was taken ends. */
  get offset(): number {
    return this.tokens[this.index - 1]?.end ?? 0;
  }

  /** Returns whether these keywords or symbols come next, in this order. */
  at(...keys: string[]): boolean {
    for (let ahead = 0; ahead < keys.length; ahead++) {
      if (this.peek(ahead).key !== keys[ahead]) return false;
    }
    return true;
  }

  /** Takes these keywords or symbols if all of them come next. */
  accept(...keys: string[]): boolean {
    const found = this.at(...keys);
    if (found) this.index += keys.length;
    return found;
  }

  /** Takes the next token if it is one of these keys, and returns that key. */
  acceptAny(...keys: string[]): string | undefined {
    return keys.includes(this.key) ? this.next().key : undefined;
  }

  /** Takes a token, or a whole group in parentheses. */
  skip(): void {
    let depth = 0;
    do {
      const { key } = this.next();
      if (key === '(') depth++;
      if (key === ')') depth--;
    } while (depth > 0 && !this.done);
  }

  /** Goes to the next of these keys outside parentheses, or to the `)` of the enclosing group. */
  skipTo(...keys: string[]): boolean {
    while (!this.done && this.key !== ')' && !keys.includes(this.key)) this.skip();
    return keys.includes(this.key);
  }

  /** Takes a name. Some dialects let a string stand for one. */
  identifier(): Identifier | undefined {
    const { kind, text } = this.peek();
    if (kind !== 'word' && kind !== 'name' && kind !== 'string') return undefined;
    this.index++;
    return { text, quoted: kind !== 'word' };
  }

  qualifiedName(): QualifiedName | undefined {
    const first = this.identifier();
    if (!first) return undefined;
    const parts = [first];
    while (this.accept('.')) {
      // `shop..users` leaves the schema out.
      const part = this.key === '.' ? { text: '', quoted: false } : this.identifier();
      if (!part) break;
      parts.push(part);
    }
    return parts;
  }

  /** Takes `(a, b)`, if that is what comes next. */
  identifierList(): Identifier[] | undefined {
    const start = this.index;
    const names: Identifier[] = [];
    if (!this.accept('(')) return undefined;
    while (this.key !== ')') {
      const name = this.qualifiedName()?.at(-1);
      if (!name || !(this.accept(',') || this.key === ')')) {
        this.index = start;
        return undefined;
      }
      names.push(name);
    }
    this.next();
    return names;
  }

  /** Returns the tokens from number `start` up to the cursor. */
  tokensSince(start: number): Token[] {
    return this.tokens.slice(start, this.index);
  }

  /** Returns the source from token number `start` up to the cursor, as written. */
  textSince(start: number): string {
    return start < this.index ? this.source(this.tokens[start]!.start, this.offset) : '';
  }

  source(start = 0, end = this.bytes.length): string {
    return decodeText(this.bytes.subarray(start, end), this.session.encoding);
  }
}

import { isAscii } from 'node:buffer';
import { Cursor } from '../../sql/cursor.js';
import type { Identifier, QualifiedName } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import type { Syntax } from '../../sql/syntax.js';
import { type Grammar, operatorLevels } from '../grammar.js';
import type { Expression, Query, Span, Unparsed } from '../tree/index.js';

/** No tree is deeper than this, so that every function over trees may be recursive. */
export const MAX_NESTING = 400;
export const TOO_DEEP = `nesting more than ${MAX_NESTING} levels deep`;

/** Ends an attempt to parse. It is no Error, since attempts fail often and a stack trace is slow to make. */
class Obstacle {
  constructor(readonly description: string) {}
}

/** The tokens of one statement, and what all the rules of the grammar need to read them. */
export abstract class Parser extends Cursor {
  readonly levels: ReadonlyMap<string, number>;
  private depth = 0;
  /** The greatest depth in the subtree that is being read. It grows when an operator wraps what has been read. */
  private deepest = 0;

  constructor(
    bytes: Buffer,
    syntax: Syntax,
    session: Session,
    readonly grammar: Grammar,
  ) {
    super(bytes, syntax, session);
    this.levels = operatorLevels(grammar);
  }

  /** Reads an expression whose operators bind more tightly than those of level `above`. */
  abstract expression(above?: number): Expression;
  abstract query(): Query;

  /** Gives up on the rule that is being read, and on all around it up to the nearest `attempt`. */
  fail(description = this.done ? 'an unfinished statement' : `"${this.peek().text}"`): never {
    throw new Obstacle(description);
  }

  expect(...keys: string[]): void {
    for (const key of keys) {
      if (!this.accept(key)) this.fail();
    }
  }

  expectIdentifier(): Identifier {
    return this.identifier() ?? this.fail();
  }

  expectName(): QualifiedName {
    return this.qualifiedName() ?? this.fail();
  }

  /** Takes the first of these phrases that comes next, and says which. */
  acceptPhrase<Phrase extends string>(...phrases: Phrase[]): Phrase | undefined {
    const { key } = this;
    return key === ''
      ? undefined
      : phrases.find((phrase) => phrase.startsWith(key) && this.accept(...phrase.split(' ')));
  }

  /** Reads one or more items with commas between them. */
  list<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(',')) items.push(read());
    return items;
  }

  enclosed<Inner>(read: () => Inner): Inner {
    this.expect('(');
    const inner = read();
    this.expect(')');
    return inner;
  }

  /** Reads the expression after a keyword such as WHERE, if that keyword comes next. */
  expressionAfter(...keys: string[]): Expression | undefined {
    return this.accept(...keys) ? this.expression() : undefined;
  }

  /** Sets a node's span, from token number `start` up to the cursor. */
  spanned<Spanned extends { span?: Span }>(start: number, node: Spanned): Spanned {
    node.span = this.spanSince(start);
    return node;
  }

  spanSince(start: number): Span {
    const from = start < this.index ? this.tokenAt(start).start : this.offset;
    return { start: from, end: this.offset };
  }

  /** Reads a rule that can hold itself. */
  nested<Inner>(read: () => Inner): Inner {
    const outer = this.deepest;
    this.deepest = this.depth++;
    this.deepen();
    const inner = read();
    this.depth--;
    this.deepest = Math.max(outer, this.deepest);
    return inner;
  }

  /** Notes that all that the innermost `nested` has read is now one level further down. */
  deepen(): void {
    if (++this.deepest > MAX_NESTING) this.fail(TOO_DEEP);
  }

  /** Tries a rule. If it fails, the cursor is back where it was, and the result is what `otherwise` makes of that. */
  attempt<Read, Other>(read: () => Read, otherwise: (obstacle: string) => Other): Read | Other {
    const { index, stop, depth, deepest } = this;
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error;
      Object.assign(this, { index, stop, depth, deepest });
      return otherwise(error.description);
    }
  }

  /** Reads the tokens that `skip` passes over by one rule, or as an unparsed node if the rule does not take them all. */
  extent<Read>(skip: () => unknown, read: () => Read): Read | Unparsed {
    const { index: start, stop: outerStop } = this;
    skip();
    const end = this.index;
    this.index = start;
    const readAll = (): Read => {
      this.stop = end;
      const node = read();
      if (!this.done) this.fail();
      this.stop = outerStop;
      return node;
    };
    return this.attempt(readAll, (obstacle) => {
      this.index = end;
      return this.unparsedSince(start, obstacle);
    });
  }

  /** Reads the tokens up to the next of these keys as an expression, or else as an unparsed node. */
  expressionTo(...keys: string[]): Expression {
    return this.extent(
      () => this.skipTo(...keys),
      () => this.expression(),
    );
  }

  unparsedSince(start: number, obstacle?: string): Unparsed {
    const tokens = this.tokensSince(start);
    // Decoding once is much faster, and in ASCII the offsets of bytes are those of characters too.
    const { start: from, end: to } = this.spanSince(start);
    const ascii = isAscii(this.bytes.subarray(from, to)) ? this.bytes.toString('latin1', from, to) : undefined;
    const written = tokens.map((token, at) => {
      const gap = at > 0 && token.start > tokens[at - 1]!.end ? ' ' : '';
      return gap + (ascii?.slice(token.start - from, token.end - from) ?? this.source(token.start, token.end));
    });
    return this.spanned<Unparsed>(start, { kind: 'unparsed', text: written.join(''), tokens, obstacle });
  }

  /**
   * Takes all tokens up to the next of these keys, or to the end of the enclosing group. Returns `undefined` if there
   * are none.
   */
  unparsedTo(...keys: string[]): Unparsed | undefined {
    const start = this.index;
    this.skipTo(...keys);
    return this.index > start ? this.unparsedSince(start) : undefined;
  }

  skipToEnd(): void {
    while (!this.done) this.next();
  }

  /** Reads clauses until `isEnd`. Each run of tokens at which `read` finds no clause becomes one unparsed node. */
  clauses<Clause extends { span?: Span }>(
    isEnd: () => boolean,
    read: () => Clause | undefined,
    skip = () => this.skip(),
  ): (Clause | Unparsed)[] {
    const clauses: (Clause | Unparsed)[] = [];
    let unknownStart = this.index;
    const keepUnknown = (end: number): void => {
      if (end === unknownStart) return;
      const { index } = this;
      this.index = end;
      clauses.push(this.unparsedSince(unknownStart));
      this.index = index;
    };
    while (!this.done && !isEnd()) {
      const start = this.index;
      const clause = this.attempt(read, () => undefined);
      if (!clause) {
        this.index = start;
        skip();
        continue;
      }
      keepUnknown(start);
      clauses.push(this.spanned(start, clause));
      unknownStart = this.index;
    }
    keepUnknown(this.index);
    return clauses;
  }

  /** Whether the next token ends an item of a list. */
  get endsItem(): boolean {
    return this.done || this.key === ',' || this.key === ')';
  }
}

import { Cursor } from '../../sql/cursor.js';
import type { Session } from '../../sql/session.js';
import type { Token } from '../../sql/tokenizer.js';
import { oracleSyntax } from './syntax.js';

const MAX_WORDS_BEFORE_NAME = 6;
const IDENTITY_OPTIONS =
  /^(START|WITH|LIMIT|VALUE|INCREMENT|BY|(NO)?(MAXVALUE|MINVALUE|CYCLE|CACHE|ORDER|KEEP|SCALE))$/;

/** Returns the tokens without their values, which is all that the grammar's verdict depends on. */
function shapeOf(tokens: readonly Token[]): string {
  const shapes = tokens.map(({ kind, key, text, prefix = '' }) =>
    kind === 'number' ? text.replace(/\d+/g, '0') : key || prefix + kind,
  );
  return shapes.join(' ');
}

/** Rewrites a statement for the grammar, and leaves every token that it keeps at its place. */
class Rewriter {
  private readonly cursor: Cursor;
  private readonly blanks: { start: number; end: number }[] = [];
  private readonly seenShapes = new Set<string>();

  constructor(
    private readonly bytes: Buffer,
    session: Session,
  ) {
    this.cursor = new Cursor(bytes, oracleSyntax, session);
  }

  rewrite(): { source: string; shape: string } {
    const { cursor } = this;
    const isDefinition = ['CREATE', 'ALTER', 'DROP'].includes(cursor.key);
    const isAlterTable = cursor.at('ALTER', 'TABLE');
    // The grammar has labels only inside a block.
    while (cursor.at('<<') && cursor.peek(2).key === '>>') cursor.index += 3;
    const isLabelled = cursor.index > 0;
    if (isLabelled) this.blankSince(0);
    while (!cursor.done) {
      const from = cursor.index;
      if (isDefinition && from > 0 && from <= MAX_WORDS_BEFORE_NAME && this.skipModifier()) this.blankSince(from);
      else if (isAlterTable && this.skipIdentity()) this.blankSince(from);
      else if (isDefinition && cursor.at('VECTOR', '(')) this.dropTypeArguments();
      else if (isLabelled && this.skipLastLabel()) this.blankSince(from + 1);
      else if (cursor.accept('VALUES')) this.joinRows();
      else if (cursor.at(';', 'INSERT')) this.dropRepeatedInsert();
      else cursor.next();
    }
    return { source: this.edited(), shape: shapeOf(cursor.tokensSince(0)) };
  }

  /** The grammar has no `IF [NOT] EXISTS`, and allows EDITIONABLE on too few objects. */
  private skipModifier(): boolean {
    const { cursor } = this;
    if (/^(CREATE|REPLACE|FORCE)$/.test(cursor.peek(-1).key) && cursor.acceptAny('EDITIONABLE', 'NONEDITIONABLE'))
      return true;
    return cursor.accept('IF', 'EXISTS') || cursor.accept('IF', 'NOT', 'EXISTS');
  }

  private skipLastLabel(): boolean {
    const { cursor } = this;
    const isLast = cursor.key === 'END' && cursor.peek(2).key === ';' && cursor.peek(3).kind === 'end';
    if (isLast) cursor.index += 2;
    return isLast;
  }

  private dropTypeArguments(): void {
    const { cursor } = this;
    const from = ++cursor.index;
    cursor.skip();
    this.blankSince(from);
  }

  /** The grammar has no identity clause in MODIFY. */
  private skipIdentity(): boolean {
    const { cursor } = this;
    const from = cursor.index;
    if (cursor.accept('DROP', 'IDENTITY')) return true;
    if (!cursor.accept('GENERATED')) return false;
    if (!cursor.accept('ALWAYS') && cursor.accept('BY', 'DEFAULT')) cursor.accept('ON', 'NULL');
    if (!cursor.accept('AS', 'IDENTITY')) {
      cursor.index = from;
      return false;
    }
    if (cursor.key === '(') cursor.skip();
    else while (cursor.peek().kind === 'number' || IDENTITY_OPTIONS.test(cursor.key)) cursor.next();
    return true;
  }

  /** Several rows in one VALUES are newer than the grammar, so they become one long row. */
  private joinRows(): void {
    const { cursor } = this;
    if (cursor.key !== '(') return;
    cursor.skip();
    let closer = cursor.peek(-1);
    while (cursor.at(',', '(')) {
      const from = cursor.index;
      const opener = cursor.peek(1);
      cursor.next();
      cursor.skip();
      if (this.blankIfRepeated(from)) continue;
      this.blanks.push(closer, opener);
      closer = cursor.peek(-1);
    }
  }

  /** A block of data repeats one INSERT thousands of times, and the grammar is slow. */
  private dropRepeatedInsert(): void {
    const { cursor } = this;
    const from = cursor.index;
    cursor.next();
    cursor.skipTo(';');
    if (!this.blankIfRepeated(from)) cursor.index = from + 1;
  }

  private blankIfRepeated(from: number): boolean {
    const shape = shapeOf(this.cursor.tokensSince(from));
    const isRepeated = this.seenShapes.has(shape);
    this.seenShapes.add(shape);
    if (isRepeated) this.blankSince(from);
    return isRepeated;
  }

  private blankSince(from: number): void {
    const { cursor } = this;
    this.blanks.push({ start: cursor.peek(from - cursor.index).start, end: cursor.offset });
  }

  private edited(): string {
    const { bytes } = this;
    let source = '';
    let at = 0;
    for (const { start, end } of this.blanks.sort((a, b) => a.start - b.start)) {
      source += bytes.toString('utf8', at, start) + ' '.repeat(bytes.toString('utf8', start, end).length);
      at = end;
    }
    return source + bytes.toString('utf8', at);
  }
}

/** Returns a statement as the grammar can take it, and its shape. Statements of one shape get one verdict. */
export function grammarSource(text: string, session: Session): { source: string; shape: string } {
  const { source, shape } = new Rewriter(Buffer.from(text), session).rewrite();
  // A SQL*Plus variable becomes a name. Inside a string or a comment, that changes nothing.
  return { source: source.replace(/&&?\w+\.?/g, (variable) => 'x'.repeat(variable.length)), shape };
}

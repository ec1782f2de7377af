import { Cursor } from './cursor.js';
import { encodeText } from './encoding.js';
import type { Session } from './session.js';
import type { Syntax } from './syntax.js';

/**
 * One statement, without its terminator, that is being rewritten. `text` has a character for each of its bytes, so
 * that the dump's encoding survives whatever it is, and so that the offsets of tokens are indexes into it.
 */
export class SqlText {
  constructor(
    readonly text: string,
    private readonly syntax: Syntax,
    readonly session: Session,
  ) {}

  cursor(): Cursor {
    return new Cursor(Buffer.from(this.text, 'latin1'), this.syntax, this.session);
  }

  /** Converts decoded text, such as a name from the catalogue, to the one character per byte that `text` has. */
  encode(text: string): string {
    return encodeText(text, this.session.encoding).toString('latin1');
  }

  with(text: string): SqlText {
    return new SqlText(text, this.syntax, this.session);
  }

  splice(start: number, end: number, text = ''): SqlText {
    return this.with(`${this.text.slice(0, start)}${text}${this.text.slice(end)}`);
  }

  /** Puts keywords such as `IF EXISTS` after the first `keyword`, unless they stand there already. */
  withWordsAfter(keyword: string, words: string): SqlText {
    const cursor = this.cursor();
    if (!cursor.skipTo(keyword)) return this;
    cursor.next();
    cursor.accept('CONCURRENTLY');
    return cursor.at(...words.split(' ')) ? this : this.splice(cursor.offset, cursor.offset, ` ${words}`);
  }

  /** Takes out the first run of these keywords that stands outside parentheses and before any body. */
  without(words: string): SqlText {
    const keys = words.split(' ');
    const cursor = this.cursor();
    while (cursor.skipTo(keys[0]!, 'AS', 'BEGIN') && cursor.key === keys[0]) {
      const start = cursor.offset;
      if (cursor.accept(...keys)) return this.splice(start, cursor.offset);
      cursor.next();
    }
    return this;
  }
}

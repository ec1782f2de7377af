import { decodeText, pairTestFor } from './encoding.js';
import { isDigit, Lexeme, Lexer } from './lexer.js';
import type { Session } from './session.js';
import type { Syntax } from './syntax.js';
import { unescapeBytes, unescapeUnicode } from './unescape.js';

export type TokenKind = 'word' | 'name' | 'string' | 'number' | 'hex' | 'bits' | 'symbol' | 'end';

export interface Token {
  kind: TokenKind;
  /** A word or number as written, a name or string without its quoting, or the digits of `hex` and `bits`. */
  text: string;
  /** A word in upper case, or a symbol. It is empty for other tokens, so that no quoted text passes for a keyword. */
  key: string;
  /** The token's start and end, as offsets in the tokenized bytes. */
  start: number;
  end: number;
  /** A string's bytes, unescaped but not decoded. */
  bytes?: Buffer;
  /** What stood before a string's quote, in upper case: `N`, `E`, `_BINARY`. */
  prefix?: string;
}

const OPERATOR = /^(?:->>|#>>|<=>|!~~\*?|~~\*?|!~\*?|~\*|::|:=|<>|<=|>=|!=|\^=|==|\|\||&&|->|#>|=>|<<|>>|@>|<@)/;
const OPERATOR_STARTS = '-#<>!~:=|&^@';
const STRING_PREFIX = /^(?:[NEXBQ]|NQ|_\w+)$/;

/** Turns a whole statement into tokens, without its comments. */
export class Tokenizer {
  private readonly lexer: Lexer;

  constructor(
    readonly bytes: Buffer,
    private readonly syntax: Syntax,
    private readonly session: Session,
  ) {
    this.lexer = new Lexer(syntax, { bytes, end: bytes.length, final: true }, session, false);
  }

  moveTo(position: number): void {
    this.lexer.moveTo(position);
  }

  next(): Token {
    for (;;) {
      const start = this.lexer.position;
      switch (this.lexer.next()) {
        case Lexeme.None:
          return { kind: 'end', text: '', key: '', start, end: start };
        case Lexeme.Word:
          return this.word(start);
        case Lexeme.Quoted:
          return this.quoted(start, start, '');
        case Lexeme.Symbol:
          return this.symbol(start);
      }
    }
  }

  private token(kind: TokenKind, text: string, start: number, key = ''): Token {
    return { kind, text, key, start, end: this.lexer.position };
  }

  private word(start: number): Token {
    const { bytes, lexer } = this;
    const end = lexer.position;
    let text = bytes.toString('latin1', start, end);
    if (isDigit(bytes[start]!)) {
      if (/^0x[\da-f]*$/i.test(text)) return this.token('hex', text.slice(2), start);
      if (/^0b[01]+$/.test(text)) return this.token('bits', text.slice(2), start);
      if (/^\d+(e\d*)?[df]?$/i.test(text)) return this.number(start);
    }
    if (/[\x80-\xff]/.test(text)) text = decodeText(bytes.subarray(start, end), this.session.encoding);
    const key = text.toUpperCase();
    const isUnicode = key === 'U' && bytes[end] === 0x26 && (bytes[end + 1] === 0x27 || bytes[end + 1] === 0x22);
    if (isUnicode || (bytes[end] === 0x27 && STRING_PREFIX.test(key))) {
      const quoteAt = isUnicode ? end + 1 : end;
      lexer.moveTo(quoteAt);
      lexer.next();
      return this.quoted(start, quoteAt, key);
    }
    return this.token('word', text, start, key);
  }

  private number(start: number): Token {
    const { bytes } = this;
    const skipDigits = (from: number): number => {
      let at = from;
      while (isDigit(bytes[at] ?? 0)) at++;
      return at;
    };
    let end = skipDigits(start);
    if (bytes[end] === 0x2e && bytes[end + 1] !== 0x2e) end = skipDigits(end + 1);
    if (((bytes[end] ?? 0) | 0x20) === 0x65) {
      const digitsAt = bytes[end + 1] === 0x2b || bytes[end + 1] === 0x2d ? end + 2 : end + 1;
      if (isDigit(bytes[digitsAt] ?? 0)) end = skipDigits(digitsAt);
    }
    // Oracle marks binary floats with a last letter.
    const suffix = /^[df]\b/i.test(bytes.toString('latin1', end, end + 2)) ? 1 : 0;
    this.lexer.moveTo(end + suffix);
    return this.token('number', bytes.toString('latin1', start, end), start);
  }

  private symbol(start: number): Token {
    const { bytes } = this;
    let text = String.fromCharCode(bytes[start]!);
    if (
      text === '.' &&
      isDigit(bytes[start + 1] ?? 0) &&
      !/[\w`"\]]/.test(String.fromCharCode(bytes[start - 1] ?? 0))
    ) {
      return this.number(start);
    }
    if (OPERATOR_STARTS.includes(text)) {
      text = OPERATOR.exec(bytes.toString('latin1', start, start + 4))?.[0] ?? text;
      this.lexer.moveTo(start + text.length);
    }
    return this.token('symbol', text, start, text);
  }

  private quoted(start: number, quoteAt: number, prefix: string): Token {
    const { bytes, session, syntax } = this;
    const end = this.lexer.position;
    const opener = bytes[quoteAt]!;
    const isPair = pairTestFor(session.encoding);
    const inner = (margin: number): Buffer =>
      bytes.subarray(quoteAt + margin, Math.max(end - margin, quoteAt + margin));
    const decode = (value: Buffer): string => {
      const text = decodeText(value, session.encoding);
      return prefix === 'U' ? unescapeUnicode(text) : text;
    };

    if (opener === 0x60 || opener === 0x5b || (opener === 0x22 && !session.doubleQuotedStrings)) {
      return this.token(
        'name',
        decode(unescapeBytes(inner(1), opener === 0x5b ? 0x5d : opener, undefined, isPair)),
        start,
      );
    }
    if (prefix === 'X' || prefix === 'B')
      return this.token(prefix === 'X' ? 'hex' : 'bits', inner(1).toString('latin1'), start);

    let value: Buffer;
    if (opener === 0x24) value = inner(bytes.indexOf(0x24, quoteAt + 1) + 1 - quoteAt);
    else if (syntax.alternativeQuotes && prefix.endsWith('Q')) value = inner(2);
    else {
      const escapes = session.backslashEscapes || (prefix === 'E' && syntax.escapeStrings);
      const style = syntax.escapeStrings ? 'c' : 'letters';
      value = unescapeBytes(inner(1), opener, escapes ? style : undefined, isPair);
    }
    return new StringToken(start, end, prefix === 'U' ? Buffer.from(decode(value)) : value, prefix, session.encoding);
  }
}

/** A string token that decodes its text only when asked, since a string may be a large blob. */
class StringToken implements Token {
  readonly kind = 'string';
  readonly key = '';

  constructor(
    readonly start: number,
    readonly end: number,
    readonly bytes: Buffer,
    readonly prefix: string,
    private readonly encoding: string | undefined,
  ) {}

  get text(): string {
    return decodeText(this.bytes, this.prefix === 'U' ? undefined : this.encoding);
  }
}

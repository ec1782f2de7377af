import { type PairTest, pairTestFor } from './encoding.js';
import type { Session } from './session.js';
import type { Syntax } from './syntax.js';

/** Bytes to read, up to `end`. Unless `final` is set, more will follow. */
export interface LexerInput {
  readonly bytes: Buffer;
  readonly end: number;
  readonly final: boolean;
}

export enum Lexeme {
  /** The lexer needs more input before it can tell what comes next. */
  None,
  Space,
  /** A comment, or as much of it as there is. */
  Comment,
  Word,
  /** A string or a quoted name, or as much of it as there is. */
  Quoted,
  /** The opener or closer of a versioned comment. */
  VersionMark,
  Symbol,
  Delimiter,
  /** `\g` and its kin, which end a statement whatever it holds. */
  Send,
  /** A whole `GO` or `/` line. */
  BatchLine,
}

export type Enclosure = 'string' | 'quoted name' | 'dollar quote' | 'comment' | 'line comment';

const NEWLINE = 0x0a;
const QUOTE = 0x27;
const DOLLAR = 0x24;
const STAR = 0x2a;
const SLASH = 0x2f;
const BACKSLASH = 0x5c;

/** No keyword, dollar tag or separator line is longer than this, so the lexer never waits for more. */
const LOOKAHEAD = 256;

const OTHER = 0;
const SPACE = 1;
const WORD = 2;

const classTables = new WeakMap<Syntax, Uint8Array>();

function classesOf(syntax: Syntax): Uint8Array {
  let classes = classTables.get(syntax);
  if (!classes) {
    classes = Uint8Array.from({ length: 256 }, (_, byte) => {
      const character = String.fromCharCode(byte);
      if (byte >= 0x80 || /\w/.test(character) || syntax.wordCharacters.includes(character)) return WORD;
      return /\s/.test(character) ? SPACE : OTHER;
    });
    classTables.set(syntax, classes);
  }
  return classes;
}

/**
 * The one place that knows where quotes and comments begin and end. It can stop at any byte and go
 * on when more input has come. It looks back at most three bytes.
 */
export class Lexer {
  position = 0;
  /** The string or comment that `position` is inside of. `enclosureStart` is where it began. */
  enclosure: Enclosure | undefined;
  enclosureStart = 0;
  /** Only white space stands before `position` on its line. */
  lineIsBlank = true;
  inVersionedComment = false;

  private readonly classes: Uint8Array;
  private delimiter = '';
  private delimiterByte = -1;
  private sessionEscapes = false;
  private doubleQuotedStrings = false;
  private isPair: PairTest | undefined;
  private closer = '';
  private escapes = false;
  private commentDepth = 0;

  /** With `client` off, delimiters and client commands are ordinary symbols. */
  constructor(
    private readonly syntax: Syntax,
    private readonly input: LexerInput,
    session: Session,
    private readonly client = true,
  ) {
    this.classes = classesOf(syntax);
    this.follow(session);
  }

  follow(session: Session): void {
    this.delimiter = session.delimiter;
    this.delimiterByte = this.client ? session.delimiter.charCodeAt(0) : -1;
    this.sessionEscapes = session.backslashEscapes;
    this.doubleQuotedStrings = session.doubleQuotedStrings;
    this.isPair = pairTestFor(session.encoding);
  }

  /** Goes on from a place outside all quotes and comments. */
  moveTo(position: number): void {
    this.position = position;
    this.enclosure = undefined;
    this.lineIsBlank = this.input.bytes[position - 1] === NEWLINE;
  }

  /** Whether the lexer is inside `'…'` under the session's own escaping, the only enclosure that the kernel reads. */
  get inPlainString(): boolean {
    return this.enclosure === 'string' && this.closer === "'" && this.escapes === this.sessionEscapes;
  }

  enterPlainString(start: number): void {
    this.enclose('string', start, "'", this.sessionEscapes);
  }

  /** Takes all up to the end of the line as a comment. */
  skipLine(): void {
    this.enclose('line comment', this.position);
  }

  next(): Lexeme {
    const { bytes, end } = this.input;
    const at = this.position;
    if (at >= end) return Lexeme.None;
    if (this.enclosure) return this.readEnclosure();
    const byte = bytes[at]!;
    if (this.classes[byte] === SPACE) return this.readSpace();
    const lexeme = this.readToken(byte, at);
    if (lexeme !== Lexeme.None) this.lineIsBlank = lexeme === Lexeme.BatchLine;
    return lexeme;
  }

  private readToken(byte: number, at: number): Lexeme {
    const separator = this.syntax.batchSeparator;
    if (this.client && this.lineIsBlank && separator && (byte | 0x20) === separator.first.charCodeAt(0)) {
      const line = this.peekLine();
      if (line === undefined) return Lexeme.None;
      if (line.length < LOOKAHEAD && separator.line.test(line)) return this.take(Lexeme.BatchLine, line.length + 1);
    }
    if (byte === this.delimiterByte) {
      if (this.lacks(at, this.delimiter.length)) return Lexeme.None;
      if (this.matches(at, this.delimiter)) return this.take(Lexeme.Delimiter, this.delimiter.length);
    }
    if (byte === DOLLAR && this.syntax.dollarQuotes && !this.isWordByte(at - 1)) return this.readDollar(at);
    if (this.classes[byte] === WORD) return this.readWord(at);
    return this.readPunctuation(byte, at);
  }

  /** Returns the rest of the line, cut at the look-ahead limit, or undefined if it has not all arrived yet. */
  peekLine(): string | undefined {
    const { bytes, end, final } = this.input;
    const limit = Math.min(end, this.position + LOOKAHEAD);
    let stop = this.position;
    while (stop < limit && bytes[stop] !== NEWLINE) stop++;
    return stop === end && !final ? undefined : bytes.toString('latin1', this.position, stop);
  }

  private readSpace(): Lexeme {
    const { bytes, end } = this.input;
    let at = this.position;
    for (; at < end && this.classes[bytes[at]!] === SPACE; at++) {
      if (bytes[at] === NEWLINE) this.lineIsBlank = true;
    }
    this.position = at;
    return Lexeme.Space;
  }

  private readWord(start: number): Lexeme {
    const { bytes, end, final } = this.input;
    let at = start;
    while (at < end && this.classes[bytes[at]!] === WORD) {
      if (bytes[at] === this.delimiterByte && at > start) {
        if (this.lacks(at, this.delimiter.length)) return Lexeme.None;
        if (this.matches(at, this.delimiter)) break;
      }
      if (this.isPair && bytes[at]! >= 0x80) {
        if (this.lacks(at, 2)) return Lexeme.None;
        if (at + 1 < end && this.isPair(bytes[at]!, bytes[at + 1]!)) at++;
      }
      at++;
    }
    if (at === end && !final && at - start < LOOKAHEAD) return Lexeme.None;
    return this.take(Lexeme.Word, at - start);
  }

  private readDollar(start: number): Lexeme {
    const { bytes, end, final } = this.input;
    let at = start + 1;
    if (this.syntax.dollarQuotes === 'tagged' && !isDigit(this.byteAt(at))) {
      while (at < end && at - start < LOOKAHEAD && bytes[at] !== DOLLAR && this.isWordByte(at)) at++;
    }
    if (at === end && !final) return Lexeme.None;
    if (this.byteAt(at) !== DOLLAR) return this.readWord(start);
    return this.open('dollar quote', at + 1 - start, bytes.toString('latin1', start, at + 1));
  }

  private readPunctuation(byte: number, at: number): Lexeme {
    const { syntax } = this;
    switch (byte) {
      case QUOTE:
        return this.openString(at);
      case 0x22:
        if (this.doubleQuotedStrings) return this.open('string', 1, '"', this.sessionEscapes);
        return this.openName('""');
      case 0x60:
        return this.openName('``');
      case 0x5b:
        return this.openName('[]');
      case 0x23:
        return syntax.lineComments.includes('#') ? this.open('line comment', 1) : this.take(Lexeme.Symbol, 1);
      case 0x2d:
        return this.readDash(at);
      case SLASH:
        return this.readSlash(at);
      case STAR:
        if (!this.inVersionedComment) break;
        if (this.lacks(at, 2)) return Lexeme.None;
        if (this.byteAt(at + 1) !== SLASH) break;
        this.inVersionedComment = false;
        return this.take(Lexeme.VersionMark, 2);
      case BACKSLASH:
        if (this.client && syntax.backslashCommands) return this.readBackslash(at);
    }
    return this.take(Lexeme.Symbol, 1);
  }

  private openName(quotes: string): Lexeme {
    if (!this.syntax.identifierQuotes.includes(quotes)) return this.take(Lexeme.Symbol, 1);
    return this.open('quoted name', 1, quotes[1]);
  }

  private openString(at: number): Lexeme {
    const { bytes } = this.input;
    const prefix = (bytes[at - 1] ?? 0) | 0x20;
    if (prefix === 0x65 && this.syntax.escapeStrings && !this.isWordByte(at - 2))
      return this.open('string', 1, "'", true);
    if (prefix === 0x71 && this.syntax.alternativeQuotes) {
      const national = ((bytes[at - 2] ?? 0) | 0x20) === 0x6e;
      if (!this.isWordByte(national ? at - 3 : at - 2)) {
        if (this.lacks(at, 2)) return Lexeme.None;
        const opener = String.fromCharCode(this.byteAt(at + 1));
        return this.open('string', 2, `${')]}>'['([{<'.indexOf(opener)] ?? opener}'`);
      }
    }
    return this.open('string', 1, "'", this.sessionEscapes);
  }

  private readDash(at: number): Lexeme {
    if (this.lacks(at, 2)) return Lexeme.None;
    if (this.byteAt(at + 1) !== 0x2d) return this.take(Lexeme.Symbol, 1);
    if (this.syntax.lineComments.includes('--')) return this.open('line comment', 2);
    if (this.lacks(at, 3)) return Lexeme.None;
    const isComment = this.syntax.lineComments.includes('-- ') && this.byteAt(at + 2) <= 0x20;
    return isComment ? this.open('line comment', 2) : this.take(Lexeme.Symbol, 1);
  }

  private readSlash(at: number): Lexeme {
    if (this.lacks(at, 2)) return Lexeme.None;
    const second = this.byteAt(at + 1);
    if (second === SLASH && this.syntax.lineComments.includes('//')) return this.open('line comment', 2);
    if (second !== STAR || this.syntax.blockComments === 'none') return this.take(Lexeme.Symbol, 1);
    if (this.syntax.versionedComments) {
      const ahead = this.input.bytes.toString('latin1', at, Math.min(at + 11, this.input.end));
      if (!this.input.final && ahead.length < 11 && /^..M?(!\d*)?$/.test(ahead)) return Lexeme.None;
      const opener = /^..M?!\d{0,6}/.exec(ahead);
      if (opener) {
        this.inVersionedComment = true;
        return this.take(Lexeme.VersionMark, opener[0].length);
      }
    }
    this.commentDepth = 1;
    return this.open('comment', 2);
  }

  private readBackslash(at: number): Lexeme {
    if (this.lacks(at, 2)) return Lexeme.None;
    const letter = String.fromCharCode(this.byteAt(at + 1));
    if (this.syntax.backslashCommands === 'letter') {
      return letter === 'g' || letter === 'G' ? this.take(Lexeme.Send, 2) : this.take(Lexeme.Symbol, 1);
    }
    if (letter === ';' || letter === ':') return this.take(Lexeme.Symbol, 2);
    const line = this.peekLine();
    if (line === undefined) return Lexeme.None;
    if (/^\\(g|gx|gset|gexec|gdesc|watch|crosstabview)(\s|$)/.test(line)) return this.take(Lexeme.Send, line.length);
    return this.open('line comment', 1);
  }

  private enclose(enclosure: Enclosure, start: number, closer = '', escapes = false): void {
    this.enclosure = enclosure;
    this.enclosureStart = start;
    this.closer = closer;
    this.escapes = escapes;
  }

  private open(enclosure: Enclosure, length: number, closer = '', escapes = false): Lexeme {
    this.enclose(enclosure, this.position, closer, escapes);
    this.position = Math.min(this.position + length, this.input.end);
    this.readEnclosure();
    return closer ? Lexeme.Quoted : Lexeme.Comment;
  }

  private readEnclosure(): Lexeme {
    const before = this.position;
    const { closer, enclosure } = this;
    if (enclosure === 'line comment') this.readLineComment();
    else if (enclosure === 'comment') this.readBlockComment();
    else if (closer.length === 1) this.readQuoted(closer.charCodeAt(0));
    else this.readUntil(closer);
    if (this.position === before && this.enclosure) return Lexeme.None;
    return closer ? Lexeme.Quoted : Lexeme.Comment;
  }

  private readLineComment(): void {
    const { bytes, end, final } = this.input;
    let at = this.position;
    while (at < end && bytes[at] !== NEWLINE) at++;
    this.position = at;
    if (at < end || final) this.enclosure = undefined;
  }

  private readBlockComment(): void {
    const { bytes, end, final } = this.input;
    const nests = this.syntax.blockComments === 'nested';
    let at = this.position;
    while (at + 1 < end && this.commentDepth > 0) {
      const closes = bytes[at] === STAR && bytes[at + 1] === SLASH;
      const opens = nests && bytes[at] === SLASH && bytes[at + 1] === STAR;
      if (closes) this.commentDepth--;
      if (opens) this.commentDepth++;
      at += closes || opens ? 2 : 1;
    }
    if (this.commentDepth === 0) this.enclosure = undefined;
    this.position = this.enclosure && final ? end : at;
  }

  /** Reads to a one-byte closer, which stands for itself when doubled. */
  private readQuoted(closer: number): void {
    const { bytes, end, final } = this.input;
    const { escapes, isPair } = this;
    let at = this.position;
    while (at < end) {
      const byte = bytes[at]!;
      if (byte !== closer && !(escapes && byte === BACKSLASH) && !(isPair && byte >= 0x80)) {
        at++;
        continue;
      }
      if (at + 1 === end && !final) break;
      const next = this.byteAt(at + 1);
      if (byte === closer && next !== closer) {
        this.enclosure = undefined;
        at++;
        break;
      }
      at += byte < 0x80 || isPair?.(byte, next) ? 2 : 1;
    }
    this.position = Math.min(at, end);
  }

  private readUntil(closer: string): void {
    const { bytes, end, final } = this.input;
    const found = bytes.subarray(this.position, end).indexOf(closer, 0, 'latin1');
    if (found >= 0) {
      this.position += found + closer.length;
      this.enclosure = undefined;
    } else {
      this.position = final ? end : Math.max(this.position, end - closer.length + 1);
    }
  }

  private take(lexeme: Lexeme, length: number): Lexeme {
    this.position = Math.min(this.position + length, this.input.end);
    return lexeme;
  }

  private lacks(at: number, length: number): boolean {
    return at + length > this.input.end && !this.input.final;
  }

  private byteAt(at: number): number {
    return at < this.input.end ? this.input.bytes[at]! : 0;
  }

  private isWordByte(at: number): boolean {
    return at >= 0 && this.classes[this.input.bytes[at]!] === WORD;
  }

  private matches(at: number, text: string): boolean {
    for (let index = 0; index < text.length; index++) {
      if (this.byteAt(at + index) !== text.charCodeAt(index)) return false;
    }
    return true;
  }
}

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

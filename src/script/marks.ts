import { type Enclosure, Lexeme, Lexer } from '../sql/lexer.js';
import type { Session } from '../sql/session.js';
import type { Syntax } from '../sql/syntax.js';

/** A stretch of bytes that is meant for the shell rather than the server. */
export interface Mark {
  /** An `escape` is `\;` or `\:`, and `send` is `\g` or one of its kin. */
  kind: 'variable' | 'command' | 'escape' | 'send';
  start: number;
  end: number;
}

const COLON = 0x3a;
const BACKSLASH = 0x5c;
const NAME = /^[\w\x80-\xff]+/;
const QUOTED_NAME = /^(['"])[\w\x80-\xff]+\1$/;

/** Follows the bytes of one statement as they come, and notes what a shell has to act on. */
export class MarkReader {
  readonly marks: Mark[] = [];
  depth = 0;
  private readonly input = { bytes: Buffer.alloc(0) as Buffer, end: 0, final: false };
  private readonly lexer: Lexer;
  /** Where the lexeme that is being read began. */
  private start = 0;
  /** How many colons stand right before the current lexeme. Each pair is a cast. */
  private colons = 0;
  private sawToken = false;

  constructor(syntax: Syntax, session: Session) {
    this.lexer = new Lexer(syntax, this.input, session);
  }

  get enclosure(): Enclosure | undefined {
    return this.lexer.enclosure;
  }

  /** Whether the statement has a token yet. A last word counts too, though the lexer still waits for its end. */
  get hasCode(): boolean {
    return this.sawToken || (!this.enclosure && this.lexer.position < this.input.end);
  }

  /** Reads the new end of `bytes`, which must start with the bytes of the previous call. */
  read(bytes: Buffer, final: boolean): void {
    const { lexer } = this;
    Object.assign(this.input, { bytes, end: bytes.length, final });
    for (let lexeme = lexer.next(); lexeme !== Lexeme.None; lexeme = lexer.next()) {
      if (lexer.enclosure) continue;
      this.note(lexeme, this.start, lexer.position);
      this.start = lexer.position;
    }
  }

  private note(lexeme: Lexeme, start: number, end: number): void {
    const { bytes } = this.input;
    const first = bytes[start];
    if (this.colons % 2 === 1) {
      const name = (lexeme === Lexeme.Word ? NAME : QUOTED_NAME).exec(bytes.toString('latin1', start, end));
      if (name) this.marks.push({ kind: 'variable', start: start - 1, end: start + name[0].length });
    }
    this.colons = first === COLON ? this.colons + 1 : 0;
    this.sawToken ||= lexeme > Lexeme.Comment && lexeme < Lexeme.Delimiter;

    if (lexeme === Lexeme.Send) this.marks.push({ kind: 'send', start, end });
    else if (first === BACKSLASH && lexeme === Lexeme.Comment) this.marks.push({ kind: 'command', start, end });
    else if (first === BACKSLASH && end - start === 2) this.marks.push({ kind: 'escape', start, end });
    else if (first === 0x28) this.depth++;
    else if (first === 0x29 && this.depth > 0) this.depth--;
  }
}

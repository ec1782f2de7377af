import type { ScriptDialect } from '../dialects/dialect.js';
import { findDialect, scriptDialects } from '../dialects/index.js';
import { Scanner } from '../scan/scanner.js';
import type { Piece } from '../scan/statement.js';
import type { Session } from '../sql/session.js';
import { readCommand, type ShellCommand } from './command.js';
import { dataOf, opensStatement, PieceLocator } from './locator.js';
import { MarkReader } from './marks.js';
import { asText, type DialectOptions, type SyntaxSwitches, withBackslashCommands, withSwitches } from './options.js';
import { type ShellStatement, toShellStatement } from './shell-statement.js';
import { Substitution, type VariableLookup } from './variables.js';

export interface IncrementalParserOptions extends DialectOptions, SyntaxSwitches {
  /**
   * Looks up variables. It is called when a statement is taken, so that a `\set` before it in the same chunk has had
   * its effect.
   */
  variables?: VariableLookup;
}

/** What the unfinished input is inside of. `block` is a routine's body or a CQL batch. */
export type ParserState =
  'empty' | 'statement' | 'string' | 'quoted name' | 'dollar quote' | 'comment' | 'parentheses' | 'block' | 'copy data';

export type ShellInput = ShellStatement | ShellCommand;

const ENDS_IN_HIGH_SURROGATE = /[\ud800-\udbff]/;

/**
 * Cuts input into statements as it is typed. Feed it, then take what is finished by iterating.
 * Only new input is scanned. The dialect is PostgreSQL unless another is named.
 */
export class IncrementalParser implements Iterable<ShellInput> {
  private readonly dialect: ScriptDialect;
  private scanner!: Scanner;
  private locator!: PieceLocator;
  private reader!: MarkReader;
  /** How many of the reader's marks have been searched for commands. */
  private marksSeen = 0;
  /** The byte offset in the input at which the reader started. */
  private readerOffset = 0;
  /** The byte offset at which the last finished command started. */
  private lastCommandOffset = -1;
  /** The finished statements and commands. Each is built when it is taken, with the variables of that moment. */
  private finished: (() => ShellInput)[] = [];
  private taken = 0;
  /** A COPY whose data is still coming. */
  private copy: { build: () => ShellStatement; head: string; data: string } | undefined;
  /** The first half of a character whose second half is in the next chunk. */
  private halfCharacter = '';

  constructor(private readonly options: IncrementalParserOptions = {}) {
    const dialect = findDialect(options.dialect ?? 'postgres', scriptDialects);
    this.dialect = withBackslashCommands(withSwitches(dialect, options));
    this.restart(asText(dialect.initialSession));
  }

  /** Adds any part of the input. Bytes are UTF-8. */
  feed(chunk: string | Uint8Array): this {
    this.scanner.push(typeof chunk === 'string' ? this.encode(chunk) : chunk);
    this.scan();
    return this;
  }

  /** Adds a line that has no line break of its own, as `readline` gives it. */
  feedLine(line: string): this {
    return this.feed(`${line}\n`);
  }

  /** Ends the input: what remains is finished as it is, and the parser can be fed again. */
  end(): this {
    this.scanner.finish();
    this.scan();
    this.restart(this.scanner.session);
    return this;
  }

  /** Drops all input, finished or not. Settings such as a `DELIMITER` stay. */
  reset(): void {
    this.finished = [];
    this.taken = 0;
    this.restart(this.scanner.session);
  }

  /** Returns the next finished statement or command. */
  take(): ShellInput | undefined {
    const build = this.finished[this.taken++];
    if (this.taken >= this.finished.length) {
      this.finished = [];
      this.taken = 0;
    }
    return build?.();
  }

  *[Symbol.iterator](): Iterator<ShellInput> {
    for (let input = this.take(); input; input = this.take()) yield input;
  }

  /** Whether `take` has something to give. */
  get isReady(): boolean {
    return this.finished.length > 0;
  }

  /** Whether nothing is ready, and nothing remains but white space and closed comments. */
  get isEmpty(): boolean {
    return !this.isReady && this.state === 'empty';
  }

  /** The input after the last finished statement or command. */
  get remainder(): string {
    const copied = this.copy ? this.copy.head + this.copy.data : '';
    return (copied + this.scanner.pending.bytes.toString()).trimStart();
  }

  get state(): ParserState {
    const { pending } = this.scanner;
    if (!pending.hasCode && pending.enclosure) return pending.enclosure === 'comment' ? 'comment' : 'empty';
    const { enclosure, depth, hasCode } = this.reader;
    if (this.copy) return 'copy data';
    if (enclosure && enclosure !== 'line comment') return enclosure;
    if (depth > 0) return 'parentheses';
    if (pending.inBlock) return 'block';
    return hasCode ? 'statement' : 'empty';
  }

  private restart(session: Session): void {
    this.scanner = new Scanner(this.dialect, { rows: false, eager: true, session });
    this.locator = new PieceLocator();
    this.copy = undefined;
    this.halfCharacter = '';
    this.lastCommandOffset = -1;
    this.startReader(0);
  }

  private startReader(offset: number): void {
    this.readerOffset = offset;
    this.reader = new MarkReader(this.dialect.syntax, this.scanner.session);
    this.marksSeen = 0;
  }

  private encode(chunk: string): Buffer {
    const text = this.halfCharacter + chunk;
    const isCut = ENDS_IN_HIGH_SURROGATE.test(text.slice(-1));
    this.halfCharacter = isCut ? text.slice(-1) : '';
    return Buffer.from(isCut ? text.slice(0, -1) : text);
  }

  private scan(): void {
    const { scanner } = this;
    for (let piece = scanner.next(); piece; piece = scanner.next()) {
      this.finish({ ...piece, bytes: Buffer.from(piece.bytes) });
      this.startReader(piece.offset + piece.bytes.length);
    }
    const { bytes, hasCode, enclosure } = scanner.pending;
    // The scanner lets go of a very long comment, and the reader could not start in the middle of it.
    const isInLeadingComment = !hasCode && enclosure !== undefined;
    if (!this.copy && !isInLeadingComment) this.readMarks(bytes, false);
  }

  private finish(piece: Piece): void {
    const located = this.locator.locate(piece);
    const substitution = this.substitution(piece.statement.session);
    if (this.copy) {
      this.copy.data += dataOf(located) ?? '';
      if (piece.part === 'rows') return;
      const { build, data } = this.copy;
      this.finished.push(() => ({ ...build(), data }));
      this.copy = undefined;
    } else if (opensStatement(piece)) {
      // `\copy … from stdin` has rows, so it is a statement rather than a command.
      if (!located.code.startsWith('\\')) this.readMarks(piece.bytes, true);
      const { marks } = this.reader;
      const build = () => toShellStatement(located, piece, marks, this.dialect.syntax, substitution);
      if (piece.part === 'head') this.copy = { build, head: located.code + located.after, data: '' };
      else this.finished.push(build);
    } else if (piece.statement.isDirective && piece.statement.role !== 'separator') {
      this.finishCommand(located.code, piece.statement.offset);
    }
  }

  /** A command in the middle of a statement is finished at once, since it may be the one that clears it. */
  private readMarks(bytes: Buffer, final: boolean): void {
    const { marks } = this.reader;
    this.reader.read(bytes, final);
    for (; this.marksSeen < marks.length; this.marksSeen++) {
      const { kind, start, end } = marks[this.marksSeen]!;
      if (kind === 'command') this.finishCommand(bytes.toString('utf8', start, end), this.readerOffset + start);
    }
  }

  /** A command after a statement without a terminator is met twice: as part of it, and again once it has ended. */
  private finishCommand(line: string, offset: number): void {
    if (offset <= this.lastCommandOffset) return;
    this.lastCommandOffset = offset;
    const substitution = this.substitution(this.scanner.session);
    this.finished.push(() => readCommand(line, substitution));
  }

  private substitution(session: Session): Substitution {
    return new Substitution(this.options.variables, this.dialect.syntax, session);
  }
}

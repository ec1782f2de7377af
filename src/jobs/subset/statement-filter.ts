import { PlainScript } from '../../output/script-writer.js';
import type { Sink } from '../../output/sink.js';

const NEWLINE = 0x0a;

/** Writes a script from which statements are dropped, and keeps it one that a client can run. */
export class StatementFilter {
  private readonly script: PlainScript;
  /** Whether a statement was written, and whether one was dropped, since the last separator. */
  private hasWritten = false;
  private hasDropped = false;
  /** The white space before a block's next statement, which is dropped with it: a blank line can end a statement. */
  private indent: Buffer | undefined;
  /** What to write if the next statement is dropped, since a block or an IF cannot be empty. */
  private standIn: string | undefined;
  /** The start of a statement that has a part for each row, and must go if they all do. */
  private opening: Buffer | undefined;

  constructor(sink: Sink) {
    this.script = new PlainScript(sink);
  }

  /** Writes bytes that continue the current statement. */
  write(bytes: Uint8Array): void {
    this.script.write(bytes);
  }

  /** Adds whole lines that the dump does not have. */
  addLines(lines: Buffer): void {
    if (lines.length === 0) return;
    this.script.endLine();
    this.write(lines);
  }

  /** Writes the first bytes of a statement. */
  begin(bytes: Buffer): void {
    if (this.opening) this.write(this.opening);
    else if (this.indent) this.write(this.indent);
    this.opening = undefined;
    this.indent = undefined;
    this.standIn = undefined;
    this.hasWritten = true;
    this.write(bytes);
  }

  /** Notes a statement that is left out, and whose last bytes are `end`. */
  drop(end: Buffer): void {
    if (this.standIn) this.begin(Buffer.from(this.standIn));
    this.indent = undefined;
    this.hasDropped = true;
    if (end[end.length - 1] === NEWLINE) this.script.endLine();
  }

  /** Writes `GO` or `/`, unless its batch has lost all its statements. */
  separate(bytes: Buffer): void {
    if (bytes.length === 0 || (this.hasDropped && !this.hasWritten)) return;
    this.write(bytes);
    this.hasWritten = false;
    this.hasDropped = false;
  }

  /** Writes a block's own code, between its statements. */
  blockCode(bytes: Buffer, emptyStatement: string | undefined): void {
    this.begin(bytes);
    this.standIn = emptyStatement;
  }

  blockSpace(bytes: Buffer): void {
    this.indent = bytes;
  }

  /** `openParts` and `closeParts` take the first and the last words of an `INSERT ALL`. */
  openParts(bytes: Buffer): void {
    this.opening = bytes;
  }

  closeParts(bytes: Buffer): void {
    if (this.opening) this.drop(bytes);
    else this.write(bytes);
    this.opening = undefined;
  }

  endBlock(): void {
    if (this.indent) this.write(this.indent);
    this.indent = undefined;
    this.standIn = undefined;
  }
}

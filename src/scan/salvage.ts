import { formatBytes, formatCount, plural } from '../support/format.js';
import { END_OF_COPY, lineBreakOf } from './copy-lines.js';
import type { Dump } from './dump.js';
import { SessionReplay } from './session-replay.js';
import type { HeadPiece, Piece, Statement, TailPiece, TextPiece } from './statement.js';

function isCutOff(piece: Piece): boolean {
  if (piece.part === 'cut') return true;
  const { isDirective, role, lacksTerminator } = piece.statement;
  // Only its line break shows that a command to the client is whole.
  if (isDirective && role !== 'separator') return piece.bytes.at(-1) !== 0x0a;
  return (piece.part === 'text' || piece.part === 'tail') && lacksTerminator;
}

/** Passes on the whole rows and statements of a dump, and closes what a cut left open. */
export class SalvageFilter {
  /** A head waits for its first row, since it is no statement without one. */
  private head: HeadPiece | undefined;
  private rowsKept = 0;
  private lineBreak = '\n';
  /** The last statement that was kept. */
  private last: Statement | undefined;

  constructor(
    private readonly dump: Dump,
    private readonly pass: (piece: Piece) => void,
  ) {}

  take(piece: Piece): void {
    if (isCutOff(piece)) {
      this.drop(piece);
    } else if (piece.part === 'head') {
      this.head = { ...piece, bytes: Buffer.from(piece.bytes) };
      this.rowsKept = 0;
    } else {
      if (this.head) this.pass(this.head);
      this.head = undefined;
      if (piece.part === 'rows') this.rowsKept += piece.rowCount;
      if (piece.part === 'rows') this.lineBreak = lineBreakOf(piece.bytes);
      if (piece.part === 'tail') this.rowsKept = 0;
      if (piece.statement.role !== 'comment') this.last = piece.statement;
      this.pass(piece);
    }
  }

  finish(): void {
    const { dump, last } = this;
    if (dump.damage?.code === 'NOT_SQL') throw dump.damage;
    if (dump.damage) dump.warnings.once(`${dump.damage.message}; all that followed in the original is missing`);
    if (last) this.closeScript(last);
  }

  /** Restores the default delimiter, and commits a transaction that is still open. */
  private closeScript(last: Statement): void {
    const { dialect, warnings } = this.dump;
    const session = last.sessionAfter;
    const sessionAfter = { ...dialect.initialSession, settings: session.settings };
    const replay = new SessionReplay(dialect, 'script');
    replay.follow(session);
    const { inTransaction } = session;
    const lines = [...replay.enter(sessionAfter), ...(inTransaction ? [dialect.transaction.commit] : [])];
    if (lines.length === 0) return;
    const statement: Statement = {
      type: inTransaction ? 'COMMIT' : 'DIRECTIVE',
      role: inTransaction ? 'transaction' : 'other',
      isDirective: !inTransaction,
      lacksTerminator: false,
      index: last.index,
      line: last.line,
      offset: this.dump.bytesScanned,
      session,
      sessionAfter,
    };
    this.pass({ ...this.syntheticPiece(statement, `\n${lines.join('\n')}\n`), part: 'text' });
    if (inTransaction) warnings.once('a COMMIT was added, since the dump left a transaction open');
  }

  private drop({ statement, bytes, line }: Piece): void {
    const lost = bytes.length + (this.head?.bytes.length ?? 0);
    const from = this.head?.statement.line ?? (this.rowsKept > 0 ? line : statement.line);
    const where = statement.table ? ` in table ${statement.table.name}` : '';
    if (bytes.toString('latin1', 0, 256).trim() !== '' || this.head) {
      const kept = this.rowsKept > 0 ? `, after ${plural(this.rowsKept, 'complete row')}` : '';
      this.dump.warnings.once(
        `left out the unfinished last ${formatBytes(lost)}, from line ${formatCount(from)}${where}${kept}`,
      );
    }
    if (this.rowsKept === 0) return;
    const closer = statement.head?.copy ? `${END_OF_COPY}${this.lineBreak}` : `${statement.session.delimiter}\n`;
    this.pass({
      ...this.syntheticPiece({ ...statement, lacksTerminator: false }, closer),
      part: 'tail',
      clause: 'none',
    });
  }

  private syntheticPiece(statement: Statement, text: string): Omit<TextPiece | TailPiece, 'part'> {
    return {
      statement,
      bytes: Buffer.from(text),
      line: statement.line,
      offset: this.dump.bytesScanned,
      codeStart: 0,
      codeEnd: 0,
    };
  }
}

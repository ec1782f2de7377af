import type { Dump } from '../../scan/dump.js';
import type { HeadPiece, Piece, Statement, TailPiece, TextPiece } from '../../scan/statement.js';
import { formatBytes, formatCount, plural } from '../../support/format.js';

function isCutOff(piece: Piece): boolean {
  if (piece.part === 'cut') return true;
  return (piece.part === 'text' || piece.part === 'tail') && piece.statement.lacksTerminator;
}

/** Passes on the whole rows and statements of a dump, and closes what a cut left open. */
export class Salvage {
  /** A head waits for its first row, since it is no statement without one. */
  private head: HeadPiece | undefined;
  private rowsKept = 0;
  private last: Statement | undefined;

  constructor(
    private readonly dump: Dump,
    private readonly pass: (piece: Piece) => void,
  ) {}

  take(piece: Piece): void {
    this.last = piece.statement;
    if (isCutOff(piece)) {
      this.drop(piece);
    } else if (piece.part === 'head') {
      this.head = { ...piece, bytes: Buffer.from(piece.bytes) };
      this.rowsKept = 0;
    } else {
      if (this.head) this.pass(this.head);
      this.head = undefined;
      if (piece.part === 'rows') this.rowsKept += piece.rowCount;
      if (piece.part === 'tail') this.rowsKept = 0;
      this.pass(piece);
    }
  }

  finish(): void {
    const { dump, last } = this;
    if (dump.damage) dump.warnings.once(`${dump.damage.message}; all that followed in the original is missing`);
    if (!last || !(dump.damage || dump.doubts.length > 0) || !last.sessionAfter.inTransaction) return;
    const statement: Statement = {
      ...last,
      type: 'COMMIT',
      role: 'transaction',
      isDirective: false,
      lacksTerminator: false,
    };
    const commit = { ...statement, table: undefined, tableName: undefined, objectName: undefined, block: undefined };
    this.pass({ ...this.madeUp(commit, `\n${dump.dialect.transaction.commit}\n`), part: 'text' });
    dump.warnings.once('a COMMIT was added, since the cut left a transaction open');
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
    const closer = statement.head?.copy ? '\\.\n' : `${statement.session.delimiter}\n`;
    this.pass({ ...this.madeUp({ ...statement, lacksTerminator: false }, closer), part: 'tail', clause: 'none' });
  }

  private madeUp(statement: Statement, text: string): Omit<TextPiece | TailPiece, 'part'> {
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

import { ScriptWriter } from '../../output/script-writer.js';
import { END_OF_COPY, lineBreakOf } from '../../scan/copy-lines.js';
import type { HeadPiece, Piece, RowsPiece, Statement, TailPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import { countNewlines } from '../../scan/window.js';
import { END_LINE } from '../../split-folder/format.js';
import type { MarkedFile } from '../../split-folder/marked-file.js';
import { writeStatement } from '../../split-folder/marked-file.js';
import { DumpError } from '../../support/errors.js';
import { formatBytes, formatCount } from '../../support/format.js';
import type { LayoutContext, SplitLayout } from './layout.js';

interface Part {
  file: MarkedFile;
  script: ScriptWriter;
}

/** Numbered files that each stay under a size and load alone, one after another. */
export class SizeLayout implements SplitLayout {
  private readonly parts: Part[] = [];
  private readonly tables = new Set<Table>();
  /** Room is kept for the lines that close a part. */
  private readonly capacity: number;
  private head: HeadPiece | undefined;
  private headIsWritten = false;
  /** Parts that end inside the current INSERT. They wait for its tail, which may hold an upsert clause. */
  private unfinished: Part[] = [];

  constructor(
    private readonly context: LayoutContext,
    private readonly limit: number,
  ) {
    this.capacity = limit - Math.min(4096, Math.max(300, limit / 20));
  }

  private get part(): Part {
    return this.parts.at(-1)!;
  }

  take(piece: Piece): void {
    const { table } = piece.statement;
    if (table) this.tables.add(table.isStorage ? table.parent! : table);
    if (piece.part === 'head') {
      this.head = { ...piece, bytes: Buffer.from(piece.bytes) };
      this.headIsWritten = false;
    } else if (piece.part === 'rows') this.takeRows(piece);
    else if (piece.part === 'tail') this.takeTail(piece);
    else this.writeWhole(piece, 0);
  }

  finish(): ReturnType<SplitLayout['finish']> {
    const digits = Math.max(4, String(this.parts.length).length);
    if (this.parts.length > 0) this.close(this.part);
    const files = this.parts.map(({ file }, index) => ({
      name: `part-${String(index + 1).padStart(digits, '0')}`,
      file,
    }));
    return { files, tables: [...this.tables].filter((table) => table.isTable) };
  }

  /** Writes a piece where it fits together with `more` bytes. */
  private writeWhole({ statement, bytes }: Piece, more: number): void {
    const isBound = statement.role === 'separator' || (statement.block && statement.offset > statement.block.offset);
    if (this.parts.length === 0 || (!isBound && !this.fits(bytes.length + more))) {
      if (this.parts.length > 0) this.close(this.part);
      this.open(statement);
    }
    if (statement.role !== 'separator' && !this.fits(bytes.length + more))
      throw this.tooLarge(statement.line, statement);
    writeStatement(this.part.file, bytes);
    this.part.script.follow(statement.sessionAfter);
  }

  private takeRows(piece: RowsPiece): void {
    const { bytes, spans, rowCount, statement } = piece;
    if (!this.headIsWritten) this.writeWhole(this.head!, spans[1]!);
    this.headIsWritten = true;
    let from = 0;
    for (let row = 0, rowsEnd = 0; row < rowCount; row++) {
      const [start, end] = [spans[row * 3]!, spans[row * 3 + 1]!];
      if (!this.fits(end - from)) {
        this.part.file.write(bytes.subarray(from, rowsEnd));
        if (statement.block) throw this.tooLarge(statement.line, statement);
        this.continueInNewPart(bytes.subarray(rowsEnd, start), lineBreakOf(bytes.subarray(start, end)));
        from = start;
        if (!this.fits(end - from)) throw this.tooLarge(statement.line, statement);
      }
      rowsEnd = end;
    }
    this.part.file.write(bytes.subarray(from));
  }

  private continueInNewPart(gap: Buffer, lineBreak: string): void {
    const { statement, bytes, codeStart } = this.head!;
    if (statement.head?.copy) {
      this.part.file.write(Buffer.from(`${END_OF_COPY}${lineBreak}`));
      this.part.file.mark({ kind: 'added-above', number: 1 });
      this.close(this.part);
    } else {
      this.unfinished.push(this.part);
    }
    this.open(statement);
    // No marker can stand between a COPY and its data, so the head is counted instead of fenced.
    const code = bytes.toString('latin1', codeStart).replace(/(?<![ \t\r\n])[ \t\r\n]+$/, '');
    const head = Buffer.from(`${code}${lineBreak.repeat(statement.head?.copy?.header ? 2 : 1)}`, 'latin1');
    this.part.file.omit(gap);
    this.part.file.mark({ kind: 'added-below', number: countNewlines(head) });
    this.part.file.write(head);
  }

  private takeTail(tail: TailPiece): void {
    if (!this.headIsWritten) this.writeWhole(this.head!, tail.bytes.length);
    this.part.file.write(tail.bytes);
    const clause = tail.bytes.subarray(tail.codeStart, tail.codeEnd);
    for (const part of this.unfinished) {
      part.file.addBytes(Buffer.concat([clause, Buffer.from(tail.statement.session.delimiter)]));
      this.close(part);
    }
    this.unfinished = [];
  }

  private fits(size: number): boolean {
    return this.part.file.size + size <= this.capacity;
  }

  private open({ session }: Statement): void {
    const file = this.context.newFile();
    const script = new ScriptWriter(file, this.context.dump.dialect, 'script');
    if (this.parts.length > 0) script.enter(session);
    file.mark({ kind: 'part', number: this.parts.length + 1 });
    this.parts.push({ file, script });
  }

  private close({ file, script }: Part): void {
    script.closer = this.context.dump.dialect.batchEnd;
    script.leave();
    file.mark({ kind: END_LINE });
    file.file.rest();
    if (file.size > this.limit) throw this.tooLarge(this.head?.statement.line ?? 1, this.head?.statement);
  }

  private tooLarge(line: number, statement: Statement | undefined): DumpError {
    const table = statement?.table?.name;
    const what = statement?.role === 'rows' && !statement.block ? 'a row of the statement' : 'the statement';
    const place = `at line ${formatCount(line)}${table === undefined ? '' : ` (table ${table})`}`;
    return new DumpError(`${what} ${place} does not fit in a part of ${formatBytes(this.limit)}`, {
      hint: 'Raise --max-size. A row or a definition is never cut in two.',
      line,
      table,
    });
  }
}

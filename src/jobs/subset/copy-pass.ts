import type { Sink } from '../../output/sink.js';
import { RowReader } from '../../rows/reader.js';
import type { Survey } from '../../rows/survey.js';
import type { Dump } from '../../scan/dump.js';
import type { Block, HeadPiece, Piece, RowsPiece, TailPiece, TextPiece } from '../../scan/statement.js';
import type { Edits } from '../../selection/edits.js';
import { CounterValues } from './counter-values.js';
import { countedColumns } from './drawn-values.js';
import type { Subset } from './kept-rows.js';
import { RowNumberer, type RowSpace, type RowTable } from './model.js';
import { RowCopier, type StatementRun } from './row-copier.js';

export interface SubsetOutput {
  subset: Subset;
  sink: Sink;
}

const NOTHING = Buffer.alloc(0);

/** The last pass copies the dump to each output, without the rows that are not in its subset. */
export class CopyPass {
  /** The line of the first dropped row whose values may stay behind, in the variables of its block. */
  residueLine: number | undefined;
  private readonly copiers: RowCopier[];
  private readonly numberer: RowNumberer;
  private reader: RowReader | undefined;
  private run: StatementRun | undefined;
  private joint: StatementRun['joint'] = { tail: NOTHING, separator: NOTHING };
  private block: Block | undefined;

  constructor(
    private readonly dump: Dump,
    private readonly survey: Survey,
    private readonly space: RowSpace,
    outputs: readonly SubsetOutput[],
    private readonly edits: Edits | undefined,
  ) {
    this.copiers = outputs.map(({ subset, sink }) => new RowCopier(space, subset, sink));
    this.numberer = new RowNumberer(space);
  }

  /** The tables in whose rows identity values are written out. */
  get withCounterValues(): RowTable[] {
    return this.space.tables.filter((table) => this.copiers.some((copier) => copier.shifting.has(table)));
  }

  async copy(): Promise<void> {
    const opening = this.edits?.opening;
    if (this.withCounterValues.length > 0) {
      const wanted = new Set(this.space.tables.flatMap(countedColumns));
      this.reader = new RowReader(this.dump, this.survey.schema, { wants: (column) => wanted.has(column) });
    }
    for await (let piece of this.dump.pieces()) {
      const opensBlock = this.enter(piece.statement.block);
      if (piece.offset === 0 && opening && 'codeStart' in piece) piece = this.open(piece, opening);
      if (piece.part === 'rows') this.rows(piece);
      else if (piece.part === 'head') this.head(piece);
      else if (piece.part === 'tail') this.tail(piece);
      else if (piece.part === 'text') this.text(piece, opensBlock);
    }
    this.enter(undefined);
    this.numberer.finish();
  }

  /** Writes the opening, and returns the dump's first piece without the byte-order mark, which must come before it. */
  private open<First extends Piece & { codeStart: number; codeEnd: number }>(first: First, opening: string): First {
    const size = first.bytes.toString('utf8', 0, 3) === '\ufeff' ? 3 : 0;
    for (const { script } of this.copiers)
      script.write(Buffer.concat([first.bytes.subarray(0, size), Buffer.from(opening)]));
    return {
      ...first,
      bytes: first.bytes.subarray(size),
      codeStart: first.codeStart - size,
      codeEnd: first.codeEnd - size,
    };
  }

  /** Returns true if the block differs from the last piece's. */
  private enter(block: Block | undefined): boolean {
    if (block === this.block) return false;
    for (const { script } of this.copiers) script.endBlock();
    this.block = block;
    return true;
  }

  private head(piece: HeadPiece): void {
    const table = this.space.find(piece.statement.table)!;
    this.run = { table, head: { ...piece, bytes: Buffer.from(piece.bytes) }, joint: this.joint };
  }

  private rows(piece: RowsPiece): void {
    const run = this.run!;
    const { table } = run;
    const first = this.numberer.take(table, piece);
    // Rows that are left out draw on the counters too.
    const batch = table.counters.size > 0 ? this.reader?.read(piece) : undefined;
    if (table.isLeftOut || this.edits?.of(piece)) return;
    const counterValues =
      batch && new CounterValues(this.dump, this.survey.schema, run.head, batch, countedColumns(table));
    for (const copier of this.copiers) copier.rows(run, piece, first, counterValues);
  }

  private tail({ bytes, statement }: TailPiece): void {
    const run = this.run!;
    for (const copier of this.copiers) {
      if (statement.head?.copy && !run.table.isLeftOut) copier.keepEmpty(run);
      const isKept = copier.close(bytes, statement.lacksTerminator ? '\n;' : '');
      if (!isKept && statement.assignments) this.residueLine ??= statement.line;
    }
    this.joint = { tail: Buffer.from(bytes), separator: NOTHING };
  }

  private text(piece: TextPiece, opensBlock: boolean): void {
    const { bytes, statement } = piece;
    const scripts = this.copiers.map((copier) => copier.script);
    if (statement.role === 'separator') {
      const { tail, separator } = this.joint;
      if (tail !== NOTHING) this.joint = { tail, separator: Buffer.concat([separator, bytes]) };
      for (const script of this.edits?.of(piece) ? [] : scripts) script.separate(bytes);
      return;
    }
    this.joint = { tail: NOTHING, separator: NOTHING };
    const edit = this.edits?.of(piece);
    const isKept = !edit;
    if (edit?.replacement && !statement.block) {
      for (const script of scripts) script.begin(edit.replacement);
      return;
    }
    if (isKept && statement.role === 'block' && statement.block) {
      this.blockText(piece, opensBlock);
      return;
    }
    for (const script of scripts) {
      if (!isKept) script.drop(bytes);
      else if (statement.role === 'comment') script.write(bytes);
      else script.begin(bytes);
    }
  }

  private blockText(piece: TextPiece, opensBlock: boolean): void {
    const bytes = Buffer.from(piece.bytes);
    const isBlank = this.dump.parser(piece).asBlock().steps.length === 0;
    const { emptyStatement } = this.dump.dialect.loading;
    for (const { script } of this.copiers) {
      if (isBlank) script.blockSpace(bytes);
      else if (piece.statement.type !== 'INSERT') script.blockCode(bytes, emptyStatement);
      else if (opensBlock) script.openParts(bytes);
      else script.closeParts(bytes);
    }
  }
}

import type { LoadRules } from '../../dialects/parts/loading.js';
import { closerOf } from '../../output/script-writer.js';
import type { Dump } from '../../scan/dump.js';
import type { HeadPiece, Piece, RowsPiece, Statement, TailPiece, TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { Schema } from '../../schema/model.js';
import { identifiersIn } from '../../syntax/inspect.js';
import { SqlParser } from '../../syntax/parse.js';
import { absorb, type MovableBlock, type Placement } from './block.js';
import { type Framing, framingOf } from './framing.js';
import type { Placer } from './placer.js';

const NEWLINE = 0x0a;
const BYTE_ORDER_MARK = /^\xef\xbb\xbf/;
const REST_OF_LINE = /^[ \t]*(--[^\n]*)?\r?\n/;
/** How much of a statement's first row is searched for words that tie it to its place. */
const ROW_SAMPLE = 2048;
/** Each return to an earlier table costs a block. Past this many, memory is kept flat by leaving them as they are. */
const MAX_RETURNS = 10_000;

/**
 * Cuts a dump into blocks. A table's neighbouring statements make one block, with any bracket that holds nothing
 * else: a transaction, a change of delimiter, a setting that is saved and restored.
 */
export class BlockCutter {
  readonly blocks: MovableBlock[] = [];
  /** Where each bracket that is open begins. */
  private readonly brackets = new Map<string, number>();
  /** While this set is not empty, each statement is tied to the one before it. */
  private readonly ties = new Set<'lock' | 'variables'>();
  private previous: Statement | undefined;
  /** The last block is only remarks, which go with whatever comes next. */
  private awaitsNext = false;
  private hasSubject = false;
  private unapplied = 0;
  /** Where each table's rows begin, and the earliest such place that the dump has come back to. */
  private readonly firstRows = new Map<Table | undefined, number>();
  private interleavingStart = Infinity;
  private lastFilled: Table | undefined;
  private returns = 0;

  constructor(
    private readonly dump: Dump,
    private readonly schema: Schema,
    private readonly loading: LoadRules,
    private readonly placer: Placer,
  ) {}

  private get last(): MovableBlock {
    return this.blocks.at(-1)!;
  }

  /** Call this after the schema reader has taken the piece. */
  take(piece: Piece): void {
    if (piece.part === 'head') this.takeHead(piece);
    else if (piece.part === 'rows') this.takeRows(piece);
    else if (piece.part === 'tail') this.extend(piece);
    else if (piece.part === 'text') this.takeText(piece);
  }

  private takeHead(piece: HeadPiece): void {
    const { table, offset } = piece.statement;
    this.add(piece, this.placer.placeRows(piece.statement), {});
    if (table === this.lastFilled) return;
    this.lastFilled = table;
    const first = this.firstRows.get(table);
    if (first === undefined) {
      this.firstRows.set(table, offset);
      return;
    }
    this.interleavingStart = Math.min(this.interleavingStart, first);
    if (++this.returns <= MAX_RETURNS) return;
    this.collapseFrom(this.indexAt(this.interleavingStart));
    this.last.barrier = 'firm';
    this.last.isInterleaved = true;
  }

  private takeText(piece: TextPiece): void {
    const { statement } = piece;
    if (statement.role === 'separator' && this.blocks.length > 0) {
      this.extend(piece);
      this.ties.delete('variables');
      return;
    }
    const framing = framingOf(piece, this.dump, this.loading);
    this.add(piece, framing ? { barrier: framing.barrier } : this.placer.placeText(piece), framing ?? {});
    // A procedural block that does more than insert and define is opaque, as is a body that the input cuts off.
    const isOpaque = statement.block && this.schema.unappliedCount > this.unapplied;
    if (isOpaque || (statement.lacksTerminator && !statement.type.endsWith('_TABLE'))) this.last.barrier = 'firm';
    this.unapplied = this.schema.unappliedCount;

    if (statement.type === 'DECLARE' && this.dump.dialect.batchEnd) this.ties.add('variables');
    if (statement.type === 'LOCK_TABLE' && statement.table) this.ties.add('lock');
    if (statement.type === 'UNLOCK_TABLES' || statement.type === 'COMMIT') this.ties.delete('lock');
    if (statement.role === 'load') this.bracketLoad(statement);
    for (const key of framing?.closes ?? []) this.closeBracket(key);
    for (const key of framing?.opens ?? []) {
      if (key !== 'transaction' || !this.brackets.has(key)) this.brackets.set(key, this.last.end - 1);
    }
  }

  /** `SET IDENTITY_INSERT` is turned on and off around a table's rows. */
  private bracketLoad({ session, sessionAfter }: Statement): void {
    const growth = sessionAfter.settings.size - session.settings.size;
    if (growth > 0) this.brackets.set('load', this.last.end - 1);
    if (growth < 0) this.closeBracket('load');
  }

  private takeRows(piece: RowsPiece): void {
    const isFirst = piece.offset === this.last.end && piece.statement.head?.form !== 'copy';
    if (isFirst && this.dependsOnSession(piece)) this.tieToPrevious();
  }

  private dependsOnSession({ bytes, statement }: RowsPiece): boolean {
    const { sessionWords } = this.loading;
    const sample = bytes.subarray(0, ROW_SAMPLE);
    if (!sessionWords.test(sample.toString('latin1'))) return false;
    // The sample may end anywhere, so only its words are looked at.
    const words = identifiersIn(new SqlParser(sample, this.dump.dialect, statement.session).asUnparsed());
    return words.some(({ text, quoted }) => !quoted && sessionWords.test(text));
  }

  private tieToPrevious(): void {
    this.last.barrier = 'firm';
    this.collapseFrom(Math.max(this.blocks.length - 2, 0));
  }

  private closerOf({ statement }: TextPiece | HeadPiece | TailPiece): string | undefined {
    if (statement.role === 'separator') return undefined;
    if (statement.role === 'comment' || statement.isDirective) return this.blocks.at(-1)?.closer;
    return closerOf(statement, this.dump.dialect);
  }

  private extend(piece: TextPiece | TailPiece): void {
    const { last } = this;
    const { bytes, offset } = piece;
    last.end = offset + bytes.length;
    last.closer = this.closerOf(piece);
    last.endsLine = bytes.length === 0 ? piece.statement.head?.form === 'copy' : bytes.at(-1) === NEWLINE;
  }

  private add(piece: TextPiece | HeadPiece, { subject, phase, barrier, effect }: Placement, framing: Framing): void {
    const { statement, bytes, offset } = piece;
    const block: MovableBlock = {
      start: offset,
      end: offset + bytes.length,
      line: statement.line,
      before: statement.session,
      after: statement.sessionAfter,
      subject,
      phase,
      barrier,
      effects: effect ? [effect] : [],
      isMixed: false,
      closer: this.closerOf(piece),
      endsLine: bytes.at(-1) === NEWLINE,
    };
    const last = this.blocks.at(-1);
    const isInside = statement.block !== undefined && statement.block === this.previous?.block;
    const isTied = isInside || this.awaitsNext || this.ties.size > 0;
    if (last && statement.type === 'UNLOCK_TABLES' && this.ties.has('lock')) block.barrier = undefined;
    if (last && (isTied || continues(last, block))) absorb(last, block);
    else this.begin(block, piece);
    if (this.awaitsNext) this.rejoin();
    if (framing.followsPrevious) this.tieToPrevious();
    this.hasSubject ||= subject !== undefined;
    // What comes before the first definition is the dump's header, and stays at the top.
    this.awaitsNext = this.hasSubject && framing.isRemark === true && !isInside;
    this.previous = statement;
  }

  /** Leaves a byte-order mark at the top, and the rest of a line with the statement that began it. */
  private begin(block: MovableBlock, { bytes, codeStart }: TextPiece | HeadPiece): void {
    const last = this.blocks.at(-1);
    const lead = last?.endsLine ? '' : bytes.toString('latin1', 0, codeStart);
    const taken = (last ? REST_OF_LINE : BYTE_ORDER_MARK).exec(lead)?.[0].length ?? 0;
    block.start += taken;
    if (taken > 0 && last) Object.assign(last, { end: block.start, endsLine: true });
    if (taken > 0 && !last) {
      const nothing = { subject: undefined, phase: undefined, effects: [], closer: undefined };
      this.blocks.push({ ...block, ...nothing, start: 0, end: taken, after: block.before, endsLine: true });
    }
    this.blocks.push(block);
  }

  /** A bracket around one subject joins its block. A transaction around several keeps them inside. */
  private closeBracket(key: string): void {
    const { blocks } = this;
    const isTransaction = key === 'transaction';
    const isImplicit = isTransaction && !this.brackets.has(key);
    const opened = this.brackets.get(isImplicit ? 'commit' : key) ?? (isImplicit ? 0 : undefined);
    this.brackets.delete(key);
    if (isTransaction) this.brackets.set('commit', this.last.end);
    if (opened === undefined) return;

    let first = this.indexAt(opened);
    // Without a BEGIN, a transaction is the rows since the last COMMIT.
    while (isImplicit && first < blocks.length - 1 && !blocks[first]!.effects.some(({ loads }) => loads)) first++;
    const inside = blocks.slice(first);
    const subjects = new Set(inside.flatMap(({ subject }) => subject ?? []));
    if (subjects.size <= 1 && !inside.some(({ barrier }) => barrier === 'firm')) {
      this.collapseFrom(first);
      if (subjects.size === 1) this.last.barrier = undefined;
      this.rejoin();
    } else if (isTransaction) {
      this.last.barrier = 'firm';
      if (!isImplicit) inside[0]!.barrier = 'firm';
    }
  }

  private indexAt(offset: number): number {
    return Math.max(
      this.blocks.findLastIndex(({ start }) => start <= offset),
      0,
    );
  }

  /** Joins the last block to the one before, if it has turned out to go on from it. */
  private rejoin(): void {
    const before = this.blocks.at(-2);
    if (before && continues(before, this.last)) this.collapseFrom(this.blocks.length - 2);
  }

  private collapseFrom(first: number): void {
    for (const block of this.blocks.splice(first + 1)) absorb(this.last, block);
  }
}

function continues(block: MovableBlock, next: MovableBlock): boolean {
  if (block.barrier || next.barrier) return block.barrier === 'firm' && next.barrier === 'firm';
  return (
    block.subject !== undefined && block.subject === next.subject && block.phase === next.phase && next.phase !== 'key'
  );
}

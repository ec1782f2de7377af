import { Cursor } from '../sql/cursor.js';
import { type Token, Tokenizer } from '../sql/tokenizer.js';
import type { StatementDescriber } from './describer.js';
import { describeInsertHead, readTailClause } from './heads.js';
import { Scanner } from './scanner.js';
import {
  type Block,
  type Description,
  type Piece,
  RowPlace,
  type Statement,
  type TailPiece,
  type TextPiece,
  type VariableValue,
} from './statement.js';
import { countNewlines } from './window.js';

type Span = [start: number, end: number];

/** Hands out one held statement's bytes again, as several pieces. */
class PieceCutter {
  readonly pieces: Piece[] = [];
  private at = 0;
  private line: number;

  constructor(readonly whole: TextPiece) {
    this.line = whole.line;
  }

  statementAt(start: number, fields: Partial<Statement>): Statement {
    const { whole } = this;
    const line = this.line + countNewlines(whole.bytes, this.at, start);
    const blank = {
      tableName: undefined,
      objectName: undefined,
      bookkeeping: undefined,
      partition: undefined,
      head: undefined,
    };
    return { ...whole.statement, ...blank, ...fields, line, offset: whole.offset + start };
  }

  private take(end: number): Pick<Piece, 'bytes' | 'line' | 'offset'> {
    const taken = {
      bytes: this.whole.bytes.subarray(this.at, end),
      line: this.line,
      offset: this.whole.offset + this.at,
    };
    this.line += countNewlines(taken.bytes);
    this.at = end;
    return taken;
  }

  code(part: 'text' | 'head', statement: Statement, [start, end]: Span, stop: number): void {
    this.pieces.push({ part, statement, codeStart: start - this.at, codeEnd: end - this.at, ...this.take(stop) });
  }

  rows(statement: Statement, rows: Span[], isFirst = true): void {
    const places = rows.flatMap(([start, end], index) => {
      return [start - this.at, end - this.at, isFirst && index === 0 ? RowPlace.AfterHead : RowPlace.AfterComma];
    });
    const spans = Int32Array.from(places);
    this.pieces.push({
      part: 'rows',
      statement,
      rowCount: rows.length,
      spans,
      joints: 0,
      ...this.take(rows.at(-1)![1]),
    });
  }

  tail(statement: Statement, clause: TailPiece['clause'], codeEnd: number, stop: number): void {
    this.pieces.push({ part: 'tail', statement, clause, codeStart: 0, codeEnd: codeEnd - this.at, ...this.take(stop) });
  }

  /** Hands out the block's own text, up to `end`. */
  blockText(end: number, block: Block): void {
    if (end === this.at) return;
    const { type } = this.whole.statement;
    this.code('text', this.statementAt(this.at, { type, role: 'block', block }), [this.at, end], end);
  }
}

/** Finds the rows of `SELECT 1, 'a' FROM dual UNION ALL SELECT …`, if the query does nothing else. */
function selectedRows(cursor: Cursor): Span[] | undefined {
  const rows: Span[] = [];
  do {
    if (!cursor.accept('SELECT')) return undefined;
    const { start } = cursor.peek();
    cursor.skipTo('FROM', 'UNION', 'WHERE', 'ON');
    rows.push([start, cursor.offset]);
    cursor.accept('FROM', 'DUAL');
  } while (cursor.accept('UNION', 'ALL'));
  return cursor.done ? rows : undefined;
}

/** Finds the rows of `VALUES ROW(1), ROW(2)`. */
function constructedRows(cursor: Cursor): Span[] | undefined {
  const rows: Span[] = [];
  do {
    if (!cursor.accept('ROW') || cursor.key !== '(') return undefined;
    const { start } = cursor.peek();
    cursor.skip();
    rows.push([start, cursor.offset]);
  } while (cursor.accept(','));
  return rows;
}

/** Finds the row of `SET a = 1, b = 2`, and puts its columns in the description's head. */
function assignedRow(cursor: Cursor, description: Description): Span[] | undefined {
  const { start } = cursor.peek();
  const columns = [];
  do {
    const column = cursor.qualifiedName()?.at(-1);
    if (!column || !cursor.accept('=')) return undefined;
    columns.push(column);
    cursor.skipTo(',', 'ON');
  } while (cursor.accept(','));
  description.head = { ...description.head, form: 'set', columns };
  return [[start, cursor.offset]];
}

function splitInsert(cutter: PieceCutter, cursor: Cursor): boolean {
  const { codeStart, codeEnd, bytes } = cutter.whole;
  const description = describeInsertHead(cursor);
  if (!description.head) return false;
  let rows: Span[] | undefined;
  if (cursor.accept('SET')) rows = assignedRow(cursor, description);
  else if (cursor.accept('VALUES')) rows = constructedRows(cursor);
  else if (cursor.accept('DEFAULT', 'VALUES')) {
    description.head = { ...description.head, form: 'set', columns: [] };
    rows = [[cursor.offset, cursor.offset]];
  } else {
    description.head = { ...description.head, form: 'select' };
    rows = selectedRows(cursor);
  }
  if (!rows) return false;
  const spans = rows.map(([start, end]): Span => [codeStart + start, codeStart + end]);
  const statement = cutter.statementAt(codeStart, { ...description, role: 'rows' });
  cutter.code('head', statement, [codeStart, spans[0]![0]], spans[0]![0]);
  cutter.rows(statement, spans);
  cutter.tail(statement, readTailClause(cursor), codeEnd, bytes.length);
  return true;
}

/** Oracle's `INSERT ALL INTO a VALUES (…) INTO b VALUES (…) SELECT * FROM dual` is a block of INSERTs. */
function splitInsertAll(cutter: PieceCutter, cursor: Cursor): boolean {
  const { codeStart, bytes } = cutter.whole;
  const block: Block = { offset: cutter.whole.statement.offset };
  while (cursor.key === 'INTO') {
    const start = codeStart + cursor.peek().start;
    const description = describeInsertHead(cursor);
    if (!description.head || !cursor.accept('VALUES') || !cursor.at('(')) return false;
    const rowStart = codeStart + cursor.peek().start;
    cursor.skip();
    const rowEnd = codeStart + cursor.offset;
    cutter.blockText(start, block);
    const statement = cutter.statementAt(start, { ...description, role: 'rows', block });
    cutter.code('head', statement, [start, rowStart], rowStart);
    cutter.rows(statement, [[rowStart, rowEnd]]);
    cutter.tail(statement, 'none', rowEnd, rowEnd);
  }
  cutter.blockText(bytes.length, block);
  return cursor.skipTo('FROM') && cursor.accept('FROM', 'DUAL') && cursor.done;
}

const INNER_CHUNK = 1024;

/** Scans the one statement that starts at `start`. Returns where it ends. */
function splitInner(
  cutter: PieceCutter,
  describer: StatementDescriber,
  start: number,
  context: Partial<Statement> & { block: Block },
): number {
  const { bytes, codeEnd, statement: outer } = cutter.whole;
  const scanner = new Scanner(describer.dialect, { session: outer.session, describer });
  let statement: Statement | undefined;
  for (let fed = start; ; ) {
    const piece = scanner.next();
    if (!piece) {
      scanner.push(bytes.subarray(fed, Math.min(fed + INNER_CHUNK, codeEnd)));
      fed += INNER_CHUNK;
      if (fed >= codeEnd) scanner.finish();
      continue;
    }
    const from = start + piece.offset;
    const end = from + piece.bytes.length;
    if (!statement) {
      if (piece.part === 'cut' || !piece.statement.tableName) return start;
      cutter.blockText(start, context.block);
      statement = cutter.statementAt(start, { ...piece.statement, index: outer.index, ...context });
    }
    if (piece.part === 'rows') {
      const { spans } = piece;
      const rows = Array.from(
        { length: piece.rowCount },
        (_, row): Span => [from + spans[row * 3]!, from + spans[row * 3 + 1]!],
      );
      cutter.rows(statement, rows, spans[2] === RowPlace.AfterHead);
    } else if (piece.part === 'head' || piece.part === 'text') {
      cutter.code(piece.part, statement, [from + piece.codeStart, from + piece.codeEnd], end);
    } else {
      cutter.tail(statement, piece.part === 'tail' ? piece.clause : 'unreadable', from + piece.codeEnd, end);
    }
    if (piece.part !== 'head' && piece.part !== 'rows') return end;
  }
}

function splitBlock(cutter: PieceCutter, describer: StatementDescriber): boolean {
  const { bytes, codeStart, codeEnd, statement } = cutter.whole;
  const { dialect } = describer;
  const tokenizer = new Tokenizer(bytes.subarray(0, codeEnd), dialect.syntax, statement.session);
  const block: Block = { offset: cutter.whole.statement.offset };
  let assignments: VariableValue | undefined;
  let previous: Token | undefined;
  let depth = 0;
  tokenizer.moveTo(codeStart);
  for (let token = tokenizer.next(); token.kind !== 'end'; token = tokenizer.next()) {
    if (token.key === '(') depth++;
    if (token.key === ')') depth--;
    if (token.key === ':=' && previous?.kind === 'word') {
      const start = token.end;
      while (token.key !== ';' && token.kind !== 'end') token = tokenizer.next();
      assignments = {
        name: previous.key,
        expression: Buffer.from(bytes.subarray(start, token.start)),
        previous: assignments,
      };
    }
    if (depth === 0 && previous?.key !== '.' && dialect.blocks?.inner.includes(token.key)) {
      tokenizer.moveTo(Math.max(token.end, splitInner(cutter, describer, token.start, { block, assignments })));
    }
    previous = token;
  }
  if (cutter.pieces.length === 0) return false;
  cutter.blockText(bytes.length, block);
  return true;
}

/**
 * Brings out the rows and statements that the scanner leaves inside a text piece: those in procedural blocks, and
 * INSERTs in another form than `VALUES (…)`. Returns undefined if there are none.
 */
export function embeddedPieces(piece: TextPiece, describer: StatementDescriber): Piece[] | undefined {
  const { statement, bytes, codeStart, codeEnd } = piece;
  const { dialect } = describer;
  const isInsert = statement.role === 'change' && (statement.type === 'INSERT' || statement.type === 'REPLACE');
  if (!isInsert && !(statement.role === 'block' && dialect.blocks)) return undefined;
  if (statement.tableName && dialect.catalogTables?.test(statement.tableName.at(-1)!.text)) return undefined;
  const cutter = new PieceCutter(piece);
  const cursor = new Cursor(bytes.subarray(codeStart, codeEnd), dialect.syntax, statement.session);
  let found: boolean;
  if (!isInsert) found = splitBlock(cutter, describer);
  else if (cursor.accept('INSERT', 'ALL')) found = splitInsertAll(cutter, cursor);
  else found = cursor.key !== 'WITH' && splitInsert(cutter, cursor);
  return found ? cutter.pieces : undefined;
}

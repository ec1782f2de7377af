import { StringDecoder } from 'node:string_decoder';
import type { Piece, RowsPiece } from '../scan/statement.js';
import { decodeText, UTF8 } from '../sql/encoding.js';
import { nameText } from '../sql/names.js';
import { advance, type Position, SCRIPT_START } from './position.js';

export interface SqlStatement {
  /** The type of statement, such as `SELECT`, `CREATE_TABLE` or `PLSQL_BLOCK`. */
  type: string;
  /** The statement from its first token to its last, without the terminator. */
  text: string;
  /** The table that the statement defines or changes, without quotes. */
  table: string | undefined;
  /** `script.slice(start, end)` is `text`. */
  start: number;
  end: number;
  /** The lines and columns of the statement's first and last characters, counted from 1. */
  startLine: number;
  startColumn: number;
  endLine: number;
  endColumn: number;
  /** The lines that follow `COPY … FROM stdin`, without the closing `\.`. */
  data?: string;
}

/** A piece as text: `before`, `code` and `after` together are all of it. */
export interface LocatedPiece {
  piece: Piece;
  before: string;
  code: string;
  after: string;
  /** The position of the first character of `before`. */
  origin: Position;
  /** The position of the first character of `code`. */
  start: Position;
  /** The position just after `code`. */
  end: Position;
}

/** Decodes the pieces of one pass, in order, and counts their lines and columns. */
export class PieceLocator {
  private position = SCRIPT_START;
  /** A very long comment comes in parts, which may end inside a character. */
  private comments: StringDecoder | undefined;

  locate(piece: Piece): LocatedPiece {
    const [before, code, after] = this.decode(piece);
    const origin = this.position;
    const start = advance(origin, before);
    const end = advance(start, code);
    this.position = advance(end, after);
    return { piece, before, code, after, origin, start, end };
  }

  private decode(piece: Piece): [before: string, code: string, after: string] {
    const { bytes, statement } = piece;
    const { encoding = UTF8 } = statement.session;
    if (piece.part === 'rows') return ['', decodeText(bytes, encoding), ''];
    if (statement.type === 'COMMENT_ONLY' && encoding === UTF8) {
      this.comments ??= new StringDecoder();
      return [this.comments.write(bytes), '', ''];
    }
    const part = (start: number, end: number): string =>
      start < end ? decodeText(bytes.subarray(start, end), encoding) : '';
    const code = part(piece.codeStart, piece.codeEnd);
    // What was cut short runs to the end of the input, blank lines and all.
    const kept = piece.part === 'cut' ? code.trimEnd() : code;
    return [part(0, piece.codeStart), kept, code.slice(kept.length) + part(piece.codeEnd, bytes.length)];
  }
}

/** Returns whether a statement starts with this piece, rather than a comment, a client's command or COPY data. */
export function opensStatement(piece: Piece): piece is Exclude<Piece, RowsPiece> {
  const { part, statement } = piece;
  if (statement.isDirective || statement.role === 'comment') return false;
  return part === 'text' || part === 'head' || (part === 'cut' && piece.inside !== 'COPY block');
}

/** Returns the COPY data in a piece, if it holds any. */
export function dataOf({ piece, code, after }: LocatedPiece): string | undefined {
  if (piece.part === 'rows') return code;
  return piece.part === 'cut' && piece.inside === 'COPY block' ? code + after : undefined;
}

export function toStatement({ piece, code, start, end }: LocatedPiece): SqlStatement {
  const { type, tableName } = piece.statement;
  return {
    type,
    text: code,
    table: tableName && nameText(tableName),
    start: start.offset,
    end: end.offset,
    startLine: start.line,
    startColumn: start.column,
    endLine: end.line,
    endColumn: end.column - 1,
  };
}

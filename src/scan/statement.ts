import type { Bookkeeping } from '../dialects/parts/idioms.js';
import type { CopyOptions } from '../sql/copy-options.js';
import type { Identifier, QualifiedName } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import type { Table } from './tables.js';

/** What a statement does, as far as jobs care. */
export type Role =
  /** An INSERT or COPY with literal rows. It comes as a head, rows and a tail. */
  | 'rows'
  /** A statement that changes rows in a way that only a server can work out: UPDATE, DELETE, INSERT … SELECT. */
  | 'change'
  /** A statement that creates, alters, drops, describes or grants an object. */
  | 'schema'
  /** A statement that frames a table's rows: LOCK TABLES, DISABLE KEYS, SET IDENTITY_INSERT. */
  | 'load'
  /** A statement that sets the next value of a sequence. */
  | 'counter'
  | 'setting'
  | 'transaction'
  /** A statement that creates, drops or selects a database. */
  | 'database'
  /** A procedural block, or the parts of one around its inner statements. */
  | 'block'
  /** A `GO` or `/` line. */
  | 'separator'
  /** Comments and white space that no statement follows. */
  | 'comment'
  | 'other';

/** What the first words of a statement say. */
export interface Description {
  /** The type of statement, such as `INSERT` or `CREATE_TABLE`. */
  type: string;
  role: Role;
  /** The table that the statement is about. The name may turn out to be a view's or a sequence's. */
  tableName?: QualifiedName;
  /** The index, trigger, sequence, view or other object that the statement is about. */
  objectName?: QualifiedName;
  bookkeeping?: Bookkeeping;
  /** The table that the statement makes a partition, and its parent. */
  partition?: { name: QualifiedName; parent: QualifiedName };
  head?: RowsHead;
}

/** How the rows of an INSERT or COPY are written. */
export interface RowsHead {
  /**
   * A row's span is `(1,'a')` for `values`, a whole line for `copy`, `a=1,b='a'` for `set`, and
   * `1,'a'` for `select`.
   */
  form: 'values' | 'copy' | 'set' | 'select';
  columns?: readonly Identifier[];
  /** What the head asks for when a key exists. An upsert shows only in the tail. */
  conflict?: 'ignore' | 'replace';
  copy?: CopyOptions;
}

/** An assignment to a variable of a block, linked to those before it. */
export interface VariableValue {
  name: string;
  expression: Buffer;
  previous: VariableValue | undefined;
}

/** A block that holds statements. Its own text comes between theirs, as statements of role `block`. */
export interface Block {
  /** The one table that all of the block's statements are about, if there is one. */
  table?: Table;
  hasRows?: boolean;
  /** All pieces of the block, in order. Their bytes are valid until the piece after the block is asked for. */
  pieces?: readonly Piece[];
  /** The offset of the block's first token. */
  offset: number;
}

export interface Statement extends Description {
  /** The statement is a command to the client, such as `DELIMITER ;;` or `\connect`. */
  isDirective: boolean;
  /** How many statements came before, not counting directives. */
  index: number;
  /** The line of the first token, counted from 1. */
  line: number;
  /** The offset of the first token in the decompressed bytes. */
  offset: number;
  /** The session that the statement runs under. */
  session: Session;
  /** The session that the statement leaves behind. */
  sessionAfter: Session;
  /** The input ended before the statement's terminator. For rows, this is known once the tail has come. */
  lacksTerminator: boolean;
  /**
   * The statement is a routine whose semicolons the client would take for its end, since no DELIMITER stands before it.
   */
  needsDelimiter?: boolean;
  /** The table that `Dump` resolves `tableName` to, which is the same object for every spelling. */
  table?: Table;
  block?: Block;
  assignments?: VariableValue;
}

interface PieceBase {
  statement: Statement;
  /**
   * The piece's bytes, which are valid only until the next piece is asked for. All pieces in order are the input, byte
   * for byte.
   */
  bytes: Buffer;
  /** The line and the offset of the piece's first byte. */
  line: number;
  offset: number;
}

/** `bytes` is comments and white space, then code, then the terminator and the end of its line. */
interface CodePiece extends PieceBase {
  codeStart: number;
  codeEnd: number;
}

/** A whole statement that has no rows. */
export interface TextPiece extends CodePiece {
  part: 'text';
}

/** The part of an INSERT or COPY before its first row. */
export interface HeadPiece extends CodePiece {
  part: 'head';
}

/**
 * Whole rows, each with the gap before it. A gap is a comma, or a joint: the end of one INSERT and
 * the very same head again, so that a run of one-row INSERTs reads like one long INSERT.
 */
export interface RowsPiece extends PieceBase {
  part: 'rows';
  rowCount: number;
  /** Three numbers for each row: its start and end in `bytes`, and a `RowPlace`. */
  spans: Int32Array;
  /** How many of the gaps are joints, that is, how many more statements began here. */
  joints: number;
}

export enum RowPlace {
  AfterComma = 0,
  AfterHead = 1,
  AfterJoint = 2,
}

/** The part of an INSERT or COPY after its last row. */
export interface TailPiece extends CodePiece {
  part: 'tail';
  /** `unreadable` is whatever is neither a row nor a known clause: rows may be lost in it. */
  clause: 'none' | 'ignore' | 'upsert' | 'returning' | 'unreadable';
}

/** The rest of an input that ends too soon. `line` and `offset` of `opened` say where the unclosed thing began. */
export interface CutPiece extends CodePiece {
  part: 'cut';
  inside:
    | 'string'
    | 'quoted name'
    | 'dollar quote'
    | 'comment'
    | 'parentheses'
    | 'block'
    | 'row'
    | 'COPY block'
    | 'statement';
  opened: { line: number; offset: number };
}

export type Piece = TextPiece | HeadPiece | RowsPiece | TailPiece | CutPiece;

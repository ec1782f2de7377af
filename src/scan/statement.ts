import type { Bookkeeping } from '../dialects/parts/idioms.js';
import type { CopyOptions } from '../sql/copy-options.js';
import type { Identifier, QualifiedName } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import type { Table } from './tables.js';

/** What a statement does, as far as jobs care. */
export type Role =
  /** INSERT or COPY with literal rows. It comes as a head, rows and a tail. */
  | 'rows'
  /** Changes rows in a way that only a server can work out: UPDATE, DELETE, INSERT … SELECT. */
  | 'change'
  /** Creates, alters, drops, describes or grants. */
  | 'schema'
  /** Frames a table's rows: LOCK TABLES, DISABLE KEYS, SET IDENTITY_INSERT. */
  | 'load'
  /** Sets the next value of a sequence. */
  | 'counter'
  | 'setting'
  | 'transaction'
  /** Creates, drops or selects a database. */
  | 'database'
  /** A procedural block, or the parts of one around its inner statements. */
  | 'block'
  /** `GO` or `/`. */
  | 'separator'
  /** Comments and white space that no statement follows. */
  | 'comment'
  | 'other';

/** What the first words of a statement say. */
export interface Description {
  /** Such as `INSERT` or `CREATE_TABLE`. */
  type: string;
  role: Role;
  /** The table that it is about. The name may turn out to be a view's or a sequence's. */
  tableName?: QualifiedName;
  /** The index, trigger, sequence, view or other object that it is about. */
  objectName?: QualifiedName;
  bookkeeping?: Bookkeeping;
  /** It makes one table a partition of another. */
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
  /** The one table that all inside is about, if there is one. */
  table?: Table;
  hasRows?: boolean;
  /** All of the block, in order. Their bytes are valid until the piece after the block is asked for. */
  pieces?: readonly Piece[];
  /** Of its first token. */
  offset: number;
}

export interface Statement extends Description {
  /** A command to the client, such as `DELIMITER ;;` or `\connect`. */
  isDirective: boolean;
  /** How many statements came before, not counting directives. */
  index: number;
  /** Of the first token. Lines count from 1; offsets are in the decompressed bytes. */
  line: number;
  offset: number;
  /** The session that it runs under, and the one that it leaves. */
  session: Session;
  sessionAfter: Session;
  /** The input ended before its terminator. For rows, this is known once the tail has come. */
  lacksTerminator: boolean;
  /** It is a routine whose semicolons the client would take for its end, since no DELIMITER stands before it. */
  needsDelimiter?: boolean;
  /** `tableName` resolved: the same object for every spelling. Set by `Dump`. */
  table?: Table;
  block?: Block;
  assignments?: VariableValue;
}

interface PieceBase {
  statement: Statement;
  /** Valid only until the next piece is asked for. All pieces in order are the input, byte for byte. */
  bytes: Buffer;
  /** Of the first byte. */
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

/** All before the first row. */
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
  /** Three numbers a row: its start and end in `bytes`, and a `RowPlace`. */
  spans: Int32Array;
  /** How many of the gaps are joints, that is, how many more statements began here. */
  joints: number;
}

export enum RowPlace {
  AfterComma = 0,
  AfterHead = 1,
  AfterJoint = 2,
}

/** All after the last row. */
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

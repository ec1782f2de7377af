import type { Dump } from '../scan/dump.js';
import { type Piece, RowPlace, type RowsPiece, type TextPiece } from '../scan/statement.js';
import type { Table } from '../scan/tables.js';
import type { Column } from '../schema/model.js';
import { hasSelect, saysUnparsed } from '../syntax/inspect.js';
import { addsRows, mayChangeRows } from '../syntax/row-changes.js';
import type { KeyMap } from './map.js';
import type { KeyStore } from './store.js';

/** What becomes of a row whose key is there already. */
export type ConflictAction = 'fail' | 'ignore' | 'replace' | 'upsert';

const CONFLICTS: readonly ConflictAction[] = ['fail', 'ignore', 'replace', 'upsert'];
const NEVER = Number.POSITIVE_INFINITY;

/** What a dump does to one table besides inserting plain rows. Places are byte offsets. */
export class TableHistory {
  /** The offset at which the table's last row starts, or -1. */
  lastRows = -1;
  /** Rows before this offset are gone, because the table is emptied here and filled again. */
  liveFrom = 0;
  emptiedAt = 0;
  /** The table gets rows that the dump does not spell out. */
  gainsRows = false;
  /** A row may take the place of an earlier one. */
  replacesRows = false;
  /** What the table's own definition says to do about a key that is there already. */
  conflict: ConflictAction | undefined;
  losesRowsAt = NEVER;
  readonly updatedAt = new Map<string, number>();

  /** Returns the first place where a row that was inserted may be deleted, or changed in these columns. */
  firstChange(columns: readonly Column[]): number {
    return Math.min(
      this.losesRowsAt,
      ...columns.map(({ stored }) => this.updatedAt.get(stored.toLowerCase()) ?? NEVER),
    );
  }

  updates(columns: readonly Column[]): boolean {
    return columns.some(({ stored }) => this.updatedAt.has(stored.toLowerCase()));
  }
}

/** Follows the statements of a first pass that decide which rows a database would keep. */
export class History {
  private readonly byTable = new Map<Table, TableHistory>();
  /**
   * The ON CONFLICT or ON DUPLICATE KEY actions by the offset of a statement's first row, since the clause follows its
   * last.
   */
  private readonly clauses: KeyMap;
  private firstRow = 0;
  private hasRoutines = false;

  constructor(
    private readonly dump: Dump,
    store: KeyStore,
  ) {
    this.clauses = store.map();
  }

  of(table: Table): TableHistory {
    let history = this.byTable.get(table);
    if (!history) {
      history = new TableHistory();
      this.byTable.set(table, history);
    }
    return history;
  }

  take(piece: Piece): void {
    const { table, head } = piece.statement;
    if (piece.part === 'text') this.takeStatement(piece);
    if (!table) return;
    if (piece.part === 'rows') this.takeRows(piece, this.of(table));
    if (piece.part !== 'tail') return;
    if (piece.clause === 'upsert' || head?.conflict === 'replace') this.of(table).replacesRows = true;
    if (piece.clause === 'upsert' || piece.clause === 'ignore')
      this.clauses.set(this.firstRow, CONFLICTS.indexOf(piece.clause));
  }

  /**
   * Returns a function for a later pass. It must be given every piece of rows, and says what each row does at a
   * conflict.
   */
  conflicts(): (piece: RowsPiece) => (row: number) => ConflictAction {
    let open: ConflictAction = 'fail';
    return ({ statement, spans, offset, rowCount }) => {
      const given = statement.head?.conflict ?? this.of(statement.table!).conflict;
      if (given || this.clauses.size === 0) return () => given ?? 'fail';
      const byRow = Array.from({ length: rowCount }, (_, row) => {
        const opens = spans[row * 3 + 2] !== RowPlace.AfterComma;
        if (opens) open = CONFLICTS[this.clauses.get(offset + spans[row * 3]!) ?? 0]!;
        return open;
      });
      return (row) => byRow[row]!;
    };
  }

  private takeRows({ spans, offset, rowCount }: RowsPiece, history: TableHistory): void {
    if (history.emptiedAt > history.liveFrom) {
      history.liveFrom = history.emptiedAt;
      history.losesRowsAt = NEVER;
      history.updatedAt.clear();
    }
    history.lastRows = offset + (spans[(rowCount - 1) * 3] ?? 0);
    let row = rowCount - 1;
    while (row >= 0 && spans[row * 3 + 2] === RowPlace.AfterComma) row--;
    if (row >= 0) this.firstRow = offset + spans[row * 3]!;
  }

  private takeStatement(piece: TextPiece): void {
    const { type, role, table, offset, bookkeeping } = piece.statement;
    if (/^CREATE_(PROCEDURE|FUNCTION|PACKAGE)/.test(type)) this.hasRoutines = true;
    if (type === 'CREATE_TABLE' && table) this.takeDefinition(piece, this.of(table));
    else if (role === 'change' || type === 'DROP_TABLE') {
      // An UPDATE or DELETE over a join may name its table by an alias.
      if (table?.isTable) this.takeChange(piece, this.of(table));
      else this.markMentionedUncertain(piece);
    } else if (role === 'block' && mayChangeRows(this.dump.parser(piece).asUnparsed())) {
      this.markMentionedUncertain(piece);
    } else if (type === 'ROLLBACK' || (this.hasRoutines && !bookkeeping && /^(CALL|EXECUTE)$/.test(type))) {
      const isSystem = /\b(sp|xp|dbms)_/i.test(piece.bytes.toString('latin1', piece.codeStart, piece.codeStart + 80));
      for (const each of isSystem ? [] : this.dump.registry.tables)
        this.markUncertain(this.of(each), offset, type !== 'ROLLBACK');
    }
  }

  private takeDefinition(piece: TextPiece, history: TableHistory): void {
    const tree = this.dump.tree(piece);
    if (saysUnparsed(tree, 'ON CONFLICT IGNORE', 'IGNORE_DUP_KEY = ON')) history.conflict = 'ignore';
    if (saysUnparsed(tree, 'ON CONFLICT REPLACE')) Object.assign(history, { conflict: 'replace', replacesRows: true });
    if (hasSelect(tree)) history.gainsRows = true;
  }

  private takeChange(piece: TextPiece, history: TableHistory): void {
    const { type, offset } = piece.statement;
    if (addsRows(type)) history.gainsRows = true;
    if (history.lastRows < 0) return;
    const { assigned, removesRows, removesAll } = this.dump.rowChange(piece);
    for (const { column } of assigned) {
      if (!history.updatedAt.has(column.toLowerCase())) history.updatedAt.set(column.toLowerCase(), offset);
    }
    if (removesRows) history.losesRowsAt = Math.min(history.losesRowsAt, offset);
    if (removesAll) history.emptiedAt = offset;
  }

  /** Only a server knows what this statement does, so it may do anything to the tables that it names. */
  private markMentionedUncertain({ bytes, codeStart, codeEnd, statement }: TextPiece): void {
    const text = bytes.toString('utf8', codeStart, codeEnd).toLowerCase();
    const mayAdd = !/^(DROP_TABLE|TRUNCATE|DELETE)$/.test(statement.type);
    if (statement.type === 'DROP_TABLE' && statement.table) return;
    for (const table of this.dump.registry.tables) {
      if (text.includes(table.stored.toLowerCase())) this.markUncertain(this.of(table), statement.offset, mayAdd);
    }
  }

  private markUncertain(history: TableHistory, offset: number, mayAdd: boolean): void {
    history.gainsRows ||= mayAdd;
    if (history.lastRows >= 0) history.losesRowsAt = Math.min(history.losesRowsAt, offset);
  }
}

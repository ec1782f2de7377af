import type { Survey, Watcher } from '../../rows/survey.js';
import type { Piece, TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import { nodesOfKind } from '../../syntax/walk.js';

/** Finds the rows whose columns cannot be named for sure, to which no rule could be applied. */
export class NamelessRows implements Watcher {
  /** The first line of such rows in each table that has some. */
  readonly byTable = new Map<Table, { line: number; isRedefined: boolean }>();
  private readonly definitions = new Map<Table, string>();
  private readonly redefined = new Set<Table>();

  constructor(private readonly survey: Survey) {}

  take(piece: Piece): void {
    const { table, type, head, line } = piece.statement;
    if (!table) return;
    if (piece.part === 'text' && type === 'CREATE_TABLE') this.compareDefinition(piece, table);
    if (piece.part !== 'rows' || head?.columns || this.byTable.has(table)) return;
    const { isDeclared } = this.survey.schema.of(table);
    const isRedefined = isDeclared && this.redefined.has(table);
    if (!isDeclared || isRedefined) this.byTable.set(table, { line, isRedefined });
  }

  /** The model keeps a table's first definition once it has rows, which is wrong for rows under another. */
  private compareDefinition(piece: TextPiece, table: Table): void {
    const columns = nodesOfKind(this.survey.dump.tree(piece), 'column definition');
    const definition = columns.map(({ name }) => name.text.toLowerCase()).join('\0');
    if (!this.survey.rowCounts.has(table)) this.definitions.set(table, definition);
    else if (this.definitions.get(table) !== definition) this.redefined.add(table);
  }
}

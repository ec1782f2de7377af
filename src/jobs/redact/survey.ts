import { RowReader } from '../../rows/reader.js';
import type { Dump } from '../../scan/dump.js';
import type { Piece, TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { Schema } from '../../schema/model.js';
import { SchemaReader } from '../../schema/reader.js';

/** What must be known of a whole dump before its first row can be redacted. */
export class Survey {
  readonly schema: Schema;
  readonly rowCounts = new Map<Table, number>();
  /** Tables with rows whose columns cannot be named for sure, and the first line of such rows. */
  readonly nameless = new Map<Table, { line: number; isRedefined: boolean }>();
  private readonly reader: SchemaReader;
  private readonly rows: RowReader;
  private readonly definitions = new Map<Table, string>();
  private readonly redefined = new Set<Table>();

  constructor(private readonly dump: Dump) {
    this.reader = new SchemaReader(dump);
    this.schema = this.reader.schema;
    this.rows = new RowReader(dump, this.schema);
  }

  static async of(dump: Dump): Promise<Survey> {
    const survey = new Survey(dump);
    for await (const piece of dump.pieces({ splitLongRows: true })) survey.take(piece);
    survey.reader.finish();
    return survey;
  }

  private take(piece: Piece): void {
    const { table, type, head, line } = piece.statement;
    if (piece.part === 'text' && type === 'CREATE_TABLE' && table) this.compareDefinition(piece, table);
    this.reader.take(piece);
    if (piece.part !== 'rows' || !table) return;
    this.rowCounts.set(table, (this.rowCounts.get(table) ?? 0) + piece.rowCount);
    const { isDeclared } = this.schema.of(table);
    const isRedefined = isDeclared && this.redefined.has(table);
    // Planning gives a table without a definition the columns that its rows name.
    if (head?.columns && !isDeclared) this.rows.planOf(piece);
    if (head?.columns || (isDeclared && !isRedefined) || this.nameless.has(table)) return;
    this.nameless.set(table, { line, isRedefined });
  }

  /** The model keeps a table's first definition once it has rows, which is wrong for rows under another. */
  private compareDefinition(piece: TextPiece, table: Table): void {
    const cursor = this.dump.cursor(piece);
    const names: string[] = [];
    cursor.skipTo('(');
    while (cursor.acceptAny('(', ',')) {
      names.push(cursor.next().text.toLowerCase());
      cursor.skipTo(',');
    }
    const definition = names.join('\0');
    if (!this.rowCounts.has(table)) this.definitions.set(table, definition);
    else if (this.definitions.get(table) !== definition) this.redefined.add(table);
  }
}

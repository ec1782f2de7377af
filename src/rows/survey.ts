import type { Dump, PassOptions } from '../scan/dump.js';
import type { Piece, RowsPiece } from '../scan/statement.js';
import type { Table } from '../scan/tables.js';
import type { Schema } from '../schema/model.js';
import { SchemaReader } from '../schema/reader.js';
import { RowReader } from './reader.js';

/** What a job adds to the first pass over a dump. */
export interface Watcher {
  /** Sees a piece before the schema takes it. */
  before?(piece: Piece): void;
  /** Sees a piece once the schema has taken it. */
  take?(piece: Piece): void;
  /** Runs after the last piece, and before foreign keys are linked to their parents. */
  finish?(): void;
}

/** The first pass over a dump: its schema, how many rows each table has, and whatever a job's watchers gather. */
export class Survey {
  readonly schema: Schema;
  readonly rowCounts = new Map<Table, number>();
  /** The line of each table's last rows. */
  readonly lastRowLines = new Map<Table, number>();
  private readonly reader: SchemaReader;
  private planner: RowReader | undefined;

  constructor(readonly dump: Dump) {
    this.reader = new SchemaReader(dump);
    this.schema = this.reader.schema;
  }

  /** A watcher that gives a table without a CREATE the columns that its rows name, for jobs that read no rows yet. */
  readonly columnNamer: Watcher = {
    take: (piece) => {
      const { table, head } = piece.statement;
      if (piece.part !== 'rows' || !table || !head?.columns || this.schema.of(table).isDeclared) return;
      this.planner ??= new RowReader(this.dump, this.schema);
      this.planner.planOf(piece);
    },
  };

  /** Reads the whole dump. Unless `pass` says otherwise, a very long row comes in parts, which cannot be read. */
  async run(
    watchers: readonly (Watcher | undefined)[] = [],
    pass: PassOptions = { splitLongRows: true },
  ): Promise<this> {
    const present = watchers.filter((watcher) => watcher !== undefined);
    for await (const piece of this.dump.pieces(pass)) {
      for (const watcher of present) watcher.before?.(piece);
      this.reader.take(piece);
      if (piece.part === 'rows') this.count(piece);
      for (const watcher of present) watcher.take?.(piece);
    }
    for (const watcher of present) watcher.finish?.();
    this.reader.finish();
    return this;
  }

  private count({ statement: { table }, rowCount, line }: RowsPiece): void {
    if (!table) return;
    this.rowCounts.set(table, (this.rowCounts.get(table) ?? 0) + rowCount);
    this.lastRowLines.set(table, line);
  }
}

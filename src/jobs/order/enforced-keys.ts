import type { KeySwitch } from '../../dialects/parts/loading.js';
import { KeyReader, keyRules } from '../../keys/key.js';
import { RowReader } from '../../rows/reader.js';
import type { Dump } from '../../scan/dump.js';
import type { Piece, RowsPiece, Statement } from '../../scan/statement.js';
import { lineageOf } from '../../schema/graph.js';
import type { Column, ForeignKey, Schema, TableSchema } from '../../schema/model.js';

/** The rows so far of a table that refers to itself. */
interface RisingIds {
  id: KeyReader;
  reference: KeyReader;
  highest: number;
}

/**
 * Finds the keys that a server checks while rows are loaded. A table's key to itself is left out if its rows need no
 * help: they are one COPY, which is checked at its end, or their ids rise and none points at a higher one.
 */
export class EnforcedKeyFinder {
  readonly enforced = new Set<ForeignKey>();
  private readonly risingIds = new Map<ForeignKey, RisingIds>();
  private readonly columns = new Set<Column>();
  private readonly filled = new Set<TableSchema>();
  private watched: ForeignKey[] = [];
  private rows: RowReader | undefined;

  constructor(
    private readonly dump: Dump,
    private readonly schema: Schema,
    private readonly keySwitch: KeySwitch | undefined,
  ) {}

  take(piece: Piece): void {
    if (piece.part === 'head') this.beginRows(piece.statement);
    if (piece.part === 'rows' && this.watched.length > 0) this.readRows(piece);
  }

  private beginRows({ table, session, head }: Statement): void {
    this.watched = [];
    if (!table || this.keySwitch?.isOff(session)) return;
    const child = this.schema.of(table);
    const isOneCopy = head?.form === 'copy' && !this.filled.has(child);
    this.filled.add(child);
    for (const key of lineageOf(child).flatMap(({ foreignKeys }) => foreignKeys)) {
      const isLenient =
        key.unchecked || (key.deferred && (session.inTransaction || this.dump.dialect.transaction.implicit));
      if (this.enforced.has(key) || (isLenient && !this.keySwitch)) continue;
      const isSelf = this.dump.registry.find(key.parentName, key.session) === table;
      if (isSelf && isOneCopy) continue;
      if (isSelf && head?.form !== 'copy' && this.risingIdsOf(key, child)) this.watched.push(key);
      else this.enforced.add(key);
    }
  }

  private risingIdsOf(key: ForeignKey, table: TableSchema): RisingIds | undefined {
    const [name] = key.parentColumnNames;
    const id = name ? table.column(name.text) : table.primaryKey?.[0];
    if (id && key.columns.length === 1 && !this.risingIds.has(key)) {
      const rules = keyRules(this.dump.dialect, table, [id], 'exactly');
      this.columns.add(id).add(key.columns[0]!);
      this.risingIds.set(key, {
        id: new KeyReader([id], rules),
        reference: new KeyReader(key.columns, rules),
        highest: -Infinity,
      });
    }
    return this.risingIds.get(key);
  }

  private readRows(piece: RowsPiece): void {
    this.rows ??= new RowReader(this.dump, this.schema, { wants: (column) => this.columns.has(column) });
    // A piece without rows is a part of a very long one, which is not read.
    const batch = piece.rowCount > 0 ? this.rows.read(piece) : undefined;
    const keepsRising = (ids: RisingIds): boolean => {
      if (!batch || batch.problems.length > 0) return false;
      for (let row = 0; row < piece.rowCount; row++) {
        const id = ids.id.read(batch, row);
        const reference = ids.reference.read(batch, row) ?? id;
        if (typeof id !== 'number' || typeof reference !== 'number' || id <= ids.highest || reference > id)
          return false;
        ids.highest = id;
      }
      return true;
    };
    for (const key of this.watched) {
      if (!keepsRising(this.risingIds.get(key)!)) this.enforced.add(key);
    }
    this.watched = this.watched.filter((key) => !this.enforced.has(key));
  }
}

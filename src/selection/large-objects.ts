import type { PartialRestore } from '../dialects/parts/partial-restore.js';
import { RowReader } from '../rows/reader.js';
import type { Dump } from '../scan/dump.js';
import type { Piece, RowsPiece, TextPiece } from '../scan/statement.js';
import type { Table } from '../scan/tables.js';
import type { Entry } from '../schema/catalog/entries.js';
import type { Column } from '../schema/model.js';
import { SchemaReader } from '../schema/reader.js';
import type { SqlText } from '../sql/sql-text.js';
import type { Plan } from './plan.js';
import type { Rewrite } from './rewriter.js';

/** Finds the ids of large objects in the rows of each table. Only tables that have a column for them are read. */
export class LargeObjectReferences {
  readonly byTable = new Map<Table, Set<number>>();
  private readonly schemaReader: SchemaReader;
  private readonly domains: string[] = [];
  private rowReader: RowReader | undefined;

  constructor(
    private readonly dump: Dump,
    private readonly types: RegExp,
  ) {
    this.schemaReader = new SchemaReader(dump);
  }

  take(piece: Piece): void {
    if (piece.part === 'text') this.readDefinition(piece);
    const ids = piece.part === 'rows' && piece.statement.table && this.byTable.get(piece.statement.table);
    if (ids && piece.rowCount > 0) this.readRows(piece, ids);
  }

  private readonly holdsIds = ({ type }: Column): boolean => this.types.test(type.name);

  private readDefinition(piece: TextPiece): void {
    const { type, table, objectName } = piece.statement;
    const isKnown = table !== undefined && this.byTable.has(table);
    if (type !== 'CREATE_TABLE' && type !== 'CREATE_DOMAIN' && !(type === 'ALTER_TABLE' && isKnown)) return;
    const text = this.dump.cursor(piece).source();
    const inherits = table?.parent !== undefined && this.byTable.has(table.parent);
    if (!isKnown && !inherits && !this.types.test(text) && !this.domains.some((name) => text.includes(name))) return;
    this.schemaReader.take(piece);
    if (objectName && !table) this.domains.push(objectName.at(-1)!.text);
    if (table && !isKnown) this.byTable.set(table, new Set());
  }

  private readRows(piece: RowsPiece, ids: Set<number>): void {
    this.rowReader ??= new RowReader(this.dump, this.schemaReader.schema, { wants: this.holdsIds });
    const batch = this.rowReader.read(piece);
    for (const [index, column] of batch.columns.entries()) {
      for (let row = 0; this.holdsIds(column) && row < batch.rowCount; row++) {
        // The value may be an array of ids.
        for (const digits of (batch.isRead(row) && batch.text(row, index).match(/\d+/g)) || []) ids.add(Number(digits));
      }
    }
  }
}

/**
 * A large object belongs to the rows that hold its id. Once any rows are left out, one that no kept row refers to goes
 * too, since an application may keep ids in a column of any type.
 */
export class LargeObjectRewriter {
  /** The ids of the large objects that are left out because no row is known to refer to them. */
  readonly unclaimed = new Set<number>();
  private readonly kept = new Set<string>();
  private readonly others = new Set<string>();
  private readonly dropped = new Set<string>();
  private readonly partialRestore: PartialRestore;

  constructor(
    private readonly plan: Plan,
    references: LargeObjectReferences | undefined,
  ) {
    this.partialRestore = plan.catalog.dialect.partialRestore;
    for (const [table, ids] of references?.byTable ?? []) {
      const set = plan.choice.keepsRows(table) ? this.kept : this.others;
      for (const id of ids) set.add(keyOf(table.database, id));
    }
  }

  keeps(database: string | undefined, id: number): boolean {
    const key = keyOf(database, id);
    if (this.kept.has(key) || !(this.plan.leavesRowsOut || this.plan.choice.namesTables)) return true;
    if (!this.others.has(key)) this.unclaimed.add(id);
    return false;
  }

  /** A large object that the dump does not drop, or that other rows share, is created only where it is missing. */
  rewrite(entry: Entry, id: number, sql: SqlText): Rewrite {
    const { partialRestore, plan } = this;
    const { step } = entry.largeObject!;
    if (!plan.statuses.isPartial || entry.isGuarded) return undefined;
    const key = keyOf(sql.session.database, id);
    const isOwn = !this.others.has(key);
    if (step === 'drop' && isOwn) this.dropped.add(key);
    if (step === 'drop') return isOwn ? [partialRestore.dropLargeObject!(id)] : [];
    if (this.dropped.has(key)) return undefined;
    if (step === 'create' && isOwn && this.isDatabaseDropped(sql)) {
      this.dropped.add(key);
      return [partialRestore.dropLargeObject!(id), partialRestore.terminate(sql)];
    }
    const flag = `created_large_object_${id}`;
    const whereMissing = { kind: 'LARGE_OBJECT', name: String(id), sql: String(id) };
    return [partialRestore.conditional(sql, step === 'create' ? { whereMissing, setsFlag: flag } : { ifFlag: flag })!];
  }

  private isDatabaseDropped({ session }: SqlText): boolean {
    const { catalog, statuses } = this.plan;
    const database = catalog.databaseOf(session);
    return database !== undefined && statuses.hasOwnDrop(database);
  }
}

const keyOf = (database: string | undefined, id: number): string =>
  database === undefined ? `${id}` : `${database} ${id}`;

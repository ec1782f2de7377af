import type { ConflictAction, History } from '../../keys/history.js';
import type { RowBatch } from '../../rows/batch.js';
import type { TableGraph } from '../../schema/graph.js';
import type { TableSchema } from '../../schema/model.js';
import type { CheckedReference, CollectedKeys, KeyConstraints } from './constraints.js';
import type { Findings } from './findings.js';
import type { RowReporter } from './rows.js';

export interface KeyContext {
  constraints: KeyConstraints;
  graph: TableGraph;
  history: History;
  findings: Findings;
  reporter: RowReporter;
  /** How many rows of each table are checked. The keys that others refer to are collected from all. */
  limit: number;
}

const CHANGED = 'other statements change these rows, which only a server can follow';

/** Finds duplicate keys and missing parents in one pass over the rows. */
export class KeyChecks {
  readonly rowCounts = new Map<TableSchema, number>();

  /** `open` makes this a later pass, in which all keys are known and only these foreign keys are left to report. */
  constructor(
    private readonly context: KeyContext,
    private readonly open?: ReadonlySet<CheckedReference>,
  ) {}

  check(batch: RowBatch, conflictOf: (row: number) => ConflictAction): void {
    const { constraints, history, limit } = this.context;
    const { table, piece } = batch;
    if (piece.offset < history.of(table.table).liveFrom) return;
    const before = this.rowCounts.get(table) ?? 0;
    this.rowCounts.set(table, before + batch.rowCount);
    const checked = Math.min(Math.max(limit - before, 0), batch.rowCount);
    if (!this.open) {
      for (const collected of constraints.collectedFrom(table)) this.collect(batch, collected, checked, conflictOf);
    }
    for (const reference of constraints.references.get(table) ?? []) {
      const mustWait = this.mustWait(batch, reference);
      if (!this.open) this.follow(batch, reference, checked, mustWait);
      else if (this.open.has(reference) && mustWait) this.follow(batch, reference, checked, false);
    }
  }

  /** Returns the foreign keys that asked for a parent which never came. Another pass finds their rows. */
  unresolved(): Set<CheckedReference> {
    const references = [...this.context.constraints.references.values()].flat();
    return new Set(
      references.filter(({ parent, pendingList }) => {
        const next = pendingList.reader();
        let key = next();
        while (key !== undefined && parent.keys.has(key)) key = next();
        return key !== undefined;
      }),
    );
  }

  private collect(
    batch: RowBatch,
    collected: CollectedKeys,
    checked: number,
    conflictOf: (row: number) => ConflictAction,
  ): void {
    const { reader, keys, index } = collected;
    // A trigger or the server fills in such a column.
    const isFilledIn = reader.columns.some((column) => !column.nullable || column.generated);
    const end = collected.isReferenced ? batch.rowCount : checked;
    for (let row = 0; row < end; row++) {
      const isRead = batch.isRead(row);
      const key = isRead ? reader.read(batch, row) : undefined;
      if (key === undefined) collected.hasGaps ||= isFilledIn || !isRead;
      else if (keys.add(key) || !index) continue;
      else if (conflictOf(row) !== 'fail') collected.hasRepeats = true;
      else if (row < checked) this.reportDuplicate(batch, row, collected);
    }
  }

  private reportDuplicate(batch: RowBatch, row: number, collected: CollectedKeys): void {
    const { reader, index } = collected;
    const { history, findings, reporter } = this.context;
    const { statement } = batch.piece;
    const past = history.of(batch.table.table);
    const isPrimary = index?.role === 'primary';
    // A key that is declared after the rows needs to hold only then.
    const holdsAt = index && index.line > statement.line ? Number.MAX_SAFE_INTEGER : batch.piece.offset;
    const mayBeFreed = this.repeatsKeys(batch.table, collected);
    const isUnsure = past.firstChange(reader.columns) < holdsAt || mayBeFreed || statement.block !== undefined;
    if (isUnsure) findings.skip('pk_duplicates', CHANGED);
    reporter.add(isPrimary ? 'DUPLICATE_PK' : 'DUPLICATE_UNIQUE', isUnsure ? 'warning' : 'error', row, () => {
      const what = `duplicate ${isPrimary ? 'primary' : 'unique'} key in ${batch.table.name}`;
      return `${what}: ${reader.describe(batch, row)}${isUnsure ? `; but ${CHANGED}` : ''}`;
    });
  }

  /** Whether later rows may bring the parent, or replace the child. */
  private mustWait({ piece }: RowBatch, { relation }: CheckedReference): boolean {
    const { graph, history } = this.context;
    if (history.of(relation.child.table).replacesRows) return true;
    return graph.holdersOf(relation.parent).some(({ table }) => {
      return table === piece.statement.table || history.of(table).lastRows > piece.offset;
    });
  }

  private follow(batch: RowBatch, reference: CheckedReference, checked: number, mustWait: boolean): void {
    const { reader, parent, pending, pendingList } = reference;
    let doubt: string | undefined;
    for (let row = 0; row < checked; row++) {
      const key = batch.isRead(row) ? reader.read(batch, row) : undefined;
      if (key === undefined || parent.keys.has(key)) continue;
      if (mustWait) {
        if (pending.add(key)) pendingList.push(key);
        continue;
      }
      doubt ??= this.doubtOf(batch, reference) ?? '';
      this.reportOrphan(batch, row, reference, doubt);
    }
  }

  /** Whether a row was ignored or replaced, so that its other keys are not in the table. */
  private repeatsKeys(table: TableSchema, except?: CollectedKeys): boolean {
    return this.context.constraints.collectedFrom(table).some((each) => each !== except && each.hasRepeats);
  }

  /** Why a missing parent may be no fault. */
  private doubtOf({ piece }: RowBatch, { relation, parent }: CheckedReference): string | undefined {
    const { graph, history } = this.context;
    if (relation.key.unchecked) return 'the key is declared as not checked';
    if (parent.hasGaps) return `some keys of ${relation.parent.name} could not be read`;
    const own = history.of(relation.child.table);
    const parentChanges = graph.holdersOf(relation.parent).some(({ table }) => {
      const past = history.of(table);
      return past.gainsRows || past.updates(relation.parentColumns) || past.liveFrom > piece.offset;
    });
    const childChanges = Number.isFinite(own.firstChange(relation.columns)) || this.repeatsKeys(relation.child);
    return parentChanges || childChanges ? CHANGED : undefined;
  }

  private reportOrphan(batch: RowBatch, row: number, { relation, reader }: CheckedReference, doubt: string): void {
    const { findings, reporter } = this.context;
    if (doubt) findings.skip('fk_integrity', doubt);
    reporter.add('FK_MISSING_PARENT', doubt ? 'warning' : 'error', row, () => {
      const target = `${relation.parent.name} (${relation.parentColumns.map(({ name }) => name).join(', ')})`;
      const what = `${reader.describe(batch, row)} in ${batch.table.name} has no parent in ${target}`;
      return doubt ? `${what}; but ${doubt}` : what;
    });
  }
}

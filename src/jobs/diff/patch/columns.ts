import type { ColumnPlace, ColumnState, PatchedTable } from '../../../dialects/parts/alter-statements.js';
import type { Column, Index, TableSchema } from '../../../schema/model.js';
import type { ColumnType } from '../../../sql/types.js';
import { quoted } from '../../../syntax/build.js';
import type { ColumnChange, TableChange } from '../schema-changes.js';
import type { PatchScript } from './script.js';
import type { PatchSql } from './sql.js';

/** Whether the old rows may not fit the new type until they are changed. */
function narrows(from: ColumnType, to: ColumnType): boolean {
  if (from.kind !== to.kind) return from.kind === 'text' || (to.kind === 'integer' && from.kind !== 'boolean');
  const shrinks = (fact: 'length' | 'bytes' | 'precision'): boolean =>
    (to[fact] ?? Infinity) < (from[fact] ?? Infinity);
  return shrinks('length') || shrinks('bytes') || shrinks('precision') || (!!to.unsigned && !from.unsigned);
}

/** Changes one table's columns in two steps: first to a form that takes old and new rows, then to the new form. */
export class ColumnSteps {
  /** Generated columns whose expression changes are dropped and added. */
  readonly remade: ColumnChange[];
  private readonly table: PatchedTable;
  private readonly added: Column[];
  private readonly modified: ColumnChange[];
  /** The form that each column of the new dump has so far, by its stored name. */
  private readonly current = new Map<string, ColumnState>();

  constructor(
    private readonly change: TableChange,
    private readonly sql: PatchSql,
    private readonly script: PatchScript,
  ) {
    const { after, columns } = change;
    this.table = sql.table(after.table);
    this.remade = columns.modified.filter(({ aspects }) => aspects.includes('generated'));
    this.modified = columns.modified.filter((each) => !this.remade.includes(each) && !inherits(after, each.after));
    const added = [...columns.added, ...this.remade.map((each) => each.after)];
    this.added = after.columns.filter((column) => added.includes(column) && !inherits(after, column));
  }

  /** The indexes that go with a remade column. */
  indexesOn(side: 'before' | 'after'): Index[] {
    const columns = this.remade.map((each) => each[side]);
    return this.change[side].indexes.filter(({ parts }) =>
      parts.some(({ column }) => column && columns.includes(column)),
    );
  }

  /** An identity may need an index, so it is removed before the indexes are. */
  release(): void {
    const { before, indexes } = this.change;
    for (const column of before.columns) {
      const leadsIndex = indexes.removed.some(({ parts }) => parts[0]?.column === column);
      if (!column.identity || !leadsIndex || !this.sql.alterStatements.keysHoldChildIndexes) continue;
      this.current.set(column.stored, this.sql.column(before, column));
      this.alter(column, { ...this.sql.column(before, column), identity: undefined });
    }
  }

  widen(): void {
    const { sql, script, change } = this;
    const { before, after } = change;
    const removed = [...change.columns.removed, ...this.remade.map((each) => each.before)].filter(
      (column) => !inherits(before, column),
    );
    const drop = (column: Column): void =>
      script.add(sql.alterStatements.dropColumn(this.table, sql.column(before, column)));
    const isRemade = (column: Column): boolean =>
      !!column.generated || this.remade.some((each) => each.before === column);
    removed.filter(isRemade).forEach(drop);
    for (const pair of this.modified) {
      const old = this.current.get(pair.before.stored) ?? sql.column(before, pair.before);
      this.current.set(pair.after.stored, old);
      this.alter(pair.after, this.between(old, sql.column(after, pair.after)));
    }
    const waiting = new Set(this.added);
    for (const column of this.added.toSorted((a, b) => Number(!!a.generated) - Number(!!b.generated))) {
      waiting.delete(column);
      const whole = sql.column(after, column);
      const open = { ...whole, identity: undefined, nullable: whole.nullable || !(whole.default || whole.generated) };
      this.current.set(column.stored, open);
      script.add(sql.alterStatements.addColumn(this.table, open, this.placeOf(column, waiting)));
      if (column.comment) script.add(sql.alterStatements.commentColumn?.(this.table, open) ?? []);
    }
    removed.filter((column) => !isRemade(column)).forEach(drop);
  }

  /** Without `withIdentity`, identities wait for their indexes. */
  narrow(withIdentity: boolean): void {
    const { after } = this.change;
    for (const column of after.columns) {
      const now = this.current.get(column.stored);
      const whole = this.sql.column(after, column);
      if (now) this.alter(column, withIdentity || now.identity ? whole : { ...whole, identity: undefined });
    }
  }

  reorder(): void {
    const { sql, script, change } = this;
    const { after, isReordered } = change;
    const { moveColumn } = sql.alterStatements;
    if (!moveColumn) {
      const tail = after.columns.slice(after.columns.length - this.added.length);
      if (isReordered || !this.added.every((column) => tail.includes(column)))
        script.attempt(undefined, `put the columns of ${after.name} in their new order`);
      return;
    }
    for (const column of isReordered ? after.columns : [])
      script.add(moveColumn(this.table, sql.column(after, column), this.placeOf(column, new Set())));
  }

  private between(old: ColumnState, whole: ColumnState): ColumnState {
    const open = { nullable: old.nullable || whole.nullable, identity: old.identity && whole.identity };
    const [had, has] = [old.type.values ?? [], whole.type.values ?? []];
    const lost = /^(enum|set)$/.test(whole.type.name) ? had.filter((label) => !has.includes(label)) : [];
    if (lost.length === 0) return { ...(narrows(old.type, whole.type) ? old : whole), ...open };
    const written = `${whole.type.name}(${[...has, ...lost].map((label) => this.sql.printer.text(label)).join(',')})`;
    return { ...whole, ...open, type: { ...whole.type, written } };
  }

  private alter(column: Column, to: ColumnState): void {
    const steps = this.sql.alterStatements.alterColumn(this.table, this.current.get(column.stored)!, to);
    this.script.attempt(steps, `change the column ${this.change.after.name}.${column.name}`);
    this.current.set(column.stored, to);
  }

  private placeOf(column: Column, absent: ReadonlySet<Column>): ColumnPlace {
    const { columns } = this.change.after;
    const previous = columns.slice(0, columns.indexOf(column)).findLast((each) => !absent.has(each));
    return previous ? quoted(previous.stored) : 'first';
  }
}

/** Whether the table inherits the column, which then changes with its parent's. */
function inherits({ partitionOf, inherits: parents }: TableSchema, column: Column): boolean {
  return (partitionOf ? [partitionOf] : parents).some((parent) => parent.column(column.stored));
}

import { KeyReader, keyRules } from '../../../keys/key.js';
import type { KeyList } from '../../../keys/log.js';
import type { KeySet } from '../../../keys/map.js';
import type { KeyStore } from '../../../keys/store.js';
import type { RowBatch } from '../../../rows/batch.js';
import { Kind, type Value, verbatimValue } from '../../../rows/value.js';
import { formatValue, type OutputColumn, RowWriter } from '../../../rows/writer.js';
import { lineageOf } from '../../../schema/graph.js';
import { type Column, columnsOf, type Index } from '../../../schema/model.js';
import { countOf, type TableDiff } from '../comparison.js';
import { isBoth } from '../pairs.js';
import { type ChangeListener, type FieldValue, fieldValueOf, type ModifiedRow } from '../row-changes.js';
import { KeyedMatch, RowStatus } from '../row-match.js';
import { foldedName, indexMentions } from '../signatures.js';
import type { PatchSql } from './sql.js';

/** A column of the new dump that the patch gives values to. */
interface TargetColumn {
  column: Column;
  /** The quoted name, or undefined if neither dump names the column. */
  name: string | undefined;
  style: OutputColumn['style'];
}

/** A unique index that stays in force while rows change. Without `keys`, any two changes may collide in it. */
interface UniqueIndexGuard {
  mentions: ReadonlySet<string>;
  keys?: { old: KeyReader; current: KeyReader; wanted: KeySet };
}

/** Only dates, numbers and bits ever need a special spelling, and none is longer than this. */
const MAX_SPELLED = 64;

/** No PostgreSQL dump can hold a NUL in text, so nothing is lost. */
const withoutNul = ({ kind, bytes }: Value): Value => ({
  kind,
  bytes: Buffer.from(bytes.filter((byte) => byte !== 0)),
});

const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

/** The changes to one table's rows, as pieces of SQL in UTF-8 bytes. */
export class RowEdits implements ChangeListener {
  /** The `(…)` of each inserted row. */
  readonly inserts: KeyList;
  /** The `SET … WHERE …` of each updated row. */
  readonly updates: KeyList;
  /** The `WHERE …` of each deleted row. */
  readonly deletes: KeyList;
  /** The folded names of the columns that an UPDATE sets. */
  readonly updated = new Set<string>();
  /** Rows that no key singles out cannot be deleted one by one, so all are deleted and written again. */
  readonly wantsAllRows: boolean;
  /** Some row that stays is deleted and inserted again. */
  reinserts: boolean;
  readonly targets: TargetColumn[];
  private readonly guards: UniqueIndexGuard[];

  constructor(
    private readonly table: TableDiff,
    private readonly sql: PatchSql,
    store: KeyStore,
  ) {
    [this.inserts, this.updates, this.deletes] = [store.list(), store.list(), store.list()];
    this.targets = this.targetsOf();
    const isKeyed = table.rows?.match instanceof KeyedMatch && this.targets.every(({ name }) => name) && table.after;
    this.wantsAllRows = !isKeyed && countOf(table, RowStatus.Removed) + countOf(table, RowStatus.Modified) > 0;
    this.reinserts = this.wantsAllRows;
    const indexes =
      table.before && countOf(table, RowStatus.Modified) > 1
        ? lineageOf(table.before).flatMap((each) => each.indexes)
        : [];
    this.guards = indexes
      .filter((index) => index.role !== 'index' && !table.change?.indexes.removed.includes(index))
      .map((index) => this.guardOf(index, store));
  }

  newRows(batch: RowBatch, statuses: readonly (RowStatus | undefined)[]): void {
    for (const [row, status] of statuses.entries()) {
      for (const { keys } of status === RowStatus.Modified ? this.guards : []) {
        const key = keys?.current.read(batch, row);
        if (key !== undefined) keys?.wanted.add(key);
      }
      const isInserted = status === RowStatus.Added || (this.wantsAllRows && status !== undefined);
      batch.setRead(row, isInserted);
      if (isInserted) this.spellOddFields(batch, row);
    }
    const sources = this.targets.map(({ column, style }) => ({ source: batch.columns.indexOf(column), style }));
    const bytes = RowWriter.joined(this.sql.notation, sources, ['(', ', ', ')']).write(batch, withoutNul);
    let start = 0;
    for (const [row, end] of batch.kernel.rowEnds().entries()) {
      if (!batch.isRead(row)) continue;
      this.inserts.push(bytes.toString('latin1', start, end));
      start = end;
    }
  }

  removed(batch: RowBatch, row: number): void {
    if (!this.wantsAllRows) this.deletes.push(asBytes(this.where(batch, row)));
  }

  modified(modified: ModifiedRow): void {
    if (this.wantsAllRows) return;
    const { batch, row, fields, changed } = modified;
    const literalOf = (target: TargetColumn): string => this.literal(fields.get(target.column)!, target);
    if (this.guards.some((guard) => collides(guard, modified))) {
      this.reinserts = true;
      this.removed(batch, row);
      this.inserts.push(asBytes(`(${this.targets.map(literalOf).join(', ')})`));
      return;
    }
    const assignments = this.targets.flatMap((target) => {
      const { column, name } = target;
      if (changed.includes(column)) return [`${name} = ${literalOf(target)}`];
      // Such a column takes the time of the patch unless it is set.
      return column.onUpdate || this.table.before?.column(column.stored)?.onUpdate ? [`${name} = ${name}`] : [];
    });
    for (const column of changed) this.updated.add(foldedName(column));
    if (assignments.length > 0) this.updates.push(asBytes(`SET ${assignments.join(', ')} ${this.where(batch, row)}`));
  }

  private targetsOf(): TargetColumn[] {
    const { table, sql } = this;
    return table.columns.flatMap(({ before, after: column }) => {
      const exists = before || !table.before || (column && table.change?.columns.added.includes(column));
      if (!column || !exists || column.generated || sql.alterStatements.readOnlyTypes?.test(column.type.name))
        return [];
      const named = [column, before].find((each) => each && (each.type.name !== '' || !/^column_\d+$/.test(each.name)));
      const { kind } = table.after?.isDeclared ? column.type : (before ?? column).type;
      // Quoted digits suit the column both before and after its type changes.
      const isRetyped = before && before.type.kind !== kind && table.change && !sql.alterStatements.rebuilds;
      const style = kind === 'boolean' ? 'boolean' : isRetyped ? 'text' : undefined;
      return [{ column, name: named && sql.quote(named.stored), style }];
    });
  }

  private guardOf(index: Index, store: KeyStore): UniqueIndexGuard {
    const { table, sql } = this;
    const mentions = indexMentions(index);
    const pairs = columnsOf(index)?.flatMap((column) =>
      table.columns.filter(isBoth).filter(({ before }) => before.stored === column.stored),
    );
    const isPlain = !index.where && index.parts.every(({ prefix, collation }) => !prefix && !collation);
    if (!isPlain || pairs?.length !== index.parts.length) return { mentions };
    const [old, current] = [pairs.map(({ before }) => before), pairs.map(({ after }) => after)];
    const rules = keyRules(sql.sides.before.dump.dialect, table.before!, old, 'possibly');
    return {
      mentions,
      keys: { old: new KeyReader(old, rules), current: new KeyReader(current, rules), wanted: store.set() },
    };
  }

  private where(batch: RowBatch, row: number): string {
    const key = this.table.rows!.layout.key!;
    const tests = key.before.placesIn(batch).map((place, index) => {
      const column = key.after.columns[index]!;
      const target = this.targets.find((each) => each.column === column) ?? {
        column,
        name: this.sql.quote(column.stored),
        style: undefined,
      };
      const field = fieldValueOf(batch, row, place);
      return field.kind === Kind.Null ? `${target.name} IS NULL` : `${target.name} = ${this.literal(field, target)}`;
    });
    return `WHERE ${tests.join(' AND ')}`;
  }

  private literal(field: FieldValue, { column, style }: TargetColumn): string {
    return formatValue(this.spelled(field, column) ?? field, this.sql.notation, style);
  }

  /** The SQL of a value that the dialect's plain literals cannot say. */
  private spelled({ kind, bytes, wasQuoted }: FieldValue, column: Column): Value | undefined {
    if (kind === Kind.Expression) return { kind: Kind.Verbatim, bytes };
    if (kind === Kind.Default) return verbatimValue(column.default?.sql ?? 'NULL');
    if (kind === Kind.Null || kind === Kind.Binary) return undefined;
    const sql = this.sql.alterStatements.spell?.(bytes.toString(), column.type, wasQuoted);
    return sql ? verbatimValue(sql) : undefined;
  }

  private spellOddFields(batch: RowBatch, row: number): void {
    for (const [place, column] of batch.columns.entries()) {
      const kind = batch.kind(row, place);
      const isShort = batch.end(row, place) - batch.start(row, place) <= MAX_SPELLED;
      const isPlain = kind === Kind.Number ? column.type.kind !== 'float' : column.type.kind === 'text' || !isShort;
      const value = kind <= Kind.Binary && isPlain ? undefined : this.spelled(fieldValueOf(batch, row, place), column);
      if (value) batch.set(row, place, value);
    }
  }
}

/** Whether another row is to take the unique key that this one gives up, perhaps before it has. */
function collides({ mentions, keys }: UniqueIndexGuard, { batch, row, changed }: ModifiedRow): boolean {
  if (!changed.some((column) => mentions.has(foldedName(column)))) return false;
  if (!keys) return true;
  const key = keys.old.read(batch, row);
  return key !== undefined && keys.wanted.has(key);
}

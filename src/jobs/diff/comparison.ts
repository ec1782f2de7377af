import type { KeyStore } from '../../keys/store.js';
import { requireMatches, Selection, type SelectionOptions } from '../../scan/selection.js';
import type { Column, TableSchema } from '../../schema/model.js';
import { formatCount } from '../../support/format.js';
import { type KeyChoice, layoutOf, type RowLayout } from './layout.js';
import { type ObjectChange, pairObjects } from './objects.js';
import { either, isBoth, type Pair } from './pairs.js';
import { type AddedColumns, KeyedMatch, MultisetMatch, type RowMatch, RowStatus } from './row-match.js';
import { compareTables, type TableChange } from './schema-changes.js';
import type { RowTaker } from './side.js';
import type { Sides } from './sides.js';
import { columnMatcher, pairColumns, pairTables } from './sides.js';

export interface CompareOptions extends SelectionOptions {
  schemaOnly?: boolean;
  dataOnly?: boolean;
  /** Keys to match rows by, in place of the declared ones. */
  primaryKeys?: readonly KeyChoice[];
  /** The columns not to compare, as globs over `table.column`. */
  ignoreColumns?: readonly string[];
  /** Overlook the order of a table's columns. */
  ignoreOrder?: boolean;
  /** Compare a table without a key as a multiset of rows. */
  allowNoPk?: boolean;
  /**
   * The most keys to hold for all tables together. A table that would pass it is not compared. Default, and 0: no
   * limit.
   */
  maxPkEntries?: number;
}

/** All that is known of one table of either dump. */
export interface TableDiff extends Pair<TableSchema> {
  name: string;
  columns: Pair<Column>[];
  change?: TableChange;
  rows?: RowsDiff;
}

export interface RowsDiff {
  layout: RowLayout;
  additions: AddedColumns;
  oldCount: number;
  newCount: number;
  /** The matcher of the rows. It is unset if they are not compared, and then `reason` says why. */
  match?: RowMatch;
  reason?: string;
  isTruncated?: boolean;
}

export const countOf = ({ rows }: TableDiff, status: RowStatus): number => rows?.match?.counts[status] ?? 0;

export const hasRowChanges = (table: TableDiff): boolean =>
  countOf(table, RowStatus.Added) + countOf(table, RowStatus.Removed) + countOf(table, RowStatus.Modified) > 0;

/** Compares two dumps: their definitions at once, and their rows in `compareRows`. */
export class Comparison {
  readonly tables: TableDiff[];
  /** Where definitions are not compared, the old dump's objects are taken to stay. */
  readonly objects: ObjectChange[];
  readonly warnings: string[] = [];
  /** Both dumps define tables, and definitions are asked for. */
  readonly comparesSchema: boolean;
  readonly comparesRows: boolean;
  private keyCount = 0;

  constructor(
    readonly sides: Sides,
    readonly store: KeyStore,
    private readonly options: CompareOptions,
  ) {
    const selection = new Selection(options);
    const all = [...sides.before.schema.tables, ...sides.after.schema.tables];
    const named = options.primaryKeys?.flatMap(({ table }) => table ?? []) ?? [];
    requireMatches(options.tables ?? [], [
      ...sides.before.dump.registry.relations,
      ...sides.after.dump.registry.relations,
    ]);
    requireMatches(
      named,
      all.map(({ table }) => table),
    );
    const bare = [sides.before, sides.after].find(
      ({ schema }) => schema.tables.length > 0 && !schema.tables.some((each) => each.isDeclared),
    );
    if (bare && !options.dataOnly) this.warnings.push(`${bare.dump.name} defines no tables, so only rows are compared`);
    this.comparesRows = !options.schemaOnly;
    this.comparesSchema = !options.dataOnly && !bare;
    for (const pattern of options.ignoreColumns ?? []) {
      const matches = columnMatcher([pattern]);
      if (!all.some((table) => table.columns.some((column) => matches(table, column))))
        this.warnings.push(`--ignore-columns: no column matches "${pattern}"`);
    }

    this.tables = pairTables(sides, selection).map((pair) => this.tableDiff(pair));
    this.objects = pairObjects(
      sides.before.definitions,
      (this.comparesSchema ? sides.after : sides.before).definitions,
    ).filter((pair) => this.isChosen(pair));
  }

  /** An object that the chosen tables merely depend on is created if it is new, but never changed or dropped. */
  private isChosen({ before, after }: ObjectChange): boolean {
    const { statuses } = after ? this.sides.after : this.sides.before;
    const subject = (after ?? before)?.subject;
    if (!statuses || !subject) return !this.options.tables?.length;
    const status = statuses.of(subject);
    if (status !== 'needed') return status === 'chosen';
    return !before || !(statuses.choice.namesTables || statuses.isUsedByOthers(subject));
  }

  private tableDiff(pair: Pair<TableSchema>): TableDiff {
    const { sides, options } = this;
    const table = either(pair);
    const matches = columnMatcher(options.ignoreColumns ?? []);
    const isIgnored = (column: Pair<Column>): boolean => matches(table, either(column));
    const diff: TableDiff = { ...pair, name: table.name, columns: pairColumns(pair, sides) };
    if (this.comparesSchema && isBoth(pair) && pair.before.isDeclared && pair.after.isDeclared) {
      const columns = diff.columns.filter((column) => !isIgnored(column));
      diff.change = compareTables(pair, columns, sides, options.ignoreOrder ?? false);
    }
    return diff;
  }

  async compareRows(): Promise<void> {
    const tables = this.tables.filter(({ before, after }) => before?.hasRows || after?.hasRows);
    await this.nameColumns(tables);
    for (const table of tables) table.rows = this.rowsDiff(table);
    await this.matchRows(tables);

    const unkeyed = tables.filter(({ name, rows }) => {
      if (!(rows?.match instanceof KeyedMatch)) return false;
      const { repeatedKey, hasUpserts } = rows.match;
      if (hasUpserts) this.warnings.push(`${name}: an upsert is taken to replace the whole row`);
      if (repeatedKey) this.warnings.push(`${name}: the key ${repeatedKey} is not unique, so whole rows are compared`);
      return repeatedKey !== undefined;
    });
    for (const { rows } of unkeyed) {
      const { layout, additions } = rows!;
      Object.assign(rows!, { oldCount: 0, newCount: 0, match: new MultisetMatch(layout, additions, this.store) });
    }
    await this.matchRows(unkeyed);
    for (const { name, rows } of tables) {
      if (rows?.reason) this.warnings.push(`the rows of ${name} are not compared: ${rows.reason}`);
    }
  }

  /** A table without a definition gets its columns only as its rows are read. */
  private async nameColumns(tables: readonly TableDiff[]): Promise<void> {
    for (const side of ['before', 'after'] as const) {
      const undeclared = tables.flatMap((table) => (table[side]?.isDeclared === false ? [table[side]] : []));
      await this.sides[side].readRows(new Map(undeclared.map((table) => [table, () => {}])));
    }
    for (const table of tables) table.columns = pairColumns(table, this.sides);
  }

  private rowsDiff(table: TableDiff): RowsDiff {
    const { sides, options, store } = this;
    const matches = columnMatcher(options.ignoreColumns ?? []);
    const isIgnored = (column: Pair<Column>): boolean =>
      matches(either(table), either(column)) || (!this.comparesSchema && isBoth(table) && !isBoth(column));
    const layout = layoutOf(table, table.columns, sides, { keys: options.primaryKeys ?? [], isIgnored });
    const additions = layout.added.map((column) => ({ column, byDefault: sides.after.constantDefault(column) }));
    const rows: RowsDiff = { layout, additions, oldCount: 0, newCount: 0 };
    const needsNoKey = options.allowNoPk || layout.hasOtherKeys || !table.before?.hasRows || !table.after?.hasRows;
    if (layout.key) rows.match = new KeyedMatch(layout, layout.key, additions, store);
    else if (needsNoKey) rows.match = new MultisetMatch(layout, additions, store);
    else rows.reason = 'it has no primary key; name one with --primary-key, or use --allow-no-pk';
    if (layout.hasOtherKeys && isBoth(table))
      this.warnings.push(`${table.name}: the two dumps have no key in common, so whole rows are compared`);
    return rows;
  }

  private async matchRows(tables: readonly TableDiff[]): Promise<void> {
    for (const side of ['before', 'after'] as const) {
      const takers = tables.flatMap((table) =>
        table[side] ? [[table[side], this.taker(table.rows!, side)] as const] : [],
      );
      await this.sides[side].readRows(new Map(takers));
    }
  }

  private taker(rows: RowsDiff, side: keyof Sides): RowTaker {
    const limit = this.options.maxPkEntries || Number.POSITIVE_INFINITY;
    return (batch, conflictOf) => {
      rows[side === 'before' ? 'oldCount' : 'newCount'] += batch.rowCount;
      const { match } = rows;
      if (!match) return;
      const { size } = match;
      (side === 'before' ? match.takeOld : match.takeNew)(batch, conflictOf);
      this.keyCount += match.size - size;
      if (this.keyCount <= limit) return;
      this.keyCount -= match.size;
      Object.assign(rows, {
        match: undefined,
        isTruncated: true,
        reason: `they pass the limit of ${formatCount(limit)} keys`,
      });
    };
  }
}

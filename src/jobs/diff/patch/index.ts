import { alter } from '../../../dialects/parts/alter-statements.js';
import type { Sink } from '../../../output/sink.js';
import type { ForeignKey, TableSchema } from '../../../schema/model.js';
import { optionNode, verbatim } from '../../../syntax/build.js';
import type { Comparison, TableDiff } from '../comparison.js';
import { either } from '../pairs.js';
import { ColumnSteps } from './columns.js';
import { ConstraintSteps } from './constraints.js';
import { ObjectSteps } from './objects.js';
import type { RowEdits } from './row-edits.js';
import { writeRows } from './rows.js';
import { PatchScript } from './script.js';
import type { PatchSql } from './sql.js';
import { mustSuspend, type TablePatch } from './suspension.js';
import { createTable, dropTable, needsRebuild, TableRebuild } from './tables.js';

/** Orders the statements that turn the old database into the new one. */
export class Patch {
  private readonly script: PatchScript;
  /** The tables, with parents first and removed tables last. */
  private readonly tables: TablePatch[];
  private readonly created: TableSchema[];
  private readonly dropped: TableSchema[];
  private readonly rebuilt = new Map<TablePatch, TableRebuild>();
  private readonly altered = new Map<TablePatch, ColumnSteps>();
  private readonly suspended: [TableSchema, ForeignKey][] = [];
  private readonly constraints: ConstraintSteps;
  private readonly objects: ObjectSteps;

  constructor(
    private readonly comparison: Comparison,
    private readonly sql: PatchSql,
    edits: ReadonlyMap<TableDiff, RowEdits>,
  ) {
    const { sides, comparesSchema } = comparison;
    const { alterStatements } = sql;
    this.script = new PatchScript(sql);
    this.constraints = new ConstraintSteps(sql, this.script);
    const isDefined = sides.after.schema.tables.some((table) => table.isDeclared);
    const order = [sides.after, sides.before].flatMap(({ graph }, at) => (at === 0 && !isDefined ? [] : graph.order()));
    const ranks = new Map(order.map((table, rank) => [table, rank]));
    const rankOf = (table: TableDiff): number =>
      ranks.get(either(table)) ?? (table.before && ranks.get(table.before)) ?? ranks.size;
    this.tables = comparison.tables
      .map((table) => ({ ...table, edits: edits.get(table), rank: rankOf(table) }))
      .sort((a, b) => a.rank - b.rank);
    const defined = comparesSchema ? this.tables : [];
    this.created = defined.flatMap(({ before, after }) => (after && !before ? [after] : []));
    this.dropped = defined.flatMap(({ before, after }) => (before && !after ? [before] : []));
    for (const table of this.tables) {
      if (!table.change) continue;
      if (alterStatements.rebuilds && needsRebuild(table.change, sql))
        this.rebuilt.set(table, new TableRebuild(table, sql));
      else this.altered.set(table, new ColumnSteps(table.change, sql, this.script));
    }
    this.findSuspended();

    const oldTables = (test: (table: TablePatch) => unknown) =>
      this.tables.filter(test).flatMap(({ before }) => before?.table ?? []);
    this.objects = new ObjectSteps(comparison.objects, sql, this.script, {
      reshaped: oldTables(({ change }) => change?.columns.removed.length || change?.columns.modified.length),
      silenced: oldTables((table) => this.rebuilt.has(table) || (table.edits && !alterStatements.switchTriggers)),
    });
  }

  /** Writes the patch, and returns a message for each change that it cannot make. */
  write(sink: Sink): string[] {
    const { script, objects } = this;
    const { alterStatements, sides } = this.sql;
    const types = objects.extendTypes();
    objects.dropDependents();
    this.dropConstraints();
    this.dropTables();
    objects.createPrerequisites();
    this.prepareTables();
    writeRows(this.tables, this.rebuilt, this.sql, script);
    this.finishTables();
    objects.createDependents();
    objects.dropPrerequisites();

    const uncompared = this.tables
      .filter(({ rows }) => rows?.reason)
      .map(({ name }) => `the patch does not change the rows of ${name}`);
    const gaps = [...new Set(script.gaps)];
    const title = script.isEmpty && types.length === 0 ? 'No changes from' : 'Changes from';
    const notes = [
      `${title} ${sides.before.dump.name} to ${sides.after.dump.name}`,
      ...[...gaps, ...uncompared].map((gap) => `Note: ${gap}`),
    ];
    // A name may hold a line break, which would end the comment.
    for (const note of notes) sink.write(`-- ${note.replace(/[\0-\x1f]/g, ' ')}\n`);

    const isUnchecked = this.rebuilt.size + this.dropped.length + this.suspended.length > 0 || this.createsCycles();
    const frame = isUnchecked ? alterStatements.rebuilds : undefined;
    const [opening, closing] = [new PatchScript(this.sql), new PatchScript(this.sql)];
    opening.add(types);
    if (!script.isEmpty) {
      opening.add([...(frame?.before ?? []), ...alterStatements.open(sides.after.rowSession)]);
      closing.add([...(frame?.check ?? []), ...alterStatements.close, ...(frame?.after ?? [])]);
    }
    for (const part of [opening, script, closing]) part.writeTo(sink);
    return gaps;
  }

  /** A table that is created as it was written has its keys before its rows. */
  private createsCycles(): boolean {
    return this.sql.sides.after.graph.cycles().some((cycle) => cycle.some((table) => this.created.includes(table)));
  }

  private findSuspended(): void {
    const { graph } = this.sql.sides.before;
    const byOld = new Map(this.tables.flatMap((table) => (table.before ? [[table.before, table] as const] : [])));
    for (const table of graph.tables.filter((each) => !this.dropped.includes(each))) {
      for (const key of table.foreignKeys) {
        if (byOld.get(table)?.change?.foreignKeys.removed.includes(key)) continue;
        if (mustSuspend(key, table, { graph, alterStatements: this.sql.alterStatements, byOld }))
          this.suspended.push([table, key]);
      }
    }
  }

  private dropConstraints(): void {
    const { constraints } = this;
    for (const [table, key] of this.suspended) constraints.dropForeignKey(table, key);
    for (const { change } of this.altered.keys()) {
      for (const key of change!.foreignKeys.removed) constraints.dropForeignKey(change!.before, key);
    }
  }

  /** Drops children first. Only in a cycle does a key still point at a table that is dropped. */
  private dropTables(): void {
    const { sql, script, dropped } = this;
    for (const [place, table] of dropped.entries()) {
      const backward = table.foreignKeys.filter(({ parent }) => parent && dropped.indexOf(parent) > place);
      for (const key of backward) this.constraints.dropForeignKey(table, key);
    }
    const withDescendants = (table: TableSchema): TableSchema[] => [
      ...dropped
        .filter(({ partitionOf, inherits }) => partitionOf === table || inherits.includes(table))
        .flatMap(withDescendants),
      table,
    ];
    for (const { table } of new Set(dropped.toReversed().flatMap(withDescendants)))
      script.add([dropTable(sql.table(table).path)]);
  }

  private prepareTables(): void {
    const { sql, script, constraints } = this;
    for (const [{ change }, columns] of this.altered) {
      const { before, checks, indexes } = change!;
      const isRemoved = (name: string): boolean => change!.columns.removed.some(({ stored }) => stored === name);
      for (const check of checks.removed) constraints.dropCheck(before, check, isRemoved);
      columns.release();
      for (const index of new Set([...indexes.removed, ...columns.indexesOn('before')]))
        constraints.dropIndex(before, index);
    }
    for (const columns of this.altered.values()) columns.widen();
    for (const rebuild of this.rebuilt.values()) script.add(rebuild.takeOut());
    // The dump's own order has a table before those that inherit from it, but not always before its partitions.
    for (const table of sql.sides.after.schema.tables.toSorted(
      (a, b) => Number(!!a.partitionOf) - Number(!!b.partitionOf),
    )) {
      if (!this.created.includes(table)) continue;
      if (!table.isDeclared)
        script.attempt(undefined, `create ${table.name}, whose columns the dump does not spell out`);
      else script.add(sql.sides.after.definitions.tables.get(table.table) ?? createTable(table, sql));
    }
  }

  private finishTables(): void {
    const { sql, script, constraints } = this;
    const built = sql.alterStatements.rebuilds ? [] : this.created;
    for (const [{ change }, columns] of this.altered) {
      const { after, indexes, checks, options } = change!;
      const own = sql.table(after.table);
      columns.narrow(false);
      for (const index of new Set([...indexes.added, ...columns.indexesOn('after')]))
        constraints.addIndex(after, index);
      columns.narrow(true);
      columns.reorder();
      for (const check of checks.added) constraints.addCheck(after, check);
      for (const { name, after: value } of options) {
        const steps =
          name === 'comment'
            ? sql.alterStatements.commentTable(own, value)
            : [alter(own, { kind: 'set options', options: [optionNode(name.toUpperCase(), verbatim(value!))] })];
        script.attempt(steps, `change the ${name} of ${after.name}`);
      }
    }
    for (const table of built) {
      for (const index of table.indexes.filter(({ role }) => role !== 'primary')) constraints.addIndex(table, index);
      for (const check of table.checks) constraints.addCheck(table, check);
    }
    for (const [table, key] of this.suspended) constraints.addForeignKey(table, key, true);
    for (const { change } of this.altered.keys()) {
      for (const key of change!.foreignKeys.added) constraints.addForeignKey(change!.after, key, false);
    }
    for (const table of built) for (const key of table.foreignKeys) constraints.addForeignKey(table, key, false);
    for (const table of this.tables) this.setCounters(table);
  }

  private setCounters(table: TablePatch): void {
    const { sql, script } = this;
    const { after, edits } = table;
    for (const { before, after: column } of after ? table.columns : []) {
      if (!column?.identity || !after || after.partitionOf) continue;
      const own = sql.column(after, column);
      const gainsRows = edits !== undefined && !edits.inserts.isEmpty;
      // A sequence does not follow the ids that it is given.
      const next =
        column.identity.next ??
        (gainsRows && own.identity?.sequence ? sql.sides.after.counters.following(column.identity) : undefined);
      const hasMoved = this.comparison.comparesRows && next !== before?.identity?.next;
      if (next !== undefined && (hasMoved || gainsRows || this.rebuilt.has(table)))
        script.add(sql.alterStatements.setCounter(sql.table(after.table), own, next));
    }
  }
}

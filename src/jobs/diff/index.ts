import type { Input } from '../../input/open.js';
import { type KeyOptions, KeyStore } from '../../keys/store.js';
import { Output } from '../../output/output.js';
import type { ReadOptions } from '../../scan/dump.js';
import { checkChoice } from '../../selection/choice.js';
import { UsageError } from '../../support/errors.js';
import { type CompareOptions, Comparison, type TableDiff } from './comparison.js';
import { isChanged } from './objects.js';
import { requireOneDialect, useBothDumps } from './open.js';
import { Patch } from './patch/index.js';
import { RowEdits } from './patch/row-edits.js';
import { PatchSql } from './patch/sql.js';
import { dataReport, type SchemaDiff, schemaReport, summaryReport, type TableDataDiff } from './report.js';
import { visitRowChanges } from './row-changes.js';
import { RowSamples } from './samples.js';
import { Side } from './side.js';
import type { Sides } from './sides.js';

export interface DiffOptions extends Omit<ReadOptions, 'input'>, CompareOptions, KeyOptions {
  oldInput: Input;
  newInput: Input;
  /** Name the first rows that differ, and their changed values. */
  verbose?: boolean;
  /** Where to write SQL that turns the old database into the new one; `-` for standard output. */
  patch?: string;
}

export interface DiffResult {
  old_file: string;
  new_file: string;
  /** Whether anything that was compared differs. */
  differs: boolean;
  summary: {
    tables_added: number;
    tables_removed: number;
    /** The number of tables whose definition or rows differ. */
    tables_modified: number;
    rows_added: number;
    rows_removed: number;
    rows_modified: number;
    /** Some table's rows were not compared, because of the limit on keys. */
    truncated: boolean;
  };
  /** The differences in definitions, or `null` if definitions are not compared. */
  schema: SchemaDiff | null;
  /** The differences in every table that has rows in either dump, or `null` if rows are not compared. */
  data: { tables: Record<string, TableDataDiff> } | null;
  warnings: string[];
}

function resultOf(
  comparison: Comparison,
  samples: ReadonlyMap<TableDiff, RowSamples>,
  gaps: readonly string[],
): DiffResult {
  const { tables, sides } = comparison;
  const schema = comparison.comparesSchema ? schemaReport(comparison) : null;
  const summary = summaryReport(comparison, schema);
  const withRows = tables.filter(({ rows }) => rows);
  const data = {
    tables: Object.fromEntries(withRows.map((table) => [table.name, dataReport(table, samples.get(table))])),
  };
  // Rows that are not compared still differ if there are more or fewer of them.
  const hasOtherCounts = withRows.some(({ rows }) => rows?.reason && rows.oldCount !== rows.newCount);
  return {
    old_file: sides.before.dump.path ?? '-',
    new_file: sides.after.dump.path ?? '-',
    differs: Object.values(summary).some((count) => count > 0) || comparison.objects.some(isChanged) || hasOtherCounts,
    summary: { ...summary, truncated: Object.values(data.tables).some(({ truncated }) => truncated) },
    schema,
    data: comparison.comparesRows ? data : null,
    warnings: [...new Set([...sides.before.warnings, ...sides.after.warnings, ...comparison.warnings, ...gaps])],
  };
}

/** Compares definitions and rows, reads the rows that differ again, and writes the patch if there is an `output`. */
async function compare(
  sides: Sides,
  store: KeyStore,
  options: DiffOptions,
  output: Output | undefined,
): Promise<DiffResult> {
  const comparison = new Comparison(sides, store, options);
  if (comparison.comparesRows) await comparison.compareRows();
  const sql = output && new PatchSql(sides, await sides.after.dump.dialect.loadPrinter());
  const samples = new Map<TableDiff, RowSamples>();
  const edits = new Map<TableDiff, RowEdits>();
  await visitRowChanges(comparison, (table) => {
    if (options.verbose) samples.set(table, new RowSamples(table.rows!));
    // The rows of a table that is dropped go with it.
    if (sql && (table.after || !comparison.comparesSchema)) edits.set(table, new RowEdits(table, sql, store));
    return [samples.get(table), edits.get(table)].filter((listener) => listener !== undefined);
  });
  const gaps = sql ? new Patch(comparison, sql, edits).write(output) : [];
  return resultOf(comparison, samples, gaps);
}

/** Compares the definitions and the rows of two dumps, and writes a patch if one is asked for. */
export async function diff(options: DiffOptions): Promise<DiffResult> {
  checkChoice(options);
  if (options.oldInput === '-' && options.newInput === '-')
    throw new UsageError('only one of the two dumps can be standard input');
  return useBothDumps(options, (old, current) => {
    if (options.patch !== undefined) requireOneDialect(old, current);
    const run = (output?: Output): Promise<DiffResult> =>
      KeyStore.use(options, async (store) => {
        const sides = { before: await Side.read(old, store, options), after: await Side.read(current, store, options) };
        return compare(sides, store, options, output);
      });
    const { patch, signal } = options;
    if (patch === undefined) return run();
    return Output.use(patch, { source: current, inputs: [old.path], signal }, async (output) => {
      const result = await run(output);
      if (output.replaces) old.refuseIfEmpty(patch);
      return result;
    });
  });
}

import { round } from '../../support/format.js';
import type { Subsetter } from '../subset/subsetter.js';
import type { ShardClass, ShardPlan } from './plan.js';
import { type Shard, sum } from './shards.js';

export interface ShardFigures {
  output_file: string | null;
  tenant: { column: string; value: string; auto_detected: boolean };
  statistics: {
    tables_processed: number;
    tables_skipped: number;
    tables_with_data: number;
    rows_selected: number;
    rows_total: number;
    /** The share of the rows that is left out. With several outputs, it is their mean. */
    reduction_percent: number;
    /** The number of rows in no tenant's output, because the parent that would name their tenant is not in the dump. */
    fk_orphans_skipped: number;
    /** The number of kept rows that belong to another tenant. */
    other_tenant_rows: number;
  };
  tables: { name: string; classification: ShardClass; rows_selected: number; rows_total: number }[];
}

export function figuresOf(
  { space }: Subsetter,
  plan: ShardPlan,
  shards: Shard[],
  path: string | undefined,
  orphans: number,
): ShardFigures {
  const tables = space.included.map((table) => ({
    name: table.name,
    classification: plan.classOf(table),
    rows_selected: sum(shards.map(({ subset }) => subset.countOf(table))),
    rows_total: table.size,
  }));
  const selected = sum(tables.map((table) => table.rows_selected));
  const total = sum(tables.map((table) => table.rows_total));
  return {
    output_file: path ?? null,
    tenant: { column: plan.column, value: shards.map(({ value }) => value).join(','), auto_detected: plan.isDetected },
    statistics: {
      tables_processed: tables.length,
      tables_skipped: space.tables.length - tables.length,
      tables_with_data: tables.filter((table) => table.rows_selected > 0).length,
      rows_selected: selected,
      rows_total: total,
      reduction_percent: total === 0 ? 0 : round((1 - selected / shards.length / total) * 100, 2),
      fk_orphans_skipped: orphans,
      other_tenant_rows: sum(shards.map((each) => each.foreignRows)),
    },
    tables,
  };
}

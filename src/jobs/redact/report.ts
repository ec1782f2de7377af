import type { Survey } from '../../rows/survey.js';
import type { TableSchema } from '../../schema/model.js';
import type { FakeGenerator, RedactStrategy } from './config.js';
import type { RedactionCounts } from './rows.js';
import type { RedactedColumns } from './targets.js';

export interface RedactedTable {
  name: string;
  rows_processed: number;
  /** The number of values replaced: one for each row and column. */
  columns_redacted: number;
  /** The redacted columns. A `generated` one is worked out again by the server, from other redacted columns. */
  columns: { name: string; strategy: RedactStrategy | 'generated'; generator?: FakeGenerator }[];
}

export function describeTables(
  survey: Survey,
  targets: RedactedColumns,
  countsByTable: Map<TableSchema, RedactionCounts>,
): RedactedTable[] {
  return survey.schema.tables
    .filter((table) => targets.in(table).length > 0)
    .map((table) => ({
      name: table.name,
      rows_processed: survey.rowCounts.get(table.table) ?? 0,
      columns_redacted: countsByTable.get(table)?.values ?? 0,
      columns: targets.in(table).map(({ column, method, isDerived }) => ({
        name: column.name,
        strategy: isDerived ? 'generated' : method.strategy,
        generator: method.generator,
      })),
    }));
}

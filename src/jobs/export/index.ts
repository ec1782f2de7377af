import { Dump, type ReadOptions } from '../../scan/dump.js';
import type { SelectionOptions } from '../../scan/selection.js';
import { checkChoice } from '../../selection/choice.js';
import { ModelFilter } from '../../selection/model-filter.js';
import { UsageError } from '../../support/errors.js';
import { type ExportedTable, Exporter } from './exporter.js';
import { ExportFolder } from './folder.js';
import { ExportFormat, type FormatOptions } from './format.js';
import type { ExportMessage } from './log.js';
import type { TableFiles } from './table-files.js';

export interface ExportOptions extends ReadOptions, SelectionOptions, FormatOptions {
  /** The folder to write. Default: `output`. */
  output?: string;
  /** Replaces an earlier export in a folder that is not empty. */
  force?: boolean;
  schemaOnly?: boolean;
  dataOnly?: boolean;
  /** Reads BINARY and VARBINARY columns as text, which is how MediaWiki stores it. */
  binaryAsText?: boolean;
  /** Gives each table a folder, with files of at most so many rows. */
  shardRows?: number;
  /** How many threads do the work. Default: the cores. */
  workers?: number;
  dryRun?: boolean;
}

/** What `--json` prints, and what manifest.json holds. */
export interface ExportResult {
  manifest_version: number;
  input_file: string;
  dialect: string;
  dialect_confidence: string;
  format: string;
  /** The settings of CSV and TSV files, or `null` for other formats. */
  csv: { delimiter: string; null_marker: string; header: boolean } | null;
  tables_processed: number;
  total_rows: number;
  per_table: Record<string, ExportedTable>;
  /** How many rows could not be read, and how many other entries errors.log has. */
  errors: number;
  warnings: number;
  /** The first hundred errors and the first hundred warnings. */
  messages: ExportMessage[];
}

const MANIFEST_VERSION = 1;

function checkOptions(options: ExportOptions): void {
  checkChoice(options);
  if (options.schemaOnly && options.postgresDdl === false)
    throw new UsageError('--schema-only with --no-postgres-ddl leaves nothing to write');
  if (options.shardRows !== undefined && !(options.shardRows >= 1))
    throw new UsageError('--shard-rows must be at least 1');
}

function manifestOf(dump: Dump, format: ExportFormat, exporter: Exporter, tables: readonly TableFiles[]): ExportResult {
  const { log } = exporter;
  const isDelimited = format.name === 'csv' || format.name === 'tsv';
  return {
    manifest_version: MANIFEST_VERSION,
    input_file: dump.path ?? '-',
    dialect: dump.dialect.name,
    dialect_confidence: dump.confidence,
    format: format.name,
    csv: isDelimited ? { delimiter: format.delimiter, null_marker: format.nullMarker, header: format.hasHeader } : null,
    tables_processed: tables.length,
    total_rows: tables.reduce((sum, { rowCount }) => sum + rowCount, 0),
    per_table: exporter.describeTables(tables),
    errors: log.counts.error,
    warnings: log.counts.warning,
    messages: log.kept,
  };
}

/** Writes each table's rows as CSV, TSV, JSON Lines or Parquet, with scripts that load them into PostgreSQL. */
export async function exportDump(options: ExportOptions): Promise<ExportResult> {
  checkOptions(options);
  const format = new ExportFormat(options);
  return Dump.use(options, {}, async (dump) => {
    const folder = new ExportFolder(options.output ?? 'output', { ...options, input: dump.path });
    const filter = new ModelFilter(dump, options);
    try {
      const exporter = new Exporter(dump, format, folder, filter, options);
      const { source, tables } = await exporter.writeRows();
      if (options.postgresDdl !== false) await exporter.writeSql(source, tables);
      await exporter.placeData(source);
      exporter.logWarnings(source, tables);

      const result = manifestOf(dump, format, exporter, tables);
      for (const message of await exporter.commit(result)) {
        result.messages.push({ severity: 'warning', message });
        result.warnings++;
      }
      return result;
    } finally {
      filter.close();
      folder.discard();
    }
  });
}

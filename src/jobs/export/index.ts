import { resolve } from 'node:path';
import { loadTarget } from '../../dialects/index.js';
import { FileNamer } from '../../output/file-names.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { unappliedWarning } from '../../schema/reader.js';
import { checkChoice } from '../../selection/choice.js';
import { ModelFilter } from '../../selection/model-filter.js';
import { UsageError } from '../../support/errors.js';
import { Warnings } from '../../support/warnings.js';
import { Notes } from '../../translate/notes.js';
import { translateSchema } from '../../translate/script.js';
import { type SourceDump, Translation } from '../../translate/translation.js';
import { ExportFolder } from './folder.js';
import { ExportFormat, type FormatOptions } from './format.js';
import { ExportLog, type ExportMessage } from './log.js';
import { copyForPsql, loadSql, schemaSql } from './postgres.js';
import { RowExport } from './rows.js';
import type { DataFile, TableFiles } from './table-files.js';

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

export interface ExportedTable {
  row_count: number;
  /** The first of `files`, if there is any. Paths are relative to the export's folder. */
  csv_path: string | null;
  files: string[];
  columns: string[];
  /** The types of the columns, as the dump declares them. */
  column_types: string[];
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

class Export {
  private readonly notes = new Notes();
  private readonly logFile;
  private readonly log: ExportLog;
  private readonly rows: RowExport;
  private readonly selection: Selection;
  private readonly paths = new Map<DataFile, string>();

  constructor(
    private readonly dump: Dump,
    private readonly format: ExportFormat,
    private readonly folder: ExportFolder,
    private readonly filter: ModelFilter,
    private readonly options: ExportOptions,
  ) {
    this.selection = new Selection(options);
    this.logFile = folder.newFile();
    this.log = new ExportLog(this.logFile);
    this.rows = new RowExport({
      ...options,
      dump,
      format,
      notes: this.notes,
      newFile: folder.newFile,
      includes: (table) => this.selection.includesRowsOf(table),
      onPiece: (piece) => filter.take(piece),
      reject: ({ name }, { line, offset, message }) =>
        this.log.add({ severity: 'error', line, offset, table: name, message }),
    });
  }

  async run(): Promise<ExportResult> {
    const { dump, folder, options, selection } = this;
    const source = await this.rows.run();
    selection.check(dump.registry.relations);
    this.filter.apply(source.schema);
    const tables = source.schema.tables
      .filter(({ table }) => selection.includes(table))
      .map((table) => this.rows.filesOf(table));
    for (const each of options.schemaOnly ? [] : tables) {
      if (each.files.length === 0 && each.table.columns.length > 0)
        each.fileFor(each.table.columns.filter(({ generated }) => !generated));
    }
    folder.flush();
    this.choosePaths(tables);
    if (options.postgresDdl !== false) await this.writeSql(source, tables);
    await this.placeData(source);
    this.logTheRest(source, tables);
    const result = this.describe(tables);
    folder.flush();
    folder.name(this.logFile, 'errors.log');
    folder.write('manifest.json', `${JSON.stringify(result, undefined, 2)}\n`);
    const warnings = new Warnings();
    await folder.commit(dump, { warnings, signal: options.signal });
    for (const message of warnings.list()) {
      result.messages.push({ severity: 'warning', message });
      result.warnings++;
    }
    return result;
  }

  /** Gives each data file its path. A table with several files gets a folder. */
  private choosePaths(tables: readonly TableFiles[]): void {
    const namer = new FileNamer();
    for (const { table, files } of tables) {
      const stem = `data/${namer.claim(table.name)}`;
      const isSharded = this.options.shardRows !== undefined || files.length > 1;
      files.forEach((file, index) => {
        this.paths.set(
          file,
          `${stem}${isSharded ? `/part-${String(index).padStart(5, '0')}` : ''}.${this.format.name}`,
        );
      });
    }
  }

  private async placeData({ profiles }: SourceDump): Promise<void> {
    const { folder, log } = this;
    if (this.format.name !== 'parquet') {
      for (const [{ file }, path] of this.paths) folder.name(file, path);
      return;
    }
    const files = [...this.paths].flatMap(([{ file, columns }, name]) => {
      const parquet = folder.pathFor(name);
      folder.touch(file);
      return parquet && file.path ? [{ csv: file.path, parquet, columns }] : [];
    });
    const { writeParquet } = await import('../../duckdb/parquet.js');
    for (const { column, message } of await writeParquet(files, profiles, this.options)) {
      const table = [...this.rows.files.keys()].find((each) => each.allColumns.includes(column));
      log.warn({ line: column.line, table: table?.name, message: `${column.name} ${message}` });
    }
  }

  private async writeSql(source: SourceDump, tables: readonly TableFiles[]): Promise<void> {
    const { folder, format, options, paths } = this;
    const { schemaOnly = false, dataOnly = false } = options;
    const { dialect, target } = await loadTarget('postgres');
    const exported = new Set([...paths.keys()].flatMap(({ columns, rows }) => (rows > 0 ? columns : [])));
    const translation = new Translation(source, dialect, target, dataOnly ? new Notes() : this.notes, {
      includes: (table) => this.selection.includes(table),
      isPartial: !this.selection.isEverything,
      keepsValues: (column) => exported.has(column),
    });
    const script = translateSchema(translation);
    if (!dataOnly) folder.write('schema.sql', schemaSql(translation, script));
    if (schemaOnly || !format.isLoadable) return;

    const pathOf = (file: DataFile): string =>
      file.hasEndMarker ? paths.get(file)!.replace('data/', 'psql/') : paths.get(file)!;
    for (const file of paths.keys()) {
      if (!file.hasEndMarker || !file.file.path) continue;
      const copy = folder.newFile();
      await copyForPsql(file.file.path, copy);
      folder.flush();
      folder.name(copy, pathOf(file));
    }
    const context = {
      folder: resolve(options.output ?? 'output'),
      format,
      tables,
      pathOf,
      upserts: this.rows.upserts,
      dataOnly,
    };
    folder.write('load.sql', loadSql(translation, script, context));
  }

  private logTheRest({ schema }: SourceDump, tables: readonly TableFiles[]): void {
    const { log, dump, format } = this;
    for (const message of [...dump.warnings.list(), unappliedWarning(schema) ?? []].flat()) log.warn({ message });
    for (const { table, hasChanged } of tables) {
      const upsert = this.rows.upserts.get(table.table);
      const load = format.isLoadable ? `; load.sql keeps the ${upsert?.keeps} row of each key` : '';
      if (upsert)
        log.warn({
          line: upsert.line,
          table: table.name,
          message: `its rows come with upserts, so a key may stand in more than one${load}`,
        });
      if (hasChanged)
        log.warn({
          line: table.line,
          table: table.name,
          message: 'its columns change between its rows, so its files differ in their columns',
        });
    }
    // Changed values matter more than what schema.sql lacks.
    const notes = this.notes.all.toSorted(
      (a, b) => Number(a.type !== 'lossy_conversion') - Number(b.type !== 'lossy_conversion') || a.line - b.line,
    );
    for (const { line, offset, message, count, type } of notes) {
      log.warn(
        {
          line,
          offset: offset ?? schema.offsetsByLine.get(line),
          message: type === 'lossy_conversion' ? message : `schema.sql: ${message}`,
        },
        count,
      );
    }
  }

  private describe(tables: readonly TableFiles[]): ExportResult {
    const { dump, format, log } = this;
    const entries = tables.map(({ table, files, rowCount }): [string, ExportedTable] => {
      const paths = files.map((file) => this.paths.get(file)!);
      const columns = files.at(-1)?.columns ?? table.columns;
      const types = columns.map(({ type }) => type.written);
      return [
        table.name,
        {
          row_count: rowCount,
          csv_path: paths[0] ?? null,
          files: paths,
          columns: columns.map(({ name }) => name),
          column_types: types,
        },
      ];
    });
    const isDelimited = format.name === 'csv' || format.name === 'tsv';
    return {
      manifest_version: MANIFEST_VERSION,
      input_file: dump.path ?? '-',
      dialect: dump.dialect.name,
      dialect_confidence: dump.confidence,
      format: format.name,
      csv: isDelimited
        ? { delimiter: format.delimiter, null_marker: format.nullMarker, header: format.hasHeader }
        : null,
      tables_processed: tables.length,
      total_rows: tables.reduce((sum, { rowCount }) => sum + rowCount, 0),
      per_table: Object.fromEntries(entries),
      errors: log.counts.error,
      warnings: log.counts.warning,
      messages: log.kept,
    };
  }
}

/** Writes each table's rows as CSV, TSV, JSON Lines or Parquet, with scripts that load them into PostgreSQL. */
export async function exportDump(options: ExportOptions): Promise<ExportResult> {
  checkChoice(options);
  if (options.schemaOnly && options.postgresDdl === false)
    throw new UsageError('--schema-only with --no-postgres-ddl leaves nothing to write');
  if (options.shardRows !== undefined && !(options.shardRows >= 1))
    throw new UsageError('--shard-rows must be at least 1');
  const format = new ExportFormat(options);
  return Dump.use(options, {}, async (dump) => {
    const folder = new ExportFolder(options.output ?? 'output', { ...options, input: dump.path });
    const filter = new ModelFilter(dump, options);
    try {
      return await new Export(dump, format, folder, filter, options).run();
    } finally {
      filter.close();
      folder.discard();
    }
  });
}

import { resolve } from 'node:path';
import { loadTarget } from '../../dialects/index.js';
import { FileNamer } from '../../output/file-names.js';
import type { Dump, ReadOptions } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { unappliedWarning } from '../../schema/reader.js';
import type { ModelFilter } from '../../selection/model-filter.js';
import { Warnings } from '../../support/warnings.js';
import { Notes } from '../../translate/notes.js';
import { translateSchema } from '../../translate/script.js';
import { type SourceDump, Translation } from '../../translate/translation.js';
import type { ExportFolder } from './folder.js';
import type { ExportFormat } from './format.js';
import { ExportLog } from './log.js';
import { copyForPsql, loadSql, schemaSql } from './postgres.js';
import { RowExport } from './rows.js';
import type { DataFile, TableFiles } from './table-files.js';

interface ExporterOptions extends ReadOptions, SelectionOptions {
  output?: string;
  schemaOnly?: boolean;
  dataOnly?: boolean;
  binaryAsText?: boolean;
  shardRows?: number;
  workers?: number;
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

/** The steps of one export, and the state that they share. */
export class Exporter {
  private readonly notes = new Notes();
  private readonly logFile;
  readonly log: ExportLog;
  private readonly rows: RowExport;
  private readonly selection: Selection;
  private readonly paths = new Map<DataFile, string>();

  constructor(
    private readonly dump: Dump,
    private readonly format: ExportFormat,
    private readonly folder: ExportFolder,
    private readonly filter: ModelFilter,
    private readonly options: ExporterOptions,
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

  /** Reads the dump once, and writes the rows of each chosen table to staged files. */
  async writeRows(): Promise<{ source: SourceDump; tables: TableFiles[] }> {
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
    return { source, tables };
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

  /** Gives the staged files their names, or turns them into Parquet. */
  async placeData({ profiles }: SourceDump): Promise<void> {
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

  /** Writes schema.sql and load.sql. */
  async writeSql(source: SourceDump, tables: readonly TableFiles[]): Promise<void> {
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

  logWarnings({ schema }: SourceDump, tables: readonly TableFiles[]): void {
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

  /** The manifest's entry for each table, by its name. */
  describeTables(tables: readonly TableFiles[]): Record<string, ExportedTable> {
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
    return Object.fromEntries(entries);
  }

  /** Writes the log and the manifest, and moves the export into place. Returns the warnings of that last step. */
  async commit(manifest: object): Promise<string[]> {
    const { dump, folder, options } = this;
    folder.flush();
    folder.name(this.logFile, 'errors.log');
    folder.write('manifest.json', `${JSON.stringify(manifest, undefined, 2)}\n`);

    const warnings = new Warnings();
    await folder.commit(dump, { warnings, signal: options.signal });
    return warnings.list();
  }
}

import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Engine, sqlName } from '../../duckdb/engine.js';
import { Profiles } from '../../rows/profile.js';
import type { Dump } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import type { Column, Schema, TableSchema } from '../../schema/model.js';
import { unappliedWarning } from '../../schema/reader.js';
import { reachable } from '../../support/digraph.js';

import { type CatalogTable, catalogOf, type DuckdbCatalog, neededTables, pathOf, searchPath } from './catalog.js';
import { loadError } from './errors.js';
import { fillTable } from './fill.js';
import { nameTest, type QueryNeeds } from './needs.js';
import { type SpoolPass, spoolRows } from './pass.js';

export interface LoaderOptions extends SelectionOptions {
  /** The folder for spooled rows. */
  folder: string;
  /** Throws unless another pass would read the same dump. */
  checkRereadable(): void;
}

/** Returns a table with every table that it is a partition of or inherits from. */
function lineageOf(table: TableSchema): TableSchema[] {
  return [...reachable([table], ({ partitionOf, inherits }) => (partitionOf ? [partitionOf, ...inherits] : inherits))];
}

/** Brings a dump's tables into DuckDB as statements come to need them. */
export class TableLoader {
  private known: { schema: Schema; catalog: DuckdbCatalog } | undefined;
  private hasRead = false;
  private readonly sources = new Map<CatalogTable, TableSchema>();
  private readonly members = new Map<TableSchema, TableSchema[]>();
  private readonly loaded = new Set<CatalogTable>();
  private readonly selection: Selection;

  constructor(
    private readonly dump: Dump,
    private readonly engine: Engine,
    private readonly options: LoaderOptions,
  ) {
    this.selection = new Selection(options);
  }

  /** Columns that `needs` leaves out are NULL, and stay so. */
  async load(needs: QueryNeeds, signal: AbortSignal | undefined): Promise<DuckdbCatalog> {
    const folder = mkdtempSync(join(this.options.folder, 'rows-'));
    const isNamed = needs.columns && nameTest(needs.columns);
    const wantsColumn = (column: Column): boolean => isNamed?.(column.name) ?? true;
    const read = (wantsTable: (table: TableSchema) => boolean): Promise<SpoolPass> => {
      if (this.hasRead) this.options.checkRereadable();
      this.hasRead = true;
      const request = { wantsTable, wantsColumn, signal, folder: mkdtempSync(join(folder, 'pass-')) };
      return spoolRows(this.dump, { ...request, schema: this.known?.schema });
    };
    try {
      let pass = this.known ? undefined : await read(this.guess(needs));
      const catalog = this.known?.catalog ?? (await this.learn(pass!.schema));
      const entries = neededTables(catalog, needs).filter((entry) => !this.loaded.has(entry));
      const members = new Set(entries.flatMap((entry) => this.members.get(this.sources.get(entry)!)!));
      const lacksRows = (table: TableSchema): boolean =>
        table.hasRows && !pass?.spools.get(table)?.isCurrent(table.columns.filter(wantsColumn));
      if ([...members].some(lacksRows)) pass = await read((table) => members.has(table));
      for (const entry of entries) await this.fill(entry, pass, signal);
      return catalog;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Runs `work` while each table that is not loaded is there without rows, for DuckDB to list. */
  async withEmptyTables<T>(work: () => Promise<T>): Promise<T> {
    const created: CatalogTable[] = [];
    try {
      for (const [entry, source] of this.sources) {
        if (this.loaded.has(entry)) continue;
        await fillTable(this.engine, { entry, source, members: [], pass: noRows() }, undefined);
        created.push(entry);
      }
      return await work();
    } finally {
      for (const entry of created) await this.engine.run(`DROP TABLE IF EXISTS ${pathOf(entry)}`);
    }
  }

  /** Which tables the first pass takes, before all names are known. */
  private guess({ tables }: QueryNeeds): (table: TableSchema) => boolean {
    const isNamed = tables && nameTest(tables.map(({ name }) => name));
    return (source) =>
      lineageOf(source).some(({ table }) => (isNamed?.(table.stored) ?? true) && this.selection.includes(table));
  }

  private async learn(schema: Schema): Promise<DuckdbCatalog> {
    const { dump, selection, members } = this;
    selection.check(dump.registry.tables);
    const tables = schema.tables.filter(({ table }) => selection.includes(table));
    const catalog = catalogOf(dump, schema, tables);
    for (const [index, table] of tables.entries()) {
      this.sources.set(catalog.tables[index]!, table);
      members.set(table, []);
    }
    for (const table of schema.tables) {
      for (const ancestor of lineageOf(table)) members.get(ancestor)?.push(table);
    }
    const unapplied = unappliedWarning(schema);
    if (unapplied) catalog.warnings.push(unapplied);
    for (const name of searchPath(catalog)) await this.engine.run(`CREATE SCHEMA IF NOT EXISTS ${sqlName(name)}`);
    this.known = { schema, catalog };
    return catalog;
  }

  private async fill(entry: CatalogTable, pass: SpoolPass | undefined, signal: AbortSignal | undefined): Promise<void> {
    const source = this.sources.get(entry)!;
    const members = this.members.get(source)!;
    try {
      entry.warnings.push(
        ...(await fillTable(this.engine, { entry, source, members, pass: pass ?? noRows() }, signal)),
      );
    } catch (error) {
      signal?.throwIfAborted();
      throw loadError(entry.label, error);
    }
    for (const spool of members.flatMap((member) => pass?.spools.get(member) ?? [])) {
      entry.warnings.push(...spool.warnings.list());
      entry.unread.push(...spool.unread);
      entry.unreadCount += spool.unreadCount;
    }
    this.loaded.add(entry);
  }
}

function noRows(): Pick<SpoolPass, 'spools' | 'profiles'> {
  return { spools: new Map(), profiles: new Profiles() };
}

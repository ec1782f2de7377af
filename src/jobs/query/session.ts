import { sqlName, sqlString } from '../../duckdb/engine.js';
import { IncrementalParser } from '../../script/incremental.js';
import { DumpError, errorMessage, UsageError } from '../../support/errors.js';
import { removeScratch, scratchFolder } from '../../support/scratch.js';
import { type CatalogTable, type DuckdbCatalog, neededTables, searchPath, type UnreadRow } from './catalog.js';
import { sqlError } from './errors.js';
import { needsOf, type QueryNeeds } from './needs.js';
import { type ResultSink, streamResult } from './results.js';
import { openStore, type StoreOptions, type TableStore } from './store.js';

/** What reading the dump has found, each thing once. */
export interface LoadFindings {
  warnings: string[];
  /** The first few unreadable rows of each table, and how many there are in all. */
  unread: UnreadRow[];
  unreadCount: number;
}

export interface StatementOutcome {
  /** The number of rows, which is unset for a statement that has no result. */
  rowCount?: number;
  loadSeconds: number;
  querySeconds: number;
}

export function splitStatements(sql: string): string[] {
  const statements = [...new IncrementalParser().feed(sql).end()].map(({ raw }) => raw);
  if (statements.length === 0) throw new UsageError('the query is empty');
  return statements;
}

/** A dump that statements run on, one after another. */
export class QuerySession {
  private catalog: DuckdbCatalog | undefined;
  private readonly used = new Set<CatalogTable>();
  private readonly reported = new Set<string | CatalogTable>();

  private constructor(
    private readonly store: TableStore,
    private readonly isForOne: boolean,
    /** The time spent loading that has not yet been counted with a statement. */
    private loadMs: number,
  ) {}

  /** A session for a single statement (`isForOne`) loads only the columns that the statement names. */
  static async use<T>(
    options: StoreOptions,
    isForOne: boolean,
    work: (session: QuerySession) => Promise<T>,
  ): Promise<T> {
    const started = performance.now();
    const scratch = scratchFolder();
    let store: TableStore | undefined;
    try {
      store = await openStore(options, scratch, !isForOne).catch((error) => {
        if (error instanceof DumpError || options.signal?.aborted) throw error;
        throw new DumpError(`cannot open a database: ${errorMessage(error).split('\n')[0]}`, { cause: error });
      });
      return await work(new QuerySession(store, isForOne, performance.now() - started));
    } finally {
      store?.close();
      removeScratch(scratch);
    }
  }

  get isCached(): boolean {
    return this.store.isCached;
  }

  /** The dump's tables. The first call may have to read the dump. */
  async tables(signal?: AbortSignal): Promise<DuckdbCatalog> {
    return this.catalog ?? this.load({ tables: [] }, signal);
  }

  async run(sql: string, sink: ResultSink, signal?: AbortSignal): Promise<StatementOutcome> {
    const { store } = this;
    const needs = await needsOf(store.engine, sql);
    if (needs) await this.load(this.isForOne ? needs : { ...needs, columns: undefined }, signal);
    const started = performance.now();
    const execute = () => store.engine.interruptibly(signal, () => streamResult(store.engine, sql, sink, signal));
    const rowCount = await (needs?.listsTables ? store.withEmptyTables(execute) : execute()).catch((error) => {
      throw error instanceof DumpError || signal?.aborted ? error : sqlError(error, sql, this.catalog);
    });
    const loadSeconds = this.loadMs / 1000;
    this.loadMs = 0;
    return { rowCount, loadSeconds, querySeconds: (performance.now() - started) / 1000 };
  }

  /** What has been found since the last call, in the dump and in the tables that were used. */
  takeFindings(): LoadFindings {
    const isNew = (item: string | CatalogTable): boolean => !this.reported.has(item) && !!this.reported.add(item);
    const tables = [...this.used].filter(isNew);
    return {
      warnings: [...(this.catalog?.warnings ?? []), ...tables.flatMap(({ warnings }) => warnings)].filter(isNew),
      unread: tables.flatMap(({ unread }) => unread),
      unreadCount: tables.reduce((sum, { unreadCount }) => sum + unreadCount, 0),
    };
  }

  private async load(needs: QueryNeeds, signal: AbortSignal | undefined): Promise<DuckdbCatalog> {
    const started = performance.now();
    const catalog = await this.store.load(needs, signal);
    if (!this.catalog) {
      const schemas = searchPath(catalog).map((name) => sqlName(name));
      await this.store.engine.run(`SET search_path = ${sqlString(schemas.join(','))}`);
    }
    this.catalog = catalog;
    for (const table of neededTables(catalog, needs)) this.used.add(table);
    this.loadMs += performance.now() - started;
    return catalog;
  }
}

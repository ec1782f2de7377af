// A session's tables come from the dump itself, or from the cache.

import { join } from 'node:path';
import { Engine, sqlString } from '../../duckdb/engine.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import type { SelectionOptions } from '../../scan/selection.js';
import { DumpError } from '../../support/errors.js';
import type { CacheEntry } from './cache.js';
import { DATABASE, type DuckdbCatalog } from './catalog.js';
import { fileVersionOf } from './file-version.js';
import { TableLoader } from './loader.js';
import type { QueryNeeds } from './needs.js';

export interface StoreOptions extends ReadOptions, SelectionOptions {
  /** Keep the tables in a temporary file instead of in memory. */
  disk?: boolean;
  /** Load every table into the user's cache, or use what an earlier run put there. */
  cache?: boolean;
  /** The bytes of memory past which DuckDB spills to disk. Default: 80% of the machine's memory. */
  memoryLimit?: number;
}

export interface TableStore {
  engine: Engine;
  /** The tables were in the cache already. */
  isCached: boolean;
  load(needs: QueryNeeds, signal: AbortSignal | undefined): Promise<DuckdbCatalog>;
  /** Runs `work` while DuckDB can list every table. */
  withEmptyTables<T>(work: () => Promise<T>): Promise<T>;
  close(): void;
}

/** Opens a DuckDB that can reach no file outside `scratch`. */
async function openEngine(
  options: StoreOptions,
  scratch: string,
  path?: string,
  access = 'automatic',
): Promise<Engine> {
  const limit = options.memoryLimit === undefined ? undefined : { memory_limit: `${options.memoryLimit}B` };
  // Every table takes at least a block, and a dump may have thousands.
  const blocks = path === undefined ? undefined : { default_block_size: '16384' };
  const settings = { temp_directory: join(scratch, 'spill'), access_mode: access, ...limit, ...blocks };
  const engine = await Engine.open({ purpose: 'query', path, settings });
  await engine.run(`SET allowed_directories = [${sqlString(scratch)}]; SET enable_external_access = false`);
  return engine;
}

function rereadCheck(dump: Dump, isKept: boolean): () => void {
  const version = dump.path === undefined ? undefined : fileVersionOf(dump.path);
  return () => {
    if (version && fileVersionOf(dump.path!)?.text !== version.text)
      throw new DumpError(`${dump.name} has changed since it was first read`, { hint: 'Start again.' });
    if (!version && !isKept) {
      throw new DumpError(`${dump.name} alters a table after its rows, so it must be read twice`, {
        hint: 'Save it to a file, and query that.',
      });
    }
  };
}

/** `keepsPipe` copies a pipe to disk, for statements that are not known yet. */
async function openDump(
  options: StoreOptions,
  scratch: string,
  keepsPipe: boolean,
  path?: string,
): Promise<TableStore> {
  const dump = await Dump.open(options, { rereadable: keepsPipe });
  try {
    const checkRereadable = rereadCheck(dump, keepsPipe);
    const engine = await openEngine(options, scratch, path);
    const { tables, exclude } = options;
    const loader = new TableLoader(dump, engine, { tables, exclude, folder: scratch, checkRereadable });
    return {
      engine,
      isCached: false,
      async load(needs, signal) {
        const catalog = await loader.load(needs, signal);
        return { ...catalog, warnings: [...dump.warnings.list(), ...catalog.warnings] };
      },
      withEmptyTables: (work) => loader.withEmptyTables(work),
      close() {
        engine.close();
        dump.close();
      },
    };
  } catch (error) {
    dump.close();
    throw error;
  }
}

async function openCache(options: StoreOptions, scratch: string): Promise<TableStore> {
  const { CacheSlot } = await import('./cache.js');
  const { input, dialect, encoding, tables, exclude, signal } = options;
  const slot = new CacheSlot(input, [dialect, encoding, tables, exclude]);
  const open = async ({ database, catalog }: CacheEntry, isCached: boolean): Promise<TableStore> => {
    const engine = await openEngine(options, scratch, database, 'read_only');
    return {
      engine,
      isCached,
      load: async () => catalog,
      withEmptyTables: (work) => work(),
      close: () => engine.close(),
    };
  };
  const found = await slot.find();
  try {
    if (found) return await open(found, true);
  } catch (error) {
    if (error instanceof DumpError) throw error;
    slot.discard();
  }
  const built = await slot.fill(async (database) => {
    const store = await openDump(options, scratch, false, database);
    try {
      const catalog = await store.load({}, signal);
      await store.engine.run('CHECKPOINT', signal);
      return catalog;
    } finally {
      store.close();
    }
  });
  return open(built, false);
}

export function openStore(options: StoreOptions, scratch: string, keepsPipe: boolean): Promise<TableStore> {
  if (options.cache) return openCache(options, scratch);
  return openDump(options, scratch, keepsPipe, options.disk ? join(scratch, `${DATABASE}.duckdb`) : undefined);
}

import type * as DuckDB from '@duckdb/node-api';
import { quoteWith } from '../sql/names.js';
import { importOptional, requirePackage } from '../support/packages.js';

const PACKAGE = '@duckdb/node-api';

/** DuckDB would otherwise fetch and load an extension for a name that it does not know. */
const OFFLINE = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  allow_community_extensions: 'false',
  allow_persistent_secrets: 'false',
};

/** DuckDB forgets an interrupt that comes just before a statement starts, so it is repeated this often. */
const INTERRUPT_MS = 10;

export const sqlString = (text: string): string => quoteWith("''", text);
export const sqlName = (...parts: string[]): string => parts.map((part) => quoteWith('""', part)).join('.');

/** DuckDB takes neither an empty name nor a NUL. */
export const usableName = (name: string): string => name.replaceAll('\0', '_') || '_';

/** Hands out names that DuckDB, which ignores case, tells apart: `a`, `A_2`. */
export class NameSpace {
  private readonly taken = new Set<string>();

  claim(wanted: string): string {
    const base = usableName(wanted);
    let name = base;
    for (let number = 2; this.taken.has(name.toLowerCase()); number++) name = `${base}_${number}`;
    this.taken.add(name.toLowerCase());
    return name;
  }
}

async function loadPackage(): Promise<typeof DuckDB> {
  // The package is CommonJS, and `import` would first scan it for exports.
  const api = requirePackage<typeof DuckDB>(PACKAGE);
  // The package's own decoder drops a byte order mark from the start of a value, and it has no option for that.
  const accessors = requirePackage<{ textDecoder: unknown }>(`${PACKAGE}/lib/vectors/dataAccessors.js`);
  accessors.textDecoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return api;
}

export interface EngineOptions {
  /** What needs DuckDB, for the message if it is not installed. */
  purpose: string;
  /** The database's file. By default the database is in memory. */
  path?: string;
  settings?: Record<string, string>;
}

/** One DuckDB database and a connection to it. */
export class Engine {
  private constructor(
    readonly api: typeof DuckDB,
    private readonly instance: DuckDB.DuckDBInstance,
    readonly connection: DuckDB.DuckDBConnection,
  ) {}

  static async open({ purpose, path = ':memory:', settings }: EngineOptions): Promise<Engine> {
    const api = await importOptional(PACKAGE, purpose, loadPackage);
    const instance = await api.DuckDBInstance.create(path, { ...OFFLINE, ...settings });
    const engine = new Engine(api, instance, await instance.connect());
    process.prependListener('exit', engine.stopAtExit);
    await engine.run("SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'");
    return engine;
  }

  /** Runs statements, and gives all rows of the last. */
  async run(sql: string, signal?: AbortSignal): Promise<DuckDB.DuckDBValue[][]> {
    return this.interruptibly(signal, async () => (await this.connection.run(sql)).getRows());
  }

  async interruptibly<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    let timer: NodeJS.Timeout | undefined;
    const onAbort = (): void => {
      timer = setInterval(() => this.connection.interrupt(), INTERRUPT_MS);
    };
    signal?.addEventListener('abort', onAbort);
    try {
      return await work();
    } catch (error) {
      signal?.throwIfAborted();
      throw error;
    } finally {
      signal?.removeEventListener('abort', onAbort);
      clearInterval(timer);
    }
  }

  /** Node would wait for a running statement to end before it exits. */
  private readonly stopAtExit = (): void => {
    for (let attempt = 0; attempt < 10; attempt++) {
      this.connection.interrupt();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, INTERRUPT_MS);
    }
  };

  close(): void {
    process.off('exit', this.stopAtExit);
    this.connection.closeSync();
    this.instance.closeSync();
  }
}

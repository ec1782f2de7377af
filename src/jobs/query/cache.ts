// The cache keeps loaded dumps between runs. An entry is a folder with a database and a manifest, which gets
// its name only when it is whole and is then only read, so that any number of runs can share it.

import { createHash } from 'node:crypto';
import {
  chmodSync,
  createReadStream,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import manifest from '../../../package.json' with { type: 'json' };
import { DumpError, errorCode, UsageError, withFileError } from '../../support/errors.js';
import { statIfPresent } from '../../support/files.js';
import { keepScratch, removeScratch, scratchPath } from '../../support/scratch.js';
import { DATABASE, type DuckdbCatalog } from './catalog.js';
import { fileVersionOf } from './file-version.js';

interface Manifest {
  version: string;
  dump: string;
  /** The `text` of the dump's `FileVersion` when it was loaded. */
  stamp: string;
  /** A digest of the dump's bytes, kept while the file changed too recently for its times to prove anything. */
  digest?: string;
  created: string;
  catalog: DuckdbCatalog;
}

export interface CachedDump {
  input_file: string;
  tables: number;
  /** The size of the cached database. */
  size_bytes: number;
  created: string;
  /** Whether the dump is still there, and unchanged since it was cached. */
  is_current: boolean;
}

export interface CacheEntry {
  database: string;
  catalog: DuckdbCatalog;
}

const MANIFEST = 'manifest.json';
const DATABASE_FILE = `${DATABASE}.duckdb`;
const ENTRY_NAME = /^[\da-f]{32}$/;

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return resolve(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'sql-splitter', 'query');
}

function readManifest(folder: string): Manifest | undefined {
  try {
    const found: Manifest = JSON.parse(readFileSync(join(folder, MANIFEST), 'utf8'));
    return Array.isArray(found.catalog.tables) ? found : undefined;
  } catch {
    return undefined;
  }
}

function writeManifest(folder: string, content: Manifest): void {
  const staged = scratchPath(folder);
  withFileError('write the cache in', cacheFolder(), () => {
    writeFileSync(staged, JSON.stringify(content), { mode: 0o600 });
    renameSync(staged, join(folder, MANIFEST));
  });
  keepScratch(staged);
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(chunk);
  return hash.digest('hex');
}

function isCurrent({ version, dump, stamp }: Manifest): boolean {
  return version === manifest.version && statIfPresent(dump) !== undefined && fileVersionOf(dump)?.text === stamp;
}

/** The place in the cache of one dump, read in one way. */
export class CacheSlot {
  private readonly dump: string;
  private readonly folder: string;

  /** `loadOptions` holds every option that changes what is loaded. */
  constructor(path: unknown, loadOptions: unknown) {
    if (typeof path !== 'string' || path === '-' || !fileVersionOf(path))
      throw new UsageError('--cache needs a file, since nothing shows whether a pipe holds the same dump again');
    this.dump = realpathSync(path);
    const key = createHash('sha256').update(JSON.stringify([this.dump, loadOptions]));
    this.folder = join(cacheFolder(), key.digest('hex').slice(0, 32));
    withFileError('create', cacheFolder(), () => {
      mkdirSync(cacheFolder(), { recursive: true, mode: 0o700 });
      // This fails on a folder that is someone else's.
      chmodSync(cacheFolder(), 0o700);
    });
  }

  async find(): Promise<CacheEntry | undefined> {
    const found = readManifest(this.folder);
    if (!found || !isCurrent(found)) return undefined;
    if (found.digest) {
      const wasRecent = fileVersionOf(this.dump)?.isRecent;
      if ((await digestOf(this.dump)) !== found.digest) return undefined;
      if (!wasRecent) writeManifest(this.folder, { ...found, digest: undefined });
    }
    return { database: join(this.folder, DATABASE_FILE), catalog: found.catalog };
  }

  /** Replaces the entry with the database that `build` makes at the path that it is given. */
  async fill(build: (database: string) => Promise<DuckdbCatalog>): Promise<CacheEntry> {
    const { dump, folder } = this;
    const stamp = fileVersionOf(dump)!;
    const digest = stamp.isRecent ? await digestOf(dump) : undefined;
    const staged = scratchPath(cacheFolder());
    try {
      withFileError('write the cache in', cacheFolder(), () => mkdirSync(staged, { mode: 0o700 }));
      const catalog = await build(join(staged, DATABASE_FILE));
      if (fileVersionOf(dump)?.text !== stamp.text)
        throw new DumpError(`${dump} changed while it was read`, { hint: 'Wait until it is whole.' });
      chmodSync(join(staged, DATABASE_FILE), 0o600);
      const created = new Date().toISOString();
      writeManifest(staged, { version: manifest.version, dump, stamp: stamp.text, digest, created, catalog });
      withFileError('write the cache in', cacheFolder(), () => this.install(staged));
      return { database: join(folder, DATABASE_FILE), catalog };
    } finally {
      removeScratch(staged);
    }
  }

  /** Forgets an entry whose database cannot be opened. */
  discard(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private install(staged: string): void {
    const rival = readManifest(this.folder);
    // Another run has just loaded the same bytes, and may be about to open them.
    const own = readManifest(staged)!;
    if (rival && isCurrent(rival) && rival.digest === own.digest) return;
    this.discard();
    try {
      renameSync(staged, this.folder);
    } catch (error) {
      if (errorCode(error) !== 'ENOTEMPTY') throw error;
    }
  }
}

/** The folders of all entries, or of those for one dump. */
function entryFolders(input: string | undefined): string[] {
  const root = cacheFolder();
  const names = existsSync(root) ? withFileError('read', root, () => readdirSync(root)) : [];
  const folders = names.filter((name) => ENTRY_NAME.test(name)).map((name) => join(root, name));
  if (input === undefined) return folders;
  const dump = existsSync(input) ? realpathSync(input) : resolve(input);
  return folders.filter((folder) => readManifest(folder)?.dump === dump);
}

export function listQueryCache(input?: string): CachedDump[] {
  const dumps = entryFolders(input).flatMap((folder) => {
    const found = readManifest(folder);
    if (!found) return [];
    return {
      input_file: found.dump,
      tables: found.catalog.tables.length,
      size_bytes: statIfPresent(join(folder, DATABASE_FILE))?.size ?? 0,
      created: found.created,
      is_current: isCurrent(found),
    };
  });
  return dumps.sort((a, b) => (a.created < b.created ? 1 : -1));
}

/** Returns how many entries it removed. */
export function clearQueryCache(input?: string): number {
  const folders = entryFolders(input);
  for (const folder of folders) withFileError('remove', folder, () => rmSync(folder, { recursive: true, force: true }));
  return folders.length;
}

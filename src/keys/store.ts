import { ByteLog, KeyList } from './log.js';
import { KeyMap, type KeySet } from './map.js';
import { Pages } from './pages.js';

/** The options of every job that remembers keys. */
export interface KeyOptions {
  /** The bytes of memory for keys. Keys that do not fit go to a temporary file. */
  keyMemory?: number;
}

const DEFAULT_MEMORY = 128 << 20;

/** All the sets, maps and lists of keys of one job, which share its memory budget. */
export class KeyStore {
  private readonly pages: Pages;

  constructor({ keyMemory = DEFAULT_MEMORY }: KeyOptions = {}) {
    this.pages = new Pages(keyMemory);
  }

  /** Works with a store, and removes its file whatever happens. */
  static async use<T>(options: KeyOptions, work: (store: KeyStore) => Promise<T>): Promise<T> {
    const store = new KeyStore(options);
    try {
      return await work(store);
    } finally {
      store.close();
    }
  }

  get hasSpilled(): boolean {
    return this.pages.hasSpilled;
  }

  set(): KeySet {
    return new KeyMap(this.pages, 0);
  }

  /** Makes a map from keys to `width` numbers each. `width` is at most 7. */
  map(width = 1): KeyMap {
    return new KeyMap(this.pages, width);
  }

  list(): KeyList {
    return new KeyList(this.pages);
  }

  log(): ByteLog {
    return new ByteLog(this.pages);
  }

  close(): void {
    this.pages.close();
  }
}

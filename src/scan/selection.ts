import { DumpError } from '../support/errors.js';
import { globMatcher } from '../support/glob.js';
import { didYouMean } from '../support/suggest.js';

/** A `Table`, or what a stored folder remembers of one. */
export interface Named {
  name: string;
  spellings: readonly string[];
}

export interface SelectionOptions {
  /** Names or globs of the tables to keep. `users` matches `public.users`. */
  tables?: readonly string[];
  /** Names or globs of the tables to leave out. */
  exclude?: readonly string[];
}

/** A test for any of several names or globs. */
export function tableMatcher(patterns: readonly string[] = []): (table: Named) => boolean {
  const matchers = patterns.map(globMatcher);
  const known = new Map<Named, boolean>();
  return (table) => {
    if (matchers.length === 0) return false;
    let matches = known.get(table);
    if (matches === undefined) {
      matches = table.spellings.some((spelling) => matchers.some((matcher) => matcher(spelling)));
      known.set(table, matches);
    }
    return matches;
  };
}

/** Throws for the first pattern that names none of the tables. */
export function requireMatches(patterns: readonly string[], tables: readonly Named[]): void {
  const missing = patterns.find((pattern) => !tables.some(tableMatcher([pattern])));
  if (missing === undefined) return;
  const names = tables.map((table) => table.name);
  throw new DumpError(`no table matches "${missing}"`, {
    hint: didYouMean(missing, names) ?? '`sql-splitter analyze` lists the tables of a dump.',
    code: 'NO_SUCH_TABLE',
  });
}

/** What `--tables` and `--exclude` ask for. */
export class Selection {
  private readonly isWanted: (table: Named) => boolean;
  private readonly isExcluded: (table: Named) => boolean;

  constructor(private readonly options: SelectionOptions) {
    this.isWanted = options.tables?.length ? tableMatcher(options.tables) : () => true;
    this.isExcluded = tableMatcher(options.exclude);
  }

  get isEverything(): boolean {
    return !this.options.tables?.length && !this.options.exclude?.length;
  }

  includes(table: Named): boolean {
    return this.isWanted(table) && !this.isExcluded(table);
  }

  /** Call with all of the dump's tables, before any output is kept. */
  check(tables: readonly Named[]): void {
    requireMatches(this.options.tables ?? [], tables);
  }
}

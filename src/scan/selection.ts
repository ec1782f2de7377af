import { reachable } from '../support/digraph.js';
import { DumpError } from '../support/errors.js';
import { globMatcher } from '../support/glob.js';
import { didYouMean } from '../support/suggest.js';
import type { Warnings } from '../support/warnings.js';

/** A `Table`, or what a stored folder remembers of one. */
export interface Named {
  name: string;
  spellings: readonly string[];
  stored?: string;
  caseTwins?: readonly Named[];
  parent?: Named;
}

export interface SelectionOptions {
  /** Names or globs of the tables and views to keep. `users` matches `public.users`. */
  tables?: readonly string[];
  /** Names or globs of the tables and views to leave out. */
  exclude?: readonly string[];
}

/** Returns a table, then the tables that it is a partition of or stores rows for. */
export function withParents<T extends { parent?: T }>(table: T): T[] {
  return table.parent ? [...reachable([table], ({ parent }) => (parent ? [parent] : []))] : [table];
}

/** Returns whether a pattern spells a table's name in the very case that the server stores. */
export function spellsExactly(pattern: string, { stored }: Named): boolean {
  return stored !== undefined && (pattern === stored || pattern.endsWith(`.${stored}`));
}

/** Case does not count, unless the pattern is the exact name of a table that differs from this one only in case. */
function patternMatcher(pattern: string): (table: Named) => boolean {
  const matches = globMatcher(pattern);
  return (table) => table.spellings.some(matches) && !table.caseTwins?.some((twin) => spellsExactly(pattern, twin));
}

/** Returns a test for any of several names or globs. The test caches its first answer about each table. */
export function tableMatcher(patterns: readonly string[] = []): (table: Named) => boolean {
  const matchers = patterns.map(patternMatcher);
  const known = new Map<Named, boolean>();
  return (table) => {
    if (matchers.length === 0) return false;
    let matches = known.get(table);
    if (matches === undefined) {
      matches = matchers.some((matcher) => matcher(table));
      known.set(table, matches);
    }
    return matches;
  };
}

/** Works like `tableMatcher`, but a name also matches the table's partitions and storage tables. */
export function familyMatcher(patterns: readonly string[] = []): (table: Named) => boolean {
  const matches = tableMatcher(patterns);
  return (table) => withParents(table).some(matches);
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

export function warnOfIdleExclusions(patterns: readonly string[], tables: readonly Named[], warnings: Warnings): void {
  for (const pattern of patterns) {
    if (!tables.some(tableMatcher([pattern])))
      warnings.once(`no table matches "${pattern}", so nothing was left out for it`);
  }
}

/** What `--tables` and `--exclude` ask for. */
export class Selection {
  private readonly isWanted: (table: Named) => boolean;
  private readonly isExcluded: (table: Named) => boolean;
  private readonly firstAnswers = new Map<Named, boolean>();

  constructor(private readonly options: SelectionOptions) {
    this.isWanted = options.tables?.length ? familyMatcher(options.tables) : () => true;
    this.isExcluded = familyMatcher(options.exclude);
  }

  get isEverything(): boolean {
    return !this.options.tables?.length && !this.options.exclude?.length;
  }

  includes(table: Named): boolean {
    return this.isWanted(table) && !this.isExcluded(table);
  }

  /**
   * Decides for a job that acts on rows as they come. The first answer is kept, and `check` throws if the rest of the
   * dump shows that skipped rows were wanted.
   */
  includesRowsOf(table: Named): boolean {
    if (this.isEverything) return true;
    const answer = this.firstAnswers.get(table) ?? this.includes(table);
    this.firstAnswers.set(table, answer);
    return answer;
  }

  /**
   * Throws if a pattern names no table or wanted rows were skipped. Call it with all tables, before any output is kept.
   */
  check(tables: readonly Named[]): void {
    requireMatches(this.options.tables ?? [], tables);
    const settled = new Selection(this.options);
    for (const [table, answer] of this.firstAnswers) {
      if (answer || !settled.includes(table)) continue;
      throw new DumpError(`the rows of ${table.name} were passed over before the dump showed that it is chosen`, {
        hint: 'Nothing was written. Take the tables out with `extract` first, and give this command the result.',
        table: table.name,
      });
    }
  }
}

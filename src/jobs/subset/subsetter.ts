import { Pages } from '../../keys/pages.js';
import { type KeyOptions, KeyStore } from '../../keys/store.js';
import type { OutputOptions } from '../../output/output.js';
import type { Survey } from '../../rows/survey.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { requireMatches, Selection, type SelectionOptions } from '../../scan/selection.js';
import { TableGraph } from '../../schema/graph.js';
import { choosesAll } from '../../selection/choice.js';
import { type Edits, readEdits } from '../../selection/edits.js';
import { DumpError } from '../../support/errors.js';
import { formatCount, listNames, plural, preview } from '../../support/format.js';
import { Pace } from '../../support/pace.js';
import { CopyPass, type SubsetOutput } from './copy-pass.js';
import { counterWatchers } from './drawn-values.js';
import { type KeyReference, Linker } from './linker.js';
import { type RowLink, RowSpace, type RowTable } from './model.js';
import { countRows } from './row-counts.js';
import { type ColumnWatcher, watchRows } from './row-pass.js';
import { ServerWrites } from './server-writes.js';

/** What `sample` and `shard` both take. */
export interface SubsetOptions extends ReadOptions, SelectionOptions, KeyOptions {
  /** Which shared tables are kept whole. Default: `lookups`. */
  includeGlobal?: 'none' | 'lookups' | 'all';
  /** Names or globs of the tables to start from. */
  rootTables?: readonly string[];
  /** Fail instead of warning when a foreign key does not hold. */
  strictFk?: boolean;
  /** `false` leaves out definitions. */
  schema?: boolean;
  config?: string | object;
  dryRun?: boolean;
}

/** Keys take one half of the budget while rows are linked, and the links take the other. */
const DEFAULT_MEMORY = 128 << 20;

export const tableNames = (tables: readonly RowTable[]): string => listNames(tables.map((table) => table.name));

/** The three passes that make a subset of a dump: count the rows, link them, and copy those that a job has chosen. */
export class Subsetter {
  readonly graph: TableGraph;
  readonly space: RowSpace;
  private readonly pace: Pace;
  private edits: Promise<Edits | undefined> | undefined;

  private constructor(
    readonly dump: Dump,
    private readonly survey: Survey,
    pages: Pages,
    private readonly options: SubsetOptions,
  ) {
    this.graph = new TableGraph(survey.schema);
    // A table with rows may have been replaced by a view of its name.
    const tables = [...survey.schema.byTable.values()].filter(({ table, hasRows }) => table.isTable || hasRows);
    this.space = new RowSpace(tables, survey.rowCounts, pages);
    this.pace = new Pace(options);
    this.selectTables();
  }

  static async use<T>(options: SubsetOptions, work: (subsetter: Subsetter) => Promise<T>): Promise<T> {
    return Dump.use(options, { rereadable: true }, async (dump) => {
      const selection = new Selection(options);
      const survey = await countRows(dump, (table) => selection.includes(table));
      const pages = new Pages((options.keyMemory ?? DEFAULT_MEMORY) / 2);
      try {
        return await work(new Subsetter(dump, survey, pages, options));
      } finally {
        pages.close();
      }
    });
  }

  get outputOptions(): OutputOptions & { source: Dump } {
    const { config, dryRun, signal } = this.options;
    return { source: this.dump, inputs: typeof config === 'string' ? [config] : [], dryRun, signal };
  }

  /** The tables that some patterns name. Throws if one names none. */
  named(patterns: readonly string[] = []): RowTable[] {
    requireMatches(patterns, this.dump.registry.tables);
    return this.space.matching(patterns);
  }

  leaveOut(tables: readonly RowTable[]): void {
    const hosts = new Set(tables.map((table) => table.schema.table));
    for (const table of this.space.tables) {
      const own = table.schema.table;
      table.isLeftOut ||= hosts.has(own) || (own.isStorage && hosts.has(own.parent!));
    }
  }

  /** Whether a table holds the index of a virtual table, which is of no use in part. */
  isStorage({ schema: { table } }: RowTable): boolean {
    return table.isStorage;
  }

  /** Lets progress reports and Ctrl-C through, between the steps of choosing rows. */
  async yieldIfDue(): Promise<void> {
    if (this.pace.isDue) await this.pace.turn();
  }

  /** Links the rows by these references, and shows them to a job's own watchers. */
  async link(references: readonly KeyReference[], watchers: readonly ColumnWatcher[] = []): Promise<void> {
    const { dump, survey, space, options } = this;
    await KeyStore.use({ keyMemory: (options.keyMemory ?? DEFAULT_MEMORY) / 2 }, async (store) => {
      const linker = new Linker(dump.dialect, space, this.graph, new ServerWrites(dump, survey), store);
      for (const reference of references) linker.follow(reference);
      const counters = counterWatchers(space, survey.schema.sequences.size > 0);
      await watchRows(dump, survey.schema, space, [...linker.watchers, ...counters, ...watchers]);
      linker.finish(dump.warnings);
    });
  }

  /** Says what is wrong with a foreign key: as a warning, or as an error if keys must hold. */
  reportKeyProblem(message: string, kind: string): void {
    if (this.options.strictFk) {
      const hint = 'Nothing was written. Without --strict-fk this is a warning.';
      throw new DumpError(message, { hint, code: 'FK_MISSING_PARENT' });
    }
    this.dump.warnings.add(message, kind);
  }

  /** Reports kept rows that point at a row that is not in the output. */
  reportBroken(broken: ReadonlyMap<RowLink, number>, prefix = ''): void {
    for (const [link, count] of broken) {
      let parents = `rows of ${link.parentName} that are not ${link.missingCount > 0 ? 'in the dump' : 'kept'}`;
      if (link.parents.length === 0) parents = `${link.parentName}, which has no rows in the dump`;
      else if (!link.isFollowed) parents = `${link.parentName}, which is left out`;
      this.reportKeyProblem(
        `${prefix}${link.name} points at ${parents}, in ${plural(count, 'kept row')}`,
        `broken ${link.name}`,
      );
    }
  }

  /** Reports the keys that there is no way to follow. */
  reportUnfollowed(references: readonly KeyReference[]): void {
    const { dangling } = this.graph;
    if (references.length + dangling.length === 0)
      this.dump.warnings.once('the dump declares no foreign keys, so there was nothing to follow');
    for (const { child, key } of dangling) {
      const table = this.space.find(child.table);
      if (!table?.size || table.isLeftOut) continue;
      const parent = key.parentName.at(-1)!.text;
      this.reportKeyProblem(
        `a foreign key of ${child.name} is not followed: the dump does not define its columns in ${parent}`,
        'dangling',
      );
    }
  }

  /** Copies the kept rows. Returns the line of a dropped row whose values stay behind in its block, if there is one. */
  async copy(outputs: readonly SubsetOutput[]): Promise<number | undefined> {
    const { dump, survey } = this;
    this.edits ??= this.readEdits();
    const pass = new CopyPass(dump, survey, this.space, outputs, await this.edits);
    await pass.copy();
    const { warnings } = dump;
    if (pass.withCounterValues.length > 0)
      warnings.once(
        `identity values that the dump leaves to the server are written out, so that they stay the same: ${tableNames(pass.withCounterValues)}`,
      );
    const [unapplied] = survey.schema.unapplied;
    if (unapplied) {
      const example = `line ${formatCount(unapplied.line)}: ${preview(unapplied.sql)}`;
      const count = plural(survey.schema.unappliedCount, 'statement');
      warnings.once(
        `copied unchanged, whichever rows they are about: ${count} that only a server can apply (${example})`,
      );
    }
    if (dump.isTranscoded) warnings.once(`${dump.name} is UTF-16, and the output is UTF-8`);
    return pass.residueLine;
  }

  private selectTables(): void {
    const { options, space, dump } = this;
    if (space.tables.length === 0)
      throw new DumpError(`${dump.name} has no tables`, { hint: 'Check that it is an SQL dump, and its --dialect.' });
    requireMatches(options.tables ?? [], dump.registry.relations);
    const selection = new Selection(options);
    this.leaveOut(space.tables.filter(({ schema }) => !selection.includes(schema.table)));
  }

  /** What becomes of the statements other than rows, once the job has left out all that it will. */
  private async readEdits(): Promise<Edits | undefined> {
    const { dump, space, options } = this;
    const choice = { tables: options.tables, exclude: options.exclude, dataOnly: options.schema === false };
    if (choosesAll(choice) && space.included.length === space.tables.length) return undefined;
    return readEdits(dump, choice, { leavesOut: (table) => space.find(table)?.isLeftOut ?? false });
  }
}

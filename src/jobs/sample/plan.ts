import type { Config, KeyPath } from '../../input/config.js';
import { UsageError } from '../../support/errors.js';
import { listedTables, tablesAt } from '../subset/config.js';
import { guessLookups } from '../subset/lookups.js';
import type { RowTable } from '../subset/model.js';
import type { SubsetOptions, Subsetter } from '../subset/subsetter.js';
import type { Classification, SampleConfig, SampleSize } from './config.js';

/** How many rows are asked of a table. */
export interface Quota {
  rows: number;
  /**
   * `root`: its rows bring their dependents. `default`: a root's dependents may take its place.
   * `given`: the table's own size. `whole`: all rows. `referred`: only the rows that others need.
   */
  kind: 'root' | 'default' | 'given' | 'whole' | 'referred';
}

export function checkedSize(config: Config<unknown>, path: KeyPath, size: SampleSize = {}): SampleSize | undefined {
  const { percent, rows } = size;
  if (percent !== undefined && rows !== undefined) throw config.error(path, 'has both percent and rows', 'Keep one.');
  return (percent ?? rows) === undefined ? undefined : { percent, rows };
}

/** A share above zero is at least one row. */
function rowsFor({ size }: RowTable, { percent = 0, rows }: SampleSize): number {
  const share = Math.max(Math.round((size * percent) / 100), Math.sign(percent));
  return Math.min(rows ?? share, size);
}

/** What the flags and the config ask of each table. */
export class SamplePlan {
  private readonly classes = new Map<RowTable, Classification>();
  private readonly sizes = new Map<RowTable, SampleSize>();

  constructor(
    private readonly subsetter: Subsetter,
    config: Config<SampleConfig>,
    private readonly options: SubsetOptions,
    private readonly defaultSize: SampleSize,
  ) {
    // One config may serve several dumps, so a table that this dump lacks is only a warning.
    const { space, dump } = subsetter;
    for (const [name, list] of Object.entries(config.value.classification ?? {}))
      this.classify(listedTables(config, ['classification', name], list, space, dump.warnings), name as Classification);
    for (const [pattern, entry] of Object.entries(config.value.tables ?? {})) {
      const tables = tablesAt(config, ['tables', pattern], pattern, space, dump.warnings);
      const size = checkedSize(config, ['tables', pattern], entry);
      for (const table of size ? tables : []) this.sizes.set(table, size!);
      if (entry.classification) this.classify(tables, entry.classification);
      if (entry.skip) subsetter.leaveOut(tables);
    }
    this.classify(subsetter.named(options.rootTables), 'root');
  }

  get hasRoots(): boolean {
    return [...this.classes.values()].includes('root');
  }

  classOf(table: RowTable): Classification {
    return this.classes.get(table) ?? 'normal';
  }

  /** Call this once the rows are linked. */
  quotas(): Map<RowTable, Quota> {
    const { subsetter } = this;
    const guessed = guessLookups(subsetter.graph, subsetter.space.included);
    const open = guessed.filter((table) => !this.classes.has(table) && !this.sizes.has(table));
    this.classify(open, 'lookup');
    return new Map(subsetter.space.included.map((table) => [table, this.quotaOf(table)]));
  }

  private classify(tables: readonly RowTable[], name: Classification): void {
    for (const table of tables) this.classes.set(table, name);
  }

  private quotaOf(table: RowTable): Quota {
    const whole: Quota = { rows: table.size, kind: 'whole' };
    const reason = this.subsetter.isStorage(table) ? 'it stores a virtual table' : table.opaqueReason;
    if (reason && table.size > 0) {
      this.subsetter.dump.warnings.add(`${table.name} is kept whole: ${reason}`, 'whole');
      return whole;
    }
    const { includeGlobal = 'lookups' } = this.options;
    const name = this.classOf(table);
    const size = this.sizes.get(table);
    const rows = rowsFor(table, size ?? this.defaultSize);
    if (name === 'root') return { rows, kind: 'root' };
    if (size) return { rows, kind: rows > 0 ? 'given' : 'referred' };
    if (name === 'normal' || name === 'junction') return { rows, kind: 'default' };
    const isWhole = name === 'system' ? includeGlobal === 'all' : includeGlobal !== 'none';
    return isWhole ? whole : { rows: 0, kind: 'referred' };
  }
}

/** The size for tables without one of their own, from the flags or else from the config. */
export function defaultSize({ percent, rows }: SampleSize, config: Config<SampleConfig>): SampleSize {
  if (percent !== undefined && rows !== undefined) throw new UsageError('give --percent or --rows, not both');
  if (percent !== undefined && !(percent > 0 && percent <= 100))
    throw new UsageError('--percent must be above 0 and at most 100');
  if (rows !== undefined && !(Number.isInteger(rows) && rows > 0))
    throw new UsageError('--rows must be a whole number above 0');
  const fallback = checkedSize(config, ['default'], config.value.default);
  const size = (percent ?? rows) === undefined ? fallback : { percent, rows };
  if (size) return size;
  throw new UsageError('no size is given', { hint: 'Use --percent or --rows, or `default` in a config.' });
}

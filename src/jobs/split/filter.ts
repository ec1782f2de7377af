import type { Dump } from '../../scan/dump.js';
import { type Named, Selection, type SelectionOptions, tableMatcher } from '../../scan/selection.js';
import type { Statement } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { Warnings } from '../../support/warnings.js';

export interface FilterOptions extends SelectionOptions {
  /** Leave out rows, and what only serves to load them. */
  schemaOnly?: boolean;
  /** Leave out definitions. */
  dataOnly?: boolean;
  /** Names or globs of tables that keep their definition and lose their rows. */
  excludeData?: readonly string[];
}

function sideOf({ role, block, type }: Statement): 'data' | 'schema' | 'both' {
  if (block) return block.hasRows ? 'data' : 'schema';
  if (role === 'rows' || role === 'change' || role === 'load' || role === 'counter') return 'data';
  return role === 'schema' || role === 'block' || /^(CREATE|ALTER|DROP)_(DATABASE|SCHEMA)$/.test(type)
    ? 'schema'
    : 'both';
}

export function warnOfIdleExclusions(patterns: readonly string[], tables: readonly Named[], warnings: Warnings): void {
  for (const pattern of patterns) {
    if (!tables.some(tableMatcher([pattern])))
      warnings.once(`no table matches "${pattern}", so nothing was left out for it`);
  }
}

/** Which statements a split keeps. */
export class Filter {
  private readonly selection: Selection;
  private readonly losesData: (table: Table) => boolean;

  constructor(private readonly options: FilterOptions) {
    this.selection = new Selection(options);
    this.losesData = tableMatcher(options.excludeData);
  }

  keeps(statement: Statement, table: Table | undefined): boolean {
    if (table && !this.selection.includes(table)) return false;
    const side = sideOf(statement);
    if (side === 'data') return !this.options.schemaOnly && !(table && this.losesData(table));
    return side === 'both' || !this.options.dataOnly;
  }

  /** Call once the dump is read. */
  check({ registry, warnings }: Dump): void {
    const { tables } = registry;
    this.selection.check(tables);
    warnOfIdleExclusions([...(this.options.exclude ?? []), ...(this.options.excludeData ?? [])], tables, warnings);
  }
}

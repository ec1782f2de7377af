import {
  familyMatcher,
  type Named,
  Selection,
  type SelectionOptions,
  spellsExactly,
  withParents,
} from '../scan/selection.js';
import type { Table } from '../scan/tables.js';
import { UsageError } from '../support/errors.js';

export interface ChoiceOptions extends SelectionOptions {
  /** Leaves out rows, and what only serves to load them. */
  schemaOnly?: boolean;
  /** Leaves out definitions. */
  dataOnly?: boolean;
  /** Names or globs of tables that keep their definition and lose their rows. */
  excludeData?: readonly string[];
}

/** What a job knows of the choice beyond its options. */
export interface ChoiceContext {
  /** Returns whether to leave out a table that the options would keep. */
  leavesOut?(table: Table): boolean;
  /** The input lacks some of the dump's tables, so there is no telling what those need. */
  lacksTables?: boolean;
  /** The job wraps the script in a transaction, so the script needs none of its own. */
  isInTransaction?: boolean;
}

export function checkChoice({ schemaOnly, dataOnly }: ChoiceOptions): void {
  if (schemaOnly && dataOnly) throw new UsageError('--schema-only and --data-only exclude each other');
}

export function choosesAll({ tables, exclude, excludeData, schemaOnly, dataOnly }: ChoiceOptions): boolean {
  return !tables?.length && !exclude?.length && !excludeData?.length && !schemaOnly && !dataOnly;
}

/** Which tables, and whose rows, the options ask for. It caches its answers, so make a new one once more is known. */
export class Choice {
  /** The options name tables, so only those are chosen. Otherwise everything is chosen that is not excluded. */
  readonly namesTables: boolean;
  private readonly selection: Selection;
  private readonly isNamed: (table: Named) => boolean;
  private readonly losesRows: (table: Named) => boolean;

  constructor(
    readonly options: ChoiceOptions,
    readonly context: ChoiceContext = {},
  ) {
    this.namesTables = Boolean(options.tables?.length);
    this.selection = new Selection(options);
    this.isNamed = familyMatcher(options.tables);
    this.losesRows = familyMatcher(options.excludeData);
  }

  includes(table: Table): boolean {
    return this.selection.includes(table) && !this.context.leavesOut?.(table);
  }

  keepsRows(table: Table): boolean {
    return !this.options.schemaOnly && this.includes(table) && !this.losesRows(table);
  }

  /**
   * Returns whether the rest of the dump could still show a table's rows to be chosen. `storageName` is the dialect's.
   */
  mayKeepRows(table: Table, storageName: RegExp | undefined): boolean {
    const { schemaOnly, exclude = [], excludeData = [] } = this.options;
    if (schemaOnly) return false;
    if (this.keepsRows(table)) return true;
    // A table whose name fits a pattern only in another case is chosen if one of that very name turns up.
    const fitsLoosely = (each: Table) => (pattern: string) =>
      !spellsExactly(pattern, each) && spellsExactly(pattern.toLowerCase(), named(each.stored.toLowerCase()));
    const isDoubtful = withParents(table).some((each) => [...exclude, ...excludeData].some(fitsLoosely(each)));
    // SQLite may write a virtual table's storage before the table.
    const host = storageName?.exec(table.stored)?.[1];
    return isDoubtful || (host !== undefined && this.isNamed(named(host)));
  }

  /** Returns whether a pattern such as `shop.*` takes in a whole database or schema. */
  covers(scope: string | undefined): boolean {
    const pattern = `${scope}.*`.toLowerCase();
    return scope !== undefined && (this.options.tables ?? []).some((each) => each.toLowerCase() === pattern);
  }
}

const named = (name: string): Named => ({ name, stored: name, spellings: [name] });

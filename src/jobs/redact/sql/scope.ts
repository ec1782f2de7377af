import type { Table } from '../../../scan/tables.js';
import type { Column, TableSchema } from '../../../schema/model.js';
import type { Token } from '../../../sql/tokenizer.js';
import type { Run } from '../run.js';
import type { Replacer } from '../values/replacer.js';

/** Words inside a clause that name neither a column nor a variable. */
export const KEYWORDS = new Set(
  'NULL DEFAULT IS NOT AND OR IN DISTINCT FROM CASE WHEN THEN ELSE END ASC DESC BY CONFLICT TRUE FALSE EXISTS TABLE'.split(
    ' ',
  ),
);

export const isName = ({ kind }: Token): boolean => kind === 'word' || kind === 'name';

/** A name that stands for a redacted column, or may. */
export interface Reference {
  name: string;
  /** Nothing if it may as well be another table's column, or is one that no definition or row names. */
  replacer: Replacer | undefined;
}

/** The dump's tables, by the words that may name them. */
export class TableNames {
  private readonly byName = new Map<string, TableSchema[]>();

  constructor(private readonly run: Run) {
    for (const table of run.dump.registry.tables) {
      const key = table.stored.toLowerCase();
      this.byName.set(key, [...this.named(key), run.schema.of(table)]);
    }
  }

  named(name: string): TableSchema[] {
    return this.byName.get(name.toLowerCase()) ?? [];
  }

  /** Whether it has redacted columns, or may have some that the dump does not define. */
  isGuarded(table: TableSchema): boolean {
    const { targets } = this.run;
    return targets.in(table).length > 0 || (!table.isDeclared && !table.table.isView && targets.wouldRedact(table));
  }

  /** The tables that some tokens name. Namesakes of the statement's own table are taken to be that one. */
  in(tokens: readonly Token[], own: Table | undefined): TableSchema[] {
    const view = own?.isView ? this.run.schema.views.get(own) : undefined;
    // A change to a view is one to the tables under it.
    if (view) return this.in([...tokens, ...view.query.tokens], undefined);
    const mine = own && this.run.schema.of(own);
    const tables = new Set(mine ? [mine] : []);
    const hasQuery = tokens.some(({ key }) => key === 'SELECT' || key === 'JOIN' || key === 'USING');
    for (const token of tokens.filter(isName)) {
      const namesakes = this.named(token.text);
      if (mine && !hasQuery && (namesakes.includes(mine) || mine.column(token.text))) continue;
      for (const table of namesakes) tables.add(table);
    }
    return [...tables];
  }
}

/** Says what the names in one statement stand for. */
export class Scope {
  constructor(
    private readonly run: Run,
    readonly tables: readonly TableSchema[],
  ) {}

  isColumn({ text }: Token): boolean {
    return this.tables.some((table) => table.column(text, table.allColumns));
  }

  private isTable({ text }: Token): boolean {
    return this.tables.some(({ table }) => table.stored.toLowerCase() === text.toLowerCase());
  }

  referenceAt(tokens: readonly Token[], at: number): Reference | undefined {
    const token = tokens[at]!;
    if (!isName(token) || tokens[at + 1]?.key === '.') return undefined;
    const mayBeUndefined = !KEYWORDS.has(token.key) && !this.isTable(token);
    const qualifier = tokens[at - 1]?.key === '.' ? tokens[at - 2]?.text.toLowerCase() : undefined;
    const named = this.tables.filter(({ table }) => table.stored.toLowerCase() === qualifier);
    const columns: Column[] = [];
    for (const table of named.length > 0 ? named : this.tables) {
      const column = table.column(token.text, table.allColumns);
      if (column) columns.push(column);
      else if (mayBeUndefined && !table.isDeclared && this.run.targets.wouldRedact(table, token.text))
        return { name: `${table.name}.${token.text}`, replacer: undefined };
    }
    const replacers = columns.map((column) => this.run.replacers.byColumn.get(column));
    const replacer = replacers.find(Boolean);
    if (!replacer) return undefined;
    const { table, column, method } = replacer.target;
    const isCertain = replacers.every((each) => JSON.stringify(each?.target.method) === JSON.stringify(method));
    return { name: `${table.name}.${column.name}`, replacer: isCertain ? replacer : undefined };
  }
}

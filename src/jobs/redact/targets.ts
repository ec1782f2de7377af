// Decides which columns are redacted, and how.

import { Selection, type SelectionOptions, tableMatcher } from '../../scan/selection.js';
import type { Column, Schema, TableSchema } from '../../schema/model.js';
import { columnsIn } from '../../schema/model.js';
import { didYouMean } from '../../support/suggest.js';
import type { Warnings } from '../../support/warnings.js';
import { generatorByName } from './guesses.js';
import { refusal } from './refusal.js';
import type { Method, RedactSettings, Rule } from './rules.js';

export interface RedactedColumn {
  table: TableSchema;
  column: Column;
  method: Method;
  /** The generator is only a guess from the column's name. */
  isGuess?: boolean;
  /** The column is generated, so the server is left to work it out again. */
  isDerived?: boolean;
}

type TableColumn = Pick<RedactedColumn, 'table' | 'column'>;

interface ColumnLink {
  child: TableColumn;
  parent: TableColumn;
}

export const nameOf = ({ table, column }: TableColumn): string => `${table.name}.${column.name}`;

/** Whether equal values get equal results, which differ from value to value. */
export const isMapping = ({ strategy }: Method): boolean => ['hash', 'fake', 'mask'].includes(strategy);

/** Returns a table with every table that it is a partition of or inherits from. */
export function lineage(table: TableSchema): TableSchema[] {
  const all = new Set([table]);
  for (const { partitionOf, inherits } of all) {
    for (const parent of partitionOf ? [partitionOf, ...inherits] : inherits) all.add(parent);
  }
  return [...all];
}

function foreignKeyLinks(schema: Schema): ColumnLink[] {
  return schema.tables.flatMap((table) =>
    table.foreignKeys.flatMap(({ columns, parent, parentColumns = [] }) =>
      parentColumns.map((column, at) => ({
        child: { table, column: columns[at]! },
        parent: { table: parent!, column },
      })),
    ),
  );
}

function inheritanceLinks(schema: Schema): ColumnLink[] {
  return schema.tables.flatMap((table) =>
    lineage(table)
      .slice(1)
      .flatMap((parent) =>
        parent.columns.flatMap((column) => {
          const own = table.column(column.stored);
          return own ? { child: { table, column: own }, parent: { table: parent, column } } : [];
        }),
      ),
  );
}

export class RedactedColumns {
  /** A message for each rule that matches no column. */
  readonly misses: string[] = [];
  /** Every column that has a method, even if that method is `skip`. */
  private readonly byColumn = new Map<Column, RedactedColumn>();
  private readonly byTable = new Map<TableSchema, RedactedColumn[]>();
  private readonly keyLinks: ColumnLink[];
  private readonly familyLinks: ColumnLink[];
  private readonly isSkipped: ReturnType<typeof tableMatcher>;
  private readonly isExcluded: ReturnType<typeof tableMatcher>;
  private readonly selection: Selection;

  constructor(
    private readonly schema: Schema,
    private readonly settings: RedactSettings,
    { tables, exclude }: SelectionOptions,
    private readonly warnings: Warnings,
  ) {
    this.isSkipped = tableMatcher(settings.skipTables);
    this.isExcluded = tableMatcher(exclude);
    this.selection = new Selection({ tables });
    this.selection.check(schema.tables.map(({ table }) => table));
    this.keyLinks = foreignKeyLinks(schema);
    this.familyLinks = inheritanceLinks(schema);
    this.applyRules();
    this.spread();
    this.applyFallback();
    this.spread();
    for (const table of schema.tables) {
      this.markDerived(table);
      this.byTable.set(
        table,
        table.allColumns.flatMap((column) => this.of(column) ?? []),
      );
    }
  }

  get all(): RedactedColumn[] {
    return [...this.byTable.values()].flat();
  }

  /** The redacted columns that a foreign key refers to. */
  get parents(): RedactedColumn[] {
    return this.keyLinks.flatMap(({ parent }) => this.of(parent.column) ?? []);
  }

  of(column: Column): RedactedColumn | undefined {
    const target = this.byColumn.get(column);
    return target?.method.strategy === 'skip' ? undefined : target;
  }

  in(table: TableSchema): readonly RedactedColumn[] {
    return this.byTable.get(table) ?? [];
  }

  isInForeignKey(column: Column): boolean {
    return this.keyLinks.some(({ child, parent }) => child.column === column || parent.column === column);
  }

  /**
   * Whether a column of this name would be redacted if the table had it. Without a name, whether any column might be.
   */
  wouldRedact(table: TableSchema, name?: string): boolean {
    if (this.passes(table)) return false;
    const rules = this.rulesFor(table, [name]);
    if (name === undefined && rules.some(({ method }) => method.strategy !== 'skip')) return true;
    const method = (name === undefined ? undefined : rules[0]?.method) ?? this.settings.fallback;
    return method !== undefined && method.strategy !== 'skip';
  }

  /** Whether the user has asked for a table's rows to stay as they are. */
  passes(table: TableSchema): boolean {
    const names = lineage(table).map((each) => each.table);
    return (
      names.some(this.isSkipped) || names.some(this.isExcluded) || !names.some((name) => this.selection.includes(name))
    );
  }

  private rulesFor(table: TableSchema, names: (string | undefined)[]): Rule[] {
    const tables = lineage(table).map(({ table: { name, spellings } }) => ({ name, spellings }));
    return this.settings.rules.filter((rule) => tables.some((each) => names.some((name) => rule.matches(each, name))));
  }

  private assign(place: TableColumn, method: Method): void {
    const isGuess = method.strategy === 'fake' && !method.generator;
    const generator = isGuess ? generatorByName(place.column.name) : method.generator;
    this.byColumn.set(place.column, { ...place, method: { ...method, generator }, isGuess });
  }

  private applyRules(): void {
    const matched = new Set<Rule>();
    const used = new Set<Rule>();
    for (const table of this.schema.tables) {
      const passes = this.passes(table);
      for (const column of table.allColumns) {
        const rules = this.rulesFor(table, [column.name, ...(column.formerNames ?? [])]);
        for (const rule of rules) matched.add(rule);
        const [rule] = rules;
        if (rule) used.add(rule);
        const method = passes ? { strategy: 'skip' as const } : rule?.method;
        if (method) this.assign({ table, column }, method);
        if (passes && rule && rule.method.strategy !== 'skip' && !this.isSkipped(table.table)) {
          this.warnings.add(
            `${nameOf({ table, column })} is NOT redacted: its table passes through as it is`,
            'passed',
          );
        }
      }
    }
    for (const rule of this.settings.rules) {
      const label = `the ${rule.method.strategy} rule for "${rule.pattern}"`;
      if (!matched.has(rule)) this.misses.push(`${label} matches no column${this.suggestion(rule)}`);
      else if (!used.has(rule)) this.warnings.add(`${label} does nothing: other rules take all its columns`);
    }
  }

  private suggestion({ pattern }: Rule): string {
    const [, prefix = '', word = pattern] = /^(\*\.)(.*)$/.exec(pattern) ?? [];
    const names = this.schema.tables.flatMap((table) =>
      table.columns.map(({ name }) => (word.includes('.') ? `${table.table.stored}.${name}` : name)),
    );
    const hint = didYouMean(word, names);
    return hint ? `. ${hint.replace(/(mean|or) /g, `$1 ${prefix}`)}` : '';
  }

  private applyFallback(): void {
    const { fallback } = this.settings;
    for (const table of fallback ? this.schema.tables : []) {
      const open = table.allColumns.filter((column) => !this.byColumn.has(column) && !column.generated);
      for (const column of open) this.assign({ table, column }, fallback!);
    }
  }

  /** Both ends of a foreign key must change alike, or one would break the key and give the other away. */
  private spread(): void {
    const shared = this.familyLinks.filter(
      ({ child, parent }) => child.table.partitionOf && (parent.table.hasRows || this.isInForeignKey(parent.column)),
    );
    for (let size = -1; size !== this.byColumn.size; ) {
      size = this.byColumn.size;
      for (const { child, parent } of this.familyLinks) this.copy(parent, child);
      for (const { child, parent } of shared) this.copy(child, parent);
      for (const link of this.keyLinks) this.follow(link);
    }
    for (let changes = true; changes; ) changes = this.keyLinks.some((link) => this.reconcile(link));
  }

  private copy(from: TableColumn, to: TableColumn): boolean {
    const source = this.of(from.column);
    if (!source || this.byColumn.has(to.column)) return false;
    this.byColumn.set(to.column, { ...source, ...to });
    return true;
  }

  private follow({ child, parent }: ColumnLink): void {
    const [below, above] = [this.of(child.column), this.of(parent.column)];
    const [from, to] = above ? [parent, child] : [child, parent];
    const spreads = above ? above.method.strategy !== 'shuffle' : below && isMapping(below.method);
    if (spreads && this.copy(from, to))
      this.warnings.add(`${nameOf(to)} is redacted too, since a foreign key ties it to ${nameOf(from)}`);
  }

  /**
   * Refuses a key whose two ends change in different ways. Returns true if the child's guess had to follow the parent.
   */
  private reconcile({ child, parent }: ColumnLink): boolean {
    const [below, above] = [this.of(child.column), this.of(parent.column)];
    if (below?.method.strategy === 'null' || JSON.stringify(below?.method) === JSON.stringify(above?.method))
      return false;
    if (below?.isGuess && above?.method.strategy === 'fake') {
      this.byColumn.set(child.column, { ...above, ...child, isGuess: false });
      this.byColumn.set(parent.column, { ...above, isGuess: false });
      return true;
    }
    const keepsValues = !above || above.method.strategy === 'shuffle';
    if (keepsValues && (!below || !isMapping(below.method))) return false;
    const [own, other] = [below, above].map((target) => target?.method.strategy ?? 'skip');
    throw refusal(
      `${nameOf(child)} (${own}) refers to ${nameOf(parent)} (${other}), so their rules must be the same`,
      'Give one of them a rule, and the other follows it.',
    );
  }

  private markDerived(table: TableSchema): void {
    const generated = table.allColumns.filter((column) => column.generated);
    const sources = (column: Column): Column[] => columnsIn(column.generated!.expression.tree, table);
    const changes = (column: Column, seen: Column[]): boolean =>
      column.generated
        ? !seen.includes(column) && sources(column).some((source) => changes(source, [...seen, column]))
        : this.of(column) !== undefined;
    for (const column of generated) {
      const isDerived = changes(column, []);
      if (this.of(column) && !isDerived) {
        const names = sources(column).map(({ name }) => name);
        throw refusal(
          `${nameOf({ table, column })} is generated, so a server would work its old values out again`,
          `Redact what it comes from (${names.join(', ')}), or give it the strategy skip.`,
        );
      }
      if (isDerived) this.byColumn.set(column, { table, column, method: { strategy: 'null' }, isDerived });
    }
  }
}

import type { Table } from '../../../scan/tables.js';
import type { Column, TableSchema } from '../../../schema/model.js';
import type { Identifier, QualifiedName } from '../../../sql/names.js';
import { lastPart } from '../../../sql/names.js';
import { calledNamesIn, hasSelect, saysUnparsed, tableNamesIn, valueNamesOf } from '../../../syntax/inspect.js';
import type { TreeNode } from '../../../syntax/tree/index.js';
import { nodesOfKind } from '../../../syntax/walk.js';
import type { Redaction } from '../run.js';
import { nameOf } from '../targets.js';
import type { Replacer } from '../values/replacer.js';

/** A name that stands for a redacted column, or may. */
export interface RedactedName {
  name: string;
  /** The column's replacer, or `undefined` if the name may be another table's column or is in no definition or row. */
  replacer: Replacer | undefined;
}

/** The dump's tables, by the words that may name them. */
export class TablesByName {
  private readonly byName = new Map<string, TableSchema[]>();

  constructor(private readonly run: Redaction) {
    for (const table of run.dump.registry.tables) {
      const key = table.stored.toLowerCase();
      this.byName.set(key, [...this.named(key), run.schema.of(table)]);
    }
  }

  named(name: string): TableSchema[] {
    return this.byName.get(name.toLowerCase()) ?? [];
  }

  /** Tells whether a table has redacted columns, or may have some that the dump does not define. */
  isGuarded(table: TableSchema): boolean {
    const { targets } = this.run;
    return targets.in(table).length > 0 || (!table.isDeclared && !table.table.isView && targets.wouldRedact(table));
  }

  /**
   * Returns the tables that a tree names. Without a query or a join, namesakes of the statement's own table are taken
   * to be that one.
   */
  in(tree: TreeNode, own: Table | undefined): TableSchema[] {
    const view = own?.isView ? this.run.schema.views.get(own) : undefined;
    // A change to a view is one to the tables under it.
    if (view) return [...new Set([tree, view.query.tree].flatMap((each) => this.in(each, undefined)))];
    const mine = own && this.run.schema.of(own);
    const tables = new Set(mine ? [mine] : []);
    const readsOthers = hasSelect(tree) || nodesOfKind(tree, 'table').length > 1 || saysUnparsed(tree, 'JOIN', 'USING');
    for (const { text } of tableNamesIn(tree).flat()) {
      const namesakes = this.named(text);
      if (mine && !readsOthers && (namesakes.includes(mine) || mine.column(text))) continue;
      for (const table of namesakes) tables.add(table);
    }
    return [...tables];
  }
}

/** Says what the names in one statement stand for. */
export class StatementScope {
  /** The tables that each alias stands for somewhere in the statement, by the alias in lower case. */
  private readonly aliases = new Map<string, TableSchema[]>();

  constructor(
    private readonly run: Redaction,
    readonly tables: readonly TableSchema[],
    tree: TreeNode,
  ) {
    for (const { name, alias } of nodesOfKind(tree, 'table')) {
      const key = (alias ?? lastPart(name)).text.toLowerCase();
      this.aliases.set(key, [...(this.aliases.get(key) ?? []), ...this.tablesNamed(lastPart(name).text)]);
    }
  }

  private tablesNamed(name: string): TableSchema[] {
    return this.tables.filter(({ table }) => table.stored.toLowerCase() === name.toLowerCase());
  }

  private tablesMeantBy(qualifier: string): TableSchema[] {
    return this.aliases.get(qualifier.toLowerCase()) ?? this.tablesNamed(qualifier);
  }

  /** The redacted columns that a node may stand for: as a name, as a field, as a function of a row, or as a whole row. */
  referencesOf(node: TreeNode): RedactedName[] {
    const others = node.kind === 'field' ? [node.field] : calledPartsOf(node);
    const references = [
      ...valueNamesOf(node),
      ...others.map((part) => [part]).filter((name) => this.isColumn(name)),
    ].flatMap((name) => this.referenceOf(name) ?? []);
    if (node.kind !== 'name' || this.isColumn(node.name)) return references;
    const [redacted] = this.tablesMeantBy(lastPart(node.name).text).flatMap((table) => this.run.targets.in(table));
    return redacted ? [{ name: nameOf(redacted), replacer: undefined }] : references;
  }

  isColumn(name: QualifiedName): boolean {
    return this.tables.some((table) => table.column(lastPart(name).text, table.allColumns));
  }

  referenceOf(name: QualifiedName): RedactedName | undefined {
    const { text } = lastPart(name);
    const mayBeUndefined = this.tablesNamed(text).length === 0;
    const qualifier = name.at(-2)?.text;
    const named = qualifier === undefined ? [] : this.tablesMeantBy(qualifier);
    const columns: Column[] = [];
    for (const table of named.length > 0 ? named : this.tables) {
      const column = table.column(text, table.allColumns);
      if (column) columns.push(column);
      else if (mayBeUndefined && !table.isDeclared && this.run.targets.wouldRedact(table, text))
        return { name: `${table.name}.${text}`, replacer: undefined };
    }
    const replacers = columns.map((column) => this.run.replacers.byColumn.get(column));
    const replacer = replacers.find(Boolean);
    if (!replacer) return undefined;
    const { table, column, method } = replacer.target;
    const isCertain = replacers.every((each) => JSON.stringify(each?.target.method) === JSON.stringify(method));
    return { name: `${table.name}.${column.name}`, replacer: isCertain ? replacer : undefined };
  }
}

function calledPartsOf(node: TreeNode): readonly Identifier[] {
  if (node.kind === 'call') return node.name;
  return node.kind === 'unparsed' ? calledNamesIn(node).flat() : [];
}

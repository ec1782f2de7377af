// Checks the rules against what a table's definition demands of its redacted columns.

import type { Dump } from '../../scan/dump.js';
import type { Column, Index, Schema, TableSchema } from '../../schema/model.js';
import { columnsIn } from '../../schema/model.js';
import { formatCount } from '../../support/format.js';
import { identifiersIn, saysUnparsed } from '../../syntax/inspect.js';
import { nodesOfKind } from '../../syntax/walk.js';
import { checksOn, mayBreak } from './checks.js';
import { refusal } from './refusal.js';
import { isMapping, lineage, nameOf, type RedactedColumn, type RedactedColumns } from './targets.js';

export interface UniqueKey {
  index: Index;
  /** The columns that the key's parts are made of, through expressions and generated columns. */
  columns: Column[];
}

function sourcesOf(columns: readonly Column[], table: TableSchema): Column[] {
  const all = new Set(columns);
  for (const { generated } of all) {
    for (const source of generated ? columnsIn(generated.expression.tree, table) : []) all.add(source);
  }
  return [...all].filter((column) => !column.generated);
}

export function uniqueKeysOf(table: TableSchema): UniqueKey[] {
  const owners = table.partitionOf ? lineage(table) : [table];
  const indexes = owners.flatMap((owner) => owner.indexes).filter(({ role }) => role !== 'index');
  return indexes.map((index) => {
    const named = index.parts.flatMap(({ column, expression }) =>
      column ? (table.column(column.stored) ?? []) : columnsIn(expression!.tree, table),
    );
    return { index, columns: sourcesOf(named, table) };
  });
}

/** A new value might belong in another partition than the one that the dump puts its row in, or in none. */
function picksPartition({ table, column, method }: RedactedColumn): boolean {
  return lineage(table).some((owner) => {
    if (!owner.partitionBy) return false;
    const { tree } = owner.partitionBy;
    const takesAnyValue = owner === table && ['HASH', 'KEY'].some((word) => tree.method.split(' ').includes(word));
    const isKey = columnsIn(tree, table).includes(column);
    return isKey && table.hasRows && !takesAnyValue && method.strategy !== 'shuffle';
  });
}

function checkTarget(target: RedactedColumn, dump: Dump): void {
  const { table, column, method } = target;
  const name = nameOf(target);
  if (method.strategy === 'null' && (!column.nullable || table.primaryKey?.includes(column)))
    throw refusal(`${name} is NOT NULL, so it cannot be nulled`, 'Use hash, fake or constant for it.');
  if (picksPartition(target))
    throw refusal(`${name} decides which partition a row is in`, 'Shuffle it, or give it the strategy skip.');
  for (const key of table.foreignKeys.filter(({ columns }) => columns.includes(column))) {
    if (method.strategy === 'shuffle' && key.columns.length > 1)
      throw refusal(`shuffling ${name} would break the foreign key that it is a part of`, 'Hash it instead.');
    if (method.strategy === 'constant' || (isMapping(method) && !key.parent))
      dump.warnings.add(`${name} has a foreign key, so the copy loads only where its new values exist in the parent`);
  }
  const check = checksOn(target).find((each) => mayBreak(each, target));
  if (check)
    dump.warnings.add(
      `the new values of ${name} may fail the CHECK at line ${formatCount(check.line)}; if so, the copy does not load`,
    );
}

/** A full-text table keeps its words in tables of its own, in a form that cannot be redacted. */
function checkSearchTables(schema: Schema, targets: RedactedColumns, dump: Dump): void {
  for (const { sql, table, line } of schema.opaque) {
    if (!table || !/\bCREATE VIRTUAL TABLE\b.*\bfts\d/is.test(sql)) continue;
    const words = new Set(sql.toLowerCase().split(/[^\p{L}\d_]+/u));
    const indexed = targets.all.find(({ column }) => words.has(column.name.toLowerCase()));
    const isStored = schema.tables.some((each) => each.hasRows && each.table.stored.startsWith(`${table.stored}_`));
    if (!isStored) continue;
    if (indexed) {
      throw refusal(
        `the full-text table ${table.name} may hold the words of ${nameOf(indexed)}`,
        `Take it out first with split --exclude '${table.name}*' and merge, and rebuild it after loading.`,
        { line, table: table.name },
      );
    }
    dump.warnings.add(`the full-text table ${table.name} is NOT redacted: rules do not reach its index`);
  }
}

/** Some tools dump the rows of views too, which repeat those of their tables. */
function checkViews(schema: Schema, targets: RedactedColumns): void {
  for (const { table, query, line } of schema.views.values()) {
    const own = schema.byTable.get(table);
    if (!own?.hasRows || targets.in(own).length > 0 || targets.passes(own)) continue;
    const words = new Set(identifiersIn(query.tree).map(({ text }) => text.toLowerCase()));
    const showsAll = nodesOfKind(query.tree, 'star').length > 0 || saysUnparsed(query.tree, '*');
    const shown = targets.all.find(
      (target) =>
        words.has(target.table.table.stored.toLowerCase()) && (showsAll || words.has(target.column.name.toLowerCase())),
    );
    if (!shown) continue;
    const hint = 'Give its columns rules too, or pass it with --exclude if it holds nothing to hide.';
    throw refusal(`the view ${table.name} has rows in the dump, which may repeat ${nameOf(shown)}`, hint, { line });
  }
}

/** Refuses rules under which the copy could not load, or would still hold the old values. */
export function checkConstraints(schema: Schema, targets: RedactedColumns, dump: Dump): void {
  for (const target of targets.all) {
    if (!target.isDerived) checkTarget(target, dump);
  }
  checkSearchTables(schema, targets, dump);
  checkViews(schema, targets);
}

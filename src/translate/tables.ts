import type { TargetForeignKey, TargetIndex, TargetTable } from '../dialects/parts/target.js';
import { pathOf } from '../dialects/parts/target-nodes.js';
import type { TableSchema } from '../schema/model.js';
import { fingerprint } from '../syntax/fingerprint.js';
import { translateBehaviour } from './behaviour.js';
import { nameColumn, settleColumns } from './columns.js';
import { ConstraintTranslator } from './constraints.js';
import { Namer } from './namer.js';
import type { TableNames } from './table-names.js';
import type { Translation } from './translation.js';

function rootOf(table: TableSchema): TableSchema {
  const seen = new Set([table]);
  for (const each of seen) {
    if (each.partitionOf) seen.add(each.partitionOf);
  }
  return [...seen].at(-1)!;
}

/** A partition's rows go into its root, where the target has no partitions of the same kind. */
function foldsIntoRoot({ target, isNative, options }: Translation, table: TableSchema): boolean {
  return (
    table.partitionOf !== undefined && !(target.can.partition && isNative) && options.includes(rootOf(table).table)
  );
}

function fold(translation: Translation, partition: TableSchema): void {
  const root = rootOf(partition);
  const target = translation.tables.get(root);
  if (!target) return;
  translation.tables.set(partition, target);
  for (const column of partition.columns) {
    const same = root.column(column.stored);
    const targetColumn = same && translation.columns.get(same);
    if (targetColumn) translation.columns.set(column, targetColumn);
  }
  const extra = (field: 'indexes' | 'foreignKeys' | 'checks'): boolean => partition[field].length > root[field].length;
  const own = extra('indexes') || extra('foreignKeys') || extra('checks') ? ', without its own keys and indexes' : '';
  const more = { harmless: own === '', suggestion: `Query ${root.name} instead.` };
  translation.notes.feature(
    'partition',
    { line: partition.line, table: partition.name },
    `this partition's rows go into ${root.name}${own}`,
    more,
  );
}

/** A partition gets its ancestors' keys, indexes and checks from the server, though a dump lists them for each. */
function dropInherited(table: TargetTable): void {
  const indexKey = ({ role, parts }: TargetIndex): string => `${role} ${parts.map(({ value }) => fingerprint(value))}`;
  const referenceKey = ({ columns, parent }: TargetForeignKey): string =>
    `${columns.map(({ name }) => name)} ${parent.name}`;
  const ancestors = new Set([table]);
  for (const { partitionOf } of ancestors) {
    if (!partitionOf) break;
    const { indexes, checks, foreignKeys } = partitionOf.parent;
    table.indexes = table.indexes.filter((index) => !indexes.map(indexKey).includes(indexKey(index)));
    table.checks = table.checks.filter(
      (check) => !checks.some(({ condition }) => fingerprint(condition) === fingerprint(check.condition)),
    );
    table.foreignKeys = table.foreignKeys.filter((key) => !foreignKeys.map(referenceKey).includes(referenceKey(key)));
    ancestors.add(partitionOf.parent);
  }
}

function defineTable(translation: Translation, table: TableSchema, names: TableNames): TargetTable {
  const { isNative, options, notes } = translation;
  const target: TargetTable = {
    ...names.claim(table.table, table.line),
    columns: [],
    indexes: [],
    foreignKeys: [],
    checks: [],
    comment: table.comment,
    partitionBy: translation.target.can.partition && isNative ? table.partitionBy?.sql : undefined,
    needsKeysFirst: options.needsKeysFirst?.(table) ?? false,
    isNative,
  };
  if (!table.isDeclared) {
    const more = { suggestion: 'Use --data-only if the table exists already.' };
    notes.feature(
      'missing definition',
      { line: table.line, table: table.name },
      'the dump does not define it, so its types come from its values',
      more,
    );
  }
  if (table.inherits.length > 0) {
    const parents = table.inherits.map(({ name }) => name).join(', ');
    const more = { suggestion: 'Join the tables in a view with UNION ALL.' };
    notes.feature(
      'inheritance',
      { line: table.line, table: table.name },
      `it has the columns of ${parents}, but its rows no longer show there`,
      more,
    );
  }
  translation.tables.set(table, target);
  return target;
}

/** Makes the target's tables, in the order of the dump. */
export function translateTables(
  translation: Translation,
  all: readonly TableSchema[],
  names: TableNames,
): TargetTable[] {
  const { source, notes } = translation;
  const { names: nameRules, fit } = translation.target;
  const folded = all.filter((table) => foldsIntoRoot(translation, table));
  const tables = all.filter((table) => !foldsIntoRoot(translation, table) && table.columns.length > 0);
  for (const table of all.filter((each) => each.columns.length === 0)) {
    notes.feature(
      'table',
      { line: table.line, table: table.name },
      'it is left out, since the dump does not list its columns',
    );
  }
  for (const partition of folded) {
    for (const column of partition.columns) {
      const same = rootOf(partition).column(column.stored);
      if (same) source.profiles.of(same).merge(source.profiles.of(column));
    }
  }

  const settled = settleColumns(translation, tables);
  for (const table of names.inClaimingOrder(tables)) defineTable(translation, table, names);
  const pairs = tables.map((table) => [table, translation.tables.get(table)!] as const);
  for (const [table, target] of pairs) {
    const parent = table.partitionOf && translation.tables.get(table.partitionOf);
    if (parent) target.partitionOf = { parent, bound: table.partitionBound ?? 'DEFAULT' };
    const namer = new Namer(nameRules);
    target.columns = table.columns.map((column) => {
      const named = nameColumn(translation, table, column, settled.get(column)!, namer);
      translation.columns.set(column, named);
      return named;
    });
    for (const column of table.columns) translateBehaviour(translation, table, column, target);
    const columns = table.columns.map(({ stored }, index) => {
      const { bareName, type } = target.columns[index]!;
      return { source: stored, name: bareName, family: type.family };
    });
    translation.relations.set(table.table, { path: pathOf(target), columns });
  }
  for (const partition of folded) fold(translation, partition);

  const constraints = pairs.map(([table, target]) => {
    const shared = names.namerOf(target.bareSchema);
    return new ConstraintTranslator(translation, table, target, {
      constraints: shared,
      indexes: nameRules.indexesAreGlobal ? shared : new Namer(nameRules),
    });
  });
  for (const each of constraints) each.addIndexes();
  for (const each of constraints) each.addChecks();
  for (const each of constraints) each.addForeignKeys();

  for (const [, target] of pairs) dropInherited(target);

  const sources = new Map(pairs.map(([table, target]) => [target, table]));
  fit?.([...sources.keys()], (target, feature, message) => {
    const { line, name } = sources.get(target)!;
    notes.feature(feature, { line, table: name }, message);
  });
  return [...sources.keys()];
}

// This file adapts the keys and references that other dialects allow and SQL Server refuses.

import { nameNode, operation } from '../../syntax/build.js';
import type { Target, TargetForeignKey, TargetTable } from '../parts/target.js';

type Note = (feature: string, message: string) => void;

function fitIndexes(table: TargetTable, referenced: ReadonlySet<unknown>, note: Note): void {
  table.indexes = table.indexes.filter((index) => {
    const isLarge = index.parts.some(({ column }) => column?.type.keyBytes === Number.POSITIVE_INFINITY);
    if (isLarge) note('index', `index ${index.name} is left out: SQL Server cannot index a column of unlimited length`);
    return !isLarge;
  });
  for (const index of table.indexes) {
    const nullable = index.parts.flatMap(({ column }) => (column?.nullable && !column.generated ? [column] : []));
    // In SQL Server a unique key admits only one NULL. A filter lifts that, but no foreign key may refer to a filtered
    // index.
    if (index.role === 'index' || index.role === 'primary' || nullable.length === 0) continue;
    if (nullable.some((column) => referenced.has(column))) {
      note('unique key', `key ${index.name} admits only one row with NULL`);
      continue;
    }
    index.role = 'unique index';
    index.where = operation(
      'AND',
      nullable.map(({ bareName }) => ({ kind: 'is', operand: nameNode(bareName), isNegated: true, state: 'NULL' })),
    );
  }
}

/** A change may reach a table by only one chain of actions, and never come back to where it began. */
class ActionPaths {
  private readonly children = new Map<TargetTable, TargetTable[]>();
  private readonly parents = new Map<TargetTable, TargetTable[]>();

  add(child: TargetTable, { parent }: TargetForeignKey): boolean {
    const below = this.reach([child], this.children);
    const reached = this.reach([...this.reach([parent], this.parents)], this.children);
    if ([...below].some((table) => reached.has(table))) return false;
    this.children.set(parent, [...(this.children.get(parent) ?? []), child]);
    this.parents.set(child, [...(this.parents.get(child) ?? []), parent]);
    return true;
  }

  private reach(starts: TargetTable[], edges: Map<TargetTable, TargetTable[]>): Set<TargetTable> {
    const reached = new Set(starts);
    for (const table of reached) {
      for (const next of edges.get(table) ?? []) reached.add(next);
    }
    return reached;
  }
}

export const fitToMssql: Target['fit'] = (tables, noteOn) => {
  const referenced = new Set(tables.flatMap((table) => table.foreignKeys.flatMap((key) => key.parentColumns)));
  const paths = { onDelete: new ActionPaths(), onUpdate: new ActionPaths() };
  for (const table of tables) {
    const note: Note = (feature, message) => noteOn(table, feature, message);
    fitIndexes(table, referenced, note);
    for (const column of table.columns.filter(({ identity }) => identity).slice(1)) {
      column.identity = undefined;
      note('identity', `${column.bareName} no longer counts by itself: SQL Server allows one such column`);
    }
    table.foreignKeys = table.foreignKeys.filter(({ name, columns }) => {
      const isLarge = columns.some(({ type }) => type.keyBytes === Number.POSITIVE_INFINITY);
      if (isLarge) note('foreign key', `foreign key ${name} is left out: its columns are of unlimited length`);
      return !isLarge;
    });
    for (const key of table.foreignKeys) {
      if (key.deferred) note('deferred constraint', `foreign key ${key.name} is checked at once, not at commit`);
      for (const event of ['onDelete', 'onUpdate'] as const) {
        if (key[event] === 'RESTRICT') key[event] = undefined;
        if (!key[event] || paths[event].add(table, key)) continue;
        note(
          'foreign key action',
          `foreign key ${key.name} refuses the change instead of ${key[event]}: SQL Server allows no second path`,
        );
        key[event] = undefined;
      }
    }
  }
};

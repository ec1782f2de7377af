import type { Column, TableSchema } from '../../schema/model.js';
import { DumpError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { snakeCase } from '../subset/lookups.js';
import type { RowTable } from '../subset/model.js';
import type { Subsetter } from '../subset/subsetter.js';

/** What a tenant is usually called, with the likeliest word first. */
const USUAL_OWNERS = 'tenant company organization organisation org workspace account team customer'.split(' ');

/** Picks `tenant_id` if any table has it, and otherwise the usual name that most tables have. */
export function detectTenantColumn(tables: readonly RowTable[]): string {
  const columns = tables.flatMap((table) => table.schema.columns);
  const candidates = USUAL_OWNERS.map((owner) =>
    columns.filter(({ name }) => name.replaceAll('_', '').toLowerCase() === `${owner}id`),
  );
  const best = candidates[0]!.length > 0 ? candidates[0]! : candidates.reduce((a, b) => (b.length > a.length ? b : a));
  if (best[0]) return best[0].name;
  throw new DumpError('no column looks like a tenant column, such as tenant_id or company_id', {
    hint: 'Name it with --tenant-column.',
    code: 'NO_SUCH_COLUMN',
  });
}

export function columnNames(tables: readonly RowTable[]): string[] {
  return tables.flatMap((table) => table.schema.columns.map((column) => column.name));
}

function soleKey({ primaryKey }: TableSchema): Column | undefined {
  return primaryKey?.length === 1 ? primaryKey[0] : undefined;
}

/** Whether a column is named after a table, as `company_id` is after `companies` or `company`. */
function isNamedAfter(column: string, { table }: TableSchema): boolean {
  const owner = /^(.+)_id$/.exec(snakeCase(column))?.[1];
  return (
    owner !== undefined &&
    [owner, `${owner}s`, `${owner}es`, owner.replace(/y$/, 'ies')].includes(snakeCase(table.stored))
  );
}

/**
 * The column of each table that holds the tenant's value: the one of that name, those that keys tie
 * to it, and the primary key of the table of tenants. With `roots`, the name counts only in those.
 */
export function tenantColumns(subsetter: Subsetter, name: string, roots: readonly RowTable[]): Map<RowTable, Column> {
  const { space, graph } = subsetter;
  const columns = new Map<RowTable, Column>();
  const hasColumn = ({ schema }: RowTable): boolean => schema.column(name) !== undefined;
  if (!space.tables.some(hasColumn)) {
    const hint = didYouMean(name, columnNames(space.tables));
    throw new DumpError(`no table has a column "${name}"`, { hint, code: 'NO_SUCH_COLUMN' });
  }
  for (const table of roots.length > 0 ? roots : space.tables.filter(hasColumn)) {
    const column = table.schema.column(name) ?? soleKey(table.schema);
    if (!column)
      throw new DumpError(`root table ${table.name} has neither a column "${name}" nor a primary key of one column`, {
        code: 'NO_SUCH_COLUMN',
      });
    columns.set(table, column);
  }
  for (const [table, column] of columns) {
    for (const relation of graph.relationsFrom(table.schema)) {
      const target = relation.parentColumns[relation.columns.indexOf(column)];
      for (const holder of target ? graph.holdersOf(relation.parent) : []) {
        const parent = space.find(holder.table)!;
        if (!columns.has(parent)) columns.set(parent, holder.column(target!.stored) ?? target!);
      }
    }
    for (const relation of graph.relationsTo(table.schema)) {
      const source = relation.columns[relation.parentColumns.indexOf(column)];
      const child = space.find(relation.child.table)!;
      if (source && source === relation.child.column(name) && !columns.has(child)) columns.set(child, source);
    }
  }
  for (const table of roots.length > 0 ? [] : space.tables) {
    const key = soleKey(table.schema);
    if (key && !columns.has(table) && isNamedAfter(name, table.schema)) columns.set(table, key);
  }
  return columns;
}

import type { Selection } from '../../scan/selection.js';
import type { Column, TableSchema } from '../../schema/model.js';
import { globMatcher } from '../../support/glob.js';
import type { Pair } from './pairs.js';
import { either, pairUp } from './pairs.js';
import type { Side } from './side.js';
import { foldedName } from './signatures.js';

export interface Sides {
  before: Side;
  after: Side;
}

/** A dump of one database is compared with another whatever the two are called. */
export function hasSeveralDatabases({ before, after }: Sides): boolean {
  return [before, after].some(({ schema }) => new Set(schema.tables.map(({ table }) => table.database)).size > 1);
}

export function pairTables(sides: Sides, selection: Selection): Pair<TableSchema>[] {
  const byDatabase = hasSeveralDatabases(sides);
  const path = ({ table }: TableSchema, side: keyof Sides): string => {
    const isDefault = table.schema?.toLowerCase() === sides[side].dump.dialect.naming.defaultSchema;
    return [byDatabase ? table.database : '', isDefault ? '' : table.schema, table.stored].join('\0');
  };
  const pairs = pairUp(sides.before.schema.tables, sides.after.schema.tables, [
    path,
    (table, side) => (mayDifferByCase(sides) ? path(table, side).toLowerCase() : path(table, side)),
  ]);
  return pairs.filter((pair) => selection.includes(either(pair).table));
}

/** Whether `Users` and `users` may be one name. */
function mayDifferByCase({ before, after }: Sides): boolean {
  return before.dump.dialect !== after.dump.dialect || after.dump.dialect.naming.letterCase !== 'matters';
}

export function pairColumns({ before, after }: Pair<TableSchema>, sides: Sides): Pair<Column>[] {
  const columns = { before: before?.columns ?? [], after: after?.columns ?? [] };
  // Rows without a definition or a column list have only places.
  const byPlace = [before, after].some((table) => table?.isDeclared === false && table.columns[0]?.name === 'column_1');
  if (byPlace) return pairUp(columns.before, columns.after, [(column, side) => String(columns[side].indexOf(column))]);
  const exact = ({ stored }: Column): string => stored;
  return pairUp(columns.before, columns.after, mayDifferByCase(sides) ? [exact, foldedName] : [exact]);
}

/** A test for globs over `table.column`, or over a column's name alone. */
export function columnMatcher(patterns: readonly string[]): (table: TableSchema, column: Column) => boolean {
  const matchers = patterns.map(globMatcher);
  return ({ table }, { name }) => {
    const names = matchers.length > 0 ? [name, ...table.spellings.map((spelling) => `${spelling}.${name}`)] : [];
    return names.some((each) => matchers.some((matches) => matches(each)));
  };
}

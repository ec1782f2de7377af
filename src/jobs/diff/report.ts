import { collationIn } from '../../keys/key.js';
import type { Check, Column, ForeignKey, Index, TableSchema } from '../../schema/model.js';
import { nameText } from '../../sql/names.js';
import { type Comparison, countOf, hasRowChanges, type TableDiff } from './comparison.js';
import { isChanged, type ObjectChange } from './objects.js';
import { either, isBoth } from './pairs.js';
import { KeyedMatch, RowStatus } from './row-match.js';
import type { ChangedRow, RowSamples } from './samples.js';
import type { Aspect, ColumnChange, TableChange } from './schema-changes.js';
import { parentColumnNames } from './signatures.js';

export interface DiffColumn {
  name: string;
  col_type: string;
  is_nullable: boolean;
  is_primary_key: boolean;
  default?: string;
}

export interface DiffModifiedColumn {
  name: string;
  old_type: string;
  new_type: string;
  old_nullable: boolean;
  new_nullable: boolean;
  /** Each way in which the column differs. A value is `null` where the column has no such thing. */
  changes: { aspect: Aspect; old: string | null; new: string | null }[];
}

export interface DiffIndex {
  name?: string;
  columns: string[];
  is_unique: boolean;
  index_type?: string;
  where?: string;
}

export interface DiffForeignKey {
  name?: string;
  columns: string[];
  referenced_table: string;
  referenced_columns: string[];
  on_delete?: string;
  on_update?: string;
}

export interface DiffCheck {
  name?: string;
  expression: string;
}

export interface DiffModifiedTable {
  table_name: string;
  columns_added: DiffColumn[];
  columns_removed: DiffColumn[];
  columns_modified: DiffModifiedColumn[];
  column_order_changed: boolean;
  pk_changed: boolean;
  old_pk: string[] | null;
  new_pk: string[] | null;
  fks_added: DiffForeignKey[];
  fks_removed: DiffForeignKey[];
  indexes_added: DiffIndex[];
  indexes_removed: DiffIndex[];
  checks_added: DiffCheck[];
  checks_removed: DiffCheck[];
  options_changed: { name: string; old: string | null; new: string | null }[];
}

/** A view, routine, trigger, type, sequence, schema or extension. */
export interface DiffObject {
  kind: string;
  name: string;
}

export interface SchemaDiff {
  tables_added: { name: string; columns: DiffColumn[] }[];
  tables_removed: string[];
  tables_modified: DiffModifiedTable[];
  objects_added: DiffObject[];
  objects_removed: DiffObject[];
  objects_modified: DiffObject[];
}

export interface TableDataDiff {
  old_row_count: number;
  new_row_count: number;
  added_count: number;
  removed_count: number;
  modified_count: number;
  /** Whether the rows were compared. If not, the added, removed and modified counts are 0. */
  compared: boolean;
  /** The rows are not compared because of the limit on keys. */
  truncated: boolean;
  /** The columns that rows are matched by, or `null` if whole rows are compared. */
  key: string[] | null;
  /** The keys of the first hundred added rows. All four samples are given only with `verbose`. */
  sample_added_pks?: string[];
  sample_removed_pks?: string[];
  sample_modified_pks?: string[];
  sample_changes?: ChangedRow[];
}

const namesOf = (columns: readonly Column[]): string[] => columns.map(({ name }) => name);

function columnReport(table: TableSchema, column: Column): DiffColumn {
  const { name, type, nullable } = column;
  const isKey = table.primaryKey?.includes(column) ?? false;
  return { name, col_type: type.written, is_nullable: nullable, is_primary_key: isKey, default: column.default?.sql };
}

function aspectText(aspect: Aspect, table: TableSchema, column: Column): string | null {
  const texts: Record<Aspect, string | undefined> = {
    type: column.type.written,
    nullable: column.nullable ? 'NULL' : 'NOT NULL',
    default: column.default?.sql,
    on_update: column.onUpdate?.sql,
    identity: column.identity && (column.identityClause ?? 'counts by itself'),
    generated: column.generated && `${column.generated.expression.sql}${column.generated.stored ? ' STORED' : ''}`,
    collation: collationIn(table, column) ?? column.charset,
    comment: column.comment,
  };
  return texts[aspect] ?? null;
}

function modifiedColumn(tables: TableChange, { before, after, aspects }: ColumnChange): DiffModifiedColumn {
  return {
    name: after.name,
    old_type: before.type.written,
    new_type: after.type.written,
    old_nullable: before.nullable,
    new_nullable: after.nullable,
    changes: aspects.map((aspect) => ({
      aspect,
      old: aspectText(aspect, tables.before, before),
      new: aspectText(aspect, tables.after, after),
    })),
  };
}

function indexReports(indexes: readonly Index[]): DiffIndex[] {
  return indexes
    .filter(({ role }) => role !== 'primary')
    .map(({ name, parts, role, method, where }) => {
      const columns = parts.map(({ column, expression, prefix, descending }) => {
        return `${column?.name ?? expression?.sql}${prefix ? `(${prefix})` : ''}${descending ? ' DESC' : ''}`;
      });
      return { name, columns, is_unique: role !== 'index', index_type: method, where: where?.sql };
    });
}

const keyReport = (key: ForeignKey): DiffForeignKey => ({
  name: key.name,
  columns: namesOf(key.columns),
  referenced_table: nameText(key.parentName),
  referenced_columns: parentColumnNames(key),
  on_delete: key.onDelete,
  on_update: key.onUpdate,
});

const checkReport = ({ name, expression }: Check): DiffCheck => ({ name, expression: expression.sql });

function modifiedTable(change: TableChange): DiffModifiedTable {
  const { before, after, columns, indexes, foreignKeys, checks } = change;
  return {
    table_name: after.name,
    columns_added: columns.added.map((column) => columnReport(after, column)),
    columns_removed: columns.removed.map((column) => columnReport(before, column)),
    columns_modified: columns.modified.map((column) => modifiedColumn(change, column)),
    column_order_changed: change.isReordered,
    pk_changed: [...indexes.added, ...indexes.removed].some(({ role }) => role === 'primary'),
    old_pk: before.primaryKey ? namesOf(before.primaryKey) : null,
    new_pk: after.primaryKey ? namesOf(after.primaryKey) : null,
    fks_added: foreignKeys.added.map(keyReport),
    fks_removed: foreignKeys.removed.map(keyReport),
    indexes_added: indexReports(indexes.added),
    indexes_removed: indexReports(indexes.removed),
    checks_added: checks.added.map(checkReport),
    checks_removed: checks.removed.map(checkReport),
    options_changed: change.options.map((option) => ({
      name: option.name,
      old: option.before ?? null,
      new: option.after ?? null,
    })),
  };
}

export function schemaReport({ tables, objects }: Comparison): SchemaDiff {
  const objectsWhere = (test: (pair: ObjectChange) => boolean): DiffObject[] =>
    objects
      .filter(test)
      .map(either)
      .map(({ kind, name }) => ({ kind: kind.toLowerCase().replace('_', ' '), name: nameText(name) }));
  return {
    tables_added: tables.flatMap(({ before, after }) =>
      after && !before
        ? [{ name: after.name, columns: after.columns.map((column) => columnReport(after, column)) }]
        : [],
    ),
    tables_removed: tables.filter(({ after }) => !after).map(({ name }) => name),
    tables_modified: tables.flatMap(({ change }) => (change ? [modifiedTable(change)] : [])),
    objects_added: objectsWhere(({ before }) => !before),
    objects_removed: objectsWhere(({ after }) => !after),
    objects_modified: objectsWhere((pair) => isBoth(pair) && isChanged(pair)),
  };
}

export function dataReport(table: TableDiff, samples: RowSamples | undefined): TableDataDiff {
  const { oldCount, newCount, match, isTruncated = false, layout } = table.rows!;
  return {
    old_row_count: oldCount,
    new_row_count: newCount,
    added_count: countOf(table, RowStatus.Added),
    removed_count: countOf(table, RowStatus.Removed),
    modified_count: countOf(table, RowStatus.Modified),
    compared: match !== undefined,
    truncated: isTruncated,
    key: match instanceof KeyedMatch ? namesOf(layout.key!.after.columns) : null,
    sample_added_pks: samples?.added,
    sample_removed_pks: samples?.gone,
    sample_modified_pks: samples?.changes.map(({ key }) => key),
    sample_changes: samples?.changes,
  };
}

/** Counts the tables and rows that differ. `schema` is null if definitions are not compared. */
export function summaryReport({ tables }: Comparison, schema: SchemaDiff | null) {
  const total = (status: RowStatus): number => tables.reduce((sum, table) => sum + countOf(table, status), 0);
  const isModified = (table: TableDiff): boolean => table.change !== undefined || hasRowChanges(table);
  return {
    tables_added: schema?.tables_added.length ?? 0,
    tables_removed: schema?.tables_removed.length ?? 0,
    tables_modified: tables.filter((table) => (isBoth(table) || !schema) && isModified(table)).length,
    rows_added: total(RowStatus.Added),
    rows_removed: total(RowStatus.Removed),
    rows_modified: total(RowStatus.Modified),
  };
}

import type { DiffResult } from '../../jobs/diff/index.js';
import type {
  DiffCheck,
  DiffColumn,
  DiffForeignKey,
  DiffIndex,
  DiffModifiedTable,
  SchemaDiff,
  TableDataDiff,
} from '../../jobs/diff/report.js';
import { formatCount, plural } from '../../support/format.js';

const words = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');
const list = (names: readonly string[] | null): string => (names ? `(${names.join(', ')})` : 'none');
const indent = (lines: readonly string[]): string[] => lines.map((line) => `    ${line}`);

const describeColumn = (each: DiffColumn): string =>
  words('column', each.name, each.col_type, !each.is_nullable && 'NOT NULL', each.default && `DEFAULT ${each.default}`);

const describeIndex = (each: DiffIndex): string =>
  words(
    each.is_unique && 'unique',
    each.index_type,
    'index',
    each.name,
    list(each.columns),
    each.where && `WHERE ${each.where}`,
  );

const describeForeignKey = (each: DiffForeignKey): string =>
  words(
    'foreign key',
    each.name,
    `${list(each.columns)} to ${each.referenced_table} ${list(each.referenced_columns)}`,
    each.on_delete && `ON DELETE ${each.on_delete}`,
    each.on_update && `ON UPDATE ${each.on_update}`,
  );

const describeCheck = (each: DiffCheck): string => words('check', each.name, `(${each.expression})`);

function changeLines<Item>(
  removed: readonly Item[],
  added: readonly Item[],
  describe: (item: Item) => string,
): string[] {
  return [...removed.map((item) => `- ${describe(item)}`), ...added.map((item) => `+ ${describe(item)}`)];
}

const describeChange = (name: string, change: { old?: string | null; new: string | null }): string =>
  `${name} ${change.old ?? 'none'} → ${change.new ?? 'none'}`;

function tableLines(table: DiffModifiedTable): string[] {
  return [
    ...changeLines(table.columns_removed, table.columns_added, describeColumn),
    ...table.columns_modified.map(
      ({ name, changes }) =>
        `~ column ${name}: ${changes.map((each) => describeChange(each.aspect.replace('_', ' '), each)).join(', ')}`,
    ),
    ...(table.column_order_changed ? ['~ the order of the columns'] : []),
    ...(table.pk_changed ? [`~ primary key ${list(table.old_pk)} → ${list(table.new_pk)}`] : []),
    ...changeLines(table.indexes_removed, table.indexes_added, describeIndex),
    ...changeLines(table.fks_removed, table.fks_added, describeForeignKey),
    ...changeLines(table.checks_removed, table.checks_added, describeCheck),
    ...table.options_changed.map((option) => `~ ${describeChange(option.name, option)}`),
  ];
}

function schemaLines(schema: SchemaDiff): string[] {
  return [
    ...schema.tables_removed.map((name) => `- table ${name}`),
    ...schema.tables_added.flatMap(({ name, columns }) => [
      `+ table ${name}`,
      ...indent(changeLines([], columns, describeColumn)),
    ]),
    ...schema.tables_modified.flatMap((table) => [`~ table ${table.table_name}`, ...indent(tableLines(table))]),
    ...changeLines(schema.objects_removed, schema.objects_added, ({ kind, name }) => `${kind} ${name}`),
    ...schema.objects_modified.map(({ kind, name }) => `~ ${kind} ${name}`),
  ];
}

function rowCounts(added: number, removed: number, modified: number): string {
  return `${formatCount(added)} added, ${formatCount(removed)} removed, ${formatCount(modified)} modified`;
}

function dataLines([name, table]: [string, TableDataDiff]): string[] {
  const sizes = `${formatCount(table.old_row_count)} → ${plural(table.new_row_count, 'row')}`;
  if (!table.compared) return [`? ${name}: not compared (${sizes})`];
  const total = table.added_count + table.removed_count + table.modified_count;
  if (total === 0) return [];
  const samples = [
    ...changeLines(table.sample_removed_pks ?? [], table.sample_added_pks ?? [], String),
    ...(table.sample_changes ?? []).map(
      ({ key, columns }) => `~ ${key}: ${columns.map((each) => describeChange(each.name, each)).join(', ')}`,
    ),
  ];
  const rest =
    samples.length > 0 && total > samples.length ? [`… and ${formatCount(total - samples.length)} more`] : [];
  return [
    `~ ${name}: ${rowCounts(table.added_count, table.removed_count, table.modified_count)} (${sizes})`,
    ...indent([...samples, ...rest]),
  ];
}

export function summaryLine({ differs, summary, data }: DiffResult): string {
  const uncompared = Object.values(data?.tables ?? {}).filter(({ compared }) => !compared).length;
  const caveat = uncompared > 0 ? `; the rows of ${plural(uncompared, 'table')} are not compared` : '';
  if (!differs) return `No differences${caveat}`;
  const tables = `Tables: ${rowCounts(summary.tables_added, summary.tables_removed, summary.tables_modified)}`;
  return data
    ? `${tables}. Rows: ${rowCounts(summary.rows_added, summary.rows_removed, summary.rows_modified)}${caveat}`
    : tables;
}

/** Returns the report as text. Each difference has a line that starts with its sign. */
export function reportLines(result: DiffResult): string[] {
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`), ''] : [];
  return [
    ...section('Schema', result.schema ? schemaLines(result.schema) : []),
    ...section('Rows', Object.entries(result.data?.tables ?? {}).flatMap(dataLines)),
    summaryLine(result),
  ];
}

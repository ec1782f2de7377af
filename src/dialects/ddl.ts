// The parts of definitions that every dialect writes alike.
import type { ColumnType } from '../sql/types.js';
import type {
  ColumnUse,
  Conflict,
  TargetCheck,
  TargetColumn,
  TargetForeignKey,
  TargetIndex,
  TargetTable,
  TargetType,
} from './writing.js';

type Part = string | false | undefined;

export const words = (...parts: Part[]): string => parts.filter(Boolean).join(' ');
export const nameList = (columns: readonly TargetColumn[]): string => columns.map(({ name }) => name).join(', ');
export const partList = ({ parts }: TargetIndex): string =>
  parts.map(({ sql, descending }) => words(sql, descending && 'DESC')).join(', ');
export const isConstraint = ({ role }: TargetIndex): boolean => role === 'primary' || role === 'unique';
export const checkClause = ({ name, sql }: TargetCheck): string => `CONSTRAINT ${name} CHECK (${sql})`;

export function createTableSql({ name }: TargetTable, elements: readonly string[]): string {
  return `CREATE TABLE ${name} (\n${elements.map((element) => `  ${element}`).join(',\n')}\n)`;
}

export function keyClause({ name, role, parts }: TargetIndex): string {
  return `CONSTRAINT ${name} ${role === 'primary' ? 'PRIMARY KEY' : 'UNIQUE'} (${parts.map(({ sql }) => sql).join(', ')})`;
}

export function createIndexSql(table: TargetTable, index: TargetIndex): string {
  const { name, role, where } = index;
  return `${words('CREATE', role !== 'index' && 'UNIQUE', `INDEX ${name} ON ${table.name} (${partList(index)})`, where && `WHERE ${where}`)};`;
}

export function foreignKeyClause(key: TargetForeignKey, canDefer: boolean): string {
  const { name, columns, parent, parentColumns, onDelete, onUpdate, deferred } = key;
  return words(
    `CONSTRAINT ${name} FOREIGN KEY (${nameList(columns)}) REFERENCES ${parent.name} (${nameList(parentColumns)})`,
    onDelete && `ON DELETE ${onDelete}`,
    onUpdate && `ON UPDATE ${onUpdate}`,
    deferred && canDefer && 'DEFERRABLE INITIALLY DEFERRED',
  );
}

export function insertHead({ name }: TargetTable, columns: readonly TargetColumn[]): string {
  return `${words('INSERT INTO', name, columns.length > 0 && `(${nameList(columns)})`)} VALUES\n`;
}

/** An INSERT with the upsert clause that PostgreSQL and SQLite share. */
export function insertOnConflict(
  table: TargetTable,
  columns: readonly TargetColumn[],
  conflict?: Conflict,
): [string, string] {
  if (!conflict) return [insertHead(table, columns), ';\n'];
  const action =
    conflict.action === 'ignore'
      ? 'DO NOTHING'
      : `(${nameList(conflict.key)}) DO UPDATE SET ${conflict.assignments.join(', ')}`;
  return [insertHead(table, columns), ` ON CONFLICT ${action};\n`];
}

/** The bytes of the smallest signed integer that holds an integer type. */
export const signedBytes = ({ bytes = 8, unsigned }: ColumnType): number => (unsigned ? bytes + 1 : bytes);

/**
 * A decimal within a dialect's limits. One that is declared without limits gets room for all that it
 * holds and, unless it is a key of whole numbers, for ten decimals. Nothing if its values do not fit.
 */
export function boundedDecimal(
  type: ColumnType,
  use: ColumnUse,
  maxPrecision: number,
  maxScale: number,
): TargetType | undefined {
  const { precision, scale = 0 } = type;
  if (precision !== undefined && precision <= maxPrecision && scale <= maxScale) {
    return { sql: `decimal(${precision},${scale})`, family: 'number' };
  }
  if (use.digits + use.scale > maxPrecision || use.scale > maxScale) return undefined;
  const wanted = use.inKey && !use.hasFraction ? 0 : Math.max(use.scale, 10);
  const kept = Math.min(wanted, maxPrecision - use.digits);
  const sql = `decimal(${Math.min(Math.max(38, use.digits + kept), maxPrecision)},${kept})`;
  return { sql, family: 'number', loss: 'it holds every value in the dump, but has a limit that the source does not' };
}

/** The digits of a second that a dialect keeps, and what is lost by that. */
export function secondsOf(type: ColumnType, use: ColumnUse, most: number): { digits: number; loss?: string } {
  const digits = Math.min(type.scale ?? 0, most);
  return { digits, loss: use.scale > most ? `digits of a second beyond the first ${most} are lost` : undefined };
}

export const AS_TEXT = 'its values are kept as text';

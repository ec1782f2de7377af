import type { ValueRules } from '../dialects/parts/values.js';
import type { Statement } from '../scan/statement.js';
import type { Column, TableSchema } from '../schema/model.js';
import { NO_TYPE } from '../schema/types.js';
import { pairTestFor, UTF8 } from '../sql/encoding.js';
import type { Naming } from '../sql/names.js';
import { storedName } from '../sql/names.js';
import { DEFAULT, type Value } from './value.js';

/** Which check the kernel makes of a column's values, in the order of kernel/rows/inspect.ts. */
export enum ValueClass {
  Unread,
  Characters,
  Integer,
  Identity,
  Decimal,
  Float,
  Boolean,
  Bytes,
  Date,
  Timestamp,
  Zoned,
  Any,
  Time,
  /** The kernel always leaves the value to TypeScript. */
  Slow,
}

/** These flags mirror kernel/rows/literals.ts. */
enum Flag {
  BackslashEscapes = 1,
  EmptyIsNull = 2,
  NationalIsPadded = 4,
  ClientFoldsCrlf = 8,
  HexInText = 16,
  LooseTypes = 32,
}

/** How the rows of statements with one head fill their table. */
export interface RowPlan {
  table: TableSchema;
  /** The table's columns. A batch's fields are in this order. */
  columns: readonly Column[];
  /** For each value of a row as written, its place in `columns`. */
  slots: readonly number[];
  classes: readonly ValueClass[];
  /** Why no row of the statement can be read, if that is so. */
  fault: string | undefined;
  flags: number;
  /** Text needs no decoding, provided that it is valid. */
  isUtf8: boolean;
  /** This plan, encoded for the kernel. */
  bytes: Uint8Array;
}

export function classOf({ type, identity }: Column, valueRules: ValueRules): ValueClass {
  if (identity && (type.kind === 'integer' || type.kind === 'decimal')) return ValueClass.Identity;
  switch (type.kind) {
    case 'integer':
      return ValueClass.Integer;
    case 'decimal':
      return ValueClass.Decimal;
    case 'float':
      return ValueClass.Float;
    case 'boolean':
      return ValueClass.Boolean;
    case 'binary':
      return valueRules.binaryInText === 'bare' ? ValueClass.Slow : ValueClass.Bytes;
    case 'date':
      return ValueClass.Date;
    case 'timestamp':
      return type.withZone ? ValueClass.Zoned : ValueClass.Timestamp;
    case 'any':
      return ValueClass.Any;
    case 'bits':
      return ValueClass.Slow;
    case 'time':
      return type.withZone ? ValueClass.Characters : ValueClass.Time;
    default:
      return ValueClass.Characters;
  }
}

export interface PlanContext {
  valueRules: ValueRules;
  naming: Naming;
  isWanted(column: Column, table: TableSchema, isGiven: boolean): boolean;
  /** The default of a column, if it is the same for every row. */
  constantDefault(column: Column): Value | undefined;
  /** How many values the statement's first row has. */
  firstWidth(): number;
}

function addColumn(table: TableSchema, name: string, stored: string, line: number): Column {
  const column: Column = { name, stored, type: NO_TYPE, nullable: true, line, since: 0 };
  table.allColumns.push(column);
  table.version++;
  return column;
}

function implicitColumns(table: TableSchema, present: Column[], statement: Statement, context: PlanContext): Column[] {
  const { valueRules } = context;
  const { head, session, line } = statement;
  if (!table.isDeclared) {
    const width = context.firstWidth();
    while (table.allColumns.length < width)
      addColumn(table, `column_${table.allColumns.length + 1}`, `column_${table.allColumns.length + 1}`, line);
    return table.allColumns.slice(0, width);
  }
  const skipsGenerated = valueRules.implicitlySkips.includes('generated') || head?.form === 'copy';
  const skipsIdentity = valueRules.implicitlySkips.includes('identity') && !session.settings.has('identity_insert');
  const given = present.filter(
    ({ generated, identity, invisible }) =>
      !invisible && !(generated && skipsGenerated) && !(identity && skipsIdentity),
  );
  const width = head?.form === 'copy' ? given.length : context.firstWidth();
  if (width === present.length) return present;
  return width === 0 || (valueRules.allowsShortRows && width < given.length) ? given.slice(0, width) : given;
}

function flagsOf({ session }: Statement, valueRules: ValueRules): number {
  const flags: [Flag, boolean | undefined][] = [
    [Flag.BackslashEscapes, session.backslashEscapes],
    [Flag.EmptyIsNull, valueRules.emptyIsNull],
    [Flag.NationalIsPadded, valueRules.nationalIsPadded],
    [Flag.ClientFoldsCrlf, valueRules.clientFoldsCrlf],
    [Flag.HexInText, valueRules.binaryInText === 'prefixed'],
    [Flag.LooseTypes, valueRules.looseTypes],
  ];
  return flags.reduce((all, [flag, isSet]) => (isSet ? all | flag : all), 0);
}

/** Returns the flags under which a value that TypeScript has worked out is inspected. */
export const settledFlags = (plan: RowPlan): number => plan.flags & ~Flag.HexInText;

/** Returns 0 for VALUES, 1 for COPY, and 2 for any form whose rows the kernel leaves to TypeScript. */
function kernelForm({ head, session }: Statement, valueRules: ValueRules): number {
  if (pairTestFor(session.encoding)) return 2;
  // The kernel knows only MySQL's backslash escapes.
  if (head?.form === 'values') return session.backslashEscapes && valueRules.binaryInText ? 2 : 0;
  return head?.copy?.format === 'text' && head.copy.delimiter === '\t' && head.copy.nullText === '\\N' ? 1 : 2;
}

function encodePlan(
  header: number[],
  classes: readonly ValueClass[],
  omitted: readonly (Value | undefined)[],
): Uint8Array {
  let at = (header.length + classes.length * 5) * 4;
  const records = classes.flatMap((valueClass, index) => {
    const value = omitted[index];
    const start = at;
    at += value?.bytes.length ?? 0;
    return [valueClass, value ? 1 : 0, value?.kind ?? 0, start, at];
  });
  const words = Int32Array.from([...header, ...records]);
  return Buffer.concat([new Uint8Array(words.buffer), ...omitted.flatMap((value) => (value ? [value.bytes] : []))]);
}

export function planRows(table: TableSchema, statement: Statement, context: PlanContext): RowPlan {
  const { head, offset, session, line } = statement;
  const { valueRules } = context;
  const present = table.allColumns.filter(
    ({ since, until = Number.POSITIVE_INFINITY }) => since <= offset && offset < until,
  );
  let fault: string | undefined;
  const named = head?.columns?.flatMap((identifier) => {
    const stored = storedName(identifier, context.naming);
    const column =
      table.column(stored, present) ?? (table.isDeclared ? undefined : addColumn(table, identifier.text, stored, line));
    if (!column) fault ??= `the table has no column ${identifier.text}`;
    return column ?? [];
  });
  const given = named ?? implicitColumns(table, present, statement, context);
  if (new Set(given).size < given.length) fault ??= 'the statement names a column twice';

  const kept = table.columns;
  const columns = [...kept, ...given.filter((column) => column.until !== undefined)];
  const places = new Map(columns.map((column, index) => [column, index]));
  const slots = given.map((column) => places.get(column)!);
  const isGiven = new Set(given);
  const classes = columns.map((column) =>
    context.isWanted(column, table, isGiven.has(column)) ? classOf(column, valueRules) : ValueClass.Unread,
  );
  // A default is put in its usual form by TypeScript, and the kernel must not decode it again.
  const isDecoded = (index: number): boolean =>
    classes[index] === ValueClass.Bytes || classes[index] === ValueClass.Slow;
  const omitted = columns.map((column, index) => {
    if (isGiven.has(column)) return undefined;
    return (isDecoded(index) && column.default ? undefined : context.constantDefault(column)) ?? DEFAULT;
  });
  const flags = flagsOf(statement, valueRules);
  const header = [fault ? 2 : kernelForm(statement, valueRules), slots.length, columns.length, flags, ...slots];
  const isUtf8 = (session.encoding ?? UTF8) === UTF8;
  return { table, columns, slots, classes, fault, flags, isUtf8, bytes: encodePlan(header, classes, omitted) };
}

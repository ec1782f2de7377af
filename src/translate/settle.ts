import type { ValueRules } from '../dialects/parts/values.js';
import type { ColumnProfile } from '../rows/profile.js';
import { Kind } from '../rows/value.js';
import type { Column, TableSchema } from '../schema/model.js';
import { lastPart } from '../sql/names.js';
import type { ColumnType, TypeFacts } from '../sql/types.js';
import { literalOf, wordOf } from '../syntax/inspect.js';
import type { Expression } from '../syntax/tree/index.js';

/** An integer of at most this many digits always fits in 64 bits. */
export const SAFE_DIGITS = 18;

/** Returns the type that an untyped column's values have. */
function typeOfValues(profile: ColumnProfile, declared: ColumnType): TypeFacts {
  const isEmpty = ![Kind.Number, Kind.Text, Kind.Binary].some((kind) => profile.has(kind));
  if (isEmpty) return { kind: /blob|binary/.test(declared.name) ? 'binary' : 'text' };
  if (profile.hasOnly(Kind.Binary)) return { kind: 'binary' };
  if (!profile.hasOnly(Kind.Number)) return { kind: 'text' };
  if (profile.hasExponent) return { kind: 'float', bytes: 8 };
  return profile.hasFraction || profile.maxDigits > SAFE_DIGITS ? { kind: 'decimal' } : { kind: 'integer', bytes: 8 };
}

/** Returns the column in a check that is just `json_valid(column)`. MariaDB's JSON is text with that check. */
export function jsonCheckedColumn(check: Expression, table: TableSchema): Column | undefined {
  const operand = check.kind === 'call' && wordOf(check) === 'JSON_VALID' ? check.operands[0] : undefined;
  return operand?.kind === 'name' ? table.column(lastPart(operand.name).text) : undefined;
}

function isCheckedJson(column: Column, table: TableSchema): boolean {
  return table.checks.some(({ expression }) => jsonCheckedColumn(expression.tree, table) === column);
}

function hasFlagDefault({ default: value }: Column): boolean {
  if (!value || value.tree.kind === 'boolean') return true;
  const literal = literalOf(value.tree);
  return literal === '' || literal === '0' || literal === '1';
}

function factsOf(column: Column, table: TableSchema, profile: ColumnProfile, valueRules: ValueRules): TypeFacts {
  const { type } = column;
  const isMistyped = profile.faults.has('type') || (valueRules.looseTypes && profile.faults.has('date'));
  if (type.kind === 'any' || isMistyped) return typeOfValues(profile, type);
  const { precision = Number.POSITIVE_INFINITY, scale = precision, length = Number.POSITIVE_INFINITY } = type;
  if (
    type.kind === 'decimal' &&
    valueRules.looseTypes &&
    (profile.maxScale > scale || profile.maxDigits > precision - (type.scale ?? 0))
  ) {
    return { kind: 'decimal' };
  }
  const mayOverflow = valueRules.looseTypes || profile.faults.has('encoding');
  if (type.kind === 'text' && mayOverflow && profile.maxLength > length) return { kind: 'text' };
  if (type.kind === 'text' && !valueRules.looseTypes && isCheckedJson(column, table))
    return { kind: 'json', keepsText: true };
  if (type.kind === 'json' && profile.hasEscapedNul) return { kind: 'json', keepsText: true };
  if (type.kind === 'time' && profile.exceedsDay) return { kind: 'interval' };
  if (type.kind === 'timestamp' && valueRules.looseTypes)
    return { kind: 'timestamp', scale: profile.maxScale > 0 ? 6 : 0 };
  if (type.isFlag && profile.isBoolean && !column.identity && hasFlagDefault(column)) return { kind: 'boolean' };
  // A counter must be an integer, and a 64-bit one is as wide as targets have.
  const isWide = type.kind === 'decimal' || (type.kind === 'integer' && type.bytes === 8);
  return column.identity && isWide && !profile.hasFraction && profile.maxDigits <= SAFE_DIGITS
    ? { kind: 'integer', bytes: 8 }
    : type;
}

/** Returns the type that a column has in truth, going by what it declares and by the values that it holds. */
export function settleType(
  column: Column,
  table: TableSchema,
  profile: ColumnProfile,
  valueRules: ValueRules,
): ColumnType {
  const { name, written } = column.type;
  return { ...factsOf(column, table, profile, valueRules), name, written };
}

const isNumeric = ({ kind }: ColumnType): boolean => kind === 'integer' || kind === 'decimal' || kind === 'boolean';
const larger = (a: number | undefined, b: number | undefined): number | undefined =>
  a === undefined || b === undefined ? undefined : Math.max(a, b);

/**
 * Returns one type for both ends of a foreign key, which most targets insist on, or `undefined` if no type holds both.
 * `asInteger` says that all their values are safe integers and one of them counts.
 */
export function commonType(a: ColumnType, b: ColumnType, asInteger: boolean): ColumnType | undefined {
  const { name, written } = a;
  if (a.kind === 'text' && b.kind === 'text')
    return { ...a, length: larger(a.length, b.length), fixed: a.fixed && b.fixed };
  if (a.kind === 'integer' && b.kind === 'integer' && !a.unsigned === !b.unsigned)
    return { ...a, bytes: larger(a.bytes, b.bytes) };
  if (a.kind === b.kind && a.precision === b.precision && a.scale === b.scale && a.kind !== 'integer')
    return { ...a, length: larger(a.length, b.length) };
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (a.kind === 'boolean' || b.kind === 'boolean') return a.kind === 'boolean' ? b : a;
  return asInteger ? { kind: 'integer', bytes: 8, name, written } : { kind: 'decimal', name, written };
}

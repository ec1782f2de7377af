// This module decides which DuckDB type holds every value of a column. Where the profile cannot prove that one does,
// the type comes with a test for DuckDB to run on the values, and a wider type comes after it.

import type { ColumnProfile } from '../rows/profile.js';
import { Kind } from '../rows/value.js';
import type { ColumnType } from '../sql/types.js';

/** `portable` keeps to what Spark and Trino read from Parquet too. */
export type TypeRange = 'native' | 'portable';

export interface DuckType {
  name: string;
  /** Returns SQL that makes the value from its text, or NULL if it cannot. The default is a cast. */
  convert?(text: string): string;
  /** Some value may fail to convert, so DuckDB must try them all. */
  mayNotConvert?: boolean;
  /** A pattern for the texts that convert without loss. */
  form?: string;
}

export const TEXT: DuckType = { name: 'VARCHAR' };
const BLOB: DuckType = { name: 'BLOB', convert: (text) => `unhex(substr(${text}, 3))` };

const MAX_PRECISION = 38;
const DOUBLE_DIGITS = 15;

/** The integer types, each with its size, and the number of digits that always fit. */
const INTEGERS = [
  { name: 'TINYINT', bytes: 1, digits: 2 },
  { name: 'SMALLINT', bytes: 2, digits: 4 },
  { name: 'INTEGER', bytes: 4, digits: 9 },
  { name: 'BIGINT', bytes: 8, digits: 18 },
];

function integerTypes({ bytes = 8, unsigned }: ColumnType, { maxDigits }: ColumnProfile, range: TypeRange): DuckType[] {
  const types = INTEGERS.filter((type) => (unsigned ? type.bytes > bytes : type.bytes >= bytes));
  if (types.length > 0) return types.map(({ name, digits }) => ({ name, mayNotConvert: maxDigits > digits }));
  return [{ name: range === 'native' ? 'UBIGINT' : 'DECIMAL(20,0)', mayNotConvert: true }];
}

function decimalTypes({ precision, scale = 0 }: ColumnType, { maxDigits, maxScale }: ColumnProfile): DuckType[] {
  const decimal = (digits: number, after: number): DuckType => ({
    name: `DECIMAL(${digits},${after})`,
    mayNotConvert: maxDigits > digits - after,
    form: maxScale > after ? String.raw`-?\d+(\.\d{0,${after}}0*)?` : undefined,
  });
  const isDeclared = precision !== undefined && precision <= MAX_PRECISION && scale >= 0 && scale <= precision;
  const room = MAX_PRECISION - maxDigits;
  return [
    ...(isDeclared ? [decimal(precision, scale)] : []),
    ...(room >= 0 ? [decimal(MAX_PRECISION, Math.min(Math.max(scale, maxScale), room))] : []),
  ];
}

function numberTypes(type: ColumnType, profile: ColumnProfile, range: TypeRange): DuckType[] {
  const { maxDigits, maxScale, hasExponent, hasFraction } = profile;
  const allFinite = !profile.faults.has('number');
  if (type.kind === 'float') return [{ name: type.bytes === 4 ? 'FLOAT' : 'DOUBLE' }];
  const decimals = allFinite && !hasExponent ? decimalTypes(type, profile) : [];
  if (type.kind === 'decimal')
    return maxDigits + maxScale > DOUBLE_DIGITS ? decimals : [...decimals, { name: 'DOUBLE' }];
  if (allFinite && !hasFraction) return [...integerTypes(type, profile, range), ...decimals];
  // Fractions in a loose column are doubles already, but a long integer beside them may not fit one.
  const form = maxDigits > DOUBLE_DIGITS ? String.raw`-?\d{1,${DOUBLE_DIGITS}}|.*[^\d-].*` : undefined;
  return [{ name: 'DOUBLE', form }, ...decimals];
}

const DAY = String.raw`\d{4,}-\d\d-\d\d`;
const ZONE = String.raw`(Z|[+-]\d\d(:?\d\d){0,2})`;
const clock = (scale: number, hours = String.raw`\d\d?`): string =>
  String.raw`${hours}:\d\d(:\d\d(\.\d{1,${scale}}0*)?)?`;

/**
 * Makes a type that also takes infinity and years BC. DuckDB wants the era straight after the day, and ignores one at
 * the end.
 */
function checkedTemporalType(name: string, form: string): DuckType {
  return {
    name,
    form: `-?infinity|${form}( BC)?`,
    convert: (text) => String.raw`TRY_CAST(regexp_replace(${text}, '^(\S+)(.*) BC$', '\1 (BC)\2') AS ${name})`,
  };
}

function temporalTypes(type: ColumnType, profile: ColumnProfile, range: TypeRange): DuckType[] {
  const usual = type.kind === 'date' ? 'DATE' : type.withZone ? 'TIMESTAMPTZ' : 'TIMESTAMP';
  if (profile.faults.size === 0 && profile.maxScale <= 6) return [{ name: usual }];
  const types = [
    checkedTemporalType('DATE', DAY),
    checkedTemporalType('TIMESTAMP', `${DAY}([ T]${clock(6)})?`),
    ...(range === 'native' ? [checkedTemporalType('TIMESTAMP_NS', `${DAY}([ T]${clock(9)})?`)] : []),
    checkedTemporalType('TIMESTAMPTZ', `${DAY}([ T]${clock(6)}${ZONE}?)?`),
  ];
  return types.slice(types.findIndex(({ name }) => name === usual));
}

const INTERVAL: DuckType = {
  name: 'INTERVAL',
  form: String.raw`([+-]?\d+ (year|mon|day)s? ?)*([+-]?${clock(6, String.raw`\d+`)})?`,
  convert: (text) => `TRY_CAST(replace(${text}, '+', '') AS INTERVAL)`,
};

function timeTypes({ withZone }: ColumnType): DuckType[] {
  if (withZone) return [{ name: 'TIMETZ', form: clock(6) + ZONE }];
  return [{ name: 'TIME', form: clock(6) }, { name: 'TIME_NS', form: clock(9) }, INTERVAL];
}

const ELEMENT = String.raw`"(?:[^"\\]|\\.)*"|[^,{}"\\]+`;

/**
 * Returns the type for an array of one dimension, in PostgreSQL's notation. Elements that need no profile get their
 * type.
 */
function listType(element: ColumnType): DuckType {
  const names: Partial<Record<ColumnType['kind'], string>> = {
    integer: INTEGERS.find(({ bytes }) => bytes === element.bytes)?.name,
    float: element.bytes === 4 ? 'FLOAT' : 'DOUBLE',
    boolean: 'BOOLEAN',
  };
  const name = `${names[element.kind] ?? TEXT.name}[]`;
  const unquoted = String.raw`regexp_replace(item[2:-2], '\\(.)', '\1', 'gs')`;
  const value = `CASE WHEN item[1] = '"' THEN ${unquoted} WHEN upper(trim(item)) <> 'NULL' THEN trim(item) END`;
  return {
    name,
    form: String.raw`\{((${ELEMENT})(, *(${ELEMENT}))*)?\}`,
    convert: (text) =>
      `TRY(list_transform(regexp_extract_all(${text}, '(?s) *(${ELEMENT})', 1), lambda item: ${value})::${name})`,
  };
}

function nativeTypes(type: ColumnType): DuckType[] {
  if (type.kind === 'time') return timeTypes(type);
  if (type.kind === 'interval') return [INTERVAL];
  return type.kind === 'json' || type.kind === 'uuid' ? [{ name: type.kind.toUpperCase(), mayNotConvert: true }] : [];
}

/** Returns the types that may hold a column, best first. Text holds what none of them does, with blobs as `\x` hex. */
export function candidateTypes(type: ColumnType, profile: ColumnProfile, range: TypeRange): DuckType[] {
  if (profile.has(Kind.Binary)) return profile.hasOnly(Kind.Binary) ? [BLOB] : [];
  const isEmpty = profile.hasOnly(Kind.Null);
  const isNumeric = profile.hasOnly(Kind.Number) || (profile.faults.has('number') && !profile.faults.has('type'));
  const numbers = isNumeric ? numberTypes(type, profile, range) : [];
  switch (type.kind) {
    case 'integer':
      return type.isFlag && profile.isBoolean && range === 'portable' ? [{ name: 'BOOLEAN' }] : numbers;
    case 'decimal':
    case 'float':
      return numbers;
    case 'boolean':
      if (profile.isBoolean && profile.faults.size === 0) return [{ name: 'BOOLEAN' }];
      return numbers.map((each) => ({ ...each, mayNotConvert: true }));
    case 'date':
    case 'timestamp':
      return profile.has(Kind.Number) ? numbers : temporalTypes(type, profile, range);
    case 'binary':
      return isEmpty ? [BLOB] : [];
    case 'any':
      return isEmpty || profile.has(Kind.Text) ? [] : numbers;
    case 'array':
      // The elements of an unknown type may be parted by something other than commas.
      return type.element && type.element.kind !== 'other' ? [listType(type.element)] : [];
    default:
      return range === 'native' ? nativeTypes(type) : [];
  }
}

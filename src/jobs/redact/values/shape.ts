import { isIP } from 'node:net';
import type { Dialect } from '../../../dialects/dialect.js';
import type { TypeLimits } from '../../../dialects/parts/types.js';
import { formatDate, formatTime, formatTimestamp, parseTime, parseTimestamp } from '../../../rows/dates.js';
import { plainDigits } from '../../../rows/numbers.js';
import { binaryValue, Kind, numberValue, textValue, type Value } from '../../../rows/value.js';
import type { ColumnType } from '../../../sql/types.js';
import { type Bound, boundsIn, checksOn, choicesIn, demandsJson } from '../checks.js';
import { uniqueKeysOf } from '../constraints.js';
import type { RedactedColumn } from '../targets.js';

export type ValueForm = Exclude<NonNullable<TypeLimits['kind']>, 'integer' | 'decimal' | 'float'> | 'number';

/** The values that a column can take. */
export interface ColumnShape {
  form: ValueForm;
  /** Each value has a type of its own. */
  isLoose: boolean;
  /** The length of the longest text or binary value, in characters or bytes. */
  room: number;
  countsBytes: boolean;
  /** Digits after the point, where that is fixed. */
  scale: number | undefined;
  /** The range of a number, in digits without the decimal point. */
  min: bigint;
  max: bigint;
  choices: readonly string[];
}

const MAX_DIGITS = 28;
/** The scale given to a number of free scale that a CHECK keeps within bounds, which may be as close as 0 and 1. */
const BOUNDED_SCALE = 4;
export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

function rangeOf({ kind, bytes = 8, unsigned, precision }: ColumnType): readonly [bigint, bigint] {
  if (kind === 'integer' && precision === undefined) {
    const size = 2n ** BigInt(bytes * 8);
    return unsigned ? [0n, size - 1n] : [-size / 2n, size / 2n - 1n];
  }
  const digits = kind === 'float' ? (bytes === 4 ? 7 : 15) : (precision ?? (kind === 'decimal' ? MAX_DIGITS : 18));
  const max = 10n ** BigInt(Math.min(digits, MAX_DIGITS)) - 1n;
  return [unsigned ? 0n : -max, max];
}

/** Plain digits without their point, cut to a scale. */
export function unitsOf(digits: string, scale: number): bigint {
  const [whole = '', fraction = ''] = digits.split('.');
  return BigInt(whole + fraction.padEnd(scale, '0').slice(0, scale));
}

function narrow([min, max]: readonly [bigint, bigint], bound: Bound, scale: number): readonly [bigint, bigint] {
  const units = unitsOf(bound.digits, scale);
  const margin = BigInt(bound.isStrict || Number(units) / 10 ** scale !== Number(bound.digits));
  if (bound.isUpper) return [min, units - margin < max ? units - margin : max];
  return [units + margin > min ? units + margin : min, max];
}

function numbersOf(type: ColumnType, own: TypeLimits, bounds: Bound[]): Pick<ColumnShape, 'scale' | 'min' | 'max'> {
  let scale = type.kind === 'integer' ? 0 : type.kind === 'decimal' ? type.scale : undefined;
  if (bounds.some(({ digits }) => Number(digits) !== 0)) scale ??= BOUNDED_SCALE;
  const [min, max] = bounds.reduce((range, bound) => narrow(range, bound, scale ?? 0), own.range ?? rangeOf(type));
  return { scale, min, max };
}

function formOf(type: ColumnType, kind: NonNullable<TypeLimits['kind']>): ValueForm {
  if (type.isSpatial || (kind === 'array' && type.element?.kind !== 'text')) return 'other';
  if (type.isFlag) return 'boolean';
  return kind === 'integer' || kind === 'decimal' || kind === 'float' ? 'number' : kind;
}

export function shapeOf(target: RedactedColumn, dialect: Dialect): ColumnShape {
  const { column, table } = target;
  const { type } = column;
  const { limits, byteTypes } = dialect.types;
  const own: TypeLimits = Object.hasOwn(limits, type.name) ? limits[type.name]! : {};
  const checks = checksOn(target);
  const listed = checks.map((check) => choicesIn(check, target)).find(Boolean);
  const form = listed ? 'enum' : checks.some(demandsJson) ? 'json' : formOf(type, own.kind ?? type.kind);
  // Values that differ only after the prefix of a unique index would clash.
  const parts = uniqueKeysOf(table).flatMap(({ index }) => index.parts);
  const prefixes = parts.flatMap((part) => (part.column === column ? (part.prefix ?? []) : []));
  const bounds = checks.flatMap((check) => boundsIn(check, target) ?? []);
  const isLoose = form === 'any' || (dialect.values.looseTypes === true && form !== 'enum' && form !== 'json');
  return {
    form,
    isLoose,
    room: Math.min(own.length ?? (type.element ?? type).length ?? Number.POSITIVE_INFINITY, ...prefixes),
    countsBytes: form === 'binary' || (byteTypes?.test(type.written) ?? false),
    ...numbersOf(type, own, bounds),
    choices: listed ?? type.values ?? [],
  };
}

/** The form that a new value takes in place of an old one. */
export function formFor({ form, isLoose }: ColumnShape, { kind }: Value): ValueForm {
  if (!isLoose) return form;
  if (kind === Kind.Binary) return 'binary';
  if (kind === Kind.Number) return form === 'text' || form === 'boolean' ? form : 'number';
  return form === 'date' || form === 'timestamp' ? form : 'text';
}

export function lengthIn({ countsBytes }: ColumnShape, text: string): number {
  return countsBytes ? Buffer.byteLength(text) : text.length;
}

export function cutTo(room: number, shape: ColumnShape, text: string): string {
  let cut = text.slice(0, room);
  while (lengthIn(shape, cut) > room || !cut.isWellFormed()) cut = cut.slice(0, -1);
  return cut;
}

function numberIn({ scale, min, max }: ColumnShape, text: string): Value | undefined {
  const digits = plainDigits(text);
  if (digits === undefined) return undefined;
  const [, fraction = ''] = digits.split('.');
  const units = unitsOf(digits, scale ?? 0);
  const isRounded = scale !== undefined && /[1-9]/.test(fraction.slice(scale));
  return units >= min && units <= max && !isRounded ? numberValue(digits) : undefined;
}

function timestampIn(form: ValueForm, text: string): Value | undefined {
  const timestamp = form === 'time' ? parseTime(text) : parseTimestamp(text, { order: 'ymd', pivot: 70 });
  const format = form === 'time' ? formatTime : form === 'date' ? formatDate : formatTimestamp;
  return timestamp && textValue(format(timestamp));
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function isValid(shape: ColumnShape, form: ValueForm, text: string): boolean {
  switch (form) {
    case 'enum':
      return shape.choices.includes(text);
    case 'set':
      return text === '' || text.split(',').every((member) => shape.choices.includes(member));
    case 'uuid':
      return UUID.test(text);
    case 'ipv4':
    case 'ipv6':
      return isIP(text) !== 0;
    case 'bits':
      return /^[01]+$/.test(text);
    case 'json':
      return isJson(text);
    case 'array':
      return /^\{.*\}$/s.test(text);
    default:
      return true;
  }
}

/** Turns a text into a value of the column, or returns undefined if the column cannot take it. */
export function valueIn(shape: ColumnShape, form: ValueForm, text: string): Value | undefined {
  if (form === 'number') return numberIn(shape, text);
  if (form === 'date' || form === 'time' || form === 'timestamp') return timestampIn(form, text);
  if (form === 'boolean')
    return /^(0|1|true|false)$/i.test(text) ? numberValue(Number(/^[1t]/i.test(text))) : undefined;
  if (!isValid(shape, form, text) || (form !== 'array' && lengthIn(shape, text) > shape.room)) return undefined;
  return form === 'binary' ? binaryValue(Buffer.from(text)) : textValue(text);
}

/** Whether a form holds any text, once `wrap` has put it in their syntax. */
export const holdsText = (form: ValueForm): boolean => ['text', 'binary', 'json', 'xml', 'array'].includes(form);

export function wrap(form: ValueForm, text: string): string {
  if (form === 'json') return JSON.stringify(text);
  if (form === 'array') return `{"${text.replace(/["\\]/g, '\\$&')}"}`;
  return form === 'xml' ? `<value>${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</value>` : text;
}

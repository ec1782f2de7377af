import type { ValueRules } from '../dialects/parts/values.js';
import type { Session } from '../sql/session.js';
import type { ColumnType } from '../sql/types.js';
import { unescapeBytes } from '../sql/unescape.js';
import { formatDate, formatTime, formatTimestamp, parseTime, parseTimestamp } from './dates.js';
import { nonFinite, plainDigits, roundToInteger } from './numbers.js';
import { binaryValue, hexValue, Kind, numberValue, textValue, type Value } from './value.js';

function unsigned(bytes: Buffer): bigint {
  return BigInt(`0x0${bytes.toString('hex')}`);
}

/** A number in a column that takes whatever it is given is a double, printed with more digits than it has. */
function asDouble(text: string, type: ColumnType): Value {
  const number = Number(text);
  if (!Number.isFinite(number)) return textValue(nonFinite(String(number))!);
  const shortest = String(number);
  const isInteger = /^[+-]?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  if (isInteger || type.kind === 'decimal' || (type.kind === 'integer' && Number.isSafeInteger(number))) {
    return numberValue(plainDigits(isInteger ? text : shortest)!);
  }
  return numberValue(shortest);
}

function toNumber(value: Value, type: ColumnType, valueRules: ValueRules): Value {
  if (value.kind === Kind.Binary) return valueRules.looseTypes ? value : numberValue(unsigned(value.bytes));
  let text = value.bytes.toString().trim();
  if (/money$/.test(type.name)) text = text.replace(/^\((.*)\)$/, '-$1').replace(/[$,]/g, '');
  if (text === '' && valueRules.emptyIsZero) text = '0';
  if (valueRules.allowsDecimalComma) text = text.replace(/^(-?\d*),(\d+)$/, '$1.$2');
  const special = nonFinite(text);
  if (special) return textValue(special);
  if (valueRules.looseTypes) return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? asDouble(text, type) : value;
  const digits = plainDigits(text);
  if (digits === undefined) return value;
  if (type.kind === 'integer') return numberValue(roundToInteger(digits));
  return numberValue(type.kind !== 'decimal' && /e/i.test(text) ? String(Number(text)) : digits);
}

function toBoolean(value: Value): Value {
  const text = value.kind === Kind.Binary ? String(unsigned(value.bytes)) : value.bytes.toString().trim();
  if (/^(t|true|y|yes|on|-?[1-9]\d*)$/i.test(text)) return numberValue(1);
  return /^(f|false|n|no|off|0+)$/i.test(text) ? numberValue(0) : value;
}

function toBits(value: Value, type: ColumnType, valueRules: ValueRules): Value {
  if (value.kind === Kind.Text && valueRules.binaryInText) return value;
  if (value.kind === Kind.Number && !/^\d+$/.test(value.bytes.toString())) return value;
  const number = value.kind === Kind.Number ? BigInt(value.bytes.toString()) : unsigned(value.bytes);
  return textValue(number.toString(2).padStart(type.length ?? value.bytes.length * 8, '0'));
}

function toBinary(value: Value, valueRules: ValueRules): Value {
  if (value.kind === Kind.Binary || !valueRules.binaryInText) return binaryValue(value.bytes);
  const text = value.bytes.toString('latin1');
  if (valueRules.binaryInText === 'bare') return hexValue(text) ?? binaryValue(value.bytes);
  if (!text.startsWith('\\x')) return binaryValue(unescapeBytes(value.bytes, 0, 'copy'));
  return hexValue(text.slice(2).replace(/\s/g, '')) ?? binaryValue(value.bytes);
}

function toTemporal(value: Value, type: ColumnType, valueRules: ValueRules, session: Session): Value {
  const text = value.bytes.toString() || (valueRules.emptyIsZero?.day ?? '');
  if (value.kind === Kind.Binary || type.isDuration) return value;
  if (type.kind === 'timestamp' && /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?$/.test(text)) return textValue(text);
  const timestamp =
    (type.kind === 'time' ? parseTime(text) : undefined) ?? parseTimestamp(text, valueRules.dates(session));
  if (!timestamp) return value;
  const zone = type.withZone ? timestamp.zone : '';
  if (type.kind === 'time') return textValue(formatTime(timestamp) + zone);
  return textValue(type.kind === 'date' ? formatDate(timestamp) : formatTimestamp({ ...timestamp, zone }));
}

/** Returns what a column of this type makes of a value. A value that the column cannot take comes back as it is. */
export function coerce(value: Value, type: ColumnType, valueRules: ValueRules, session: Session): Value {
  if (value.kind === Kind.Null) return value;
  switch (type.kind) {
    case 'integer':
    case 'decimal':
    case 'float':
      return toNumber(value, type, valueRules);
    case 'any':
      return value.kind === Kind.Number ? toNumber(value, type, valueRules) : value;
  }
  if (valueRules.looseTypes) return value;
  switch (type.kind) {
    case 'boolean':
      return toBoolean(value);
    case 'bits':
      return toBits(value, type, valueRules);
    case 'binary':
      // A geometry that is given as well-known text is not its own bytes.
      return type.isSpatial && /^[A-Z]{5,18} ?\(/i.test(value.bytes.toString('latin1', 0, 24))
        ? value
        : toBinary(value, valueRules);
    case 'date':
    case 'time':
    case 'timestamp':
      return toTemporal(value, type, valueRules, session);
    case 'enum':
      return value.kind === Kind.Number ? textValue(type.values?.[Number(value.bytes.toString()) - 1] ?? '') : value;
    default:
      return value;
  }
}

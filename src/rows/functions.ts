import type { ValueRules } from '../dialects/parts/values.js';
import { unescapeUnicode } from '../sql/unescape.js';
import { formatTimestamp, parseByModel } from './dates.js';
import { plainDigits } from './numbers.js';
import { binaryValue, hexValue, Kind, NULL, numberValue, textValue, type Value } from './value.js';

/** A SQL function of arguments with text in UTF-8. It returns undefined for what it cannot evaluate. */
type SqlFunction = (values: Value[], valueRules: ValueRules) => Value | undefined;

const textOf = (value: Value | undefined): string => value?.bytes.toString() ?? '';
const same: SqlFunction = ([value]) => value;
const asText: SqlFunction = ([value, format]) =>
  value && !format ? { kind: Kind.Text, bytes: value.bytes } : undefined;
const onText =
  (change: (text: string) => string): SqlFunction =>
  (values) =>
    values.length === 1 ? textValue(change(textOf(values[0]))) : undefined;

export function concatenate(values: readonly Value[]): Value {
  const kind = values.some((value) => value.kind === Kind.Binary) ? Kind.Binary : Kind.Text;
  return { kind, bytes: Buffer.concat(values.map((value) => value.bytes)) };
}

const characters: SqlFunction = (values) => {
  const codes = values.map((value) => Number(textOf(value)));
  return codes.every((code) => Number.isInteger(code) && code >= 0 && code <= 0x10ffff)
    ? textValue(String.fromCodePoint(...codes))
    : undefined;
};

const replace: SqlFunction = ([value, from, to]) => {
  if (!value || !from?.bytes.length) return value;
  const [text = '', search = '', replacement = ''] = [value, from, to].map((each) => each?.bytes.toString('latin1'));
  return {
    kind: value.kind === Kind.Binary ? Kind.Binary : Kind.Text,
    bytes: Buffer.from(text.split(search).join(replacement), 'latin1'),
  };
};

const toDate: SqlFunction = ([value, format]) => {
  if (!format) return value;
  const timestamp = parseByModel(textOf(value), textOf(format));
  return timestamp && textValue(formatTimestamp(timestamp));
};

const decode: SqlFunction = ([value, format, more]) => {
  if (more) return undefined;
  if (/^hex$/i.test(textOf(format))) return hexValue(textOf(value).replace(/\s/g, ''));
  return /^base64$/i.test(textOf(format)) ? binaryValue(Buffer.from(textOf(value), 'base64')) : undefined;
};

const groups: Record<string, SqlFunction> = {
  'CHR NCHR NCHAR': characters,
  CHAR: (values, valueRules) => {
    return valueRules.charGivesBytes
      ? binaryValue(Buffer.from(values.map((value) => Number(textOf(value)))))
      : characters(values, valueRules);
  },
  CONCAT: concatenate,
  REPLACE: replace,
  UNISTR: onText(unescapeUnicode),
  UPPER: onText((text) => text.toUpperCase()),
  LOWER: onText((text) => text.toLowerCase()),
  TRIM: onText((text) => text.replace(/^ +/, '').replace(/(?<! ) +$/, '')),
  'TO_CLOB TO_NCLOB TO_CHAR TO_NCHAR XMLTYPE CREATEXML JSON TO_DSINTERVAL TO_YMINTERVAL': asText,
  TO_BLOB: same,
  'HEXTORAW UNHEX': ([value]) => hexValue(textOf(value)),
  CAST_TO_RAW: ([value]) => value && binaryValue(value.bytes),
  FROM_BASE64: ([value]) => binaryValue(Buffer.from(textOf(value), 'base64')),
  ZEROBLOB: ([size]) => (/^\d{1,8}$/.test(textOf(size)) ? binaryValue(Buffer.alloc(Number(textOf(size)))) : undefined),
  DECODE: decode,
  EMPTY_CLOB: () => textValue(''),
  EMPTY_BLOB: () => binaryValue(Buffer.alloc(0)),
  'TO_NUMBER TO_BINARY_DOUBLE TO_BINARY_FLOAT': ([value, format]) => {
    const digits = format ? undefined : plainDigits(textOf(value));
    return digits === undefined ? undefined : numberValue(digits);
  },
  'TO_DATE TO_TIMESTAMP TO_TIMESTAMP_TZ STR_TO_DATE': toDate,
  'DATE DATETIME TIMESTAMP': ([value, modifier]) =>
    !modifier && /^\d{4}-\d\d-\d\d/.test(textOf(value)) ? value : undefined,
  'ST_GEOMFROMTEXT GEOMFROMTEXT STGEOMFROMTEXT': ([value]) => value,
};

const functions = new Map(
  Object.entries(groups).flatMap(([names, run]) => names.split(' ').map((name) => [name, run] as const)),
);

/** Works out one of the functions that dump tools write. */
export function callFunction(name: string, values: Value[], valueRules: ValueRules): Value | undefined {
  if (name === 'COALESCE' || name === 'NVL' || name === 'IFNULL')
    return values.find((value) => value.kind !== Kind.Null) ?? NULL;
  const run = functions.get(name);
  if (!run) return undefined;
  const skipsNulls = valueRules.emptyIsNull && (name === 'CONCAT' || name === 'REPLACE');
  return !skipsNulls && values.some((value) => value.kind === Kind.Null) ? NULL : run(values, valueRules);
}

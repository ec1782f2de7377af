import type { DateSettings } from '../dialects/parts/values.js';

export interface Timestamp {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  /** The digits after the point of the seconds. */
  fraction: string;
  /** The offset from UTC, such as `+01` or `+05:30`. It is empty if there is none. */
  zone: string;
}

const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
const pad = (value: number, length = 2): string => String(value).padStart(length, '0');
const midnight = (): Timestamp => ({
  year: 1900,
  month: 1,
  day: 1,
  hour: 0,
  minute: 0,
  second: 0,
  fraction: '',
  zone: '',
});

export const formatDate = ({ year, month, day }: Timestamp): string => `${pad(year, 4)}-${pad(month)}-${pad(day)}`;

export function formatTime({ hour, minute, second, fraction }: Timestamp): string {
  return `${pad(hour)}:${pad(minute)}:${pad(second)}${fraction ? `.${fraction}` : ''}`;
}

export const formatTimestamp = (timestamp: Timestamp): string =>
  `${formatDate(timestamp)} ${formatTime(timestamp)}${timestamp.zone}`;

function fromClock(milliseconds: number, fraction: string, zone = ''): Timestamp {
  const date = new Date(milliseconds);
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  return {
    year,
    month,
    day,
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    fraction,
    zone,
  };
}

function toClock({ year, month, day, hour, minute, second }: Timestamp): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) + ((hour * 60 + minute) * 60 + second) * 1000;
}

/** Returns the same instant in UTC, without a zone. */
export function toUtc(timestamp: Timestamp): Timestamp {
  const [hours = 0, minutes = 0, seconds = 0] = timestamp.zone.slice(1).split(':').map(Number);
  const offset = ((hours * 60 + minutes) * 60 + seconds) * (timestamp.zone.startsWith('-') ? -1000 : 1000);
  return fromClock(toClock(timestamp) - offset, timestamp.fraction);
}

function fullYear(digits: string, pivot: number): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < pivot ? 2000 : 1900);
}

function applyMeridiem(timestamp: Timestamp, meridiem: string | undefined): void {
  if (meridiem) timestamp.hour = (timestamp.hour % 12) + (/^p/i.test(meridiem) ? 12 : 0);
}

const ZONE = String.raw`Z|UTC|GMT|[+-]\d\d?(?::?\d\d){0,2}|[A-Za-z]+\/[\w/+-]+`;

/** Turns a zone into an offset. A region's offset is the one in force at that local time. */
function zoneOf(text: string | undefined, timestamp: Timestamp): string | undefined {
  if (!text) return '';
  if (/^(Z|UTC|GMT)$/i.test(text)) return '+00';
  const offset = /^([+-])(\d\d?):?(\d\d)?:?(\d\d)?$/.exec(text);
  if (offset) return [`${offset[1]}${offset[2]!.padStart(2, '0')}`, offset[3], offset[4]].filter(Boolean).join(':');
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone: text, timeZoneName: 'longOffset' });
    const at = (clock: number): string => format.format(clock).split('GMT')[1] || '+00';
    return at(toClock(toUtc({ ...timestamp, zone: at(toClock(timestamp)) })));
  } catch {
    return undefined;
  }
}

const TIME = new RegExp(
  String.raw`^(\d\d?)(?:[:.](\d\d?))?(?:[:.](\d\d?)(?:([.,:])(\d+))?)?\s*([AP]M)?\s*(${ZONE})?$`,
  'i',
);

function readTime(text: string, timestamp: Timestamp): Timestamp | undefined {
  if (text === '') return timestamp;
  const [, hour, minute = 0, second = 0, mark, fraction = '', meridiem, zoneText] = TIME.exec(text) ?? [];
  if (hour === undefined) return undefined;
  // After a colon, SQL Server counts milliseconds.
  Object.assign(timestamp, { hour: Number(hour), minute: Number(minute), second: Number(second) });
  timestamp.fraction = mark === ':' ? fraction.padStart(3, '0') : fraction;
  applyMeridiem(timestamp, meridiem);
  const zone = zoneOf(zoneText, timestamp);
  return zone === undefined ? undefined : { ...timestamp, zone };
}

export const parseTime = (text: string): Timestamp | undefined => readTime(text.trim(), midnight());

const monthOf = (name: string): number => MONTHS.indexOf(name.slice(0, 3).toUpperCase()) + 1;

/** Reads a date and perhaps a time as a server with these settings would. The date need not be a real day. */
export function parseTimestamp(text: string, settings: DateSettings): Timestamp | undefined {
  const modelled = settings.format === undefined ? undefined : parseByModel(text, settings.format);
  if (modelled) return modelled;
  const spaced = text
    .trim()
    .replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(?!\d)/, '$1-$2-$3 $4:$5:$6')
    .replace(
      /^(\d{4}|\d\d)(\d\d)(\d\d)(?!\d)/,
      (_, year: string, month, day) => `${fullYear(year, settings.pivot)}-${month}-${day}`,
    );
  const [, ...parts] =
    /^(\d+|[a-z]{3,9})[-/.\s]+(\d+|[a-z]{3,9})[-/.,\s]+(\d{1,4})(?:[T\s]+(.*))?$/i.exec(spaced) ?? [];
  const [first, second, third, time = ''] = parts;
  if (first === undefined || second === undefined || third === undefined) return undefined;
  let { order } = settings;
  if (/^\d{3}/.test(first)) order = 'ymd';
  else if (monthOf(first) > 0) order = 'mdy';
  else if (monthOf(second) > 0) order = 'dmy';
  const part = (letter: string): string => parts[order.indexOf(letter)]!;
  const date = {
    year: fullYear(part('y'), settings.pivot),
    month: monthOf(part('m')) || Number(part('m')),
    day: Number(part('d')),
  };
  return Number.isNaN(date.year + date.month + date.day) ? undefined : readTime(time, { ...midnight(), ...date });
}

/** The elements of Oracle's and PostgreSQL's format models, and of MySQL's STR_TO_DATE. */
const ELEMENTS: [name: RegExp, value: string, field: string][] = [
  [/^(S?YYYY|RRRR|%Y)$/i, String.raw`\d{1,4}`, 'year'],
  [/^(YY|RR)$/i, String.raw`\d{4}(?!\d)|\d\d?`, 'year'],
  [/^(MONTH|MON|%M|%b)$/, '[A-Za-z]+', 'month'],
  [/^(MM|%m|%c)$/, String.raw`\d\d?|[A-Za-z]+`, 'month'],
  [/^(DD|%d|%e)$/, String.raw`\d\d?`, 'day'],
  [/^(HH24|HH12|HH|%H|%h|%k)$/, String.raw`\d\d?`, 'hour'],
  [/^(MI|%i)$/, String.raw`\d\d?`, 'minute'],
  [/^(SS|%s)$/i, String.raw`\d\d?`, 'second'],
  [/^(FF\d?|US|MS|%f)$/, String.raw`\d+`, 'fraction'],
  [/^([AP]\.?M\.?|%p)$/, String.raw`[AP]\.?M\.?`, 'meridiem'],
  [/^(TZH:?TZM|TZR|TZH|OF)$/, ZONE, 'zone'],
];
const ELEMENT =
  /%\w|"[^"]*"|S?YYYY|RRRR|YY|RR|MONTH|MON|MM|DD|HH24|HH12|HH|MI|SS|FF\d?|US|MS|[AP]\.?M\.?|TZH:?TZM|TZR|TZH|OF|FX|FM|X|[A-Z]/gi;

const models = new Map<string, { pattern: RegExp; isThisCentury: boolean } | undefined>();

function compileModel(format: string): ReturnType<(typeof models)['get']> {
  const fields: string[] = [];
  let source = '';
  for (const written of format.match(ELEMENT) ?? []) {
    const name = written.startsWith('%') ? written : written.toUpperCase();
    const element = ELEMENTS.find(([pattern]) => pattern.test(name));
    if (name.startsWith('"')) source += `(?:${name.slice(1, -1).replace(/\W/g, '\\$&')})?`;
    else if (!element && !/^(FX|FM|X)$/.test(name)) return undefined;
    if (!element) continue;
    if (fields.includes(element[2])) return undefined;
    // Any punctuation separates the elements, and the last ones may be missing.
    source += `(?:${element[2] === 'zone' ? '\\s*' : '[^\\dA-Za-z]*'}(?<${element[2]}>${element[1]}))?`;
    fields.push(element[2]);
  }
  return { pattern: new RegExp(`^${source}\\s*$`, 'i'), isThisCentury: /(?<!Y)YY(?!Y)/i.test(format) };
}

/** Reads a date by a format model such as `DD-MON-RR HH24.MI.SSXFF`. */
export function parseByModel(text: string, format: string): Timestamp | undefined {
  if (!models.has(format)) models.set(format, compileModel(format));
  const model = models.get(format);
  const match = model?.pattern.exec(text);
  if (!model || !match) return undefined;
  const { year, month = '1', day = '1', hour, minute, second, fraction = '', meridiem, zone } = match.groups ?? {};
  const timestamp: Timestamp = {
    year: year === undefined ? 1900 : fullYear(year, model.isThisCentury ? 100 : 50),
    month: monthOf(month) || Number(month),
    day: Number(day),
    hour: Number(hour ?? 0),
    minute: Number(minute ?? 0),
    second: Number(second ?? 0),
    fraction,
    zone: '',
  };
  applyMeridiem(timestamp, meridiem);
  const offset = zoneOf(zone, timestamp);
  return offset === undefined || Number.isNaN(timestamp.month) ? undefined : { ...timestamp, zone: offset };
}

const DAY = 86_400_000;
const YEAR_1 = -62_135_596_800_000;
const YEAR_1900 = -2_208_988_800_000;

/** Older Management Studio scripts a date as a cast of its stored bytes. */
export function parseStoredDate(bytes: Buffer, typeName: string): Timestamp | undefined {
  const { length } = bytes;
  if (typeName === 'datetime' && length === 8) {
    const milliseconds = Math.round((bytes.readUInt32BE(4) * 10) / 3);
    return fromClock(YEAR_1900 + bytes.readInt32BE(0) * DAY + milliseconds, pad(milliseconds % 1000, 3));
  }
  if (typeName === 'smalldatetime' && length === 4) {
    return fromClock(YEAR_1900 + bytes.readUInt16BE(0) * DAY + bytes.readUInt16BE(2) * 60_000, '');
  }
  // The stored bytes are padded with zeros to whole words.
  if (typeName === 'date' && length >= 3) return fromClock(YEAR_1 + bytes.readUIntLE(0, 3) * DAY, '');
  // The other types hold their scale, ticks of that scale, then days, then the zone's minutes.
  const scale = bytes[0] ?? 8;
  const size = scale <= 2 ? 3 : scale <= 4 ? 4 : 5;
  const rest = { time: 0, datetime2: 3, datetimeoffset: 5 }[typeName];
  if (scale > 7 || rest === undefined || length < 1 + size + rest) return undefined;
  const ticks = bytes.readUIntLE(1, size);
  const days = rest > 0 ? bytes.readUIntLE(1 + size, 3) : 0;
  const clock = YEAR_1 + days * DAY + Math.floor(ticks / 10 ** scale) * 1000;
  const fraction = scale > 0 ? pad(ticks % 10 ** scale, scale) : '';
  if (rest < 5) return fromClock(clock, fraction);
  const minutes = bytes.readInt16LE(4 + size);
  const zone = `${minutes < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(minutes) / 60))}:${pad(Math.abs(minutes) % 60)}`;
  return fromClock(clock + minutes * 60_000, fraction, zone);
}

/** One instant for the whole process, so that two reads of a dump agree. */
export const now: Timestamp = fromClock(Date.now(), '');

/** What a cast to a date makes of a timestamp that is written year first. Any other text stays as it is. */
export function withoutTimeOfDay(text: string): string {
  return /^(\d{4}-\d\d-\d\d)[ T]\d[\d:.+-]*$/.exec(text)?.[1] ?? text;
}

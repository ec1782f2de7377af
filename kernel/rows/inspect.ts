// Checks that a value has the usual form of its column's class, and adds it to the column's profile.
import { BINARY, BOOLEANS, byte, CHECK_TEXT, isDigit, NULL, NUMBER, setValue, TEXT, word } from './layout';
import { HEX_IN_TEXT, LOOSE_TYPES, readHex } from './literals';

// The order of `ValueClass` in src/rows/plan.ts.
const UNREAD: u32 = 0;
const CHARACTERS: u32 = 1;
const INTEGER: u32 = 2;
const IDENTITY: u32 = 3;
const DECIMAL: u32 = 4;
const FLOAT: u32 = 5;
const BOOLEAN: u32 = 6;
const BYTES: u32 = 7;
const DATE: u32 = 8;
const TIMESTAMP: u32 = 9;
const ZONED: u32 = 10;
const ANY: u32 = 11;
const TIME: u32 = 12;

// A profile's words. `FACTS` has a bit for each kind of field, and those below.
export const PROFILE_SIZE: u32 = 24;
const FACTS: usize = 0;
const MAX_LENGTH: usize = 4;
const MAX_DIGITS: usize = 8;
const MAX_SCALE: usize = 12;
const MAX_INTEGER: usize = 16;
const BEYOND_BOOLEAN: u32 = 256;
const HAS_EXPONENT: u32 = 512;
const HAS_FRACTION: u32 = 1024;

@inline
function raise(address: u32, value: u32): void {
  if (value > load<u32>(address)) store<u32>(address, value);
}

@inline
function note(profile: u32, facts: u32): void {
  store<u32>(profile, load<u32>(profile, FACTS) | facts, FACTS);
}

@inline
function digitsEnd(at: u32, end: u32): u32 {
  while (at < end) {
    const others = ~i8x16.bitmask(i8x16.lt_u(i8x16.sub(v128.load(at), i8x16.splat(0x30)), i8x16.splat(10)));
    at += ctz(others);
    if (others & 0xffff) break;
  }
  return min(at, end);
}

/** The form that JSON asks of a number. */
@inline
function inspectNumber(start: u32, end: u32, valueClass: u32, profile: u32, flags: u32): bool {
  const first = start + <u32>(byte(start) == 0x2d);
  let at = digitsEnd(first, end);
  const digits = at - first;
  if (at <= first || (byte(first) == 0x30 && digits > 1)) return false;
  let facts = 1 << NUMBER;
  if (at < end) {
    if (valueClass <= IDENTITY) return false;
    let scale: u32 = 0;
    if (byte(at) == 0x2e) {
      scale = digitsEnd(at + 1, end) - at - 1;
      if (scale == 0) return false;
      at += scale + 1;
    }
    // SQLite prints a double with more digits than it has.
    if (flags & LOOSE_TYPES && (digits + scale > 15 || at < end)) return false;
    if (at < end) {
      if (valueClass == DECIMAL || (byte(at) | 0x20) != 0x65) return false;
      at += byte(at + 1) == 0x2b || byte(at + 1) == 0x2d ? 2 : 1;
      if (at >= end || digitsEnd(at, end) != end) return false;
      facts |= HAS_EXPONENT;
    }
    raise(profile + <u32>MAX_SCALE, scale);
    facts |= HAS_FRACTION;
  } else if (valueClass == IDENTITY) {
    if (byte(start) == 0x30 || digits > 18) return false;
    let value: i64 = 0;
    for (at = first; at < end; at++) value = value * 10 + (byte(at) - 0x30);
    if (first == start && value > load<i64>(profile, MAX_INTEGER)) store<i64>(profile, value, MAX_INTEGER);
  }
  raise(profile + <u32>MAX_DIGITS, digits);
  note(profile, facts | select<u32>(BEYOND_BOOLEAN, 0, (end - start > 1) | (byte(start) > 0x31)));
  return true;
}

@inline
function twoDigits(at: u32): u32 {
  return byte(at) * 10 + byte(at + 1) - 0x210;
}

@inline
function isRealDay(at: u32): bool {
  const year = twoDigits(at) * 100 + twoDigits(at + 2);
  const month = twoDigits(at + 5);
  const day = twoDigits(at + 8);
  if ((year == 0) | (month - 1 >= 12) | (day == 0)) return false;
  if (day <= 28) return true;
  if (month != 2) return day <= 30 + ((month + (month >> 3)) & 1);
  return day == 29 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

/** `2024-02-29`, then for a timestamp perhaps ` 23:59:59.5`, then for a zoned one `+01` or `+05:30`. */
@inline
function inspectMoment(start: u32, end: u32, valueClass: u32, profile: u32, flags: u32): bool {
  const length = end - start;
  if (length >= 19 && byte(start + 10) == 0x54 && !(flags & LOOSE_TYPES)) store<u8>(start + 10, 0x20);
  const shape = i8x16(48, 48, 48, 48, 45, 48, 48, 45, 48, 48, 32, 48, 48, 58, 48, 48);
  const slack = i8x16(9, 9, 9, 9, 0, 1, 9, 0, 3, 9, 0, 2, 9, 0, 5, 9);
  const fits = i8x16.bitmask(i8x16.le_u(i8x16.sub(v128.load(start), shape), slack));
  if ((fits & 0x3ff) != 0x3ff || !isRealDay(start)) return false;
  if (length == 10) return valueClass == DATE || (flags & LOOSE_TYPES) != 0;
  if (valueClass == DATE || length < 19 || fits != 0xffff || twoDigits(start + 11) > 23) return false;
  if (byte(start + 16) != 0x3a || byte(start + 17) - 0x30 > 5 || !isDigit(byte(start + 18))) return false;
  let at = start + 19;
  if (at < end && byte(at) == 0x2e) {
    at = digitsEnd(at + 1, end);
    let last = at;
    while (byte(last - 1) == 0x30) last--;
    if (at == start + 20) return false;
    raise(profile + <u32>MAX_SCALE, last - start - 20);
  }
  if (at == end) return true;
  if (valueClass != ZONED || (byte(at) != 0x2b && byte(at) != 0x2d) || digitsEnd(at + 1, end) != at + 3) return false;
  return at + 3 == end || (at + 6 == end && byte(at + 3) == 0x3a && digitsEnd(at + 4, end) == end);
}

/** `23:59:59`, perhaps with a fraction. */
function inspectTime(start: u32, end: u32, profile: u32): bool {
  const shape = i8x16(48, 48, 58, 48, 48, 58, 48, 48, 46, 48, 0, 0, 0, 0, 0, 0);
  const slack = i8x16(2, 9, 0, 5, 9, 0, 5, 9, 0, 9, 0, 0, 0, 0, 0, 0);
  const fits = i8x16.bitmask(i8x16.le_u(i8x16.sub(v128.load(start), shape), slack));
  if (end - start < 8 || (fits & 0xff) != 0xff || twoDigits(start) > 23) return false;
  if (end - start == 8) return true;
  if ((fits & 0x300) != 0x300 || digitsEnd(start + 9, end) != end) return false;
  while (byte(end - 1) == 0x30) end--;
  raise(profile + <u32>MAX_SCALE, end - start - 9);
  return true;
}

@inline
function inspectBoolean(field: u32, start: u32, end: u32, flags: u32): bool {
  const character = byte(start);
  if (end - start != 1 || (flags & LOOSE_TYPES && word(field) != NUMBER)) return false;
  const isTrue = (character == 0x31) | (character == 0x74) | (character == 1);
  if (!(isTrue | (character == 0x30) | (character == 0x66) | (character == 0))) return false;
  setValue(field, NUMBER, BOOLEANS + <u32>isTrue, BOOLEANS + <u32>isTrue + 1);
  return true;
}

function inspectBytes(field: u32, start: u32, end: u32, flags: u32): bool {
  if (word(field) != TEXT) return word(field) == BINARY;
  if (flags & HEX_IN_TEXT) {
    if (end - start < 2 || load<u16>(start) != 0x785c || (end - start) & 1) return false;
    for (let at = start + 2; at < end; at++) {
      if (!isDigit(byte(at)) && (byte(at) | 0x20) - 0x61 >= 6) return false;
    }
    readHex(field, start + 2, end, start);
  }
  store<u32>(field, BINARY);
  return true;
}

function isAscii(at: u32, end: u32): bool {
  for (; at < end; at += 16) {
    const high = i8x16.bitmask(v128.load(at));
    if (high != 0) return at + ctz(high) >= end;
  }
  return true;
}

/** False if TypeScript must look at the field. */
@inline
export function inspect(field: u32, valueClass: u32, profile: u32, flags: u32): bool {
  const kind = word(field);
  const start = word(field + 4);
  const end = word(field + 8);
  if (valueClass == UNREAD) return true;
  if (kind == NULL) {
    note(profile, <u32>(valueClass != IDENTITY) << NULL);
    return valueClass != IDENTITY;
  }
  if (kind > BINARY) return false;
  raise(profile + <u32>MAX_LENGTH, end - start);

  if (valueClass == CHARACTERS || (valueClass == ANY && kind == TEXT)) {
    const isBytes = kind == BINARY && !(flags & LOOSE_TYPES);
    if ((kind != TEXT && !isBytes) || ((isBytes || word(CHECK_TEXT) != 0) && !isAscii(start, end))) return false;
    store<u32>(field, TEXT);
  } else if (valueClass <= FLOAT || (valueClass == ANY && kind == NUMBER)) {
    if (kind == BINARY || !inspectNumber(start, end, valueClass, profile, flags)) return false;
    store<u32>(field, NUMBER);
    return true;
  } else if (valueClass == BOOLEAN) {
    if (!inspectBoolean(field, start, end, flags)) return false;
  } else if (valueClass == BYTES) {
    if (!inspectBytes(field, start, end, flags)) return false;
  } else if (valueClass == TIME) {
    if (kind != TEXT || !inspectTime(start, end, profile)) return false;
  } else if (valueClass != ANY) {
    if (valueClass > ANY || kind != TEXT || !inspectMoment(start, end, valueClass, profile, flags)) return false;
  }
  note(profile, 1 << word(field));
  return true;
}

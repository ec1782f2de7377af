// Reads one literal into a field. Each returns where the literal ends, or 0 if it is not a simple one.
import { BINARY, BOOLEANS, byte, copy, isDigit, MIRROR, NULL, NUMBER, setValue, TEXT, word } from './layout';

// The flags of a read plan.
export const BACKSLASH_ESCAPES: u32 = 1;
export const EMPTY_IS_NULL: u32 = 2;
export const NATIONAL_IS_PADDED: u32 = 4;
export const CLIENT_FOLDS_CRLF: u32 = 8;
export const HEX_IN_TEXT: u32 = 16;
export const LOOSE_TYPES: u32 = 32;

const QUOTE: u32 = 0x27;
const BACKSLASH: u32 = 0x5c;

/** Whether four bytes spell a word, given in lower case and little-endian. */
@inline
function spells(at: u32, letters: u32): bool {
  return (load<u32>(at) | 0x20202020) == letters;
}

@inline
export function skipSpace(at: u32): u32 {
  while (byte(at) <= 0x20 && byte(at) != 0) at++;
  return at;
}

@inline
function mysqlEscape(letter: u32): u32 {
  if (letter == 0x6e) return 0x0a;
  if (letter == 0x72) return 0x0d;
  if (letter == 0x30) return 0;
  if (letter == 0x74) return 0x09;
  if (letter == 0x5a) return 0x1a;
  return letter == 0x62 ? 0x08 : letter;
}

/** `at` is just after the opening quote. The scanner has seen the closing one. */
@inline
function readString(field: u32, at: u32, flags: u32): u32 {
  const quote = i8x16.splat(<i8>QUOTE);
  const second = i8x16.splat(<i8>(flags & BACKSLASH_ESCAPES ? BACKSLASH : QUOTE));
  const third = i8x16.splat(<i8>(flags & CLIENT_FOLDS_CRLF ? 0x0d : QUOTE));
  const start = at;
  let copied = at;
  let out: u32 = 0;
  while (true) {
    const bytes = v128.load(at);
    const stops = i8x16.bitmask(v128.or(v128.or(i8x16.eq(bytes, quote), i8x16.eq(bytes, second)), i8x16.eq(bytes, third)));
    if (stops == 0) {
      at += 16;
      continue;
    }
    at += ctz(stops);
    const stop = byte(at);
    const next = byte(at + 1);
    if (stop == QUOTE && next != QUOTE) break;
    if (stop == 0x0d || (stop == BACKSLASH && (next == 0x25 || next == 0x5f))) return 0;
    out = copy(out == 0 ? start + word(MIRROR) : out, copied, at - copied);
    store<u8>(out++, stop == QUOTE ? QUOTE : mysqlEscape(next));
    at += 2;
    copied = at;
  }
  if (out != 0) setValue(field, TEXT, start + word(MIRROR), copy(out, copied, at - copied));
  else setValue(field, at == start && flags & EMPTY_IS_NULL ? NULL : TEXT, start, at);
  return at + 1;
}

@inline
function hexValue(character: u32): u32 {
  if (isDigit(character)) return character - 0x30;
  const letter = (character | 0x20) - 0x61;
  return letter < 6 ? letter + 10 : 0x100;
}

/** Decodes pairs of hex digits before `end` to `out`. */
export function readHex(field: u32, at: u32, end: u32, out: u32): u32 {
  const start = out;
  for (; at + 1 < end; at += 2) {
    const value = (hexValue(byte(at)) << 4) | hexValue(byte(at + 1));
    if (value > 0xff) break;
    store<u8>(out++, value);
  }
  setValue(field, BINARY, start, out);
  return at;
}

@inline
function skipDigits(at: u32): u32 {
  while (isDigit(byte(at))) at++;
  return at;
}

@inline
function readNumber(field: u32, start: u32): u32 {
  const digits = start + <u32>(byte(start) == 0x2d);
  let at = skipDigits(digits);
  if (at == digits) return 0;
  if (byte(at) == 0x2e) at = skipDigits(at + 1);
  if ((byte(at) | 0x20) == 0x65) {
    at += byte(at + 1) == 0x2b || byte(at + 1) == 0x2d ? 2 : 1;
    if (!isDigit(byte(at))) return 0;
    at = skipDigits(at);
  }
  setValue(field, NUMBER, start, at);
  return at;
}

/** `CAST(N'…' AS Date)` and `CAST(1.5 AS Decimal(9, 2))`, as Management Studio writes them, change nothing. */
function readCast(field: u32, at: u32, end: u32, flags: u32): u32 {
  if (byte(at) == 0x4e) at++;
  at = byte(at) == QUOTE ? readString(field, at + 1, flags) : readNumber(field, at);
  if (at == 0 || !spells(at, 0x20736120)) return 0;
  const isHarmless = spells(at + 4, 0x65746164) || spells(at + 4, 0x69636564) || spells(at + 4, 0x656d756e);
  if (!isHarmless) return 0;
  for (let depth = 1; at < end; at++) {
    if (byte(at) == 0x28) depth++;
    if (byte(at) == 0x29 && --depth == 0) return at + 1;
  }
  return 0;
}

function readWord(field: u32, at: u32, end: u32, flags: u32): u32 {
  const first = byte(at) | 0x20;
  if (first == 0x6e && byte(at + 1) == QUOTE) {
    const after = readString(field, at + 2, flags);
    return after != 0 && flags & NATIONAL_IS_PADDED && byte(after - 2) == 0x20 ? 0 : after;
  }
  if (first == 0x78 && byte(at + 1) == QUOTE) {
    const after = readHex(field, at + 2, end, at + word(MIRROR));
    return byte(after) == QUOTE ? after + 1 : 0;
  }
  if (spells(at, 0x65757274)) {
    setValue(field, NUMBER, BOOLEANS + 1, BOOLEANS + 2);
    return at + 4;
  }
  if (first == 0x66 && spells(at + 1, 0x65736c61)) {
    setValue(field, NUMBER, BOOLEANS, BOOLEANS + 1);
    return at + 5;
  }
  if (load<u64>(at) == 0x207972616e69625f && byte(at + 8) == QUOTE) {
    const after = readString(field, at + 9, flags);
    store<u32>(field, BINARY);
    return after;
  }
  return spells(at, 0x74736163) && byte(at + 4) == 0x28 ? readCast(field, at + 5, end, flags) : 0;
}

@inline
export function readLiteral(field: u32, at: u32, end: u32, flags: u32): u32 {
  const first = byte(at);
  if (first == QUOTE) return readString(field, at + 1, flags);
  if (isDigit(first) || first == 0x2d) {
    return load<u16>(at) == 0x7830 ? readHex(field, at + 2, end, at + word(MIRROR)) : readNumber(field, at);
  }
  if (!spells(at, 0x6c6c756e)) return readWord(field, at, end, flags);
  setValue(field, NULL, at, at);
  return at + 4;
}

/** Finds the comma after an expression. Gives up at comments and at quoting other than `'…'`. */
export function skipExpression(at: u32, end: u32, flags: u32): u32 {
  for (let depth = 0; at < end; at++) {
    const character = byte(at);
    if (character == QUOTE) {
      const prefix = byte(at - 1) | 0x20;
      if (prefix == 0x65 || prefix == 0x71) return 0;
      for (at++; at < end && byte(at) != QUOTE; at++) {
        if (byte(at) == BACKSLASH && flags & BACKSLASH_ESCAPES) at++;
      }
    } else if (character == 0x28) depth++;
    else if (character == 0x29) depth--;
    else if (character == 0x2c && depth == 0) return at;
    else if (character >= 0x22 && character <= 0x24) return 0;
    else if (character == 0x60 || character == 0x5b || character == 0x2f || load<u16>(at) == 0x2d2d) return 0;
  }
  return end;
}

@inline
function copyEscape(letter: u32): u32 {
  if (letter == 0x6e) return 0x0a;
  if (letter == 0x74) return 0x09;
  if (letter == 0x72) return 0x0d;
  return letter == BACKSLASH ? BACKSLASH : 0;
}

/** Reads a field of COPY's text format, up to a tab or `end`. */
@inline
export function readCopyField(field: u32, at: u32, end: u32): u32 {
  if (load<u16>(at) == 0x4e5c && (at + 2 == end || byte(at + 2) == 0x09)) {
    setValue(field, NULL, at, at);
    return at + 2;
  }
  const tab = i8x16.splat(0x09);
  const backslash = i8x16.splat(<i8>BACKSLASH);
  const start = at;
  let copied = at;
  let out: u32 = 0;
  while (true) {
    const bytes = v128.load(at);
    const stops = i8x16.bitmask(v128.or(i8x16.eq(bytes, tab), i8x16.eq(bytes, backslash)));
    at = min(at + ctz(stops | 0x10000), end);
    if (at == end || byte(at) == 0x09) break;
    if (stops == 0) continue;
    const meaning = copyEscape(byte(at + 1));
    if (meaning == 0) return 0;
    out = copy(out == 0 ? start + word(MIRROR) : out, copied, at - copied);
    store<u8>(out++, meaning);
    at += 2;
    copied = at;
  }
  if (out != 0) setValue(field, TEXT, start + word(MIRROR), copy(out, copied, at - copied));
  else setValue(field, TEXT, start, at);
  return at;
}

// Writes fields in another notation: CSV, COPY, JSON or SQL literals, all described by one plan.
import {
  BINARY,
  byte,
  copy,
  FIELD_SIZE,
  FIELDS,
  LIST,
  NULL,
  NUMBER,
  OUTPUT,
  READ_PLAN,
  REFUSED,
  ROW_COUNT,
  ROW_ENDS,
  ROW_READ,
  STATUSES,
  VERBATIM,
  WRITE_PLAN,
  word,
} from './layout';

// A write plan, as src/rows/writer.ts builds it. A text is an offset in the plan and a length.
const SPECIALS: u32 = 0;
const QUOTES_ON_DEMAND: u32 = 16;
const COLUMN_COUNT: u32 = 20;
const NULL_TEXT: u32 = 24;
const FALSE_TEXT: u32 = 32;
const TEXT_OPEN: u32 = 48;
const TEXT_CLOSE: u32 = 56;
const BINARY_OPEN: u32 = 64;
const BINARY_CLOSE: u32 = 72;
const ROW_CLOSE: u32 = 80;
/** Sixteen bytes for each ASCII character: what replaces it, with the length last. */
const ESCAPES: u32 = 128;
/** For each column: the field to write, its style, and the text before it. */
const COLUMNS: u32 = ESCAPES + 128 * 16;
const REFUSE: u32 = 255;

const AS_BOOLEAN: u32 = 1;
const AS_TEXT: u32 = 2;

@inline
function put(out: u32, plan: u32, text: u32): u32 {
  return copy(out, plan + word(text), word(text + 4));
}

/** A bit for each special byte. A byte's low nibble looks up the high nibbles with which it is special. */
@inline
function specialsIn(bytes: v128, table: v128): u32 {
  const nibble = i8x16.splat(0x0f);
  const bits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  const allowed = i8x16.swizzle(table, v128.and(bytes, nibble));
  const actual = i8x16.swizzle(bits, v128.and(i16x8.shr_u(bytes, 4), nibble));
  return i8x16.bitmask(i8x16.ne(v128.and(allowed, actual), i8x16.splat(0)));
}

/** Copies a value that has no special byte. Returns 0 if it has one. */
@inline
function putBare(out: u32, at: u32, end: u32, table: v128): u32 {
  for (; at < end; at += 16, out += 16) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const specials = specialsIn(bytes, table);
    if (specials != 0 && at + ctz(specials) < end) return 0;
  }
  return out - (at - end);
}

/** Returns 0 at a byte that the notation refuses. */
@inline
function putEscaped(out: u32, at: u32, end: u32, plan: u32, table: v128): u32 {
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const plain = min<u32>(ctz(specialsIn(bytes, table) | 0x10000), end - at);
    at += plain;
    out += plain;
    if (plain == 16 || at == end) continue;
    const replacement = plan + ESCAPES + byte(at++) * 16;
    const length = byte(replacement + 15);
    if (length == REFUSE) return 0;
    v128.store(out, v128.load(replacement));
    out += length;
  }
  return out;
}

function putHex(out: u32, at: u32, end: u32): u32 {
  const digits = i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102);
  const stop = out + (end - at) * 2;
  for (; at < end; at += 8, out += 16) {
    const bytes = v128.load8x8_u(at);
    const nibbles = v128.or(i16x8.shr_u(bytes, 4), i16x8.shl(v128.and(bytes, i16x8.splat(0x0f)), 8));
    v128.store(out, i8x16.swizzle(digits, nibbles));
  }
  return stop;
}

@inline
function passesForNull(start: u32, end: u32, plan: u32): bool {
  const length = word(plan + NULL_TEXT + 4);
  return end - start == length && memory.compare(start, plan + word(plan + NULL_TEXT), length) == 0;
}

@inline
function putText(out: u32, start: u32, end: u32, plan: u32, table: v128): u32 {
  // An empty value, the null marker and COPY's end marker must not stand bare.
  if (word(plan + QUOTES_ON_DEMAND) != 0 && end > start && load<u16>(start) != 0x2e5c && !passesForNull(start, end, plan)) {
    const stop = putBare(out, start, end, table);
    if (stop != 0) return stop;
  }
  const stop = putEscaped(put(out, plan, plan + TEXT_OPEN), start, end, plan, table);
  return stop == 0 ? 0 : put(stop, plan, plan + TEXT_CLOSE);
}

/** Writes every row that was read, and returns the length. Refused fields are listed and counted. */
export function writeRows(): u32 {
  const plan = word(WRITE_PLAN);
  const table = v128.load(plan + SPECIALS);
  const width = word(word(READ_PLAN) + 8);
  const columnsEnd = plan + COLUMNS + word(plan + COLUMN_COUNT) * 16;
  const rowCount = word(ROW_COUNT);
  let out = word(OUTPUT);
  let refused: u32 = 0;

  for (let row: u32 = 0; row < rowCount; row++) {
    if (byte(word(STATUSES) + row) == ROW_READ) {
      for (let column = plan + COLUMNS; column < columnsEnd; column += 16) {
        const number = row * width + word(column);
        const field = word(FIELDS) + number * FIELD_SIZE;
        const kind = word(field);
        const start = word(field + 4);
        const end = word(field + 8);
        const style = word(column + 4);
        out = put(out, plan, column + 8);
        if (kind == NULL) {
          out = put(out, plan, plan + NULL_TEXT);
        } else if (kind == NUMBER && style == AS_BOOLEAN) {
          out = put(out, plan, plan + FALSE_TEXT + (byte(start) & 1) * 8);
        } else if (kind == VERBATIM || (kind == NUMBER && style != AS_TEXT)) {
          out = copy(out, start, end - start);
        } else if (kind == BINARY) {
          out = put(putHex(put(out, plan, plan + BINARY_OPEN), start, end), plan, plan + BINARY_CLOSE);
        } else {
          const stop = putText(out, start, end, plan, table);
          if (stop == 0) store<u32>(word(LIST) + refused++ * 4, number);
          else out = stop;
        }
      }
      out = put(out, plan, plan + ROW_CLOSE);
    }
    store<u32>(word(ROW_ENDS) + row * 4, out - word(OUTPUT));
  }
  store<u32>(REFUSED, refused);
  return out - word(OUTPUT);
}

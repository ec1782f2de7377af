// Gives each row 128 bits that depend on its values, and not on how they were written.
import { byte, FIELD_SIZE, FIELDS, NULL, NUMBER, READ_PLAN, ROW_COUNT, TEXT, word } from './layout';

// What to overlook in a column, as in src/keys/digest.ts.
const IDLE_ZEROS: u32 = 1;
const PADDING: u32 = 2;
const HEX_CASE: u32 = 4;
const QUOTING: u32 = 8;

/** Where a read plan keeps its number of columns. */
const COLUMN_COUNT: u32 = 8;

@inline
function mix(state: u64, value: u64, factor: u64): u64 {
  const product = (state ^ value) * factor;
  return product ^ (product >> 29);
}

/** The end of a number or a time without the zeros at the end of its fraction, or the point that they leave. */
@inline
function withoutIdleZeros(start: u32, end: u32): u32 {
  if (end == start || byte(end - 1) != 0x30) return end;
  let point = end - 1;
  while (point > start && byte(point) - 0x30 < 10) point--;
  if (byte(point) != 0x2e) return end;
  while (byte(end - 1) == 0x30) end--;
  return end - 1 == point ? point : end;
}

/** `columns` has two words for each of `count` columns: its place in a row, and what to overlook. */
export function digestRows(columns: u32, count: u32, output: u32, seed: u32): void {
  const rowSize = word(word(READ_PLAN) + COLUMN_COUNT) * FIELD_SIZE;
  const rowCount = word(ROW_COUNT);
  for (let row: u32 = 0; row < rowCount; row++) {
    let low: u64 = seed;
    let high: u64 = ~low;
    for (let index: u32 = 0; index < count; index++) {
      const field = word(FIELDS) + row * rowSize + word(columns + index * 8) * FIELD_SIZE;
      const overlooked = word(columns + index * 8 + 4);
      let kind = word(field);
      let at = word(field + 4);
      let end = kind == NULL ? at : word(field + 8);
      if (overlooked & IDLE_ZEROS || (kind == NUMBER && !(overlooked & QUOTING))) end = withoutIdleZeros(at, end);
      if (overlooked & PADDING) while (end > at && byte(end - 1) == 0x20) end--;
      if (overlooked & QUOTING && kind == NUMBER) kind = TEXT;
      const fold: u64 = overlooked & HEX_CASE ? 0x2020202020202020 : 0;

      // The kind and the length come first, so that no two lists of values give the same words.
      let value: u64 = (<u64>(end - at) << 8) | kind;
      while (true) {
        low = mix(low, value, 0x9e3779b97f4a7c15);
        high = mix(high, rotl<u64>(value, 31), 0xc2b2ae3d27d4eb4f) + low;
        if (at >= end) break;
        value = (load<u64>(at) | fold) << (64 - 8 * <u64>min<u32>(end - at, 8));
        at += 8;
      }
    }
    store<u64>(output + row * 16, mix(low, high, 0xc2b2ae3d27d4eb4f));
    store<u64>(output + row * 16, mix(high, 0, 0x9e3779b97f4a7c15), 8);
  }
}

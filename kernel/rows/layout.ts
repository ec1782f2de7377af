// Shared with src/rows/kernel.ts, which allocates each region and stores its address here.
export const READ_PLAN: usize = 0;
export const WRITE_PLAN: usize = 4;
export const INPUT: usize = 8;
/** Decoded values go this far above the literals that they come from. */
export const MIRROR: usize = 12;
export const SPANS: usize = 16;
export const ROW_COUNT: usize = 20;
export const STATUSES: usize = 24;
export const FIELDS: usize = 28;
export const PROFILES: usize = 32;
/** Numbers of the fields that TypeScript must look at. */
export const LIST: usize = 36;
export const SLOW_ROWS: usize = 40;
/** The batch is not known to be valid UTF-8. */
export const CHECK_TEXT: usize = 44;
export const OUTPUT: usize = 48;
export const ROW_ENDS: usize = 52;
export const REFUSED: usize = 56;
/** The characters `01`. */
export const BOOLEANS: u32 = 64;

// A field: its kind, its value's start and end, and its literal's start and end in the input.
export const FIELD_SIZE: u32 = 20;
export const NULL: u32 = 0;
export const NUMBER: u32 = 1;
export const TEXT: u32 = 2;
export const BINARY: u32 = 3;
export const EXPRESSION: u32 = 4;
export const DEFAULT: u32 = 5;
export const VERBATIM: u32 = 6;

export const ROW_READ: u8 = 0;
export const ROW_SLOW: u8 = 1;

@inline
export function word(address: usize): u32 {
  return load<u32>(address);
}

@inline
export function byte(address: u32): u32 {
  return load<u8>(address);
}

@inline
export function isDigit(character: u32): bool {
  return character - 0x30 < 10;
}

@inline
export function setValue(field: u32, kind: u32, start: u32, end: u32): void {
  store<u32>(field, kind);
  store<u32>(field, start, 4);
  store<u32>(field, end, 8);
}

/** Copies in steps of 16 bytes, so it may write up to 15 too many. */
@inline
export function copy(to: u32, from: u32, length: u32): u32 {
  v128.store(to, v128.load(from));
  for (let done: u32 = 16; done < length; done += 16) v128.store(to + done, v128.load(from + done));
  return to + length;
}

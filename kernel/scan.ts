// The scanner's fast path, in AssemblyScript. It finds the rows of INSERT and COPY statements and
// stops at anything rare, which the plain lexer then reads. src/scan/kernel.ts mirrors this layout.

// State that the caller sets and reads back.
const DEPTH: usize = 0;
const IN_STRING: usize = 4;
const STRING_START: usize = 8;
const ROW_START: usize = 12;
const ROW_END: usize = 16;
const ROW_COUNT: usize = 20;
const OPENS_STATEMENT: usize = 24;
const JOINT_COUNT: usize = 28;
// Facts about the dialect and the current statement.
const BACKSLASH_ESCAPES: usize = 32;
const STRING_PREFIX: usize = 36;
const JOINT_LENGTH: usize = 40;
const JOINT_IS_PLAIN: usize = 44;
const HAS_BRACKETS: usize = 48;
const SPECIALS: usize = 64;
const CONSTANTS: usize = 80;
const FOLLOWERS: usize = 256;
const JOINT: usize = 1024;
const SPANS: usize = 8192;
const SPAN_CAPACITY: i32 = 16384;
const EVENTS: u32 = 212992;
const MAX_STRETCH: i32 = 4096;
const WINDOW: usize = 262144;

const QUOTE: u8 = 0x27;
const BACKSLASH: u8 = 0x5c;
const NEWLINE: u8 = 0x0a;
const EVEN: u64 = 0x5555555555555555;
const ODD: u64 = ~EVEN;

@inline
function byteAt(index: i32): u32 {
  return load<u8>(index, WINDOW);
}

@inline
function joinMasks(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return <u64>low | ((<u64>high) << 32);
}

@inline
function maskOf(a: v128, b: v128, c: v128, d: v128, wanted: v128): u64 {
  return joinMasks(i8x16.eq(a, wanted), i8x16.eq(b, wanted), i8x16.eq(c, wanted), i8x16.eq(d, wanted));
}

// A byte's low nibble looks up the one special byte that ends so.
@inline
function isSpecial(bytes: v128, specials: v128, nibble: v128): v128 {
  return i8x16.eq(i8x16.swizzle(specials, v128.and(bytes, nibble)), bytes);
}

// Each bit becomes the parity of the bits up to it:  quotes 0100100 -> inside 0111000.
@inline
function prefixXor(mask: u64): u64 {
  mask ^= mask << 1;
  mask ^= mask << 2;
  mask ^= mask << 4;
  mask ^= mask << 8;
  mask ^= mask << 16;
  return mask ^ (mask << 32);
}

@inline
function addRow(start: i32, end: i32, origin: i32): i32 {
  const count = load<i32>(ROW_COUNT);
  const span = <usize>count * 12;
  store<i32>(span, start - origin, SPANS);
  store<i32>(span, end - origin, SPANS + 4);
  store<i32>(span, load<i32>(OPENS_STATEMENT), SPANS + 8);
  store<i32>(JOINT_COUNT, load<i32>(JOINT_COUNT) + (load<i32>(OPENS_STATEMENT) >> 1));
  store<i32>(OPENS_STATEMENT, 0);
  store<i32>(ROW_END, end);
  store<i32>(ROW_COUNT, count + 1);
  return count + 1;
}

@inline
function skipSpace(at: i32, end: i32): i32 {
  while (at < end) {
    const byte = byteAt(at);
    if (byte != 0x20 && byte != 0x0a && byte != 0x0d && byte != 0x09) break;
    at++;
  }
  return at;
}

// Where the next row opens after a comma, or -1.
@inline
function rowAfterComma(at: i32, end: i32): i32 {
  if (at >= end || byteAt(at) != 0x2c) return -1;
  at = skipSpace(at + 1, end);
  return at < end && byteAt(at) == 0x28 ? at : -1;
}

// Where the next row opens after the joint (a terminator and the same head again), or -1.
@inline
function rowAfterJoint(at: i32, end: i32): i32 {
  const length = load<i32>(JOINT_LENGTH);
  if (length == 0 || at + length >= end || byteAt(at + length) != 0x28) return -1;
  for (let done = 0; done < length; done += 16) {
    const differs = i8x16.bitmask(i8x16.ne(v128.load(at + done, WINDOW), v128.load(done, JOINT)));
    if (differs != 0 && done + ctz(differs) < length) return -1;
  }
  return at + length;
}

// Whether the lexer must look at a special byte that is no parenthesis.
function needsLexer(at: i32, end: i32): bool {
  const byte = byteAt(at);
  if (byte == QUOTE) return (byteAt(at - 1) | 0x20) == load<u32>(STRING_PREFIX);
  const follower = <u32>load<u8>(byte, FOLLOWERS);
  if (follower == 0) return true;
  const next = byte == NEWLINE ? skipSpace(at + 1, end) : at + 1;
  return next >= end || (byteAt(next) | 0x20) == follower;
}

// What `findEvents` carries from one stretch to the next. Each is all ones or zero, but for the escape's one bit.
let carriedString: u64 = 0;
let carriedEscape: u64 = 0;

// Lists the places of a mask's bits from `list` on. Four are always written, which spares most blocks a branch.
@inline
function listBits(list: u32, block: i32, mask: u64): u32 {
  const end = list + <u32>popcnt(mask) * 4;
  do {
    store<i32>(list, block + <i32>ctz(mask));
    mask &= mask - 1;
    store<i32>(list, block + <i32>ctz(mask), 4);
    mask &= mask - 1;
    store<i32>(list, block + <i32>ctz(mask), 8);
    mask &= mask - 1;
    store<i32>(list, block + <i32>ctz(mask), 12);
    mask &= mask - 1;
    list += 16;
  } while (mask != 0);
  return end;
}

// The first stage: lists the special bytes outside strings, without looking at any. Returns the list's end.
function findEvents(at: i32, end: i32): u32 {
  // Loaded, because V8 would build a constant again in every step.
  const quote = v128.load8_splat(CONSTANTS);
  const backslash = v128.load8_splat(CONSTANTS + 1);
  const nibble = v128.load8_splat(CONSTANTS + 2);
  const bracket = v128.load8_splat(CONSTANTS + 3);
  const specials = v128.load(SPECIALS);
  let inString = carriedString;
  let escape = carriedEscape;
  let list = EVENTS;

  for (; at < end; at += 64) {
    const a = v128.load(at, WINDOW);
    const b = v128.load(at, WINDOW + 16);
    const c = v128.load(at, WINDOW + 32);
    const d = v128.load(at, WINDOW + 48);
    let quotes = maskOf(a, b, c, d, quote);

    if (load<i32>(BACKSLASH_ESCAPES) != 0) {
      // Adding a run's first bit to the run carries to the byte after it. That byte is escaped
      // when the run is odd, that is, when the two positions differ in parity:
      //   text  a\\\'b    run 011100    first 010000    sum 000010 (bit 0 on the left)
      const slashes = maskOf(a, b, c, d, backslash) & ~escape;
      const firsts = slashes & ~(slashes << 1);
      const fromEven = slashes + (firsts & EVEN);
      const fromOdd = slashes + (firsts & ODD);
      quotes &= ~((fromEven & ODD) | (fromOdd & EVEN) | escape);
      escape = <u64>(fromOdd < slashes);
    }

    const inside = prefixXor(quotes) ^ inString;
    inString = <u64>((<i64>inside) >> 63);
    let events = joinMasks(
      isSpecial(a, specials, nibble),
      isSpecial(b, specials, nibble),
      isSpecial(c, specials, nibble),
      isSpecial(d, specials, nibble),
    );
    if (load<i32>(HAS_BRACKETS) != 0) events |= maskOf(a, b, c, d, bracket);
    events &= ~inside;
    if (load<i32>(STRING_PREFIX) != 0) events |= quotes & inside;
    list = listBits(list, at, events);
  }

  carriedString = inString;
  carriedEscape = escape;
  return list;
}

// How many of this byte stand just before `at`, back to `from`.
function runBefore(at: i32, from: i32, byte: u32): i32 {
  let start = at;
  while (start > from && byteAt(start - 1) == byte) start--;
  return at - start;
}

function isEscaped(at: i32, from: i32): bool {
  return load<i32>(BACKSLASH_ESCAPES) != 0 && (runBefore(at, from, BACKSLASH) & 1) != 0;
}

// Notes where the string that is open at `at` began, if that is after `from`: at the last odd run of quotes.
function noteStringStart(at: i32, from: i32): void {
  while (at > from) {
    if (at - 16 >= from && !v128.any_true(i8x16.eq(v128.load(at - 16, WINDOW), i8x16.splat(QUOTE)))) {
      at -= 16;
      continue;
    }
    const quotes = runBefore(at, from, QUOTE);
    at -= max(quotes, 1);
    if (quotes > 0 && ((quotes - <i32>isEscaped(at, from)) & 1) != 0) {
      store<i32>(STRING_START, at);
      return;
    }
  }
}

// Where the next row opens, or -1. A joint that holds a quote or a backslash upsets the masks of those who pass over it.
@inline
function nextRow(at: i32, end: i32, masksMustHold: bool): i32 {
  if (load<i32>(ROW_COUNT) == SPAN_CAPACITY) return -1;
  let next = rowAfterComma(at, end);
  if (next >= 0 || (masksMustHold && load<i32>(JOINT_IS_PLAIN) == 0)) return next;
  next = rowAfterJoint(at, end);
  if (next >= 0) store<i32>(OPENS_STATEMENT, 2);
  return next;
}

/** Reads rows of a VALUES list from `at`, and returns where it stopped. */
export function scanValues(at: i32, end: i32, origin: i32): i32 {
  let depth = load<i32>(DEPTH);
  let rowStart = load<i32>(ROW_START);
  // Stretches start short, since all of one that comes after a stop was listed in vain.
  let stretch = 128;
  let stopped = false;
  carriedString = load<i32>(IN_STRING) != 0 ? ~(<u64>0) : 0;
  carriedEscape = 0;
  const from = at;
  store<u32>(CONSTANTS, 0x5b0f5c27); // ' \ 0x0f [
  // The last block is read whole, so it ends in bytes that mean nothing.
  memory.fill(WINDOW + end, 0x20, 64);

  while (!stopped && at < end) {
    if (depth == 0) {
      const next = nextRow(at, end, false);
      if (next < 0) break;
      rowStart = next;
      at = next + 1;
      depth = 1;
      stretch = 128;
      continue;
    }

    let resume = min(at + stretch, end);
    const listEnd = findEvents(at, resume);
    stretch = min(stretch * 2, MAX_STRETCH);
    for (let list = EVENTS; list < listEnd; list += 4) {
      const event = load<i32>(list);
      if (event <= rowStart) continue;
      const byte = byteAt(event);
      if (byte == 0x29) {
        if (--depth > 0) continue;
        addRow(rowStart, event + 1, origin);
        const next = nextRow(event + 1, end, true);
        if (next >= 0) {
          rowStart = next;
          depth = 1;
          resume = max(resume, next + 1);
          continue;
        }
        resume = event + 1;
      } else if (byte == 0x28) {
        depth++;
        continue;
      } else if (needsLexer(event, end)) {
        resume = event;
        stopped = true;
      } else {
        continue;
      }
      carriedString = 0;
      carriedEscape = 0;
      break;
    }
    at = resume;
  }

  store<i32>(DEPTH, depth);
  store<i32>(ROW_START, rowStart);
  store<i32>(IN_STRING, <i32>(carriedString & 1));
  if (carriedString == 0) return at;
  noteStringStart(at, from);
  // A last backslash is read again with the byte that it escapes.
  return at - <i32>isEscaped(at, from);
}

/** Reads lines of COPY data from `at`. Stops at a line that may be the end marker. */
export function scanLines(at: i32, end: i32, origin: i32): i32 {
  const newline = i8x16.splat(NEWLINE);
  let rowStart = load<i32>(ROW_START);
  for (; at < end; at += 64) {
    const a = v128.load(at, WINDOW);
    const b = v128.load(at, WINDOW + 16);
    const c = v128.load(at, WINDOW + 32);
    const d = v128.load(at, WINDOW + 48);
    let ends = maskOf(a, b, c, d, newline) & (~(<u64>0) >> (64 - min(end - at, 64)));
    while (ends != 0) {
      const next = at + <i32>ctz(ends) + 1;
      ends &= ends - 1;
      const count = addRow(rowStart, next, origin);
      rowStart = next;
      if (count == SPAN_CAPACITY || next + 1 >= end || load<u16>(next, WINDOW) == 0x2e5c) {
        store<i32>(ROW_START, next);
        return next;
      }
    }
  }
  store<i32>(ROW_START, rowStart);
  return end;
}

export function countNewlines(at: i32, end: i32): i32 {
  const newline = i8x16.splat(NEWLINE);
  let count = 0;
  while (at + 64 <= end) {
    // A lane gains at most 4 a step, so 63 steps cannot overflow it.
    const stop = min(end - 63, at + 63 * 64);
    let lanes = i8x16.splat(0);
    for (; at < stop; at += 64) {
      const low = i8x16.add(i8x16.eq(v128.load(at, WINDOW), newline), i8x16.eq(v128.load(at, WINDOW + 16), newline));
      const high = i8x16.add(
        i8x16.eq(v128.load(at, WINDOW + 32), newline),
        i8x16.eq(v128.load(at, WINDOW + 48), newline),
      );
      lanes = i8x16.sub(lanes, i8x16.add(low, high));
    }
    const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(lanes));
    count += i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
    count += i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
  }
  for (; at < end; at++) count += <i32>(byteAt(at) == NEWLINE);
  return count;
}

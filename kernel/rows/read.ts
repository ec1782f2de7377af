// Cuts rows into fields, in the order of their table's columns.
import { inspect, PROFILE_SIZE } from './inspect';
import {
  byte,
  EXPRESSION,
  FIELD_SIZE,
  FIELDS,
  INPUT,
  LIST,
  PROFILES,
  READ_PLAN,
  ROW_COUNT,
  ROW_READ,
  ROW_SLOW,
  SLOW_ROWS,
  SPANS,
  STATUSES,
  setValue,
  word,
} from './layout';
import { readCopyField, readLiteral, skipExpression, skipSpace } from './literals';

// A read plan: these four words, then the column of each field, then a record for each column:
// its class, whether rows leave it out, and the kind, start and end of what it gets then.
const FORM: u32 = 0;
const FIELD_COUNT: u32 = 4;
const COLUMN_COUNT: u32 = 8;
const FLAGS: u32 = 12;
const SLOTS: u32 = 16;
const COLUMN_SIZE: u32 = 20;

const VALUES: u32 = 0;
const COPY: u32 = 1;

@inline
function setLiteral(field: u32, start: u32, end: u32): void {
  store<u32>(field, start, 12);
  store<u32>(field, end, 16);
}

/** `at` is after the opening parenthesis, and `end` is at the closing one. */
@inline
function readValues(fields: u32, at: u32, end: u32, plan: u32, input: u32): bool {
  const flags = word(plan + FLAGS);
  const count = word(plan + FIELD_COUNT);
  for (let index: u32 = 0; index < count; index++) {
    if (at > end) return false;
    const field = fields + word(plan + SLOTS + index * 4) * FIELD_SIZE;
    const start = skipSpace(at);
    let stop = readLiteral(field, start, end, flags);
    at = stop == 0 ? 0 : skipSpace(stop);
    if (stop == 0 || (byte(at) != 0x2c && at != end)) {
      at = skipExpression(start, end, flags);
      if (at <= start) return false;
      for (stop = at; byte(stop - 1) <= 0x20; ) stop--;
      setValue(field, EXPRESSION, start, stop);
    }
    setLiteral(field, start - input, stop - input);
    at++;
  }
  return at == end + 1;
}

/** `end` is at the line's end. */
@inline
function readLine(fields: u32, at: u32, end: u32, plan: u32, input: u32): bool {
  const count = word(plan + FIELD_COUNT);
  for (let index: u32 = 0; index < count; index++) {
    if (at > end) return false;
    const field = fields + word(plan + SLOTS + index * 4) * FIELD_SIZE;
    const stop = readCopyField(field, at, end);
    if (stop == 0) return false;
    setLiteral(field, at - input, stop - input);
    at = stop + 1;
  }
  return at == end + 1;
}

/** Reads every row that it can. Returns how many fields it has listed. */
export function readRows(): u32 {
  const plan = word(READ_PLAN);
  const input = word(INPUT);
  const form = word(plan + FORM);
  const flags = word(plan + FLAGS);
  const width = word(plan + COLUMN_COUNT);
  const columns = plan + SLOTS + word(plan + FIELD_COUNT) * 4;
  const profiles = word(PROFILES);
  const rowCount = word(ROW_COUNT);
  let listed: u32 = 0;
  let slowRows: u32 = 0;

  for (let row: u32 = 0; row < rowCount; row++) {
    const start = input + word(word(SPANS) + row * 12);
    const last = input + word(word(SPANS) + row * 12 + 4) - 1;
    const fields = word(FIELDS) + row * width * FIELD_SIZE;
    let isRead = false;
    if (form == VALUES) isRead = readValues(fields, start + 1, last, plan, input);
    if (form == COPY) isRead = readLine(fields, start, last - <u32>(last > start && byte(last - 1) == 0x0d), plan, input);
    store<u8>(word(STATUSES) + row, isRead ? ROW_READ : ROW_SLOW);
    slowRows += <u32>!isRead;

    for (let index: u32 = 0; index < width; index++) {
      const column = columns + index * COLUMN_SIZE;
      const field = fields + index * FIELD_SIZE;
      if (word(column + 4) != 0) {
        setValue(field, word(column + 8), plan + word(column + 12), plan + word(column + 16));
        setLiteral(field, -1, -1);
      }
      if (isRead && !inspect(field, word(column), profiles + index * PROFILE_SIZE, flags)) {
        store<u32>(word(LIST) + listed++ * 4, row * width + index);
      }
    }
  }
  store<u32>(SLOW_ROWS, slowRows);
  return listed;
}

/** Inspects one field again, as a member of the given class. */
export function inspectField(number: u32, valueClass: u32, flags: u32): bool {
  const column = number % word(word(READ_PLAN) + COLUMN_COUNT);
  return inspect(word(FIELDS) + number * FIELD_SIZE, valueClass, word(PROFILES) + column * PROFILE_SIZE, flags);
}

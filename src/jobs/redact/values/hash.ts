import type { Value } from '../../../rows/value.js';
import type { NumberHasher } from './numbers.js';
import { below, drawText, pick, type Random, type Secret } from './secret.js';
import { type ColumnShape, holdsText, lengthIn, UUID, type ValueForm, valueIn, wrap } from './shape.js';
import type { ColumnSizes, ValueTransform } from './transform.js';

export const HASH_LENGTH = 16;
const HEX = '0123456789abcdef';
/** A short hash that is taken gets another, from more characters. */
export const WIDE_ALPHABET = '0123456789abcdefghijklmnopqrstuvwxyz';

// Every timestamp type holds these years.
const [FIRST_DAY, LAST_DAY] = [Date.UTC(1971, 0), Date.UTC(2021, 0)];

function drawTimestamp(random: Random): string {
  const timestamp = new Date(FIRST_DAY + below(random, LAST_DAY - FIRST_DAY));
  // Clocks are put forward in the small hours, and a server may refuse a time that was skipped.
  timestamp.setUTCHours(4 + below(random, 20));
  return timestamp.toISOString().slice(0, 19).replace('T', ' ');
}

function drawUuid(random: Random): string {
  const hex = (length: number): string => drawText(random, HEX, length);
  return `${hex(8)}-${hex(4)}-4${hex(3)}-${pick(random, '89ab')}${hex(3)}-${hex(12)}`;
}

/** These functions draw a random value, for each form whose values are few or regular enough. */
export const randomValues = {
  boolean: (random) => pick(random, '01'),
  enum: (random, shape) => pick(random, shape.choices),
  set: (random, shape) => shape.choices.filter(() => random() < 0.5).join(','),
  bits: (random, shape) => drawText(random, '01', Number.isFinite(shape.room) ? shape.room : 64),
  date: (random) => drawTimestamp(random).slice(0, 10),
  time: (random) => drawTimestamp(random).slice(11),
  timestamp: drawTimestamp,
  uuid: drawUuid,
  ipv4: (random) => Array.from({ length: 4 }, () => 1 + below(random, 223)).join('.'),
  ipv6: (random) => `2001:db8:${Array.from({ length: 6 }, () => drawText(random, HEX, 4)).join(':')}`,
} satisfies Partial<Record<ValueForm, (random: Random, shape: ColumnShape) => string>>;

export const canHash = (form: ValueForm): boolean =>
  form === 'any' || form === 'number' || holdsText(form) || form in randomValues;

/** What all hashed columns share. */
export interface HashContext {
  secret: Secret;
  rooms: ColumnSizes<number>;
  numbers: NumberHasher;
}

function hashText(
  hashContext: HashContext,
  shape: ColumnShape,
  keepsDomain: boolean,
  form: ValueForm,
): ValueTransform['make'] {
  return ({ bytes }: Value, random, attempt) => {
    const text = bytes.toString(form === 'binary' ? 'latin1' : 'utf8');
    if (form === 'text' && UUID.test(text)) return valueIn(shape, form, drawUuid(random));
    const room = hashContext.rooms.holding(text.length, shape.room) - (form === 'json' ? 2 : 0);
    const domain = (keepsDomain && /(?<=.)@[\p{L}\d.-]+$/u.exec(text.slice(-300))?.[0]) || '';
    const suffix = lengthIn(shape, domain) < room ? domain : '';
    const length = Math.min(HASH_LENGTH, room - lengthIn(shape, suffix));
    const hash =
      attempt === 0 ? hashContext.secret.hex(bytes).slice(0, length) : drawText(random, WIDE_ALPHABET, length);
    return valueIn(shape, form, wrap(form, hash + suffix));
  };
}

/** A hash has the form of its column: digits for a number, a day for a date, a member for an enum. */
export function hashTransform(
  hashContext: HashContext,
  shape: ColumnShape,
  form: ValueForm,
  keepsDomain = false,
): ValueTransform {
  if (holdsText(form)) return { name: `hash ${keepsDomain}`, make: hashText(hashContext, shape, keepsDomain, form) };
  if (form === 'number') {
    return {
      name: 'hash number',
      make: ({ bytes }, _, attempt) => hashContext.numbers.hash(bytes.toString(), shape, attempt),
    };
  }
  const draw = randomValues[form as keyof typeof randomValues];
  // A UUID has one hash, whether its column is of that type or of text.
  const name = form === 'uuid' ? 'hash false' : `hash ${form} ${JSON.stringify(shape.choices)}`;
  return { name, make: (_, random) => valueIn(shape, form, draw(random, shape)) };
}

// These functions give each value one spelling, so that equal values have equal bytes.
import type { Overlooked } from '../dialects/parts/collation.js';

import { plainDigits } from '../rows/numbers.js';

/** Turns `01`, `1.0` and `1e0` all into `1`. Returns undefined if the text is no number. */
export function canonicalNumber(text: string): string | undefined {
  const digits = plainDigits(text);
  const trimmed = digits?.includes('.') ? digits.replace(/\.?0*$/, '') : digits;
  return trimmed === '-0' ? '0' : trimmed;
}

const TIMESTAMP = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)(\.\d+)?(?:([+-])(\d\d)(?::(\d\d))?(?::(\d\d))?)?$/;

/**
 * Drops the trailing zeros of a fraction, converts a timestamp with a zone to UTC, and writes midnight as its day
 * alone.
 */
export function canonicalTimestamp(text: string): string {
  const [, day, time, fraction = '', sign, hours, minutes = 0, seconds = 0] = TIMESTAMP.exec(text) ?? [];
  if (!day) return text.replace(/(:\d\d)\.0+$|(\.\d*[1-9])0+$/, '$1$2');
  let whole = `${day} ${time}`;
  const offset = sign ? (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds) : 0;
  if (offset !== 0) {
    const instant = new Date(Date.parse(`${day}T${time}Z`) - (sign === '-' ? -offset : offset) * 1000);
    if (Number.isNaN(instant.getTime())) return text;
    whole = instant.toISOString().slice(0, -5).replace('T', ' ');
  }
  return `${whole}${fraction.replace(/\.?0*$/, '')}`.replace(/ 00:00:00$/, '');
}

export function canonicalUuid(text: string): string {
  return text.replace(/[{}-]/g, '').toLowerCase();
}

/** Letters that Unicode does not take apart, but that collations equate with plain ones. */
const PLAIN_LETTERS: Record<string, string> = { Ø: 'O', Ł: 'L', Đ: 'D', Ð: 'D', Ħ: 'H', Æ: 'AE', Œ: 'OE' };

/** Overlooks case and accents in all of Unicode. Collations differ on both, so it equates more than any one does. */
export function foldWidely(text: string, { letterCase, accents }: Overlooked): string {
  const cased = letterCase ? text.toUpperCase() : text;
  if (!accents) return cased;
  return cased
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[ØŁĐÐĦÆŒ]/g, (letter) => PLAIN_LETTERS[letter]!);
}

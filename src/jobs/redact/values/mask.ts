import { pick, type Random } from './secret.js';
import { type ColumnShape, cutTo, holdsText, type ValueForm, valueIn, wrap } from './shape.js';
import type { ValueTransform } from './transform.js';

const isSeparator = (character: string): boolean => !/[\p{L}\p{N}]/u.test(character);

/**
 * Lays a pattern over a text from the left; what lies past its end is dropped. A separator in the pattern
 * stands for one in the text if there is one, so `***-XXXX` serves both 555-0199 and 5550199.
 */
export function applyMask(pattern: string, text: string, random: Random): string {
  const characters = [...text.slice(0, pattern.length * 2)];
  let masked = '';
  let at = 0;
  for (const symbol of pattern) {
    const character = characters[at] ?? '';
    if (symbol === 'X') masked += character;
    else masked += symbol === '#' ? pick(random, '0123456789') : symbol;
    if ('X#*'.includes(symbol) || !isSeparator(symbol) || isSeparator(character)) at++;
  }
  return masked;
}

export function maskTransform(
  pattern: string,
  shape: ColumnShape,
  form: ValueForm,
  roomFor: (length: number) => number,
): ValueTransform {
  return {
    name: `mask ${JSON.stringify(pattern)}`,
    make({ bytes }, random) {
      const text = bytes.toString();
      const masked = applyMask(pattern, text, random);
      return valueIn(shape, form, holdsText(form) ? wrap(form, cutTo(roomFor(text.length), shape, masked)) : masked);
    },
  };
}

import type { Recipe } from './recipe.js';
import { pick, type Random } from './secret.js';
import { cutTo, type Form, holdsText, type Shape, valueIn, wrap } from './shape.js';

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

export function maskRecipe(pattern: string, shape: Shape, form: Form, roomFor: (length: number) => number): Recipe {
  return {
    name: `mask ${JSON.stringify(pattern)}`,
    make({ bytes }, random) {
      const text = bytes.toString();
      const masked = applyMask(pattern, text, random);
      return valueIn(shape, form, holdsText(form) ? wrap(form, cutTo(roomFor(text.length), shape, masked)) : masked);
    },
  };
}

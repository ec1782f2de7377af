import type { FakeGenerator } from '../config.js';
import type { Fakes } from './faker.js';
import { WIDE_ALPHABET } from './hash.js';
import { drawText, type Random } from './secret.js';
import { type ColumnShape, cutTo, holdsText, lengthIn, type ValueForm, valueIn, wrap } from './shape.js';
import type { ValueTransform } from './transform.js';

const DRAWS = 8;
/** A fake that is taken is drawn again, then numbered, and at last made of any characters. */
const FIRST_NUMBERED = 2;
const FIRST_SCRAMBLED = 12;

const SUITED: Partial<Record<ValueForm, readonly FakeGenerator[]>> = {
  number: ['phone', 'zip', 'ssn', 'credit_card'],
  date: ['date', 'datetime'],
  timestamp: ['date', 'datetime'],
  time: ['time'],
  uuid: ['uuid'],
  ipv4: ['ip', 'ipv6'],
  ipv6: ['ipv6'],
};

export function suits(generator: FakeGenerator, form: ValueForm): boolean {
  return form === 'any' || holdsText(form) || (SUITED[form]?.includes(generator) ?? false);
}

/** An address is cut and numbered before its `@`, to stay an address. */
function fit(text: string, number: string, room: number, shape: ColumnShape): string {
  const domain = /@example\.\w+$/.exec(text)?.[0] ?? '';
  const end = number + (number.length + domain.length < room ? domain : '');
  const start = text.slice(0, text.length - domain.length);
  if (end.length >= room) return end.slice(0, room);
  const cut = cutTo(room - end.length, shape, start);
  return (cut === start ? cut : cut.replace(/(?<=.)[ .]+$/, '')) + end;
}

function digitsIn(text: string, shape: ColumnShape): string {
  const digits = BigInt(text.replace(/\D/g, '') || '0');
  return String(digits % (shape.max / 10n ** BigInt(shape.scale ?? 0) + 1n));
}

export function fakeTransform(
  fakes: Fakes,
  generator: FakeGenerator,
  shape: ColumnShape,
  form: ValueForm,
  roomFor: (length: number) => number,
): ValueTransform {
  const drawFitting = (old: string, room: number, random: Random): string => {
    let text = '';
    for (let draw = 0; draw < DRAWS; draw++) {
      text = fakes.draw(generator, room, random);
      if (text !== old && lengthIn(shape, text) <= room) break;
    }
    return text;
  };
  return {
    name: `fake ${generator}`,
    make({ bytes }, random, attempt) {
      const old = bytes.toString();
      const room = roomFor(old.length) - (form === 'json' ? 2 : 0);
      const text = drawFitting(old, room, random);
      if (!holdsText(form)) return valueIn(shape, form, form === 'number' ? digitsIn(text, shape) : text);
      const alphabet = attempt < FIRST_SCRAMBLED ? '0123456789' : WIDE_ALPHABET;
      const number = attempt < FIRST_NUMBERED ? '' : drawText(random, alphabet, Math.min(attempt * 2, 16));
      return valueIn(shape, form, wrap(form, fit(text, number, room, shape)));
    },
  };
}

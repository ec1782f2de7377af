import { UsageError } from '../support/errors.js';
import type { Flag } from './command.js';

function parseNumber(name: string, flag: Flag, text: string): number {
  if (text === '' && flag.implicitValue !== undefined) return flag.implicitValue;
  const number = text.trim() === '' ? Number.NaN : Number(text);
  if (flag.type === 'integer' && !Number.isSafeInteger(number))
    throw new UsageError(`--${name} takes a whole number, not "${text}"`);
  if (!Number.isFinite(number)) throw new UsageError(`--${name} takes a number, not "${text}"`);
  if (flag.min !== undefined && number < flag.min) throw new UsageError(`--${name} must be at least ${flag.min}`);
  if (flag.max !== undefined && number > flag.max) throw new UsageError(`--${name} must be at most ${flag.max}`);
  return number;
}

function parseList(name: string, texts: readonly string[]): string[] {
  const items = texts
    .flatMap((text) => text.split(','))
    .map((item) => item.trim())
    .filter(Boolean);
  if (items.length === 0) throw new UsageError(`--${name} needs a value`);
  return items;
}

/** Returns the choice that the text names in any letter case. Other text is left as it was typed, for the error. */
export function matchChoice(text: string, choices: readonly string[] = []): string {
  return choices.find((choice) => choice === text.toLowerCase()) ?? text;
}

/** Converts the text of a flag, or the texts of a repeated one, to the flag's type. The last of single values wins. */
export function parseFlagValue(name: string, flag: Flag, given: string | string[]): string | string[] | number {
  const texts = [given].flat();
  if (flag.type === 'repeated') return texts;
  if (flag.type === 'list') return parseList(name, texts);
  const text = texts.at(-1)!;
  return flag.type === 'string' ? matchChoice(text, flag.choices) : parseNumber(name, flag, text);
}

import { Parser } from 'yargs/helpers';
import { UsageError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { Command, Flag, Flags, FlagValues } from './command.js';

export const helpFlag: Flags = { help: { type: 'boolean', short: 'h', describe: 'Show this help' } };

function toNumber(name: string, flag: Flag, text: string): number {
  if (text === '' && flag.bare !== undefined) return flag.bare;
  const number = text.trim() === '' ? Number.NaN : Number(text);
  const isValid = flag.type === 'integer' ? Number.isSafeInteger(number) : Number.isFinite(number);
  if (!isValid)
    throw new UsageError(`--${name} takes a ${flag.type === 'integer' ? 'whole ' : ''}number, not "${text}"`);
  if (flag.min !== undefined && number < flag.min) throw new UsageError(`--${name} must be at least ${flag.min}`);
  if (flag.max !== undefined && number > flag.max) throw new UsageError(`--${name} must be at most ${flag.max}`);
  return number;
}

function toChoice(label: string, choices: readonly string[], text: string): string {
  const choice = choices.find((each) => each === text.toLowerCase());
  if (choice !== undefined) return choice;
  throw new UsageError(`${label} takes ${choices.join(', ')}, not "${text}"`, { hint: didYouMean(text, choices) });
}

function toValue(name: string, flag: Flag, given: unknown): unknown {
  const all = [given].flat();
  if (flag.type === 'boolean') return all.at(-1) === true;
  const texts = all.map(String);
  if (flag.type === 'repeated') return texts;
  if (flag.type === 'list') {
    const items = texts.flatMap((text) => text.split(',').map((item) => item.trim())).filter(Boolean);
    if (items.length === 0) throw new UsageError(`--${name} needs a value`);
    return items;
  }
  const text = texts.at(-1)!;
  if (flag.type !== 'string') return toNumber(name, flag, text);
  return flag.choices ? toChoice(`--${name}`, flag.choices, text) : text;
}

/** Joins `--flag value`, so that a value may start with a dash or be a lone `-`. */
function attachValues(args: readonly string[], flags: Flags): string[] {
  const joined: string[] = [];
  const find = (arg: string): [string, Flag] | undefined => {
    return Object.entries(flags).find(([name, { short }]) => arg === `--${name}` || (short && arg === `-${short}`));
  };
  for (let at = 0; at < args.length; at++) {
    const arg = args[at]!;
    if (arg === '--') return [...joined, ...args.slice(at)];
    const [name, flag] = find(arg) ?? [];
    const next = args[at + 1];
    if (!flag || flag.type === 'boolean') joined.push(arg);
    else if (flag.bare !== undefined && !/^\d+$/.test(next ?? '')) joined.push(`--${name}=`);
    else if (next === undefined || find(next)) throw new UsageError(`${arg} needs a value`);
    // The parser takes one pair of quotes off a value, so the user's own survive.
    else joined.push(`--${name}="${args[++at]}"`);
  }
  return joined;
}

function checkOperands({ name, operands }: Command, given: readonly string[]): void {
  const missing = operands.find((operand, index) => !operand.optional && index >= given.length);
  if (missing) throw new UsageError(`${name} needs ${missing.name}`, { hint: `See sql-splitter ${name} --help.` });
  if (given.length > operands.length && !operands.at(-1)?.many) {
    throw new UsageError(`${name} does not expect "${given[operands.length]}"`, {
      hint: `See sql-splitter ${name} --help.`,
    });
  }
  operands.forEach(({ choices }, index) => {
    if (choices && index < given.length) toChoice(name, choices, given[index]!);
  });
}

export interface Invocation {
  operands: string[];
  flags: FlagValues<Flags>;
  wantsHelp: boolean;
}

export function parseArguments(command: Command, args: readonly string[]): Invocation {
  const flags = { ...command.flags, ...helpFlag };
  const entries = Object.entries(flags);
  const { _: rest, ...given } = Parser(attachValues(args, flags), {
    boolean: entries.filter(([, flag]) => flag.type === 'boolean').map(([name]) => name),
    string: entries.filter(([, flag]) => flag.type !== 'boolean').map(([name]) => name),
    alias: Object.fromEntries(entries.flatMap(([name, { short }]) => (short ? [[name, short]] : []))),
    configuration: {
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'strip-aliased': true,
    },
  });
  const operands = rest.map(String);
  if (given.help) return { operands, flags: {}, wantsHelp: true };

  const values: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    const flag = Object.hasOwn(flags, name) ? flags[name] : undefined;
    const dashed = name.length > 1 ? `--${name}` : `-${name}`;
    const names = Object.keys(flags).map((each) => `--${each}`);
    if (!flag)
      throw new UsageError(`${command.name} has no flag ${dashed}`, {
        hint: didYouMean(dashed, names) ?? `See sql-splitter ${command.name} --help.`,
      });
    values[name] = toValue(name, flag, value);
  }
  checkOperands(command, operands);
  const missing = entries.find(([name, flag]) => flag.required && !(name in values));
  if (missing) throw new UsageError(`${command.name} needs --${missing[0]}`, { hint: `${missing[1].describe}.` });
  return { operands, flags: values as FlagValues<Flags>, wantsHelp: false };
}

import { Parser } from 'yargs/helpers';
import { UsageError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { allFlags, type Command, type Flag, type Flags, type FlagValues, spellingsOf } from './command.js';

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

const seeHelp = ({ name }: Command): string => `See sql-splitter ${name} --help.`;

function findFlag(command: Command, spelling: string): [string, Flag] | undefined {
  return allFlags(command).find(([name, flag]) => spellingsOf(name, flag).includes(spelling));
}

function unknownFlag(command: Command, spelling: string, arg: string): UsageError {
  const names = allFlags(command).map(([name]) => `--${name}`);
  const near = spelling.startsWith('--') ? didYouMean(spelling, names) : undefined;
  const operandHint = /\s/.test(arg) ? 'Put -- before an argument that starts with a dash.' : undefined;
  return new UsageError(`${command.name} has no flag ${spelling}`, { hint: near ?? operandHint ?? seeHelp(command) });
}

/** `--output=a` and `-oa` as the flag and what is attached to it. */
function cutFlag(arg: string): [spelling: string, attached: string] {
  const end = arg.startsWith('--') ? `${arg}=`.indexOf('=') : 2;
  return [arg.slice(0, end), arg.slice(end)];
}

/**
 * Spells every flag as `--name="value"`, and puts the operands after `--`. Left to itself the parser would
 * take quotes off a value, refuse one that starts with a dash, and read `--dry-run=yes` as false.
 */
function spellOut(command: Command, args: readonly string[]): string[] {
  const pending = [...args];
  const flags: string[] = [];
  const operands: string[] = [];
  const takeValue = (spelling: string, flag: Flag): string => {
    const [next] = pending;
    if (flag.bare !== undefined && !/^\d+$/.test(next ?? '')) return '';
    if (next === undefined || findFlag(command, next)) throw new UsageError(`${spelling} needs a value`);
    return pending.shift()!;
  };
  for (let arg = pending.shift(); arg !== undefined && arg !== '--'; arg = pending.shift()) {
    if (arg === '-' || !arg.startsWith('-')) {
      operands.push(arg);
      continue;
    }
    const [spelling, attached] = cutFlag(arg);
    const [name, flag] = findFlag(command, spelling) ?? [];
    if (!flag) throw unknownFlag(command, spelling, arg);
    // `-output` is more likely a dash short than a file named "utput".
    if (findFlag(command, `-${arg}`) && attached)
      throw new UsageError(`${command.name} has no flag ${arg}`, { hint: `Did you mean -${arg}?` });
    if (flag.type !== 'boolean') {
      flags.push(`--${name}="${attached ? attached.replace(/^=/, '') : takeValue(spelling, flag)}"`);
      continue;
    }
    if (/^[=-]/.test(attached) && !/^=(true|false)$/.test(attached)) throw new UsageError(`${spelling} takes no value`);
    flags.push(`--${name}=${attached !== '=false'}`);
    // The rest of a group such as `-po`.
    if (/^[^=]/.test(attached)) pending.unshift(`-${attached}`);
  }
  return [...flags, '--', ...operands, ...pending];
}

function toOperands(command: Command, given: readonly string[]): string[] {
  const { name, operands } = command;
  const missing = operands.find((operand, index) => !operand.optional && index >= given.length);
  if (missing) throw new UsageError(`${name} needs ${missing.name}`, { hint: seeHelp(command) });
  if (given.length > operands.length && !operands.at(-1)?.many)
    throw new UsageError(`${name} does not expect "${given[operands.length]}"`, { hint: seeHelp(command) });
  return given.map((text, index) => {
    const choices = operands[index]?.choices;
    return choices ? toChoice(name, choices, text) : text;
  });
}

export interface Invocation {
  operands: string[];
  flags: FlagValues<Flags>;
  wantsHelp: boolean;
  wantsVersion?: boolean;
}

export function parseArguments(command: Command, args: readonly string[]): Invocation {
  const entries = allFlags(command);
  const { _: rest, ...given } = Parser(spellOut(command, args), {
    boolean: entries.filter(([, flag]) => flag.type === 'boolean').map(([name]) => name),
    string: entries.filter(([, flag]) => flag.type !== 'boolean').map(([name]) => name),
    configuration: {
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    },
  });
  if (given.help) return { operands: [], flags: {}, wantsHelp: true };
  if (given.version) return { operands: [], flags: {}, wantsHelp: false, wantsVersion: true };

  const values = entries
    .filter(([name]) => name in given)
    .map(([name, flag]) => [name, toValue(name, flag, given[name])]);
  const operands = toOperands(command, rest.map(String));
  const missing = entries.find(([name, flag]) => flag.required && !(name in given));
  if (missing) throw new UsageError(`${command.name} needs --${missing[0]}`, { hint: `${missing[1].describe}.` });
  return { operands, flags: Object.fromEntries(values), wantsHelp: false };
}

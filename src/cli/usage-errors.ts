// yargs reports a failed check only as an English sentence. This module rewords it to name the cause and the next step.
import { UsageError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { allFlags, type Command, mainFlags } from './command.js';
import { splitFlag } from './normalize.js';

/** This is what yargs passes to its `fail` callback. It has an error if one of our own checks threw it. */
export interface Failure {
  message: string;
  error?: Error;
}

/** A rewording gets the first group of the pattern that matched, and the operands that were given. */
type Rewording = (command: Command, captured: string, operands: readonly string[]) => UsageError;

const seeHelp = ({ name }: Command): string => `See sql-splitter ${name} --help.`;

export function unknownCommand(commands: readonly Command[], word: string): UsageError {
  const names = [...commands.map(({ name }) => name), ...Object.keys(mainFlags).map((name) => `--${name}`)];
  return new UsageError(`unknown command "${word}"`, { hint: didYouMean(word, names) ?? 'See sql-splitter --help.' });
}

export function invalidChoice(label: string, choices: readonly string[], text: string): UsageError {
  return new UsageError(`${label} takes ${choices.join(', ')}, not "${text}"`, { hint: didYouMean(text, choices) });
}

function unknownFlag(command: Command, arg: string): UsageError {
  const [spelling] = splitFlag(arg);
  const names = allFlags(command).map(([name]) => `--${name}`);
  const suggestion = spelling.startsWith('--') ? didYouMean(spelling, names) : undefined;
  const operandHint = /\s/.test(arg) ? 'Put -- before an argument that starts with a dash.' : undefined;
  const hint = suggestion ?? operandHint ?? seeHelp(command);
  return new UsageError(`${command.name} has no flag ${spelling}`, { hint });
}

function missingValue(_command: Command, name: string): UsageError {
  return new UsageError(`${name.length === 1 ? '-' : '--'}${name} needs a value`);
}

/** `details` reads `compress, Given: "rar"`, with the value as a JSON string. */
function invalidFlagChoice(command: Command, details: string): UsageError {
  const name = details.slice(0, details.indexOf(','));
  const text: string = JSON.parse(details.slice(details.indexOf('"')));
  return invalidChoice(`--${name}`, command.flags[name]!.choices!, text);
}

function missingOperand(command: Command, _captured: string, operands: readonly string[]): UsageError {
  const { name } = command.operands[operands.length]!;
  return new UsageError(`${command.name} needs ${name}`, { hint: seeHelp(command) });
}

function extraOperand(command: Command, _captured: string, operands: readonly string[]): UsageError {
  const extra = operands[command.operands.length];
  return new UsageError(`${command.name} does not expect "${extra}"`, { hint: seeHelp(command) });
}

function missingFlag(command: Command, name: string): UsageError {
  return new UsageError(`${command.name} needs --${name}`, { hint: `${command.flags[name]!.describe}.` });
}

/** One mistake can fail several checks, so the likeliest cause comes first: `--too` is also a missing `--to`. */
const REWORDINGS: readonly (readonly [RegExp, Rewording])[] = [
  [/^Unknown argument: (.*)/s, unknownFlag],
  [/^Not enough arguments following: (.*)/, missingValue],
  [/^Invalid values:\s+Argument: ([\w-]+, Given: "(?:[^"\\]|\\.)*")/, invalidFlagChoice],
  [/^Not enough non-option arguments/, missingOperand],
  [/^Too many non-option arguments/, extraOperand],
  [/^Missing required arguments?: ([\w-]+)/, missingFlag],
];

/** Returns the one error to report for the checks of a command that failed. */
export function explainFailures(command: Command, failures: readonly Failure[], operands: readonly string[]): Error {
  for (const [pattern, reword] of REWORDINGS) {
    const match = failures.map(({ message }) => pattern.exec(message)).find(Boolean);
    if (match) return reword(command, match[1] ?? '', operands);
  }
  const { message, error } = failures[0]!;
  return error instanceof UsageError ? error : new UsageError(message);
}

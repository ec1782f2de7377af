// This module declares the commands to yargs, which chooses one, checks its arguments and calls it, or writes the help.
import yargs, { type Arguments, type Argv, type Options } from 'yargs';
import manifest from '../../package.json' with { type: 'json' };
import {
  type Command,
  commandNames,
  declaredFlags,
  type Flag,
  type Flags,
  type FlagValues,
  helpFlag,
  mainFlags,
  shortNames,
} from './command.js';
import { matchChoice, parseFlagValue } from './flag-values.js';
import { declareCommandHelp, declareMainHelp } from './help.js';
import { normalizeArguments } from './normalize.js';
import { explainFailures, type Failure, invalidChoice, unknownCommand } from './usage-errors.js';

const HELP_WIDTH = 100;

export interface CommandArguments {
  operands: string[];
  flags: FlagValues<Flags>;
}

export type CommandHandler = (command: Command, args: CommandArguments) => void;

/** yargs documents this method, but its type declarations lack it. */
interface UsageConfigurable {
  usageConfiguration(configuration: { 'hide-types': boolean }): Argv;
}

function createParser(): Argv {
  const parser = yargs() as Argv & UsageConfigurable;
  return (
    parser
      .usageConfiguration({ 'hide-types': true })
      .locale('en')
      .updateStrings({ 'Positionals:': 'Arguments:' })
      // yargs would repeat a script name before each command in the list of commands.
      .scriptName('')
      .wrap(HELP_WIDTH)
      .strict()
      .parserConfiguration({
        // `--no-pretty` is a flag of its own, and `--no-json` is no flag at all.
        'boolean-negation': false,
        'camel-case-expansion': false,
        'dot-notation': false,
        'parse-numbers': false,
        'parse-positional-numbers': false,
        // The operands stay apart from unknown flags, which strict mode then reports as they were typed.
        'populate--': true,
        'unknown-options-as-args': true,
      })
  );
}

function declareHelpFlag(parser: Argv, flag: Flag): void {
  parser.help('help', flag.describe).alias('help', shortNames(flag));
}

function declareVersionFlag(parser: Argv, flag: Flag | undefined): void {
  if (flag) parser.version('version', flag.describe, manifest.version).alias('version', shortNames(flag));
  else parser.version(false);
}

function toYargsOption(name: string, flag: Flag): Options {
  // yargs lays out the help on every run, in case it is needed later. Hidden options make that quick.
  const common = { alias: shortNames(flag), demandOption: flag.required, hidden: true };
  if (flag.type === 'boolean') return { ...common, type: 'boolean' };
  return {
    ...common,
    type: 'string',
    requiresArg: true,
    choices: flag.choices,
    coerce: (given: string | string[]) => parseFlagValue(name, flag, given),
  };
}

function readOperands(command: Command, argv: Arguments): string[] {
  const given = (argv['--'] ?? []) as string[];
  return given.map((text, index) => matchChoice(text, command.operands[index]?.choices));
}

function readFlags(command: Command, argv: Arguments): FlagValues<Flags> {
  const given = Object.keys(command.flags).filter((name) => name in argv);
  return Object.fromEntries(given.map((name) => [name, argv[name]])) as FlagValues<Flags>;
}

function checkOperandChoices(command: Command, argv: Arguments): true {
  for (const [index, text] of readOperands(command, argv).entries()) {
    const choices = command.operands[index]?.choices;
    if (choices && !choices.includes(text)) throw invalidChoice(command.name, choices, text);
  }
  return true;
}

function declareArguments(parser: Argv, command: Command): void {
  for (const [name, flag] of declaredFlags(command)) parser.option(name, toYargsOption(name, flag));
  // The operands are counted and not named, because yargs fills no named positional from after `--`.
  const { operands } = command;
  const min = operands.filter(({ optional }) => !optional).length;
  const max = operands.some(({ many }) => many) ? Number.POSITIVE_INFINITY : operands.length;
  parser.demandCommand(min, max).check((argv) => checkOperandChoices(command, argv));
}

/**
 * Calls `handle` with the command that the arguments name. If they ask for help or the version instead, that text is
 * returned. Wrong usage throws a `UsageError`.
 */
export function runCommandLine(commands: readonly Command[], args: readonly string[], handle: CommandHandler): string {
  const normalized = normalizeArguments(commands, args);
  const failures: Failure[] = [];
  let chosen: Command | undefined;

  const parser = createParser().demandCommand(1);
  declareMainHelp(parser);
  declareHelpFlag(parser, mainFlags.help);
  declareVersionFlag(parser, mainFlags.version);
  // yargs goes on after a failure that does not throw, so all of them are known when one is picked to report.
  parser.fail((message, error) => failures.push({ message, error }));
  for (const command of commands) {
    const build = (commandParser: Argv, wantsHelpOrVersion?: boolean): void => {
      chosen = command;
      if (wantsHelpOrVersion) declareCommandHelp(commandParser, command);
      else declareArguments(commandParser, command);
      declareVersionFlag(commandParser, command.flags.version);
      declareHelpFlag(commandParser, helpFlag);
    };
    parser.command(commandNames(command), command.summary, build, (argv) => {
      if (failures.length > 0) return;
      handle(command, { operands: readOperands(command, argv), flags: readFlags(command, argv) });
    });
  }

  // With a callback, yargs hands over its text instead of printing it and ending the process.
  let text = '';
  const argv = parser.parseSync(normalized, {}, (_error, _argv, output) => {
    text = output;
  });
  if (failures.length === 0) return text;
  if (!chosen) throw unknownCommand(commands, normalized[0]!);
  throw explainFailures(chosen, failures, readOperands(chosen, argv));
}

/** Returns what a command would be run with, or undefined if the arguments ask for help or the version. */
export function parseArguments(command: Command, args: readonly string[]): CommandArguments | undefined {
  let parsed: CommandArguments | undefined;
  runCommandLine([command], [command.name, ...args], (_command, commandArguments) => {
    parsed = commandArguments;
  });
  return parsed;
}

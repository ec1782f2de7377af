import type { Terminal } from './terminal.js';

/** A flag is defined once. Parsing, help, man pages, completions and the manual all read it. */
export interface Flag {
  /** A `list` is comma-separated, and like `repeated` may be given many times. */
  type: 'boolean' | 'string' | 'number' | 'integer' | 'list' | 'repeated';
  describe: string;
  /** The short name is one letter. */
  short?: string;
  /** A second letter is accepted where another tool knows the flag by it. */
  otherShort?: string;
  /** Help calls the flag's value by this name. Shells complete `FILE` and `FOLDER` as paths. */
  value?: string;
  choices?: readonly string[];
  /** Shells offer these values, but others are valid too. */
  suggestions?: readonly string[];
  min?: number;
  max?: number;
  /** A number flag has this value if it is given without one. */
  implicitValue?: number;
  required?: boolean;
}

export type Flags = Record<string, Flag>;

type ValueOf<F extends Flag> = F extends { choices: readonly (infer Choice)[] }
  ? Choice
  : {
      boolean: boolean;
      string: string;
      number: number;
      integer: number;
      list: string[];
      repeated: string[];
    }[F['type']];

/** The flags that were given are keyed by their long names, as in `flags['dry-run']`. */
export type FlagValues<F extends Flags> = { [Name in keyof F]?: ValueOf<F[Name]> };

export interface Operand {
  name: string;
  describe: string;
  optional?: boolean;
  /** The operand takes all the remaining arguments. */
  many?: boolean;
  choices?: readonly string[];
}

interface ResultType {
  file: string;
  type: string;
}

export interface Command<F extends Flags = Flags> {
  name: string;
  alias?: string;
  /** The summary is one line, without a full stop. */
  summary: string;
  /** Help and the man page show this paragraph. */
  description: string;
  operands: readonly Operand[];
  flags: F;
  examples: readonly (readonly [command: string, purpose: string])[];
  /** The schema of what `--json` prints is generated from this TypeScript type. */
  result?: ResultType;
  /** With several files, each file's result also has the fields of this type. */
  fileSummary?: ResultType;
  /** If a flag makes `--json` print something else, that type is listed here under the flag's name. */
  otherResults?: Record<string, ResultType>;
  /** Returns the exit code. The job is imported inside this function, so that start-up stays quick. */
  run(operands: string[], flags: FlagValues<F>, terminal: Terminal): Promise<number>;
}

export function defineCommand<const F extends Flags>(command: Command<F>): Command {
  return command as Command;
}

/** Returns the command's name, and its alias if it has one. */
export function commandNames({ name, alias }: Command): string[] {
  return alias ? [name, alias] : [name];
}

/** These flags stand in place of a command. */
export const mainFlags = {
  help: { type: 'boolean', short: 'h', describe: 'Show this help; after a command, its own' },
  version: { type: 'boolean', short: 'V', describe: 'Show the version' },
} as const satisfies Flags;

export const helpFlag: Flag = { type: 'boolean', short: 'h', describe: 'Show this help' };

/** Returns a command's own flags, and `--help`. */
export function allFlags(command: Command): [string, Flag][] {
  return [...Object.entries(command.flags), ['help', helpFlag]];
}

/** Returns the flags that must be declared to yargs, which has `--help` and `--version` built in. */
export function declaredFlags(command: Command): [string, Flag][] {
  return Object.entries(command.flags).filter(([name]) => !(name in mainFlags));
}

export function shortNames({ short, otherShort }: Flag): string[] {
  return [short, otherShort].filter((letter) => letter !== undefined);
}

/** Returns each way to type a flag, such as `-o` and `--output`. */
export function flagSpellings(name: string, flag: Flag): string[] {
  return [...shortNames(flag).map((letter) => `-${letter}`), `--${name}`];
}

import type { Terminal } from './terminal.js';

/** The one definition of a flag. Parsing, help, man pages, completions and the manual all read it. */
export interface Flag {
  /** `list` is comma-separated, and like `repeated` may be given many times. */
  type: 'boolean' | 'string' | 'number' | 'integer' | 'list' | 'repeated';
  describe: string;
  /** One letter. */
  short?: string;
  /** A second letter, by which another tool knows it. */
  otherShort?: string;
  /** What help calls the value. Shells complete `FILE` and `FOLDER` as paths. */
  value?: string;
  choices?: readonly string[];
  /** Offered by shells, where other values are valid too. */
  suggestions?: readonly string[];
  min?: number;
  max?: number;
  /** The value of a number flag that is given without one. */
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

/** The flags that were given, by their long names: `flags['dry-run']`. */
export type FlagValues<F extends Flags> = { [Name in keyof F]?: ValueOf<F[Name]> };

export interface Operand {
  name: string;
  describe: string;
  optional?: boolean;
  /** Takes all the remaining arguments. */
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
  /** One line, without a full stop. */
  summary: string;
  /** A paragraph for help and the man page. */
  description: string;
  operands: readonly Operand[];
  flags: F;
  examples: readonly (readonly [command: string, purpose: string])[];
  /** The TypeScript type of what `--json` prints, from which its schema is generated. */
  result?: ResultType;
  /** With several files: the type of the further figures that each one's result has. */
  fileSummary?: ResultType;
  /** Where a flag makes `--json` print something else: its type, by the flag's name. */
  otherResults?: Record<string, ResultType>;
  /** Returns the exit code. Imports its job only when run, so that start-up stays quick. */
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

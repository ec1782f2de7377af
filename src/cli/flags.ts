import type { ScriptDialect } from '../dialects/dialect.js';
import { dumpDialects } from '../dialects/index.js';
import type { ChoiceOptions } from '../selection/choice.js';
import type { Flags, FlagValues } from './command.js';

export const namesOfDialects = (dialects: readonly ScriptDialect[]): string[] => dialects.map(({ name }) => name);

export const dialectNames = namesOfDialects(dumpDialects);

/** Names as `a, b or c`. */
export const oneOf = (names: readonly string[]): string => `${names.slice(0, -1).join(', ')} or ${names.at(-1)}`;

/** Every command that reads a dump has these flags. */
export const readFlags = {
  dialect: {
    type: 'string',
    short: 'd',
    value: 'NAME',
    suggestions: dialectNames,
    describe: `${oneOf(dialectNames)} (default: detected)`,
  },
  encoding: { type: 'string', value: 'NAME', describe: 'Encoding of the input, whatever the dump declares' },
  progress: { type: 'boolean', short: 'p', describe: 'Show progress on standard error' },
} as const satisfies Flags;

export const selectionFlags = {
  tables: { type: 'list', short: 't', value: 'TABLES', describe: 'Only these tables: names or globs, comma-separated' },
  exclude: { type: 'list', short: 'e', value: 'TABLES', describe: 'Leave out these tables' },
} as const satisfies Flags;

export const jsonFlag = {
  json: { type: 'boolean', describe: 'Print the result as one JSON document' },
} as const satisfies Flags;

export const dryRunFlag = {
  'dry-run': { type: 'boolean', describe: 'Do everything but write' },
} as const satisfies Flags;

export const outputFlag = {
  output: {
    type: 'string',
    short: 'o',
    value: 'FILE',
    describe: 'Write here instead of standard output; .gz, .zst, .bz2 and .xz are compressed',
  },
} as const satisfies Flags;

export const failFastFlag = {
  'fail-fast': { type: 'boolean', describe: 'With several files, stop at the first bad one' },
} as const satisfies Flags;

export const sideFlags = {
  'schema-only': { type: 'boolean', describe: 'Definitions only, no rows' },
  'data-only': { type: 'boolean', describe: 'Rows only, no definitions' },
} as const satisfies Flags;

/** These flags choose a part of a dump. */
export const choiceFlags = {
  ...selectionFlags,
  ...sideFlags,
  'exclude-data': { type: 'list', value: 'TABLES', describe: 'Keep these tables, but not their rows' },
} as const satisfies Flags;

export function choiceOf(flags: FlagValues<typeof choiceFlags>): ChoiceOptions {
  return {
    tables: flags.tables,
    exclude: flags.exclude,
    excludeData: flags['exclude-data'],
    schemaOnly: flags['schema-only'],
    dataOnly: flags['data-only'],
  };
}

export const cleanUpFlags = {
  'strip-definer': { type: 'boolean', describe: 'Remove DEFINER clauses from views, triggers, routines and events' },
  salvage: { type: 'boolean', describe: 'Keep every complete row of a dump that was cut short' },
} as const satisfies Flags;

export const dumpOperand = { name: 'FILE', describe: 'A dump, plain or compressed; - for standard input' } as const;

export const dumpsOperand = {
  name: 'FILE',
  describe: 'Dumps or quoted globs, plain or compressed; - for standard input',
  many: true,
} as const;

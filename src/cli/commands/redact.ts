import { type GeneratorName, generatorNames, generators, type RedactRule } from '../../jobs/redact/config.js';
import type { RedactResult } from '../../jobs/redact/index.js';
import { UsageError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import { didYouMean } from '../../support/suggest.js';
import { defineCommand, type Flags, type FlagValues } from '../command.js';
import { dryRunFlag, dumpOperand, jsonFlag, outputFlag, readFlags, selectionFlags } from '../flags.js';
import { formatTable, printable } from '../table.js';
import { describeDialect, type Terminal } from '../terminal.js';

const redactFlags = {
  ...outputFlag,
  null: { type: 'list', value: 'COLUMNS', describe: 'Set these columns to NULL: globs over table.column' },
  hash: { type: 'list', value: 'COLUMNS', describe: 'Replace these with a keyed hash' },
  fake: { type: 'list', value: 'COLUMNS', describe: 'Replace these with fakes; COLUMN=GENERATOR chooses the kind' },
  shuffle: { type: 'list', value: 'COLUMNS', describe: 'Deal the values of these out among the rows' },
  mask: { type: 'repeated', value: 'PATTERN=COLUMN', describe: 'Mask a column: * hides, X keeps, # is a random digit' },
  constant: { type: 'repeated', value: 'COLUMN=VALUE', describe: 'Give a column one value' },
  config: { type: 'string', short: 'c', value: 'FILE', describe: 'Rules in YAML or JSON' },
  seed: { type: 'string', value: 'SECRET', describe: 'The key of hashes, fakes and shuffles (default: random)' },
  locale: { type: 'string', value: 'NAME', describe: 'Language of fakes, such as de or pt_BR (default: en)' },
  strict: { type: 'boolean', describe: 'Fail if a rule matches no column' },
  'generate-config': { type: 'boolean', describe: 'Write proposed rules instead of a dump' },
  validate: { type: 'boolean', describe: 'Check the rules against the dump, strictly, and write nothing' },
  tables: { ...selectionFlags.tables, describe: 'Apply rules only to these tables; others pass through unredacted' },
  exclude: { ...selectionFlags.exclude, otherShort: 'x', describe: 'Pass these tables through unredacted' },
  ...readFlags,
  ...dryRunFlag,
  ...jsonFlag,
} as const satisfies Flags;

type RedactFlags = FlagValues<typeof redactFlags>;

function fakeRule(text: string): RedactRule {
  const [column = '', generator] = text.split(/=(?=[^=]*$)/);
  if (generator !== undefined && !generatorNames.includes(generator as GeneratorName)) {
    const hint = didYouMean(generator, generators) ?? `Choose from: ${generators.join(', ')}.`;
    throw new UsageError(`there is no fake generator "${generator}"`, { hint });
  }
  return { column, strategy: 'fake', generator: generator as GeneratorName | undefined };
}

/** A comma separates two pairs only where a whole pair stands on each side, so values and patterns may hold commas. */
function readPairs(flag: 'mask' | 'constant', flags: RedactFlags, pair: RegExp): [string, string][] {
  return (flags[flag] ?? []).flatMap((text) => {
    const parts = text.split(',');
    const isList = parts.every((part) => pair.exec(part)?.groups?.column?.includes('.'));
    return (isList ? parts : [text]).map((part): [string, string] => {
      const { column, setting } = pair.exec(part)?.groups ?? {};
      if (column === undefined) throw new UsageError(`--${flag} takes ${redactFlags[flag].value}, not "${part}"`);
      return [column.trim(), setting!];
    });
  });
}

function rulesOf(flags: RedactFlags): RedactRule[] {
  const plain = (strategy: 'null' | 'hash' | 'shuffle'): RedactRule[] =>
    (flags[strategy] ?? []).map((column) => ({ column, strategy }));
  const constants = readPairs('constant', flags, /^(?<column>[^=]+)=(?<setting>.*)$/s);
  const masks = readPairs('mask', flags, /^(?<setting>.+)=(?<column>[^=]+)$/s);
  return [
    ...plain('null'),
    ...constants.map(([column, value]): RedactRule => ({ column, strategy: 'constant', value })),
    ...plain('hash'),
    ...(flags.fake ?? []).map(fakeRule),
    ...masks.map(([column, pattern]): RedactRule => ({ column, strategy: 'mask', pattern })),
    ...plain('shuffle'),
  ];
}

async function generateConfig(input: string, flags: RedactFlags, terminal: Terminal): Promise<void> {
  const ruleFlags = ['null', 'hash', 'fake', 'shuffle', 'mask', 'constant', 'config', 'seed', 'validate'] as const;
  const other = ruleFlags.find((name) => flags[name] !== undefined);
  if (other) throw new UsageError(`--generate-config writes rules, and cannot be used with --${other}`);
  terminal.reserveOutput(flags);
  const { proposeRedaction } = await import('../../jobs/redact/propose.js');
  const { output, tables, exclude, locale } = flags;
  const options = await terminal.readOptions(input, flags);
  const { rules, warnings } = await proposeRedaction({
    ...options,
    output,
    tables,
    exclude,
    locale,
    dryRun: flags['dry-run'],
  });
  if (flags.json) return terminal.json({ rules, warnings });
  terminal.say(
    `${terminal.style('green', 'Proposed')} ${plural(rules.length, 'rule')}. They are guesses: read them before use.`,
  );
  terminal.warn(...warnings);
}

function report(result: RedactResult, isValidation: boolean, terminal: Terminal): void {
  const rows = result.table_stats.map(({ name, rows_processed: count, columns }) => [
    name,
    formatCount(count),
    columns.map((column) => `${column.name} (${[column.strategy, column.generator].join(' ').trim()})`).join(', '),
  ]);
  for (const line of rows.length > 0 ? formatTable([['Table', 'Rows', 'Columns'], ...rows], 'lrl') : [])
    terminal.say(line);
  const verb = isValidation ? 'The rules are valid, and would redact' : result.dry_run ? 'Would redact' : 'Redacted';
  const what = `${plural(result.columns_redacted, 'value')} in ${plural(result.rows_redacted, 'row')}`;
  const where = isValidation ? '' : ` into ${printable(result.output_file ?? 'standard output')}`;
  terminal.say(
    `${terminal.style('green', verb)} ${what}${where}; ${describeDialect(result.dialect, result.dialect_confidence)}`,
  );
  terminal.warn(...result.warnings);
}

export const redactCommand = defineCommand({
  name: 'redact',
  alias: 'rd',
  summary: 'Copy a dump with personal data replaced',
  description:
    'Replaces the values of the columns that you name, and leaves every other byte as it is. New values fit their columns, unique columns stay unique, and equal values stay equal, so the copy loads and joins. If a value might get through, it stops and writes nothing.',
  operands: [dumpOperand],
  flags: redactFlags,
  examples: [
    ["redact dump.sql --hash '*.email' --null users.notes -o safe.sql", 'Hash every email column, and empty another'],
    ['redact dump.sql --generate-config -o redact.yaml', 'Propose rules'],
    ['redact dump.sql -c redact.yaml --strict -o safe.sql.gz', 'Redact by a config'],
  ],
  result: { file: 'src/jobs/redact/index.ts', type: 'RedactResult' },
  otherResults: { 'generate-config': { file: 'src/jobs/redact/propose.ts', type: 'ProposeRedactionResult' } },
  async run([input = ''], flags, terminal) {
    if (flags['generate-config']) {
      await generateConfig(input, flags, terminal);
      return 0;
    }
    const dryRun = flags['dry-run'] || flags.validate;
    const rules = rulesOf(flags);
    terminal.reserveOutput({ ...flags, 'dry-run': dryRun });
    const { redact } = await import('../../jobs/redact/index.js');
    const { output, config, seed, locale, tables, exclude } = flags;
    const strict = flags.strict || flags.validate;
    const options = await terminal.readOptions(input, flags);
    const result = await redact({ ...options, output, config, rules, seed, locale, tables, exclude, strict, dryRun });
    if (flags.json) terminal.json(result);
    else report(result, flags.validate ?? false, terminal);
    // A rule that missed must be seen even where the JSON goes to a program.
    if (flags.json) terminal.warn(...result.warnings.filter((warning) => warning.startsWith('NOT REDACTED')));
    return 0;
  },
});

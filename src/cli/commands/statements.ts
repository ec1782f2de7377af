import { isatty } from 'node:tty';
import { scriptDialects } from '../../dialects/index.js';
import type { StatementsSummary } from '../../jobs/statements/index.js';
import { DumpError, UsageError } from '../../support/errors.js';
import { isStandardOutput } from '../../support/files.js';
import { plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import { jsonFlag, namesOfDialects, oneOf, outputFlag, readFlags, selectionFlags } from '../flags.js';
import { describeDialect, type Terminal } from '../terminal.js';

const CONTEXT_LINES = 2;

function parseIndent(text = '2'): string {
  if (/^(\d|10)$/.test(text)) return ' '.repeat(Number(text));
  if (text === 'tab' || text === '\\t') return '\t';
  if (/^[ \t]{0,10}$/.test(text)) return text;
  throw new UsageError(`--indent takes a number up to 10, "tab" or the spaces themselves, not "${text}"`);
}

function report(summary: StatementsSummary, terminal: Terminal): void {
  const { errors, input_file: file } = summary;
  for (const { line, column, message, context, statement } of errors) {
    const quoted = statement && `in: ${statement.replace(/\r?\n/g, '\n    ').replaceAll('\t', '    ')}`;
    const hint = [context, quoted].filter(Boolean).join('\n') || undefined;
    terminal.error(new DumpError(`${file === '-' ? 'stdin' : file}:${line}:${column}: ${message}`, { hint }));
  }
  const parts = [
    plural(summary.statement_count, 'statement'),
    describeDialect(summary.dialect, summary.dialect_confidence),
  ];
  if (errors.length > 0) parts.push(terminal.style('red', plural(errors.length, 'syntax error')));
  else if (summary.syntax_check !== 'none') parts.push(terminal.style('green', 'no syntax errors found'));
  terminal.say(parts.join(', '));
}

export const statementsCommand = defineCommand({
  name: 'statements',
  summary: "List a script's statements with their types and positions, and check their syntax",
  description:
    "Cuts a script where the database's own client would, so procedures, triggers and packages stay whole. --check-syntax runs a full grammar for PostgreSQL and Oracle; for other dialects it finds unclosed strings, comments, parentheses and blocks. Exits with 1 if there is an error.",
  operands: [{ name: 'FILE', describe: 'A script or dump, plain or compressed; - for standard input' }],
  flags: {
    format: { type: 'string', choices: ['text', 'json', 'jsonl'], describe: 'Output format (default: text)' },
    ...outputFlag,
    'no-position': { type: 'boolean', describe: 'Leave out lines and columns' },
    'no-print-statements': { type: 'boolean', describe: 'Leave out the text of each statement' },
    'no-print-types': { type: 'boolean', describe: 'Leave out the type of each statement' },
    'no-pretty': { type: 'boolean', describe: 'Print JSON on one line' },
    indent: { type: 'string', value: 'N', describe: 'Indent JSON by this many spaces, or by "tab" (default: 2)' },
    'check-syntax': { type: 'boolean', describe: 'Report syntax errors; each of the next five flags implies it' },
    'max-errors': {
      type: 'integer',
      value: 'N',
      min: 1,
      describe: 'Stop checking after this many errors (default: 5)',
    },
    'all-errors': { type: 'boolean', describe: 'Report every error' },
    'error-context': {
      type: 'integer',
      value: 'LINES',
      min: 0,
      implicitValue: CONTEXT_LINES,
      describe: `Show numbered lines around each error, with a caret (default: ${CONTEXT_LINES} on each side)`,
    },
    'error-statement': { type: 'boolean', describe: 'Show the statement of each error' },
    'verbose-errors': { type: 'boolean', describe: 'Both --error-context and --error-statement' },
    ...selectionFlags,
    ...readFlags,
    dialect: {
      ...readFlags.dialect,
      suggestions: namesOfDialects(scriptDialects),
      describe: `${oneOf(namesOfDialects(scriptDialects))} (default: detected)`,
    },
    ...jsonFlag,
  },
  examples: [
    ['statements migration.sql --no-print-statements', 'See what a script does, a line for each statement'],
    ['statements schema.sql --format jsonl', 'Feed statements to another program'],
    ['statements package.sql -d oracle --all-errors --error-context -o /dev/null', 'Only check the syntax'],
  ],
  result: { file: 'src/jobs/statements/index.ts', type: 'StatementsResult' },
  async run([file = ''], flags, terminal) {
    const format = flags.format ?? (flags.json ? 'json' : 'text');
    if (flags.json && format !== 'json') throw new UsageError(`--json and --format ${format} cannot both be given`);
    if (flags['all-errors'] && flags['max-errors'] !== undefined)
      throw new UsageError('--all-errors and --max-errors cannot both be given');
    const indent = flags['no-pretty'] ? '' : parseIndent(flags.indent);
    const contextLines = flags['error-context'] ?? (flags['verbose-errors'] ? CONTEXT_LINES : undefined);
    const errorStatement = flags['error-statement'] || flags['verbose-errors'];
    const maxErrors = flags['all-errors'] ? Number.POSITIVE_INFINITY : flags['max-errors'];
    terminal.reserveOutput({ output: flags.output });

    const [{ streamStatements }, { Output }, printers] = await Promise.all([
      import('../../jobs/statements/index.js'),
      import('../../output/output.js'),
      import('./statement-printers.js'),
    ]);
    const options = {
      ...(await terminal.readOptions(file, flags)),
      tables: flags.tables,
      exclude: flags.exclude,
      types: !flags['no-print-types'],
      content: !flags['no-print-statements'],
      positions: !flags['no-position'],
      checkSyntax: flags['check-syntax'] || errorStatement || (maxErrors ?? contextLines) !== undefined,
      maxErrors,
      contextLines,
      errorStatement,
    };
    const usesStdout = isStandardOutput(flags.output);
    const summary = await Output.use(flags.output, { inputs: [file === '-' ? undefined : file] }, async (output) => {
      const printer = {
        text: () => printers.textPrinter(output, usesStdout && isatty(1)),
        json: () => printers.jsonPrinter(output, indent),
        jsonl: () => printers.jsonLinesPrinter(output),
      }[format]();
      const found = await streamStatements(options, printer);
      if (output.replaces && found.statement_count === 0 && !flags.tables && !flags.exclude)
        throw new DumpError(
          `the input holds no statement, so it looks like a dump that failed; ${flags.output} is left as it was`,
        );
      printer.finish(found);
      return found;
    });
    if (format === 'text' || !usesStdout) report(summary, terminal);
    terminal.warn(...summary.warnings);
    return summary.errors.length > 0 ? 1 : 0;
  },
});

import type { CheckName, CheckStatus, ValidationIssue } from '../../jobs/validate/findings.js';
import type { ValidateResult } from '../../jobs/validate/index.js';
import { UsageError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import { dumpsOperand, failFastFlag, jsonFlag, readFlags, selectionFlags } from '../flags.js';
import { forEachFile, storedMegabytes } from '../several.js';
import { printable } from '../table.js';
import { describeDialect, type Terminal } from '../terminal.js';

const TITLES: Record<CheckName, string> = {
  syntax: 'Syntax and end of file',
  encoding: 'Encoding',
  ddl_dml_consistency: 'Rows fit their tables',
  pk_duplicates: 'Keys are unique',
  fk_integrity: 'Parents exist',
};

const COLOURS = { error: 'red', warning: 'yellow', info: 'dim' } as const;

function describeIssue({ code, severity, message, location }: ValidationIssue, terminal: Terminal): string {
  const place = [location.line && `line ${formatCount(location.line)}`, location.table && `table ${location.table}`];
  const text = [place.filter(Boolean).join(', '), message].filter(Boolean).join(': ');
  return `${terminal.style(COLOURS[severity], `${severity} ${code}`)} ${printable(text)}`;
}

function describeStatus(status: CheckStatus, terminal: Terminal): string {
  if (status === 'ok') return terminal.style('green', 'ok');
  if ('failed' in status) return terminal.style('red', plural(status.failed, 'finding'));
  return terminal.style('dim', `skipped: ${printable(status.skipped)}`);
}

function show(result: ValidateResult, terminal: Terminal): void {
  const { summary, issues, capped } = result;
  const size = `${plural(summary.tables_scanned, 'table')}, ${plural(summary.statements_scanned, 'statement')}`;
  terminal.say(`${describeDialect(result.dialect, result.dialect_confidence)}, ${size}\n`);
  for (const issue of issues) terminal.say(describeIssue(issue, terminal));
  for (const { code, table, total, listed } of capped) {
    const place = table === undefined ? '' : ` in ${printable(table)}`;
    terminal.say(`… and ${formatCount(total - listed)} more ${code}${place}, ${formatCount(total)} in all`);
  }
  if (issues.length > 0) terminal.say();
  for (const [name, title] of Object.entries(TITLES)) {
    terminal.say(`${title.padEnd(24)}${describeStatus(result.checks[name as CheckName], terminal)}`);
  }
  const verdict = result.passed ? terminal.style('green', 'Passed') : terminal.style('red', 'Failed');
  terminal.say(`\n${verdict}: ${plural(summary.errors, 'error')}, ${plural(summary.warnings, 'warning')}`);
}

export interface ValidateSummary {
  /** Of the file as it is stored. */
  size_mb: number;
}

export const validateCommand = defineCommand({
  name: 'validate',
  alias: 'val',
  summary: 'Check that a dump is whole and keeps its own keys',
  description:
    'Looks for a cut file, broken statements, bad encoding, rows that do not fit their table, duplicate keys and missing parents, in every row. Exits with 1 if it finds an error.',
  operands: [dumpsOperand],
  flags: {
    strict: { type: 'boolean', describe: 'Fail on warnings too' },
    'check-fk': { type: 'boolean', describe: 'Check for duplicate keys and missing parents (the default)' },
    'no-fk-checks': { type: 'boolean', describe: 'Check for neither duplicate keys nor missing parents' },
    'max-rows-per-table': {
      type: 'integer',
      value: 'N',
      min: 0,
      describe: 'Check the keys of only the first N rows of each table (default: no limit)',
    },
    'no-limit': { type: 'boolean', describe: 'Check every row, whatever --max-rows-per-table says' },
    ...selectionFlags,
    ...readFlags,
    ...jsonFlag,
    ...failFastFlag,
  },
  examples: [
    ['validate backup.sql.gz', "Is last night's backup whole?"],
    ["validate 'backups/*.sql' --strict --json", 'Check many dumps from a script'],
  ],
  result: { file: 'src/jobs/validate/index.ts', type: 'ValidateResult' },
  fileSummary: { file: 'src/cli/commands/validate.ts', type: 'ValidateSummary' },
  async run(operands, flags, terminal) {
    if (flags['check-fk'] && flags['no-fk-checks'])
      throw new UsageError('--check-fk and --no-fk-checks exclude each other');
    const { validate } = await import('../../jobs/validate/index.js');
    const options = {
      strict: flags.strict,
      checkKeys: !flags['no-fk-checks'],
      maxRowsPerTable: flags['no-limit'] ? undefined : flags['max-rows-per-table'],
      tables: flags.tables,
      exclude: flags.exclude,
    };
    return forEachFile(operands, flags, terminal, {
      run: async (file) => validate({ ...(await terminal.readOptions(file, flags)), ...options }),
      show: (result) => show(result, terminal),
      summarize: (_, file): ValidateSummary => ({ size_mb: storedMegabytes(file) }),
      fails: (result) => !result.passed,
    });
  },
});

import type { OrderResult } from '../../jobs/order/index.js';
import { UsageError } from '../../support/errors.js';
import { formatBytes, plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import { dryRunFlag, dumpOperand, jsonFlag, outputFlag, readFlags, selectionFlags } from '../flags.js';
import { printable } from '../table.js';
import { describeDialect, type Terminal } from '../terminal.js';

function showOrder({ tables }: OrderResult, terminal: Terminal): void {
  const width = String(tables.length).length + 2;
  for (const [index, name] of tables.entries())
    terminal.say(`${String(index + 1).padStart(width)}. ${printable(name)}`);
}

function showCycles(result: OrderResult, terminal: Terminal): void {
  const list = (names: string[]) => printable(names.join(', '));
  for (const { tables, path } of result.cycles) {
    const others = tables.filter((name) => !path.includes(name));
    const rest = others.length > 0 ? ` (tied to it: ${list(others)})` : '';
    terminal.say(`${terminal.style('yellow', 'Cycle:')} ${printable(path.join(' -> '))}${rest}`);
  }
  if (result.self_references.length > 0) terminal.say(`Self-references: ${list(result.self_references)}`);
  if (result.unchecked_tables.length > 0)
    terminal.say(`Key checks are turned off around: ${list(result.unchecked_tables)}`);
}

function show(result: OrderResult, isCheck: boolean, terminal: Terminal): void {
  const { statistics, already_ordered: isOrdered } = result;
  const dialect = describeDialect(result.dialect, result.dialect_confidence);
  const direction = result.reverse ? 'children first' : 'parents first';
  terminal.say(`${dialect}, ${plural(statistics.tables, 'table')}, ${plural(statistics.foreign_keys, 'foreign key')}`);
  if (isCheck || result.dry_run) showOrder(result, terminal);
  showCycles(result, terminal);
  if (isCheck) {
    terminal.say(
      isOrdered ? `The dump is in order, ${direction}` : `The dump is not in order; the list above has ${direction}`,
    );
  } else {
    const verb = terminal.style('green', result.dry_run ? 'Would write' : 'Wrote');
    const target = printable(result.output_file ?? 'standard output');
    terminal.say(
      `${verb} ${formatBytes(statistics.bytes_written)} to ${target}, ${isOrdered ? `${direction} as it was` : direction}`,
    );
  }
  terminal.warn(...result.warnings);
}

export const orderCommand = defineCommand({
  name: 'order',
  alias: 'ord',
  summary: 'Put parent tables before their children',
  description:
    'Rewrites a dump so that each table is created and filled after the tables that it refers to. Every statement is kept as it was written, and runs under the settings that it had. Cycles are named, and made to load.',
  operands: [dumpOperand],
  flags: {
    ...outputFlag,
    check: { type: 'boolean', describe: 'Only report the order and the cycles; exit with 1 if there is a cycle' },
    reverse: { type: 'boolean', describe: 'Children before parents' },
    ...selectionFlags,
    ...readFlags,
    ...dryRunFlag,
    ...jsonFlag,
  },
  examples: [
    ['order dump.sql -o ordered.sql', 'Make a dump load with key checks on'],
    ['order dump.sql.gz --check', 'List the tables, parents first, and name the cycles'],
  ],
  result: { file: 'src/jobs/order/index.ts', type: 'OrderResult' },
  async run([file = ''], flags, terminal) {
    const { output, check = false, reverse, tables, exclude } = flags;
    if (check && output !== undefined) throw new UsageError('--check writes nothing, so it takes no --output');
    if (!check) terminal.reserveOutput(flags);
    const { order } = await import('../../jobs/order/index.js');
    const read = await terminal.readOptions(file, flags);
    const result = await order({ ...read, output, check, reverse, tables, exclude, dryRun: flags['dry-run'] });
    if (flags.json) terminal.json(result);
    else show(result, check, terminal);
    return check && result.cycles.length > 0 ? 1 : 0;
  },
});

import { UsageError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import { dryRunFlag, dumpOperand, jsonFlag, outputFlag, readFlags, selectionFlags } from '../flags.js';
import { printable } from '../table.js';
import { describeDialect } from '../terminal.js';

const PICTURES = ['svg', 'pdf', 'png'] as const;

function pictureFormat({ output = '', format }: { output?: string; format?: string }): (typeof PICTURES)[number] {
  const named = PICTURES.find((each) => output.toLowerCase().endsWith(`.${each}`));
  if (!named && /\.(html?|dot|gv|mmd|mermaid|json)$/i.test(output))
    throw new UsageError(`--render writes a picture, which ${output} is no name for`, {
      hint: 'End it in .png, .svg or .pdf.',
    });
  return named ?? PICTURES.find((each) => each === format) ?? 'png';
}

export const graphCommand = defineCommand({
  name: 'graph',
  alias: 'gr',
  summary: 'Draw the tables and their foreign keys',
  description:
    'Draws each table with its columns and keys, and each foreign key with its cardinality. The HTML page is one file that works offline, with pan, zoom, search and click-to-focus.',
  operands: [dumpOperand],
  flags: {
    ...outputFlag,
    format: {
      type: 'string',
      short: 'f',
      choices: ['html', 'svg', 'dot', 'mermaid', 'json', 'png', 'pdf'],
      describe: "What to write (default: by the output's extension, or html)",
    },
    render: {
      type: 'boolean',
      describe: "Write a picture whatever --format says: SVG or PDF by the output's extension, or else PNG",
    },
    layout: { type: 'string', choices: ['lr', 'tb'], describe: 'Left to right (the default), or top to bottom' },
    table: { type: 'string', value: 'TABLE', describe: 'Only this table, with its parents and children' },
    transitive: { type: 'boolean', describe: 'With --table, all that it refers to, through any chain of keys' },
    reverse: { type: 'boolean', describe: 'With --table, all that refers to it, through any chain of keys' },
    'max-depth': { type: 'integer', value: 'N', min: 0, describe: 'With --table, follow at most so many keys' },
    'cycles-only': { type: 'boolean', describe: 'Only the tables and keys that lie on a cycle' },
    ...selectionFlags,
    ...readFlags,
    ...dryRunFlag,
    ...jsonFlag,
  },
  examples: [
    ['graph dump.sql -o schema.html', 'A page to explore the schema in'],
    ['graph dump.sql --table orders --transitive -o orders.svg', 'All that an order depends on'],
    ['graph dump.sql --cycles-only --format mermaid', 'The cycles, for a Markdown page'],
  ],
  result: { file: 'src/jobs/graph/index.ts', type: 'GraphResult' },
  async run([file = ''], flags, terminal) {
    const format = flags.render ? pictureFormat(flags) : flags.format;
    const { layout, table, transitive, reverse, tables, exclude } = flags;
    // The result is the diagram, so --json needs no other output.
    const isDataOnly = flags.json && flags.output === undefined && (format ?? 'json') === 'json';
    if (!isDataOnly) terminal.reserveOutput(flags);
    const output = isDataOnly ? undefined : (flags.output ?? '-');
    const { graph } = await import('../../jobs/graph/index.js');
    const result = await graph({
      ...(await terminal.readOptions(file, flags)),
      ...{ output, format, layout, table, transitive, reverse, tables, exclude },
      maxDepth: flags['max-depth'],
      cyclesOnly: flags['cycles-only'],
      dryRun: flags['dry-run'],
    });
    if (flags.json) {
      terminal.json(result);
      return 0;
    }
    const verb = terminal.style('green', flags['dry-run'] ? 'Would draw' : 'Drew');
    const what = `${plural(result.stats.table_count, 'table')} and ${plural(result.stats.relationship_count, 'foreign key')}`;
    const target = output === '-' ? 'standard output' : printable(output ?? '');
    terminal.say(`${verb} ${what} of ${describeDialect(result.dialect, result.dialect_confidence)} to ${target}`);
    terminal.warn(...result.warnings);
    return 0;
  },
});

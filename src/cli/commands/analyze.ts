import type { AnalyzeResult } from '../../jobs/analyze/index.js';
import { formatBytes, formatCount, plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import { dumpsOperand, failFastFlag, jsonFlag, readFlags, selectionFlags } from '../flags.js';
import { forEachFile } from '../several.js';
import { formatTable } from '../table.js';
import { describeDialect, type Terminal } from '../terminal.js';

function show(result: AnalyzeResult, terminal: Terminal): void {
  const { summary, size_bytes: size } = result;
  const totals = `${plural(summary.total_tables, 'table')}, ${plural(summary.total_rows, 'row')}`;
  terminal.say(`${describeDialect(result.dialect, result.dialect_confidence)}, ${formatBytes(size)}, ${totals}`);
  const rows = result.tables.map(({ name, rows, inserts, creates, bytes }) => {
    return [
      name,
      ...[rows, inserts, creates].map(formatCount),
      formatBytes(bytes),
      `${((100 * bytes) / size).toFixed(1)}%`,
    ];
  });
  const [heading = '', ...lines] = formatTable(
    [['Table', 'Rows', 'INSERTs', 'CREATEs', 'Size', 'Share'], ...rows],
    'lrrrrr',
  );
  if (lines.length > 0) terminal.say(['', terminal.style('bold', heading), ...lines].join('\n'));
  terminal.warn(...result.warnings);
}

export interface AnalyzeSummary {
  tables_count: number;
  total_inserts: number;
  total_size_mb: number;
}

export const analyzeCommand = defineCommand({
  name: 'analyze',
  alias: 'an',
  summary: "Count each table's rows and bytes",
  description:
    'Lists the tables of a dump with their true row counts, in INSERT and COPY alike, and their share of its size.',
  operands: [dumpsOperand],
  flags: {
    sort: {
      type: 'string',
      choices: ['inserts', 'rows', 'bytes', 'name'],
      describe: 'Order of the tables (default: inserts)',
    },
    ...selectionFlags,
    ...readFlags,
    ...jsonFlag,
    ...failFastFlag,
  },
  examples: [
    ['analyze dump.sql --progress', 'What is in this dump?'],
    ["analyze 'backups/*.sql.gz' --sort bytes", 'The largest tables of each backup'],
  ],
  result: { file: 'src/jobs/analyze/index.ts', type: 'AnalyzeResult' },
  fileSummary: { file: 'src/cli/commands/analyze.ts', type: 'AnalyzeSummary' },
  async run(operands, flags, terminal) {
    const { analyze } = await import('../../jobs/analyze/index.js');
    const { sort, tables, exclude } = flags;
    return forEachFile(operands, flags, terminal, {
      run: async (file) => analyze({ ...(await terminal.readOptions(file, flags)), sort, tables, exclude }),
      show: (result) => show(result, terminal),
      summarize: ({ summary, size_mb }): AnalyzeSummary => ({
        tables_count: summary.total_tables,
        total_inserts: summary.total_inserts,
        total_size_mb: size_mb,
      }),
    });
  },
});

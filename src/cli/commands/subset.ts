// `sample` and `shard` share these flags, options and output.
import type { SubsetOptions } from '../../jobs/subset/subsetter.js';

import { formatCount } from '../../support/format.js';
import type { Flags, FlagValues } from '../command.js';
import { dryRunFlag, jsonFlag, readFlags, selectionFlags } from '../flags.js';
import { formatTable } from '../table.js';
import type { Terminal } from '../terminal.js';

export const subsetFlags = {
  'no-limit': { type: 'boolean', describe: 'Lift the limit on rows (the default)' },
  'no-schema': { type: 'boolean', describe: 'Rows and settings only, no definitions' },
  config: { type: 'string', short: 'c', value: 'FILE', describe: 'A YAML or JSON file with rules for each table' },
  ...selectionFlags,
  ...readFlags,
  ...dryRunFlag,
  ...jsonFlag,
} as const satisfies Flags;

export const includeGlobalFlag = { type: 'string', choices: ['none', 'lookups', 'all'] } as const;

type SharedValues = FlagValues<typeof subsetFlags> & {
  output?: string;
  'root-tables'?: string[];
  'include-global'?: SubsetOptions['includeGlobal'];
  'strict-fk'?: boolean;
};

export async function subsetOptions(file: string, flags: SharedValues, terminal: Terminal) {
  return {
    ...(await terminal.readOptions(file, flags)),
    output: flags.output,
    tables: flags.tables,
    exclude: flags.exclude,
    rootTables: flags['root-tables'],
    includeGlobal: flags['include-global'],
    strictFk: flags['strict-fk'],
    schema: !flags['no-schema'],
    config: flags.config,
    dryRun: flags['dry-run'],
  };
}

interface TableCounts {
  name: string;
  classification: string;
  rows_selected: number;
  rows_total: number;
}

export function showTables(tables: readonly TableCounts[], terminal: Terminal): void {
  const rows = tables.map(({ name, classification, rows_selected: kept, rows_total: total }) => {
    const share = total === 0 ? '' : `${((kept / total) * 100).toFixed(1)}%`;
    return [name, classification, formatCount(kept), formatCount(total), share];
  });
  const [heading = '', ...lines] = formatTable([['Table', 'Kind', 'Kept', 'Rows', 'Share'], ...rows], 'llrrr');
  terminal.say(terminal.style('bold', heading));
  for (const line of lines) terminal.say(line);
  terminal.say();
}

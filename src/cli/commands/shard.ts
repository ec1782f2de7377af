import { formatCount, plural } from '../../support/format.js';
import { defineCommand } from '../command.js';
import { dumpOperand, outputFlag } from '../flags.js';
import { printable } from '../table.js';
import { describeDialect } from '../terminal.js';
import { includeGlobalFlag, showTables, subsetFlags, subsetOptions } from './subset.js';

export const shardCommand = defineCommand({
  name: 'shard',
  alias: 'sh',
  summary: "Take one tenant's rows out of a dump",
  description:
    "Keeps the rows with the tenant's value, the rows that depend on them through any chain of foreign keys, and the shared rows that those refer to. It says so if that takes in a row of another tenant.",
  operands: [dumpOperand],
  flags: {
    output: {
      ...outputFlag.output,
      describe: `${outputFlag.output.describe}. With --tenant-values, a folder (default: shards)`,
    },
    'tenant-column': {
      type: 'string',
      value: 'NAME',
      describe: 'The column that names the tenant (default: detected)',
    },
    'tenant-value': { type: 'string', value: 'VALUE', describe: 'The tenant to keep' },
    'tenant-values': { type: 'list', value: 'VALUES', describe: 'Several tenants, each written to tenant_<value>.sql' },
    'root-tables': { type: 'list', value: 'TABLES', describe: 'Look for the tenant in these tables only' },
    'include-global': {
      ...includeGlobalFlag,
      describe: 'Keep whole: no table, lookup tables (the default), or all tables that belong to no tenant',
    },
    'strict-fk': { type: 'boolean', describe: 'Fail if a foreign key does not hold, or leads to another tenant' },
    'max-selected-rows': {
      type: 'integer',
      value: 'N',
      min: 0,
      describe: 'Fail if a tenant needs more rows than this',
    },
    ...subsetFlags,
  },
  examples: [
    ['shard prod.sql --tenant-column company_id --tenant-value 42 -o acme.sql', "One customer's data"],
    ['shard prod.sql.gz --tenant-values 1,2,3 -o tenants', 'Three tenants in one run'],
  ],
  result: { file: 'src/jobs/shard/index.ts', type: 'ShardResult' },
  async run([file = ''], flags, terminal) {
    if (!flags['tenant-values']) terminal.reserveOutput(flags);
    const { shard } = await import('../../jobs/shard/index.js');
    const result = await shard({
      ...(await subsetOptions(file, flags, terminal)),
      tenantColumn: flags['tenant-column'],
      tenantValue: flags['tenant-value'],
      tenantValues: flags['tenant-values'],
      maxSelectedRows: flags['no-limit'] ? undefined : flags['max-selected-rows'],
    });
    if (flags.json) {
      terminal.json(result);
      return 0;
    }
    const verb = terminal.style('green', result.dry_run ? 'Would keep' : 'Kept');
    if (!result.shards) showTables(result.tables, terminal);
    for (const { tenant, statistics, output_file: path } of result.shards ?? [result]) {
      const rows = `${formatCount(statistics.rows_selected)} of ${plural(statistics.rows_total, 'row')}`;
      terminal.say(
        `${verb} ${rows} ${printable(`for ${tenant.column} = ${tenant.value} in ${path ?? 'standard output'}`)}`,
      );
    }
    const detected = result.tenant.auto_detected ? `, tenant column ${printable(result.tenant.column)} (detected)` : '';
    terminal.say(describeDialect(result.dialect, result.dialect_confidence) + detected);
    terminal.warn(...result.warnings);
    return 0;
  },
});

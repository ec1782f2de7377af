import { tableEntries, tableList } from '../subset/config.js';

const roles = [
  'root',
  'tenant_root',
  'dependent',
  'tenant_dependent',
  'junction',
  'lookup',
  'global',
  'system',
  'normal',
] as const;

export interface ShardTableConfig {
  role?: (typeof roles)[number];
  include?: boolean;
  self_fk?: string;
  skip?: boolean;
}

export interface ShardConfig {
  tenant?: { column?: string; root_tables?: string[] };
  tables?: Record<string, ShardTableConfig>;
  include_global?: 'none' | 'lookups' | 'all';
}

export const configSchema = {
  title: 'sql-splitter shard config',
  type: 'object',
  additionalProperties: false,
  properties: {
    tenant: {
      type: 'object',
      additionalProperties: false,
      properties: {
        column: { type: 'string', description: 'The column that names the tenant' },
        root_tables: { ...tableList, description: 'The only tables in which to look for that column' },
      },
    },
    tables: tableEntries({
      role: { enum: roles },
      include: { type: 'boolean', description: 'true: all rows; false: only those that kept rows refer to' },
      self_fk: { type: 'string', description: "A column that refers to the table's own primary key" },
    }),
    include_global: { enum: ['none', 'lookups', 'all'] },
  },
};

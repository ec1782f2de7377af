import { tableEntries, tableList } from '../subset/config.js';

export const classifications = ['normal', 'root', 'lookup', 'global', 'system', 'junction'] as const;
export type Classification = (typeof classifications)[number];

/** How much of a table to keep. */
export interface SampleSize {
  percent?: number;
  rows?: number;
}

export interface SampleConfig {
  default?: SampleSize;
  classification?: { root?: string[]; lookup?: string[]; global?: string[]; system?: string[] };
  tables?: Record<string, SampleSize & { skip?: boolean; classification?: Classification }>;
}

const size = {
  percent: { type: 'number', minimum: 0, maximum: 100, description: 'The share of rows to keep' },
  rows: { type: 'integer', minimum: 0, description: 'The number of rows to keep' },
};

export const configSchema = {
  title: 'sql-splitter sample config',
  type: 'object',
  additionalProperties: false,
  properties: {
    default: {
      type: 'object',
      description: 'For tables without a size of their own, unless --percent or --rows is given',
      additionalProperties: false,
      properties: size,
    },
    classification: {
      type: 'object',
      additionalProperties: false,
      properties: {
        root: { ...tableList, description: 'Sampled first; their rows bring all the rows that depend on them' },
        lookup: { ...tableList, description: 'Kept whole' },
        global: { ...tableList, description: 'Kept whole' },
        system: { ...tableList, description: 'Kept without rows' },
      },
    },
    tables: tableEntries({
      ...size,
      classification: { enum: classifications },
    }),
  },
};

import { Config, type KeyPath, loadConfig } from '../../input/config.js';
import { didYouMean } from '../../support/suggest.js';
import type { Warnings } from '../../support/warnings.js';
import type { RowSpace, RowTable } from './model.js';

export const tableList = { type: 'array', items: { type: 'string' } } as const;

/** The schema of `tables`, whose entries have these keys and `skip`. */
export function tableEntries(properties: object): object {
  const skip = { type: 'boolean', description: 'Leave out the table, with its definition' };
  return {
    type: 'object',
    description: 'By name or glob; a later entry overrides an earlier one',
    additionalProperties: { type: 'object', additionalProperties: false, properties: { ...properties, skip } },
  };
}

/** Loads the config, or returns an empty one if none is given. */
export async function optionalConfig<T>(source: string | object | undefined, schema: object): Promise<Config<T>> {
  return source === undefined ? new Config({} as T, 'config') : loadConfig<T>(source, schema);
}

/** The tables that a name or glob in a config stands for. If there are none it warns, or without `warnings` throws. */
export function tablesAt(
  config: Config<unknown>,
  path: KeyPath,
  pattern: string,
  space: RowSpace,
  warnings?: Warnings,
): RowTable[] {
  const tables = space.matching([pattern]);
  if (tables.length > 0) return tables;
  const names = space.tables.map((table) => table.name);
  const error = config.error(path, `names no table of the dump: "${pattern}"`, didYouMean(pattern, names));
  if (!warnings) throw error;
  warnings.once([error.message, error.hint].filter(Boolean).join('. '));
  return [];
}

/** The tables of a list at `path`. */
export function listedTables(
  config: Config<unknown>,
  path: KeyPath,
  list: string[] = [],
  space: RowSpace,
  warnings?: Warnings,
): RowTable[] {
  return list.flatMap((pattern, index) => tablesAt(config, [...path, index], pattern, space, warnings));
}

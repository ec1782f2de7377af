import type { TableGraph } from '../../schema/graph.js';
import type { Schema, TableSchema } from '../../schema/model.js';
import { shortestCycle } from '../../support/digraph.js';
import type { MovableBlock } from './block.js';

export const namesOf = (tables: Iterable<TableSchema>): string[] => [...new Set(tables)].map(({ name }) => name);

/** Lists the tables in the order of their definitions, or of their rows where the dump does not create them. */
export function tablesInOrder(blocks: readonly MovableBlock[], schema: Schema): TableSchema[] {
  const effects = blocks.flatMap((block) => block.effects);
  const tables = new Set(effects.flatMap(({ creates, loads }) => creates ?? loads ?? []));
  return [...tables].flatMap((table) => (table.isTable && schema.byTable.get(table)) || []);
}

export function describeCycle(group: TableSchema[], graph: TableGraph): { tables: string[]; path: string[] } {
  const others = (table: TableSchema) => graph.parentsOf(table).filter((parent) => parent !== table);
  const path = namesOf(shortestCycle(group[0]!, others));
  return { tables: namesOf(group), path: [...path, path[0]!] };
}

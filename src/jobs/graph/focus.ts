import { requireMatches, Selection, type SelectionOptions, tableMatcher } from '../../scan/selection.js';
import type { Relation, TableGraph } from '../../schema/graph.js';
import type { TableSchema } from '../../schema/model.js';
import { reachable } from '../../support/digraph.js';
import { UsageError } from '../../support/errors.js';

export interface FocusOptions extends SelectionOptions {
  /** The name or glob of a table to focus on. By itself it shows the table with its parents and children. */
  table?: string;
  /** Follows what `table` refers to, all the way. */
  transitive?: boolean;
  /** Follows what refers to `table`, all the way. */
  reverse?: boolean;
  /** The most keys to follow from `table`. */
  maxDepth?: number;
  /** Draw only the tables and keys that lie on a cycle. */
  cyclesOnly?: boolean;
}

export function checkFocus({ table, transitive, reverse, maxDepth }: FocusOptions): void {
  if (table === undefined && (transitive || reverse || maxDepth !== undefined)) {
    throw new UsageError('--transitive, --reverse and --max-depth need a table to start from', {
      hint: 'Name one with --table.',
    });
  }
}

/** Finds the tables near the ones that match. Keys are not followed through a table that is left out. */
function around(pattern: string, graph: TableGraph, selection: Selection, options: FocusOptions): Set<TableSchema> {
  const { transitive, reverse } = options;
  const { maxDepth = transitive || reverse ? Infinity : 1 } = options;
  requireMatches(
    [pattern],
    graph.tables.map(({ table }) => table),
  );
  const matches = tableMatcher([pattern]);
  const starts = graph.tables.filter(({ table }) => matches(table));
  const ways = [
    ...(transitive || !reverse ? [graph.parentsOf] : []),
    ...(reverse || !transitive ? [graph.childrenOf] : []),
  ];
  const reached = ways.flatMap((way) => {
    return [...reachable(starts, (from) => way(from).filter(({ table }) => selection.includes(table)), maxDepth)];
  });
  return new Set(reached);
}

/** The tables and keys to draw. */
export function focusOn(graph: TableGraph, options: FocusOptions): { tables: TableSchema[]; relations: Relation[] } {
  const selection = new Selection(options);
  selection.check(graph.tables.map(({ table }) => table));
  let tables = graph.tables.filter(({ table }) => selection.includes(table));
  // A partition has its table's keys, and drawing each again would only hide them.
  let relations = graph.relations.filter(({ child, key }) => child.foreignKeys.includes(key));
  if (options.table !== undefined) {
    const near = around(options.table, graph, selection, options);
    tables = tables.filter((table) => near.has(table));
  }
  if (options.cyclesOnly) {
    const cycleOf = new Map(graph.cycles().flatMap((cycle) => cycle.map((table) => [table, cycle])));
    tables = tables.filter((table) => cycleOf.has(table));
    relations = relations.filter(({ child, parent }) => cycleOf.get(child) === cycleOf.get(parent));
  }
  const shown = new Set(tables);
  return { tables, relations: relations.filter(({ child, parent }) => shown.has(child) && shown.has(parent)) };
}

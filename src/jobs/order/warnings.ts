import type { Dump } from '../../scan/dump.js';
import type { TableGraph } from '../../schema/graph.js';
import type { TableSchema } from '../../schema/model.js';
import { nameText } from '../../sql/names.js';
import { formatCount } from '../../support/format.js';
import type { MovableBlock } from './block.js';
import type { OrderProblems } from './problems.js';

export function warnOfInput(dump: Dump, graph: TableGraph, blocks: readonly MovableBlock[]): void {
  const { warnings } = dump;
  if (dump.isTranscoded) warnings.add(`${dump.name} is UTF-16, and the result is UTF-8`);
  if (graph.relations.length + graph.dangling.length === 0) {
    warnings.add(`${dump.name} declares no foreign keys, so there was nothing to follow`);
  }
  for (const { child, key } of graph.dangling) {
    warnings.add(`${child.name} refers to ${nameText(key.parentName)}, which the dump does not define`, 'dangling');
  }
  const interleaved = blocks.find(({ isInterleaved }) => isInterleaved);
  if (interleaved)
    warnings.add(
      `from line ${formatCount(interleaved.line)}, tables take turns too often to be pulled apart, so their rows keep their order`,
    );
}

/** Returns whether every key outside a cycle has its tables in order. */
export function warnOfProblems(
  { warnings }: Dump,
  { misplaced, refusable }: OrderProblems,
  cycles: readonly TableSchema[][],
  isUnchecked: (index: number) => boolean,
): boolean {
  const cycleOf = new Map(cycles.flatMap((cycle) => cycle.map((table) => [table, cycle])));
  const stuck = misplaced.filter(
    ({ relation: { child, parent } }) => !cycleOf.has(child) || cycleOf.get(child) !== cycleOf.get(parent),
  );
  for (const { relation, barrier } of stuck) {
    const cause = barrier
      ? `nothing can safely pass the statement at line ${formatCount(barrier.line)}`
      : 'other statements depend on their order';
    warnings.add(`${relation.child.name} and its parent ${relation.parent.name} are not in order: ${cause}`, 'stuck');
  }
  for (const [index, { child, parent }] of refusable) {
    if (isUnchecked(index)) continue;
    const cause =
      child === parent
        ? `a row of ${child.name} may refer to a later one while the key is in force`
        : `the key from ${child.name} to ${parent.name} is in force before all of ${parent.name} is loaded`;
    warnings.once(
      `${cause}, as in the input; the server may refuse it`,
      child === parent ? 'refers to itself' : 'refusable',
    );
  }
  return stuck.length === 0;
}

import type { Relation } from '../../schema/graph.js';
import type { MovableBlock } from './block.js';
import type { BlockMap } from './block-map.js';
import { type BlockPosition, BlockPositions } from './positions.js';

export interface OrderProblems {
  /** The keys whose tables still stand the wrong way round, with the barrier between them if there is one. */
  misplaced: { relation: Relation; barrier: MovableBlock | undefined }[];
  /** The blocks that a server may refuse for the sake of a key, by their index. */
  refusable: Map<number, Relation>;
}

function wrongWayRound(
  relation: Relation,
  positions: BlockPositions,
  reverse: boolean,
): [BlockPosition, BlockPosition] | undefined {
  const { child, parent } = relation;
  const tables = [positions.creates.get(parent.table), positions.creates.get(child.table)];
  const rows = [positions.parentRowsOf(relation), positions.rowsOf(child)];
  if (reverse) for (const pair of [tables, rows]) pair.reverse();
  for (const [first, second] of [[rows[0]!.at(-1), rows[1]![0]], tables]) {
    if (first && second && second.index < first.index) return [second, first];
  }
  return undefined;
}

function refusablePlaces(
  relation: Relation,
  blocks: readonly MovableBlock[],
  positions: BlockPositions,
  { loading, enforced }: BlockMap,
): BlockPosition[] {
  const declaration = positions.keys.get(relation.key);
  if (!declaration) return [];
  const created = positions.creates.get(relation.parent.table)?.index ?? -1;
  const filled = positions.parentRowsOf(relation).at(-1)?.index ?? -1;
  const childRows = positions.rowsOf(relation.child);
  // Rows in the parent's own last block are in doubt only if they are mixed in with the parent's.
  const isMixedIn = relation.child === relation.parent || blocks[filled]?.isInterleaved === true;
  const complete = Math.max(created, filled + Number(isMixedIn));
  const places = childRows.filter(
    ({ index }) => enforced.has(relation.key) && index >= declaration.index && index < complete,
  );
  const lacksTable = declaration.index < created && !loading.keySwitch?.allowsForwardKeys;
  const lacksRows = declaration.index < filled && (childRows[0]?.index ?? Infinity) < declaration.index;
  if (lacksTable || lacksRows) places.push(declaration);
  return places.filter(({ effect }) => !effect.isUnchecked);
}

/** The statement that drops or empties a parent while its child is there, from this load or an earlier one. */
function earlyClear({ child, parent }: Relation, { clears, creates }: BlockPositions): BlockPosition | undefined {
  const clear = clears.get(parent.table);
  if (!clear || clear.effect.isUnchecked) return undefined;
  const isChildGone = (clears.get(child.table)?.index ?? -1) <= clear.index;
  const isChildBack = (creates.get(child.table)?.index ?? Infinity) < clear.index;
  return isChildGone && !isChildBack ? undefined : clear;
}

/** Finds what an order of blocks leaves unsolved. */
export function findProblems(blocks: readonly MovableBlock[], map: BlockMap): OrderProblems {
  const { graph, reverse } = map;
  const positions = new BlockPositions(blocks, graph);
  const barriers = [...blocks.keys()].filter((index) => blocks[index]!.barrier);
  const onCycles = new Set(graph.cycles().flat());
  const result: OrderProblems = { misplaced: [], refusable: new Map() };
  for (const relation of graph.relations) {
    const pair = relation.child === relation.parent ? undefined : wrongWayRound(relation, positions, reverse);
    if (pair) {
      const barrier = barriers.find((index) => index >= pair[0].index && index <= pair[1].index);
      result.misplaced.push({ relation, barrier: blocks[barrier ?? -1] });
    }
    for (const { index } of refusablePlaces(relation, blocks, positions, map)) result.refusable.set(index, relation);
    const clear =
      onCycles.has(relation.child) && onCycles.has(relation.parent) ? earlyClear(relation, positions) : undefined;
    if (clear && map.loading.keySwitch) result.refusable.set(clear.index, relation);
  }
  return result;
}

/**
 * The blocks to load with checks off. Checks that are off also stop deletes from cascading, so a block that may change
 * rows is never among them.
 */
export function uncheckedBlocks(
  blocks: readonly MovableBlock[],
  { refusable }: OrderProblems,
  { loading, schema }: BlockMap,
): Set<MovableBlock> {
  const { keySwitch } = loading;
  const changesRows = (block: MovableBlock) => block.barrier === 'firm' && schema.unappliedCount > 0;
  const unchecked = new Set<MovableBlock>();
  if (!keySwitch) return unchecked;
  let reached = -1;
  for (const index of [...refusable.keys()].sort((a, b) => a - b)) {
    if (index <= reached) continue;
    let first = index;
    reached = index;
    if (keySwitch.outsideTransactions) {
      while (first > 0 && blocks[first]!.before.inTransaction) first--;
      while (reached < blocks.length - 1 && blocks[reached]!.after.inTransaction) reached++;
    }
    const range = blocks.slice(first, reached + 1);
    if (range.some(changesRows)) continue;
    for (const block of range) unchecked.add(block);
  }
  return unchecked;
}

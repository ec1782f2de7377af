import type { CatalogObject } from '../../schema/catalog/catalog.js';
import { stableComponents } from '../../support/digraph.js';
import { Heap } from '../../support/heap.js';
import type { MovableBlock } from './block.js';

/** One block should come before another. Both are indexes into the same list. */
export interface Precedence {
  first: number;
  second: number;
  /** The server would refuse the other order. */
  isEnforced: boolean;
}

/** Returns, for each block, the earlier ones that it must stay behind to mean the same. */
function dependenciesOf(blocks: readonly MovableBlock[]): number[][] {
  const writers = new Map<CatalogObject, number>();
  const readers = new Map<CatalogObject, number[]>();
  const keyAdders = new Map<CatalogObject, number[]>();
  const note = (map: Map<CatalogObject, number[]>, thing: CatalogObject, index: number) =>
    map.get(thing)?.push(index) ?? map.set(thing, [index]);

  return blocks.map((block, index) => {
    const earlier = new Set<number | undefined>();
    const takeAll = (map: Map<CatalogObject, number[]>, thing: CatalogObject) => {
      for (const other of map.get(thing) ?? []) earlier.add(other);
      map.delete(thing);
    };
    for (const { writes, reads, needs, passesKeys } of block.effects) {
      for (const thing of [...writes, ...reads, ...needs]) earlier.add(writers.get(thing));
      for (const thing of reads) note(readers, thing, index);
      for (const thing of writes) {
        takeAll(readers, thing);
        if (!passesKeys) takeAll(keyAdders, thing);
        writers.set(thing, index);
      }
    }
    if (block.phase === 'key') note(keyAdders, block.subject!, index);
    return [...earlier].filter((other): other is number => other !== undefined && other !== index);
  });
}

function withPrecedences(dependencies: readonly number[][], precedences: readonly Precedence[]): number[][] {
  const all = dependencies.map((earlier) => [...earlier]);
  for (const { first, second } of precedences) all[second]!.push(first);
  return all;
}

/** Gives up the precedences that lie on a cycle and may be given up. */
function breakCycles(
  dependencies: number[][],
  precedences: readonly Precedence[],
  mayGo: (precedence: Precedence) => boolean,
): Precedence[] {
  const earlier = withPrecedences(dependencies, precedences);
  const groups = new Int32Array(earlier.length);
  for (const [group, members] of stableComponents([...earlier.keys()], (index) => earlier[index]!).entries()) {
    for (const index of members) groups[index] = group;
  }
  return precedences.filter(
    (precedence) => groups[precedence.first] !== groups[precedence.second] || !mayGo(precedence),
  );
}

const isBackward = ({ first, second }: Precedence): boolean => first > second;

/**
 * Orders blocks with no barrier among them. A block waits until all that it needs has been written, and nothing is
 * pulled forward: so whatever stood before a block, and waits for nothing itself, still stands before it.
 */
export function schedule(blocks: readonly MovableBlock[], precedences: readonly Precedence[]): readonly MovableBlock[] {
  if (!precedences.some(isBackward)) return blocks;
  const dependencies = dependenciesOf(blocks);
  const enforced = breakCycles(dependencies, precedences, (precedence) => !precedence.isEnforced);
  const earlier = withPrecedences(dependencies, breakCycles(dependencies, enforced, isBackward));

  const waiting = earlier.map((list) => list.length);
  const later = earlier.map((): number[] => []);
  const ready = new Heap<number>((index) => index);
  for (const [index, list] of earlier.entries()) {
    for (const other of list) later[other]!.push(index);
    if (list.length === 0) ready.push(index);
  }

  const ordered = new Set<MovableBlock>();
  for (let first = ready.pop(); first !== undefined; first = ready.pop()) {
    // A table's neighbouring blocks stay together where they can.
    for (let index = first; waiting[index] === 0 && !ordered.has(blocks[index]!); index++) {
      const { subject } = blocks[index]!;
      ordered.add(blocks[index]!);
      for (const other of later[index]!) {
        if (--waiting[other]! === 0) ready.push(other);
      }
      if (!subject || blocks[index + 1]?.subject !== subject) break;
    }
  }
  return [...ordered];
}

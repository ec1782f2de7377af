/** A thing of the old dump and its counterpart in the new. At least one is there. */
export interface Pair<Thing> {
  before: Thing | undefined;
  after: Thing | undefined;
}

export type Both<Thing> = { before: Thing; after: Thing };

export const isBoth = <Thing>(pair: Pair<Thing>): pair is Pair<Thing> & Both<Thing> =>
  pair.before !== undefined && pair.after !== undefined;

export const either = <Thing>({ before, after }: Pair<Thing>): Thing => (after ?? before)!;

/**
 * Pairs things by the first of several names that they share. Pairs come in the new order, with removed things last.
 */
export function pairUp<Thing>(
  before: readonly Thing[],
  after: readonly Thing[],
  namings: readonly ((thing: Thing, side: keyof Both<Thing>) => string)[],
): Pair<Thing>[] {
  const pairs = after.map((thing): Pair<Thing> => ({ before: undefined, after: thing }));
  const left = new Set(before);
  for (const nameOf of namings) {
    const byName = new Map<string, Thing[]>();
    for (const thing of left) {
      const name = nameOf(thing, 'before');
      byName.set(name, [...(byName.get(name) ?? []), thing]);
    }
    for (const pair of pairs) {
      pair.before ??= byName.get(nameOf(pair.after!, 'after'))?.shift();
      if (pair.before) left.delete(pair.before);
    }
  }
  return [...pairs, ...[...left].map((thing) => ({ before: thing, after: undefined }))];
}

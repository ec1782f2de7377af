/** A function that gives the nodes that a node points at. */
export type Edges<Node> = (node: Node) => readonly Node[];

/** Returns the start nodes and all nodes within `maxDepth` steps of them, nearest first. */
export function reachable<Node>(starts: Iterable<Node>, edges: Edges<Node>, maxDepth = Infinity): Set<Node> {
  const seen = new Set(starts);
  let frontier = [...seen];
  for (let depth = 0; depth < maxDepth && frontier.length > 0; depth++) {
    frontier = [...new Set(frontier.flatMap((node) => edges(node)))].filter((node) => !seen.has(node));
    for (const node of frontier) seen.add(node);
  }
  return seen;
}

interface Visit<Node> {
  targets: Iterator<Node>;
  /** The node's place on the stack of unfinished nodes. */
  place: number;
  /** The lowest place on that stack that the node reaches. */
  lowest: number;
}

const FINISHED = Infinity;

/**
 * Returns the strongly connected components, each after those that it points at. Ties follow the order of `nodes`, so
 * an order that is right already is kept. Edges that leave `nodes` are ignored. This is Tarjan's algorithm, without
 * recursion.
 */
export function stableComponents<Node>(nodes: readonly Node[], edges: Edges<Node>): Node[][] {
  const ranks = new Map(nodes.map((node, rank) => [node, rank]));
  const byRank = (a: Node, b: Node) => ranks.get(a)! - ranks.get(b)!;
  const places = new Map<Node, number>();
  const unfinished: Node[] = [];
  const path: Visit<Node>[] = [];
  const components: Node[][] = [];

  const enter = (node: Node) => {
    const place = unfinished.push(node) - 1;
    const targets = edges(node).filter((target) => ranks.has(target));
    places.set(node, place);
    path.push({ targets: targets.sort(byRank).values(), place, lowest: place });
  };
  const leave = ({ place, lowest }: Visit<Node>) => {
    path.pop();
    const caller = path.at(-1);
    if (caller) caller.lowest = Math.min(caller.lowest, lowest);
    if (lowest < place) return;
    const component = unfinished.splice(place);
    for (const node of component) places.set(node, FINISHED);
    components.push(component.sort(byRank));
  };

  for (const root of nodes) {
    if (!places.has(root)) enter(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const target = visit.targets.next();
      if (target.done) leave(visit);
      else if (places.has(target.value)) visit.lowest = Math.min(visit.lowest, places.get(target.value)!);
      else enter(target.value);
    }
  }
  return components;
}

/** Returns a shortest cycle through `start`, which it lists once, or an empty list if there is none. */
export function shortestCycle<Node>(start: Node, edges: Edges<Node>): Node[] {
  const cameFrom = new Map<Node, Node | undefined>([[start, undefined]]);
  for (const node of cameFrom.keys()) {
    const targets = edges(node);
    if (targets.includes(start)) {
      const cycle: Node[] = [];
      for (let step: Node | undefined = node; step !== undefined; step = cameFrom.get(step)) cycle.push(step);
      return cycle.reverse();
    }
    for (const target of targets) {
      if (!cameFrom.has(target)) cameFrom.set(target, node);
    }
  }
  return [];
}

import type { Expression, TreeNode } from './tree/index.js';

/** The fields that say where in the source a node or a part of it stood. */
export const SPAN_FIELDS = ['span', 'optionsSpan', 'parametersSpan'];

/** Fields that hold objects, but never nodes. */
export const LEAF_FIELDS = new Set([...SPAN_FIELDS, 'tokens', 'bytes', 'written']);

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;
export const isNode = (value: unknown): value is TreeNode => isObject(value) && 'kind' in value;

/** Calls `visit` for each node that an object holds, directly or inside lists and other plain objects. */
function visitChildren(holder: object, visit: (child: TreeNode, field: string) => void, outerField?: string): void {
  for (const field in holder) {
    const value: unknown = holder[field as keyof object];
    if (!isObject(value) || LEAF_FIELDS.has(field)) continue;
    for (const inner of Array.isArray(value) ? value : [value]) {
      if (isNode(inner)) visit(inner, outerField ?? field);
      else if (isObject(inner) && !('quoted' in inner)) visitChildren(inner, visit, outerField ?? field);
    }
  }
}

/** Returns the nodes right below a node, each with the name of the field that holds it. */
export function childrenOf(node: TreeNode): [field: string, child: TreeNode][] {
  const found: [string, TreeNode][] = [];
  visitChildren(node, (child, field) => found.push([field, child]));
  return found;
}

/** Returns a node and all below it, parents first. What is below a node for which `enters` is false is left out. */
export function nodesOf(root: TreeNode | undefined, enters?: (node: TreeNode) => boolean): TreeNode[] {
  const nodes: TreeNode[] = [];
  const visit = (node: TreeNode): void => {
    nodes.push(node);
    if (!enters || enters(node)) visitChildren(node, visit);
  };
  if (root) visit(root);
  return nodes;
}

export function nodesOfKind<Kind extends TreeNode['kind']>(
  root: TreeNode | undefined,
  kind: Kind,
): (TreeNode & { kind: Kind })[] {
  return nodesOf(root).filter((node): node is TreeNode & { kind: Kind } => node.kind === kind);
}

/**
 * Returns a copy of a tree, with each node put through `change` after its children. A node must keep to what its place
 * allows.
 */
export function rewrite<Root extends TreeNode>(root: Root, change: (node: TreeNode) => TreeNode): Root {
  const copy = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(copy);
    if (!isObject(value)) return value;
    const fields = Object.entries(value).map(([field, inner]) => [field, LEAF_FIELDS.has(field) ? inner : copy(inner)]);
    const result: unknown = Object.fromEntries(fields);
    return isNode(result) ? change(result) : result;
  };
  return copy(root) as Root;
}

const EXPRESSION_KINDS: Record<Expression['kind'], true> = {
  null: true,
  default: true,
  boolean: true,
  number: true,
  string: true,
  text: true,
  hex: true,
  bits: true,
  'typed literal': true,
  interval: true,
  name: true,
  variable: true,
  star: true,
  unary: true,
  operation: true,
  is: true,
  like: true,
  between: true,
  in: true,
  quantified: true,
  case: true,
  cast: true,
  collate: true,
  call: true,
  builtin: true,
  array: true,
  row: true,
  subscript: true,
  field: true,
  subquery: true,
  exists: true,
  'next value': true,
  verbatim: true,
  unparsed: true,
};

export const isExpression = (node: TreeNode): node is Expression => Object.hasOwn(EXPRESSION_KINDS, node.kind);

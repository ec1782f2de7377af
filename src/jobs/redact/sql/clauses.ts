// This file finds the expressions of a statement that each assign, test or list one thing.

import type { QualifiedName } from '../../../sql/names.js';
import { nameNode } from '../../../syntax/build.js';
import { saysUnparsed } from '../../../syntax/inspect.js';
import type { Expression, TreeNode } from '../../../syntax/tree/index.js';
import { childrenOf, isExpression, nodesOf } from '../../../syntax/walk.js';

export interface Clause {
  role: 'assignment' | 'condition' | 'list';
  /** What an assignment sets. */
  targets: Expression[];
  value: Expression;
  /** The nodes of the targets and the value, without those of subqueries, which have clauses of their own. */
  nodes: TreeNode[];
  hasSubquery: boolean;
}

/** The fields of a node that hold a condition. */
const CONDITION_FIELDS = ['where', 'keyWhere', 'on', 'having', 'condition', 'when'];

/** Returns the tests that a condition joins with AND, OR and NOT. */
function testsIn(node: Expression): Expression[] {
  if (node.kind === 'unary' && node.operator === 'NOT') return testsIn(node.operand);
  return node.kind === 'operation' && (node.operator === 'AND' || node.operator === 'OR')
    ? node.operands.flatMap(testsIn)
    : [node];
}

function clausesFrom(role: Clause['role'], value: Expression, targets: Expression[] = []): Clause[] {
  const nodes = [...targets, ...nodesOf(value, ({ kind }) => kind !== 'query')];
  const queries = nodes.filter(({ kind }) => kind === 'query');
  const own = {
    role,
    targets,
    value,
    nodes: nodes.filter(({ kind }) => kind !== 'query'),
    hasSubquery: queries.length > 0,
  };
  return [own, ...queries.flatMap((query) => clausesOf(query))];
}

/** Turns each column name after a subquery's alias into a clause whose values that subquery gives. */
function renamingIn(node: TreeNode): Clause[] {
  const names = node.kind === 'derived table' || node.kind === 'common table' ? (node.columns ?? []) : [];
  return names.map(({ text }) => ({
    role: 'list',
    targets: [],
    value: nameNode(text),
    nodes: [nameNode(text)],
    hasSubquery: true,
  }));
}

export function clausesOf(node: TreeNode, field = ''): Clause[] {
  if (node.kind === 'assignment') return clausesFrom('assignment', node.value, node.targets);
  // An alias can give a constant the name of a redacted column, under which it is then compared or assigned.
  if (node.kind === 'select item' && node.alias) {
    const [own, ...inner] = clausesFrom('list', node.value);
    return [{ ...own!, nodes: [nameNode(node.alias.text), ...own!.nodes] }, ...inner];
  }
  if (!isExpression(node))
    return [...renamingIn(node), ...childrenOf(node).flatMap(([name, child]) => clausesOf(child, name))];
  // What is not understood may pick rows as well as anything else.
  const picksRows =
    CONDITION_FIELDS.includes(field) ||
    (node.kind === 'unparsed' && saysUnparsed(node, 'WHERE', 'ON', 'HAVING', 'SET'));
  return picksRows ? testsIn(node).flatMap((test) => clausesFrom('condition', test)) : clausesFrom('list', node);
}

export interface ColumnComparison {
  column: QualifiedName;
  /** The values that the column is set to or compared with: one expression, or those of an IN list. */
  operands: Expression[];
}

/** Reads `a = x`, `t.a <> x` or `a IN (x, y)`, as an assignment or as a test. */
export function comparisonIn({ targets, value }: Clause): ColumnComparison | undefined {
  const of = (subject: Expression | undefined, operands: Expression[]) =>
    subject?.kind === 'name' ? { column: subject.name, operands } : undefined;
  if (targets.length > 0) return targets.length === 1 ? of(targets[0], [value]) : undefined;
  if (value.kind === 'in' && Array.isArray(value.among)) return of(value.operand, value.among);
  const isEquality = value.kind === 'operation' && ['=', '<>', '<=>'].includes(value.operator);
  return isEquality ? of(value.operands[0], value.operands.slice(1)) : undefined;
}

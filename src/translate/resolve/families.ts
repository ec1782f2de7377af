// This file builds resolved expressions, and says outright where a value of one family is used as one of another.

import type { CommonFunction, Signature } from '../../dialects/parts/functions.js';
import { commonFunctions } from '../../dialects/parts/functions.js';
import { numberNode, operation, textNode } from '../../syntax/build.js';
import { literalOf } from '../../syntax/inspect.js';
import type { Builtin, Case, Expression, Family, TreeNode } from '../../syntax/tree/index.js';
import { nodesOfKind } from '../../syntax/walk.js';
import { refuse } from '../obstacle.js';

export const familyOf = (node: Expression): Family => node.family ?? 'other';

export const isNumeric = (node: Expression): boolean => node.family === 'integer' || node.family === 'number';

export const firstFamilyOf = (nodes: readonly Expression[]): Family =>
  nodes.map(familyOf).find((family) => family !== 'other') ?? 'other';

export const condition = (node: Expression): Expression => ({ ...node, family: 'condition' });

export const negated = (operand: Expression): Expression => ({
  kind: 'unary',
  operator: 'NOT',
  operand,
  family: 'condition',
});

/** Builds a common function of operands that are already of the families that it takes. */
export function builtin(name: CommonFunction, ...operands: Expression[]): Builtin {
  const { gives }: Signature = commonFunctions[name];
  return { kind: 'builtin', name, operands, family: gives === 'operand' ? firstFamilyOf(operands) : gives };
}

/** Whether a resolved tree uses a common function of some sort. */
export function usesBuiltin(root: TreeNode, sort: 'isAggregate' | 'varies'): boolean {
  const signatures: Readonly<Record<string, Signature>> = commonFunctions;
  return nodesOfKind(root, 'builtin').some(({ name }) => signatures[name]?.[sort]);
}

export function asValue(node: Expression): Expression {
  if (node.kind === 'array') refuse('an array');
  return node.family === 'condition' ? builtin('conditionAsBoolean', node) : node;
}

export function asCondition(node: Expression): Expression {
  if (node.family === 'condition') return node;
  if (node.family === 'boolean') return builtin('booleanAsCondition', node);
  return isNumeric(node)
    ? condition(operation('<>', [node, numberNode(0)]))
    : refuse('a condition that is no comparison');
}

export function asNumber(node: Expression): Expression {
  const value = asValue(node);
  return value.family === 'boolean' ? builtin('booleanAsInteger', value) : value;
}

export function asText(node: Expression): Expression {
  const value = asValue(node);
  return value.family === 'text' ? value : builtin('toText', value);
}

/** Converts a value for a column of truth values. */
export const asBoolean = (node: Expression): Expression =>
  isNumeric(node) ? builtin('numberAsBoolean', node) : asValue(node);

/** Makes operands that are compared, or that stand for one another, agree in type. */
export function alike(operands: readonly Expression[]): Expression[] {
  const values = operands.map(asValue);
  if (!values.some(isNumeric)) return values;
  // Only some servers compare a text column with a number.
  const hasTextColumn = values.some((value) => value.family === 'text' && value.kind !== 'text');
  return values.map(hasTextColumn ? asText : asNumber);
}

export function concatenation(parts: readonly Expression[], skipsNulls: boolean): Expression {
  const texts = parts.map((part) =>
    skipsNulls && literalOf(part) === undefined ? builtin('coalesce', asText(part), textNode('')) : asText(part),
  );
  return { ...builtin('concat'), operands: texts };
}

/** Builds a CASE of conditions, whose results agree in type. */
export function caseOf(branches: Case['branches'], otherwise: Expression | undefined): Expression {
  const results = alike([...branches.map(({ result }) => result), ...(otherwise ? [otherwise] : [])]);
  return {
    kind: 'case',
    branches: branches.map(({ test }, at) => ({ test, result: results[at]! })),
    otherwise: otherwise && results.at(-1),
    family: firstFamilyOf(results),
  };
}

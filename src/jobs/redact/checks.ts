// This file recognizes the CHECK constraints that new values can be made to keep.

import type { Check } from '../../schema/model.js';
import { columnsIn } from '../../schema/model.js';
import { lastPart } from '../../sql/names.js';
import { operation } from '../../syntax/build.js';
import { calledNamesIn, literalOf, operandsOf, saysUnparsed, withoutCasts, wordOf } from '../../syntax/inspect.js';
import type { Expression } from '../../syntax/tree/index.js';
import { nodesOf, nodesOfKind } from '../../syntax/walk.js';
import { lineage, type RedactedColumn } from './targets.js';

export function checksOn({ table, column }: RedactedColumn): Check[] {
  const checks = lineage(table).flatMap((owner) => owner.checks);
  return checks.filter(({ expression, unchecked }) => !unchecked && columnsIn(expression.tree, table).includes(column));
}

/** The types that PostgreSQL casts a list of texts to when it writes a check back. */
const TEXT_TYPE = /^(text|character( varying)?|bpchar)(\[\])?$/;

function withoutTextCasts(node: Expression): Expression {
  const isPassed = node.kind === 'cast' && (TEXT_TYPE.test(node.type.name) || node.type.written.startsWith('"'));
  return isPassed ? withoutTextCasts(node.operand) : node;
}

/** Returns the operands of an `=`, an IN list or an IS NULL, or `undefined` for any other test. */
function termsOf(test: Expression): Expression[] | undefined {
  if (test.kind === 'is') return test.state === 'NULL' && !test.isNegated ? [test.operand] : undefined;
  if (test.kind === 'in')
    return Array.isArray(test.among) && !test.isNegated ? [test.operand, ...test.among] : undefined;
  if (test.kind !== 'operation' || test.operator !== '=') return undefined;
  return test.operands.flatMap((operand) => {
    const list =
      operand.kind === 'quantified' && operand.quantifier === 'ANY' ? withoutTextCasts(operand.operand) : undefined;
    return list?.kind === 'array' ? list.elements : [operand];
  });
}

/** Returns the choices of `status IN ('a', 'b')`, in any of the ways in which servers write that back. */
export function choicesIn({ expression: { tree } }: Check, { table }: RedactedColumn): string[] | undefined {
  const terms = operandsOf(tree, 'OR')
    .flatMap((test) => termsOf(test) ?? [test])
    .map(withoutTextCasts);
  const isList = terms.every(({ kind }) => ['string', 'number', 'name', 'null'].includes(kind));
  const choices = terms.flatMap((term) => literalOf(term) ?? []);
  return isList && choices.length > 0 && columnsIn(tree, table).length === 1 ? choices : undefined;
}

/** Tells whether a check demands valid JSON. MariaDB's JSON is text under such a check. */
export function demandsJson({ expression: { tree } }: Check): boolean {
  const callsTest = calledNamesIn(tree).some((name) => ['JSON_VALID', 'ISJSON'].includes(wordOf({ name })));
  return (
    callsTest ||
    nodesOfKind(tree, 'is').some(({ state, isNegated }) => state === 'JSON' && !isNegated) ||
    saysUnparsed(tree, 'IS JSON')
  );
}

export interface Bound {
  digits: string;
  isUpper: boolean;
  isStrict: boolean;
}

/** Returns the bounds of `age >= 18 AND age < 130` or of a BETWEEN, on a column of numbers that may be positive. */
export function boundsIn({ expression }: Check, { table, column }: RedactedColumn): Bound[] | undefined {
  if (!['integer', 'decimal', 'float'].includes(column.type.kind)) return undefined;
  const bounds: Bound[] = [];
  for (const test of operandsOf(expression.tree, 'AND').flatMap(asComparisons)) {
    if (test.kind !== 'operation' || !['<', '<=', '>', '>='].includes(test.operator)) return undefined;
    const [subject, limit] = test.operands.map(withoutCasts);
    const digits = literalOf(limit) ?? '';
    const isUpper = test.operator.startsWith('<');
    const isOnColumn = subject?.kind === 'name' && table.column(lastPart(subject.name).text) === column;
    if (!isOnColumn || !/^-?\d+(\.\d+)?$/.test(digits) || (isUpper && Number(digits) <= 0)) return undefined;
    bounds.push({ digits, isUpper, isStrict: test.operator.length === 1 });
  }
  return bounds;
}

function asComparisons(test: Expression): Expression[] {
  if (test.kind !== 'between' || test.isNegated) return [test];
  return [operation('>=', [test.operand, test.low]), operation('<=', [test.operand, test.high])];
}

const testsNull = (tree: Expression): boolean =>
  nodesOf(tree).some((node) => node.kind === 'null' || (node.kind === 'is' && node.state === 'NULL')) ||
  saysUnparsed(tree, 'NULL');

export function mayBreak(check: Check, target: RedactedColumn): boolean {
  const { strategy } = target.method;
  if (strategy === 'null') return testsNull(check.expression.tree);
  if (strategy === 'shuffle') return columnsIn(check.expression.tree, target.table).length > 1;
  return !demandsJson(check) && !choicesIn(check, target) && !boundsIn(check, target);
}

// This file gives a call the meaning that its name has in the source dialect.

import type { CommonFunction, DerivedFunction, Semantics, Signature } from '../../dialects/parts/functions.js';
import { commonFunctions } from '../../dialects/parts/functions.js';
import { plural } from '../../support/format.js';
import { numberNode, operation, textNode } from '../../syntax/build.js';
import { literalOf } from '../../syntax/inspect.js';
import type { Builtin, Case, Expression } from '../../syntax/tree/index.js';
import { refuse } from '../obstacle.js';
import { alike, asCondition, asNumber, asText, asValue, builtin, caseOf, concatenation } from './families.js';

/** Resolves a call from its operands. `name` is the function's name in the source, for messages. */
type Resolver = (operands: Expression[], name: string) => Expression;

function common(meaning: CommonFunction, operands: Expression[], name: string): Builtin {
  const {
    operands: [fewest, most],
    takes,
  }: Signature = commonFunctions[meaning];
  if (operands.length < fewest || operands.length > most) refuse(`${name} with ${plural(operands.length, 'argument')}`);
  return builtin(
    meaning,
    ...(takes === 'alike' ? alike(operands) : operands.map(takes === 'numbers' ? asNumber : asValue)),
  );
}

/** SQLite asks for the time with `datetime('now')`. */
function nowOr(clock: CommonFunction, otherwise?: Resolver): Resolver {
  return (operands, name) => {
    const [first, ...modifiers] = operands.map(literalOf);
    if (first?.toLowerCase() === 'now' && modifiers.every((modifier) => modifier === 'localtime'))
      return builtin(clock);
    return otherwise && operands.length === 1 ? otherwise(operands, name) : refuse(`the function ${name}`);
  };
}

function decode([subject, ...rest]: Expression[]): Expression {
  if (!subject || rest.length < 2) refuse('this form of DECODE');
  const branches: Case['branches'] = [];
  for (let at = 0; at + 1 < rest.length; at += 2) {
    const test: Expression = rest[at]!.kind === 'null' ? isNull(subject) : operation('=', alike([subject, rest[at]!]));
    branches.push({ test, result: rest[at + 1]! });
  }
  return caseOf(branches, rest.length % 2 === 1 ? rest.at(-1) : undefined);
}

function isNull(operand: Expression): Expression {
  return { kind: 'is', operand: asValue(operand), isNegated: false, state: 'NULL', family: 'condition' };
}

/** Every target's session is in UTC, or has no zone. */
export function inZone(zone: Expression | undefined, value: Expression | undefined): Expression {
  return value && literalOf(zone)?.toUpperCase() === 'UTC' ? value : refuse('a time zone');
}

/** The resolvers of every derived function, and of the common ones that need more than their signature says. */
const resolvers: Record<DerivedFunction, Resolver> & Partial<Record<CommonFunction, Resolver>> = {
  if: ([test, result, otherwise]) =>
    test && result && otherwise
      ? caseOf([{ test: asCondition(test), result }], otherwise)
      : refuse('IF without three arguments'),
  decode,
  isNull: ([operand], name) => isNull(operand ?? refuse(`${name} without an argument`)),
  concat: (operands) => concatenation(operands, false),
  concatSkippingNulls: (operands) => concatenation(operands, true),
  substring: (operands, name) =>
    literalOf(operands[1])?.startsWith('-') ? refuse('a position from the end') : common('substring', operands, name),
  position: (operands, name) =>
    operands.length > 2 ? refuse('a search from a position') : common('position', operands, name),
  positionOfFirst: (operands, name) => resolvers.position!(operands.toReversed(), name),
  minOrLeast: (operands, name) => common(operands.length === 1 ? 'min' : 'least', operands, name),
  maxOrGreatest: (operands, name) => common(operands.length === 1 ? 'max' : 'greatest', operands, name),
  round: (operands, name) => common('round', operands.length === 1 ? [...operands, numberNode(0)] : operands, name),
  join([value, separator = textNode(',')]) {
    return value && literalOf(separator) !== undefined
      ? builtin('join', asText(value), separator)
      : refuse('this form of joining strings');
  },
  extract([unit, ...operands], name) {
    const word = literalOf(unit)?.toLowerCase();
    return word === 'year' || word === 'month' || word === 'day'
      ? common(word, operands, name)
      : refuse(`the function ${word?.toUpperCase()}`);
  },
  inZone: ([zone, value]) => inZone(zone, value),
  timestampOrNow: nowOr('now', ([value], name) => {
    const text = literalOf(value) ?? refuse(`the function ${name}`);
    return textNode(text.replace(/^\d{4}-\d\d-\d\d$/, '$& 00:00:00'));
  }),
  dateOrToday: nowOr('today', (operands, name) => common('date', operands, name)),
  timeOrClock: nowOr('clock'),
};

/** Resolves a call. `name` must be in upper case, and the operands must be resolved already. */
export function resolveFunction(name: string, operands: Expression[], { functions }: Semantics): Expression {
  const meaning = Object.hasOwn(functions, name) ? functions[name]! : refuse(`the function ${name}`);
  return resolvers[meaning]?.(operands, name) ?? common(meaning as CommonFunction, operands, name);
}

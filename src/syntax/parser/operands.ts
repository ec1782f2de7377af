// This file parses what stands between operators: literals, names, calls, CASE and whatever is in parentheses.
import type { Identifier } from '../../sql/names.js';
import { wordSet } from '../grammar.js';
import type { Case, Expression, Name, Subquery, Variable } from '../tree/index.js';
import { parseCall } from './calls.js';
import { parseLiteral } from './literals.js';
import type { Parser } from './parser.js';
import { continuesQuery, parseQueryFrom, startsQuery } from './queries.js';

/** Words that no dialect takes for a column without quotes. */
const RESERVED = wordSet('SELECT FROM WHERE AND OR THEN WHEN ELSE AS ON JOIN UNION GROUP ORDER HAVING INTO DISTINCT');

/** Reads a subquery or a list of expressions, with its parentheses. */
export function parseParenthesized(parser: Parser): Subquery | Expression[] {
  return parser.enclosed(() => {
    if (startsQuery(parser)) return { kind: 'subquery', query: parser.query() };
    const elements = parser.list(() => parser.expression());
    const [first] = elements;
    // Only what follows `((SELECT 1)` tells whether the outer parenthesis holds an expression or a query.
    const isQuery = first?.kind === 'subquery' && elements.length === 1 && continuesQuery(parser);
    return isQuery ? { kind: 'subquery', query: parser.nested(() => parseQueryFrom(parser, first.query)) } : elements;
  });
}

function parseGroup(parser: Parser): Expression {
  const inner = parseParenthesized(parser);
  if (!Array.isArray(inner)) return inner;
  return inner.length === 1 ? inner[0]! : { kind: 'row', elements: inner };
}

function parseCase(parser: Parser): Case {
  const subject = parser.key === 'WHEN' ? undefined : parser.expression();
  const branches: Case['branches'] = [];
  do {
    parser.expect('WHEN');
    const test = parser.expression();
    parser.expect('THEN');
    branches.push({ test, result: parser.expression() });
  } while (parser.key === 'WHEN');
  const otherwise = parser.expressionAfter('ELSE');
  parser.expect('END');
  return { kind: 'case', subject, branches, otherwise };
}

function parseArray(parser: Parser): Expression {
  parser.expect('[');
  const element = (): Expression =>
    parser.key === '[' ? parser.nested(() => parseArray(parser)) : parser.expression();
  const elements = parser.key === ']' ? [] : parser.list(element);
  parser.expect(']');
  return { kind: 'array', elements };
}

/** Reads what an assignment can have to its left. */
export function parseTarget(parser: Parser): Name | Variable {
  const start = parser.index;
  const sigil = parser.acceptPhrase(':', '&') ?? '';
  const name = parser.expectName();
  const isVariable = sigil !== '' || isVariableName(name[0]!);
  return parser.spanned<Name | Variable>(
    start,
    isVariable ? { kind: 'variable', sigil, name } : { kind: 'name', name },
  );
}

const isVariableName = ({ text, quoted }: Identifier): boolean => !quoted && (text[0] === '@' || text[0] === '$');

function parseNamed(parser: Parser): Expression {
  const name = [parser.expectIdentifier()];
  while (parser.accept('.')) {
    if (parser.accept('*')) return { kind: 'star', qualifier: name };
    name.push(parser.key === '.' ? { text: '', quoted: false } : parser.expectIdentifier());
  }
  if (parser.grammar.hasStaticMethods && parser.peek(2).key === '(' && parser.accept('::')) {
    return parseCall(parser, [...name, parser.expectIdentifier()], true);
  }
  if (parser.accept('(', '+', ')')) return { kind: 'name', name, isOuterJoined: true };
  if (parser.key === '(') return parseCall(parser, name);
  return isVariableName(name[0]!) ? { kind: 'variable', sigil: '', name } : { kind: 'name', name };
}

export function parseOperand(parser: Parser): Expression {
  const literal = parseLiteral(parser);
  if (literal) return literal;
  const { kind, key } = parser.peek();
  if (key === '(') return parseGroup(parser);
  if (key === ':' || key === '&') return parseTarget(parser);
  if (parser.accept('?')) return { kind: 'variable', sigil: '?', name: [] };
  if (parser.accept('*')) return { kind: 'star' };
  if ((kind !== 'word' && kind !== 'name') || RESERVED.has(key)) parser.fail();
  if (parser.accept('CASE')) return parseCase(parser);
  if (parser.accept('NEXT', 'VALUE', 'FOR')) return { kind: 'next value', sequence: parser.expectName() };
  const next = parser.peek(1).key;
  if (next !== '(' && parser.accept('DEFAULT')) return { kind: 'default' };
  if (next === '[' && parser.accept('ARRAY')) return parseArray(parser);
  if (next !== '(') return parseNamed(parser);
  if (parser.accept('EXISTS')) return { kind: 'exists', query: parser.enclosed(() => parser.query()) };
  const quantifier = parser.acceptAny('ANY', 'SOME', 'ALL');
  if (!quantifier) return parseNamed(parser);
  return { kind: 'quantified', quantifier: quantifier === 'ALL' ? 'ALL' : 'ANY', operand: parseGroup(parser) };
}

// This file parses operators, by the precedence in the dialect's own table.
import { chains } from '../grammar.js';
import type { Expression, In } from '../tree/index.js';
import { parseOperand, parseParenthesized } from './operands.js';
import type { Parser } from './parser.js';
import { parseType } from './types.js';

const PATTERN_OPERATORS = new Set(['LIKE', 'ILIKE', 'GLOB', 'REGEXP', 'MATCH', 'SIMILAR']);
const STATES = ['NULL', 'TRUE', 'FALSE', 'UNKNOWN', 'JSON'];
const OPERATOR_CHARACTERS = /^[-+*/<>=~!@#%^&|?]+$/;
/** PostgreSQL lets an operator of several characters end in a sign only if it has one of these. */
const RARE_CHARACTERS = /[~!@#%^&|?]/;

interface Infix {
  /** The operator, spelled as in the operator table if the table has it. */
  operator: string;
  level: number;
  isNegated: boolean;
  tokenCount: number;
}

/** Joins symbols that touch, since the tokenizer cannot know the operators that a user has defined. */
function peekSymbols(parser: Parser): string[] {
  const symbols: string[] = [];
  for (let end = parser.peek().start; ; ) {
    const token = parser.peek(symbols.length);
    if (token.start !== end || !OPERATOR_CHARACTERS.test(token.key)) break;
    symbols.push(token.key);
    end = token.end;
  }
  const keepsSign = symbols.some((symbol) => RARE_CHARACTERS.test(symbol));
  while (!keepsSign && symbols.length > 1 && ['+', '-'].includes(symbols.at(-1)!)) symbols.pop();
  return symbols;
}

function peekInfix(parser: Parser): Infix | undefined {
  const { levels, grammar, key } = parser;
  if (key === '' || key === ',' || key === ')') return undefined;
  const otherLevel = levels.get('other');
  if (otherLevel && parser.at('OPERATOR', '(') && parser.peek(2).kind !== 'symbol' && parser.peek(3).key === '.') {
    return { operator: 'OPERATOR', level: otherLevel, isNegated: false, tokenCount: 1 };
  }
  const symbols = otherLevel ? peekSymbols(parser) : [];
  const hasNot = key === 'NOT';
  const written = hasNot ? parser.peek(1).key : symbols.join('') || key;
  const meaning = grammar.synonyms[written] ?? written;
  const isNegated = hasNot || meaning.startsWith('NOT ');
  const operator = meaning.replace(/^NOT /, '');
  if (hasNot && !PATTERN_OPERATORS.has(operator) && operator !== 'IN' && operator !== 'BETWEEN') return undefined;
  if (operator === 'AT' && !parser.at('AT', 'TIME', 'ZONE')) return undefined;
  const level = levels.get(operator) ?? (symbols.length > 0 && operator !== '=>' ? otherLevel : undefined);
  return level === undefined ? undefined : { operator, level, isNegated, tokenCount: hasNot ? 2 : symbols.length || 1 };
}

function parseIs(parser: Parser, operand: Expression, level: number): Expression {
  const isNegated = parser.accept('NOT');
  const state = parser.grammar.isTakesAnyValue ? undefined : parser.acceptAny(...STATES);
  if (state) return { kind: 'is', operand, isNegated, state };
  const distinct = parser.acceptPhrase('DISTINCT FROM');
  const right = parser.expression(level);
  if (!distinct && right.kind === 'null') return { kind: 'is', operand, isNegated, state: 'NULL' };
  if (!distinct && right.kind === 'boolean')
    return { kind: 'is', operand, isNegated, state: right.value ? 'TRUE' : 'FALSE' };
  const operator = ['IS', isNegated && 'NOT', distinct].filter(Boolean).join(' ');
  return { kind: 'operation', operator, operands: [operand, right] };
}

function parseAmong(parser: Parser): In['among'] {
  if (parser.accept('(', ')')) return [];
  const inner = parseParenthesized(parser);
  return Array.isArray(inner) ? inner : inner.query;
}

function parseInfix(parser: Parser, left: Expression, { operator, level, isNegated }: Infix): Expression {
  switch (operator) {
    case 'IS':
      return parseIs(parser, left, level);
    case 'ISNULL':
    case 'NOTNULL':
      return { kind: 'is', operand: left, isNegated: operator === 'NOTNULL', state: 'NULL' };
    case 'IN':
      return { kind: 'in', operand: left, isNegated, among: parseAmong(parser) };
    case 'BETWEEN': {
      const low = parser.expression(level);
      parser.expect('AND');
      return { kind: 'between', operand: left, isNegated, low, high: parser.expression(level) };
    }
    case 'COLLATE':
      return { kind: 'collate', operand: left, collation: parser.expectName() };
    case 'AT':
      parser.expect('TIME', 'ZONE');
      return { kind: 'operation', operator: 'AT TIME ZONE', operands: [left, parser.expression(level)] };
    case 'OPERATOR': {
      const start = parser.index;
      parser.skip();
      return {
        kind: 'operation',
        operator: `OPERATOR${parser.textSince(start)}`,
        operands: [left, parser.expression(level)],
      };
    }
  }
  if (PATTERN_OPERATORS.has(operator)) {
    if (operator === 'SIMILAR') parser.expect('TO');
    const pattern = parser.expression(level);
    return {
      kind: 'like',
      operand: left,
      isNegated,
      operator,
      pattern,
      escape: parser.accept('ESCAPE') ? parser.expression(level) : undefined,
    };
  }
  const right = parser.expression(level);
  if (left.kind !== 'operation' || left.operator !== operator || !chains(operator))
    return { kind: 'operation', operator, operands: [left, right] };
  left.operands.push(right);
  return left;
}

/** Reads a cast, a subscript or a field after an operand. These bind more tightly than any operator. */
function parseSuffix(parser: Parser, operand: Expression): Expression | undefined {
  switch (parser.key) {
    case '::':
      parser.next();
      return { kind: 'cast', operand, type: parseType(parser, false) ?? parser.fail('a cast without a type') };
    case '[': {
      parser.next();
      const index = parser.expression();
      parser.expect(']');
      return { kind: 'subscript', operand, index };
    }
    case '.':
      parser.next();
      return { kind: 'field', operand, field: parser.expectIdentifier() };
    default:
      return undefined;
  }
}

function parsePrefixed(parser: Parser): Expression {
  const start = parser.index;
  const { key } = parser;
  const level = key === '' ? undefined : parser.levels.get(`prefix ${key}`);
  if (level !== undefined) {
    parser.next();
    return parser.spanned<Expression>(start, { kind: 'unary', operator: key, operand: parser.expression(level) });
  }
  let operand = parser.spanned(start, parseOperand(parser));
  for (let outer = parseSuffix(parser, operand); outer; outer = parseSuffix(parser, operand)) {
    parser.deepen();
    operand = parser.spanned(start, outer);
  }
  return operand;
}

export function parseExpression(parser: Parser, above: number): Expression {
  const start = parser.index;
  let left = parsePrefixed(parser);
  for (let infix = peekInfix(parser); infix && infix.level > above; infix = peekInfix(parser)) {
    parser.index += infix.tokenCount;
    const outer = parseInfix(parser, left, infix);
    if (outer !== left) parser.deepen();
    left = parser.spanned(start, outer);
  }
  return left;
}

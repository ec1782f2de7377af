import { UTF8 } from '../../sql/encoding.js';
import { wordSet } from '../grammar.js';
import type { DigitString, Expression, Interval, StringLiteral } from '../tree/index.js';
import type { Parser } from './parser.js';

const LITERAL_TYPES = /^(DATE|TIME|TIMESTAMP|_\w+)$/;
const UNITS =
  wordSet(`YEAR QUARTER MONTH WEEK DAY HOUR MINUTE SECOND MICROSECOND YEAR_MONTH DAY_HOUR DAY_MINUTE DAY_SECOND
  DAY_MICROSECOND HOUR_MINUTE HOUR_SECOND HOUR_MICROSECOND MINUTE_SECOND MINUTE_MICROSECOND SECOND_MICROSECOND`);

export function parseString(parser: Parser): StringLiteral {
  const first = parser.next();
  const parts = [first.bytes!];
  while (parser.peek().kind === 'string') parts.push(parser.next().bytes!);
  return {
    kind: 'string',
    bytes: parts.length === 1 ? parts[0]! : Buffer.concat(parts),
    encoding: first.prefix === 'U' ? UTF8 : parser.session.encoding,
    prefix: first.prefix ?? '',
    written: parser.bytes.subarray(first.start, parser.offset),
  };
}

function parseQuoted(parser: Parser): StringLiteral | DigitString | undefined {
  const { kind } = parser.peek();
  if (kind === 'string') return parseString(parser);
  return kind === 'hex' || kind === 'bits' ? { kind, digits: parser.next().text } : undefined;
}

/** The tokenizer cuts `$20.50` into a word, a point and a number. */
function parseMoney(parser: Parser): Expression {
  let digits = parser.next().text.slice(1);
  while (parser.peek().start === parser.offset && /^[-.\d]+$/.test(parser.peek().text)) digits += parser.next().text;
  const [, sign, amount] = /^(-?)(\d+\.?\d*|\.\d+)$/.exec(digits || '0') ?? parser.fail(`"$${digits}"`);
  const number: Expression = { kind: 'number', digits: amount! };
  return sign ? { kind: 'unary', operator: '-', operand: number } : number;
}

function parseInterval(parser: Parser): Interval {
  parser.expect('INTERVAL');
  const value = parser.grammar.hasIntervalExpressions ? parser.expression() : parseString(parser);
  const units: Interval['units'] = [];
  while (UNITS.has(parser.key)) {
    const name = parser.next().key;
    const digits = parser.key === '(' ? parser.enclosed(() => parser.list(() => Number(parser.next().text))) : [];
    units.push({ name, digits });
    if (!parser.accept('TO')) break;
  }
  return { kind: 'interval', value, units };
}

/** Reads a literal of any kind, if one comes next. */
export function parseLiteral(parser: Parser): Expression | undefined {
  const { kind, key } = parser.peek();
  if (kind === 'number') return { kind, digits: parser.next().text };
  if (kind !== 'word') return parseQuoted(parser);
  if (parser.accept('NULL')) return { kind: 'null' };
  if (parser.acceptAny('TRUE', 'FALSE')) return { kind: 'boolean', value: key === 'TRUE' };
  if (parser.grammar.hasMoneyLiterals && /^\$\d*$/.test(key)) return parseMoney(parser);
  const next = parser.peek(1);
  if (key === 'INTERVAL' && (next.kind === 'string' || parser.grammar.hasIntervalExpressions))
    return parseInterval(parser);
  if (!['string', 'hex', 'bits'].includes(next.kind) || !LITERAL_TYPES.test(key)) return undefined;
  parser.next();
  return { kind: 'typed literal', type: key, value: parseQuoted(parser)! };
}

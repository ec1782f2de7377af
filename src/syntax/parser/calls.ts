import type { QualifiedName } from '../../sql/names.js';
import type { Call, Cast, Expression, WindowSpec } from '../tree/index.js';
import type { Parser } from './parser.js';
import { parseOrderBy, startsQuery } from './queries.js';
import { parseType } from './types.js';

/** Words that some functions have between their operands, in place of a comma. */
const SEPARATORS = ['FROM', 'FOR', 'IN', 'USING', 'SEPARATOR', 'PLACING'];
const FRAME_WORDS = ['ROWS', 'RANGE', 'GROUPS'];

function parseCastType(parser: Parser, operand: Expression): Cast {
  const type = parseType(parser) ?? parser.fail('a cast without a type');
  const charset = parser.acceptPhrase('CHARSET', 'CHARACTER SET') && parser.expectIdentifier().text;
  return { kind: 'cast', operand, type, charset };
}

function parseCast(parser: Parser): Cast {
  const operand = parser.expression();
  parser.expect('AS');
  return parseCastType(parser, operand);
}

function parseConvert(parser: Parser): Cast {
  if (parser.grammar.convertsTypeFirst) {
    const type = parseType(parser) ?? parser.fail('a cast without a type');
    parser.expect(',');
    return { kind: 'cast', type, operand: parser.expression(), style: parser.expressionAfter(',') };
  }
  const operand = parser.expression();
  if (parser.accept(',')) return parseCastType(parser, operand);
  parser.expect('USING');
  // MySQL defines `CONVERT(a USING c)` as `CAST(a AS char CHARSET c)`.
  const type: Cast['type'] = {
    kind: 'type',
    name: 'char',
    written: 'char',
    isQualified: false,
    numbers: [],
    labels: [],
  };
  return { kind: 'cast', operand, type, charset: parser.expectIdentifier().text };
}

function parseOperands(parser: Parser, call: Call, word: string): void {
  if (parser.key === ')') return;
  if (startsQuery(parser)) {
    call.operands.push({ kind: 'subquery', query: parser.query() });
    return;
  }
  call.isDistinct = parser.acceptAny('DISTINCT', 'ALL') === 'DISTINCT';
  const side = word === 'TRIM' ? parser.acceptAny('LEADING', 'TRAILING', 'BOTH') : undefined;
  let keyword = [side, word === 'TRIM' && parser.acceptAny('FROM')].filter(Boolean).join(' ') || undefined;
  // The IN of `POSITION(a IN b)` is no operator.
  const above = word === 'POSITION' ? parser.levels.get('IN') : undefined;
  do {
    if (keyword) call.keywords = { ...call.keywords, [call.operands.length]: keyword };
    call.operands.push(parser.expression(above));
    call.orderBy ??= parseOrderBy(parser);
    keyword = parser.acceptAny(...SEPARATORS);
  } while (keyword || parser.accept(','));
}

function parseWindow(parser: Parser): WindowSpec {
  if (parser.key !== '(') return { kind: 'window', name: parser.expectIdentifier() };
  return parser.enclosed(() => {
    const isNamed = !['PARTITION', 'ORDER', ')', ...FRAME_WORDS].includes(parser.key);
    const name = isNamed ? parser.expectIdentifier() : undefined;
    const partitionBy = parser.accept('PARTITION', 'BY') ? parser.list(() => parser.expression()) : undefined;
    const orderBy = parseOrderBy(parser);
    const frame = FRAME_WORDS.includes(parser.key) ? parser.unparsedTo() : undefined;
    return { kind: 'window', name, partitionBy, orderBy, frame };
  });
}

/** Reads a call from its opening parenthesis on. */
export function parseCall(parser: Parser, name: QualifiedName, isStatic?: boolean): Call | Cast {
  const word = name.length === 1 && !name[0]!.quoted ? name[0]!.text.toUpperCase() : '';
  if (word === 'CAST') return parser.enclosed(() => parseCast(parser));
  if (word === 'CONVERT') return parser.enclosed(() => parseConvert(parser));
  const call: Call = { kind: 'call', name, isStatic, operands: [] };
  parser.enclosed(() => parseOperands(parser, call, word));
  if (parser.accept('WITHIN', 'GROUP')) call.withinGroup = parser.enclosed(() => parseOrderBy(parser) ?? parser.fail());
  if (parser.accept('FILTER', '(', 'WHERE')) {
    call.filter = parser.expression();
    parser.expect(')');
  }
  if (parser.accept('OVER')) call.over = parseWindow(parser);
  return call;
}

import type { Expression, OptionClause } from '../tree/index.js';
import { parseString } from './literals.js';
import type { Parser } from './parser.js';

/** Reads the value of an option: a string, a signed number or a name. */
export function parseOptionValue(parser: Parser): Expression {
  const sign = parser.acceptAny('-', '+');
  const { kind } = parser.peek();
  if (kind !== 'number') {
    if (sign) parser.fail();
    return kind === 'string' ? parseString(parser) : { kind: 'name', name: parser.expectName() };
  }
  const number: Expression = { kind, digits: parser.next().text };
  return sign === '-' ? { kind: 'unary', operator: sign, operand: number } : number;
}

export const TABLE_OPTIONS = ['AUTO_INCREMENT', 'COMMENT', 'COLLATE', 'ENGINE', 'CHARSET'];

/** Reads one of the options that CREATE TABLE and ALTER TABLE share, if one comes next. */
export function parseTableOption(parser: Parser): OptionClause | undefined {
  if (parser.accept('WITHOUT', 'ROWID')) return { kind: 'option', name: 'WITHOUT ROWID' };
  const name = parser.acceptAny(...TABLE_OPTIONS);
  if (!name) return undefined;
  parser.accept('=');
  return { kind: 'option', name, value: parseOptionValue(parser) };
}

const SEQUENCE_FLAGS = [
  'NOMINVALUE',
  'NOMAXVALUE',
  'NOCACHE',
  'NOORDER',
  'NOCYCLE',
  'NOKEEP',
  'NOSCALE',
  'NO MINVALUE',
  'NO MAXVALUE',
  'NO CYCLE',
  'NO CACHE',
  'ORDER',
  'CYCLE',
  'KEEP',
  'SCALE',
];
const SEQUENCE_VALUES: Record<string, string> = {
  START: 'START WITH',
  INCREMENT: 'INCREMENT BY',
  RESTART: 'RESTART WITH',
};

/** Reads an option of a sequence or of an identity column, if one comes next. */
export function parseSequenceOption(parser: Parser): OptionClause | undefined {
  const flag = parser.acceptPhrase(...SEQUENCE_FLAGS);
  if (flag) return { kind: 'option', name: flag };
  const reference = parser.acceptPhrase('SEQUENCE NAME', 'OWNED BY');
  if (reference) return { kind: 'option', name: reference, value: { kind: 'name', name: parser.expectName() } };
  const word = parser.acceptAny('START', 'INCREMENT', 'RESTART', 'MINVALUE', 'MAXVALUE', 'CACHE');
  if (!word) return undefined;
  parser.acceptAny('WITH', 'BY', '=');
  if (parser.peek().kind === 'word') parser.fail();
  return { kind: 'option', name: SEQUENCE_VALUES[word] ?? word, value: parseOptionValue(parser) };
}

// The CHECK constraints that new values can be made to keep.

import type { Check } from '../../schema/model.js';
import type { Token } from '../../sql/tokenizer.js';
import { columnsIn, lineage, type Target } from './targets.js';

export function checksOn({ table, column }: Target): Check[] {
  const checks = lineage(table).flatMap((owner) => owner.checks);
  return checks.filter(({ expression, unchecked }) => !unchecked && columnsIn(expression, table).includes(column));
}

const LIST_WORDS = /^(IN|OR|ANY|ARRAY|IS|NULL|TEXT|CHARACTER|VARYING|BPCHAR|[(),=[\]]|::)$/;

/** The choices of `status IN ('a', 'b')`, in any of the ways in which servers write that back. */
export function choicesIn({ expression }: Check, { table }: Target): string[] | undefined {
  const { tokens } = expression;
  const isChoice = ({ kind }: Token): boolean => kind === 'string' || kind === 'number';
  const isList = tokens.every(
    (token) => isChoice(token) || LIST_WORDS.test(token.key) || token.kind === 'name' || table.column(token.text),
  );
  const choices = tokens.filter(isChoice).map(({ text }) => text);
  return isList && choices.length > 0 && columnsIn(expression, table).length === 1 ? choices : undefined;
}

/** MariaDB's JSON is text under such a check. */
export const demandsJson = ({ expression: { tokens } }: Check): boolean =>
  tokens.some(
    ({ key }, at) => key === 'JSON_VALID' || key === 'ISJSON' || (key === 'JSON' && tokens[at - 1]?.key === 'IS'),
  );

export interface Bound {
  digits: string;
  isUpper: boolean;
  isStrict: boolean;
}

/** The bounds of `age >= 18 AND age < 130` or of a BETWEEN, on a column of numbers that may be positive. */
export function boundsIn({ expression }: Check, { table, column }: Target): Bound[] | undefined {
  if (!['integer', 'decimal', 'float'].includes(column.type.kind)) return undefined;
  const spell = ({ kind, key, text }: Token): string =>
    kind !== 'string' && table.column(text) === column ? 'x' : kind === 'name' ? '?' : key || text;
  const plain = expression.tokens
    .map(spell)
    .join(' ')
    .replace(/:: \w+( PRECISION)?|[()]/g, '')
    .replaceAll(' ', '')
    .replace(/xBETWEEN([-\d.]+)AND/g, 'x>=$1ANDx<=');
  const bounds: Bound[] = [];
  for (const part of plain.split('AND')) {
    const [, side, equals, digits] = /^x([<>])(=?)(-?\d+(?:\.\d+)?)$/.exec(part) ?? [];
    if (digits === undefined || (side === '<' && Number(digits) <= 0)) return undefined;
    bounds.push({ digits, isUpper: side === '<', isStrict: equals === '' });
  }
  return bounds;
}

export function mayBreak(check: Check, target: Target): boolean {
  const { strategy } = target.method;
  if (strategy === 'null') return check.expression.tokens.some(({ key }) => key === 'NULL');
  if (strategy === 'shuffle') return columnsIn(check.expression, target.table).length > 1;
  return !demandsJson(check) && !choicesIn(check, target) && !boundsIn(check, target);
}

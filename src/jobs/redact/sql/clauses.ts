// Cuts a statement into stretches that each assign, test or list one thing.

import type { Cursor } from '../../../sql/cursor.js';
import type { Token } from '../../../sql/tokenizer.js';

export interface Clause {
  role: 'assignment' | 'condition' | 'list';
  /** Without those of its subqueries, which are clauses of their own. */
  tokens: Token[];
  hasSubquery: boolean;
}

const CONDITIONS = new Set('WHERE ON HAVING IF ELSIF WHILE WHEN'.split(' '));
const LISTS = new Set(
  '; SELECT FROM JOIN UPDATE DELETE INSERT DO LIMIT ORDER GROUP RETURNING UNION BEGIN END THEN ELSE LOOP PRINT COMMIT'.split(
    ' ',
  ),
);

export const isLiteral = ({ kind }: Token): boolean => ['string', 'number', 'hex', 'bits'].includes(kind);

export function allTokens(cursor: Cursor): Token[] {
  while (!cursor.done) cursor.next();
  return cursor.tokensSince(0);
}

/** The role of what follows, if the token starts a clause. */
function roleAfter(tokens: readonly Token[], at: number, current: Clause['role']): Clause['role'] | undefined {
  const [previous, { key }, next] = [tokens[at - 1], tokens[at]!, tokens[at + 1]];
  // After an operator or a dot, a keyword is a function or a name.
  if (previous?.kind === 'symbol' && !['(', ')', ';', '*'].includes(previous.key)) return undefined;
  if (key === 'SET' || (key === 'UPDATE' && previous?.key === 'KEY')) return 'assignment';
  if (key === ',') return current;
  if (key === 'FROM' && previous?.key === 'DISTINCT') return undefined;
  if (current === 'assignment' && next?.key === '(' && (key === 'IF' || key === 'INSERT')) return undefined;
  if (key === 'ON' && (next?.key === 'CONFLICT' || next?.key === 'DUPLICATE')) return 'list';
  return CONDITIONS.has(key) ? 'condition' : LISTS.has(key) ? 'list' : undefined;
}

/** Where the parenthesis that opens at `at` closes. */
export function closerOf(tokens: readonly Token[], at: number): number {
  let end = at;
  for (let depth = 0; end < tokens.length; end++) {
    if (tokens[end]!.key === '(') depth++;
    if (tokens[end]!.key === ')' && --depth === 0) break;
  }
  return end;
}

export function clausesOf(tokens: readonly Token[]): Clause[] {
  let clause: Clause = { role: 'list', tokens: [], hasSubquery: false };
  const clauses = [clause];
  let depth = 0;
  let cases = 0;
  for (let at = 0; at < tokens.length; at++) {
    const { key } = tokens[at]!;
    if (key === '(' && /^(SELECT|WITH|UPDATE|DELETE)$/.test(tokens[at + 1]?.key ?? '')) {
      const end = closerOf(tokens, at);
      for (const inner of clausesOf(tokens.slice(at + 1, end))) clauses.push(inner);
      clause.hasSubquery = true;
      at = end;
      continue;
    }
    const joins = clause.role === 'condition' && (key === 'AND' || key === 'OR');
    const role =
      cases > 0 ? undefined : joins ? clause.role : depth === 0 ? roleAfter(tokens, at, clause.role) : undefined;
    if (role) {
      clause = { role, tokens: [], hasSubquery: false };
      clauses.push(clause);
    } else {
      clause.tokens.push(tokens[at]!);
    }
    if (key === '(') depth++;
    if (key === ')' && depth > 0) depth--;
    if (key === 'CASE' && tokens[at - 1]?.key !== 'END') cases++;
    if (key === 'END' && cases > 0) cases--;
  }
  return clauses;
}

export interface Comparison {
  /** Where the column's name is among the tokens. */
  column: Token;
  /** What it is set to or compared with: one expression, or those of an IN list. */
  operands: Token[][];
}

function splitList(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += Number(token.key === '(') - Number(token.key === ')');
    if (token.key === ',' && depth === 0) items.push([]);
    else items.at(-1)!.push(token);
  }
  return items;
}

/** Reads `a = x`, `t.a <> x` or `a IN (x, y)`, in any parentheses. */
export function comparisonIn({ tokens }: Clause): Comparison | undefined {
  let at = 0;
  while (tokens[at]?.key === '(' || tokens[at]?.key === 'NOT') at++;
  while (tokens[at + 1]?.key === '.') at += 2;
  const column = tokens[at++];
  let end = at;
  while (end < tokens.length && tokens[end]!.key !== ')')
    end = (tokens[end]!.key === '(' ? closerOf(tokens, end) : end) + 1;
  if (!column || tokens.slice(end).some(({ key }) => key !== ')')) return undefined;
  if (/^(=|==|<>|!=|<=>)$/.test(tokens[at]?.key ?? '')) return { column, operands: [tokens.slice(at + 1, end)] };
  if (tokens[at]?.key === 'NOT') at++;
  const isList = tokens[at]?.key === 'IN' && tokens[at + 1]?.key === '(' && closerOf(tokens, at + 1) === end - 1;
  return isList ? { column, operands: splitList(tokens.slice(at + 2, end - 1)) } : undefined;
}

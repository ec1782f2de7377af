// Short ways to make the nodes that we print.
import type { Identifier } from '../sql/names.js';
import { chains } from './grammar.js';
import type { Expression, Name, NumberLiteral, Option, TextLiteral, TypeName, Verbatim } from './tree/index.js';

export const quoted = (text: string): Identifier => ({ text, quoted: true });

export const nameNode = (...parts: string[]): Name => ({ kind: 'name', name: parts.map(quoted) });

export const textNode = (text: string): TextLiteral => ({ kind: 'text', text, family: 'text' });

export function numberNode(value: string | number | bigint): NumberLiteral {
  const digits = String(value);
  return { kind: 'number', digits, family: /^-?\d+$/.test(digits) ? 'integer' : 'number' };
}

export const verbatim = (sql: string): Verbatim => ({ kind: 'verbatim', sql });

export const typeNode = (written: string): TypeName => ({ kind: 'type', name: '', written, numbers: [], labels: [] });

export const optionNode = (name: string, value?: Expression): Option => ({ kind: 'option', name, value });

/** Operands with an operator between them. One operand stands for itself, and a chain stays flat. */
export function operation(operator: string, [first, ...others]: readonly Expression[]): Expression {
  if (others.length === 0) return first!;
  const goesOn = first?.kind === 'operation' && first.operator === operator && chains(operator);
  return { kind: 'operation', operator, operands: [...(goesOn ? first.operands : [first!]), ...others] };
}

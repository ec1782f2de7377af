// These helpers make the nodes that we print.

import type { Identifier, QualifiedName } from '../sql/names.js';
import { chains } from './grammar.js';
import type {
  AlterAction,
  AlterTable,
  Assignment,
  CommentOn,
  Default,
  Expression,
  Identity,
  Name,
  Nullability,
  NumberLiteral,
  OptionClause,
  TableElement,
  TextLiteral,
  TypeName,
  Unparsed,
  Verbatim,
} from './tree/index.js';

export const quoted = (text: string): Identifier => ({ text, quoted: true });

export const nameNode = (...parts: string[]): Name => ({ kind: 'name', name: parts.map(quoted) });

export const textNode = (text: string): TextLiteral => ({ kind: 'text', text, family: 'text' });

export function numberNode(value: string | number | bigint): NumberLiteral {
  const digits = String(value);
  return { kind: 'number', digits, family: /^-?\d+$/.test(digits) ? 'integer' : 'number' };
}

export const verbatim = (sql: string): Verbatim => ({ kind: 'verbatim', sql });

export const typeNode = (written: string): TypeName => ({ kind: 'type', name: '', written, numbers: [], labels: [] });

export const optionNode = (name: string, value?: Expression): OptionClause => ({ kind: 'option', name, value });

/** Joins operands with an operator. One operand stands for itself, and a chain stays flat. */
export function operation(operator: string, [first, ...others]: readonly Expression[]): Expression {
  if (others.length === 0) return first!;
  const goesOn = first?.kind === 'operation' && first.operator === operator && chains(operator);
  return { kind: 'operation', operator, operands: [...(goesOn ? first.operands : [first!]), ...others] };
}

/** Wraps SQL in a dialect's own idiom, for which the tree has no node. */
export const idiom = (text: string): Unparsed => ({ kind: 'unparsed', text, tokens: [] });

export function assignmentNode(column: string, value: Expression): Assignment {
  return { kind: 'assignment', targets: [nameNode(column)], operator: '=', value };
}

export function alterTableNode(name: QualifiedName, action: AlterAction): AlterTable {
  return { kind: 'alter table', name, actions: [action] };
}

export function addNode(name: QualifiedName, element: TableElement, isUnchecked = false): AlterTable {
  return alterTableNode(name, { kind: 'add', elements: [element], isUnchecked });
}

/** Builds a COMMENT ON for a table or a column. Without a text, the statement removes the comment. */
export function commentNode(object: CommentOn['object'], name: QualifiedName, text: string | undefined): CommentOn {
  return { kind: 'comment', object, name, text: text === undefined ? { kind: 'null' } : textNode(text) };
}

export function identityNode(form: Identity['form'], counter?: { start: bigint; increment: bigint }): Identity {
  const options = counter
    ? [optionNode('START WITH', numberNode(counter.start)), optionNode('INCREMENT BY', numberNode(counter.increment))]
    : [];
  return { kind: 'identity', form, options };
}

export const nullabilityNode = (isNullable: boolean, name?: Identifier): Nullability => ({
  kind: 'nullability',
  isNullable,
  name,
});

export const defaultNode = (value: Expression): Default => ({ kind: 'default clause', value });

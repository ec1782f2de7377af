// These are the questions that jobs ask of any tree. Where a part is unparsed, an answer errs towards finding too much.

import { decodeText } from '../sql/encoding.js';
import type { Identifier, QualifiedName } from '../sql/names.js';
import { parseNameInString } from '../sql/names.js';
import type { Token } from '../sql/tokenizer.js';
import type { AlterAction, Block, Expression, TreeNode, Unparsed } from './tree/index.js';
import { isNode, isObject, LEAF_FIELDS, nodesOf, nodesOfKind } from './walk.js';

/** Returns the text of a string, the digits of a signed number, or the last part of a name. */
export function textOf(node: Expression | undefined): string | undefined {
  switch (node?.kind) {
    case 'string':
      return decodeText(node.bytes, node.encoding);
    case 'text':
      return node.text;
    case 'number':
      return node.digits;
    case 'unary':
      return node.operator === '-' && node.operand.kind === 'number' ? `-${node.operand.digits}` : undefined;
    case 'name':
      return node.name.at(-1)!.text;
    default:
      return undefined;
  }
}

/** Returns the value of a string or of a signed number, as text. */
export function literalOf(node: Expression | undefined): string | undefined {
  return node?.kind === 'name' ? undefined : textOf(node);
}

export function withoutCasts(node: Expression): Expression {
  return node.kind === 'cast' ? withoutCasts(node.operand) : node;
}

/** Returns the last part of a function's name or of a bare name, in upper case. */
export const wordOf = ({ name }: { name: QualifiedName }): string => name.at(-1)!.text.toUpperCase();

const identifierOf = ({ text, kind }: Token): Identifier => ({ text, quoted: kind !== 'word' });

interface UnparsedName {
  name: Identifier[];
  /** The keyword or symbol before the name. */
  keyBefore: string;
  isCalled: boolean;
}

/** The dotted names among unparsed tokens, keywords included. */
function namesAmong({ tokens }: Unparsed): UnparsedName[] {
  const names: UnparsedName[] = [];
  for (const [at, token] of tokens.entries()) {
    if (token.kind !== 'word' && token.kind !== 'name') continue;
    const goesOn = tokens[at - 1]?.key === '.' && names.length > 0;
    const { name, keyBefore } = goesOn ? names.pop()! : { name: [], keyBefore: tokens[at - 1]?.key ?? '' };
    names.push({ name: [...name, identifierOf(token)], keyBefore, isCalled: tokens[at + 1]?.key === '(' });
  }
  return names;
}

/** The names that follow any of some keywords in an unparsed node. */
export function namesAfter(node: Unparsed, keywords: readonly string[]): QualifiedName[] {
  return namesAmong(node).flatMap(({ name, keyBefore }) => (keywords.includes(keyBefore) ? [name] : []));
}

/** The names of one node that may be columns or variables. In an unparsed node, that is any that is not called. */
export function valueNamesOf(node: TreeNode): QualifiedName[] {
  if (node.kind === 'name' || (node.kind === 'variable' && node.name.length > 0)) return [node.name];
  return node.kind === 'unparsed' ? namesAmong(node).flatMap(({ name, isCalled }) => (isCalled ? [] : [name])) : [];
}

/** Returns the names in a tree that may be columns or variables. */
export const valueNamesIn = (root: TreeNode | undefined): QualifiedName[] => nodesOf(root).flatMap(valueNamesOf);

/** Returns the names of the functions that a tree may call. */
export function calledNamesIn(root: TreeNode): QualifiedName[] {
  return nodesOf(root).flatMap((node) => {
    if (node.kind === 'call') return [node.name];
    return node.kind === 'unparsed' ? namesAmong(node).flatMap(({ name, isCalled }) => (isCalled ? [name] : [])) : [];
  });
}

/** Returns the names in a tree that may be tables. In an unparsed node, any name may be. */
export function tableNamesIn(root: TreeNode): QualifiedName[] {
  return nodesOf(root).flatMap((node): QualifiedName[] => {
    if (node.kind === 'table') return [node.name];
    if (node.kind === 'insert head') return [node.table];
    if (node.kind === 'truncate') return node.tables;
    return node.kind === 'unparsed' ? namesAmong(node).map(({ name }) => name) : [];
  });
}

/** Returns every identifier in a tree, whatever it names. */
export function identifiersIn(root: TreeNode): Identifier[] {
  const found: Identifier[] = [];
  const visit = (value: unknown): void => {
    if (!isObject(value)) return;
    if (isNode(value) && value.kind === 'unparsed') found.push(...namesAmong(value).flatMap(({ name }) => name));
    else if (typeof value.quoted === 'boolean' && typeof value.text === 'string')
      found.push({ text: value.text, quoted: value.quoted });
    else {
      for (const [field, inner] of Object.entries(value)) {
        if (!LEAF_FIELDS.has(field)) visit(inner);
      }
    }
  };
  visit(root);
  return found;
}

export interface Literal {
  kind: 'string' | 'number' | 'hex' | 'bits';
  text: string;
}

/** Returns the literals of one node. An unparsed node can have several. */
export function literalsIn(node: TreeNode): Literal[] {
  if (node.kind === 'string') return [{ kind: node.kind, text: textOf(node)! }];
  if (node.kind === 'number' || node.kind === 'hex' || node.kind === 'bits')
    return [{ kind: node.kind, text: node.digits }];
  if (node.kind !== 'unparsed') return [];
  return node.tokens.flatMap((token) => {
    const { kind } = token;
    return kind === 'string' || kind === 'number' || kind === 'hex' || kind === 'bits'
      ? [{ kind, text: token.text }]
      : [];
  });
}

export function stringsIn(root: TreeNode): string[] {
  return nodesOf(root)
    .flatMap(literalsIn)
    .flatMap(({ kind, text }) => (kind === 'string' ? [text] : []));
}

/** Whether any of some phrases, such as `ON CONFLICT IGNORE`, stands in a part of a tree that was not understood. */
export function saysUnparsed(root: TreeNode | undefined, ...phrases: string[]): boolean {
  const sequences = phrases.map((phrase) => phrase.split(' '));
  return nodesOfKind(root, 'unparsed').some(({ tokens }) => {
    return tokens.some((_, at) =>
      sequences.some((keys) => keys.every((key, ahead) => tokens[at + ahead]?.key === key)),
    );
  });
}

/**
 * Returns the operands of a chain of ANDs or ORs, however it is parenthesized. Any other expression is its only
 * operand.
 */
export function operandsOf(node: Expression, operator: 'AND' | 'OR'): Expression[] {
  if (node.kind !== 'operation' || node.operator !== operator) return [node];
  return node.operands.flatMap((operand) => operandsOf(operand, operator));
}

/**
 * Returns the sequence in `nextval('s')`, `s.NEXTVAL` or `NEXT VALUE FOR s`, if that is all that the expression says.
 */
export function drawnSequence(node: Expression): QualifiedName | undefined {
  if (node.kind === 'next value') return node.sequence;
  if (node.kind === 'name')
    return node.name.length > 1 && wordOf(node) === 'NEXTVAL' ? node.name.slice(0, -1) : undefined;
  if (node.kind === 'cast') return node.type.name.includes('int') ? drawnSequence(node.operand) : undefined;
  if (node.kind !== 'call' || wordOf(node) !== 'NEXTVAL' || node.operands.length !== 1) return undefined;
  const operand = withoutCasts(node.operands[0]!);
  if (operand.kind === 'name') return operand.name;
  return operand.kind === 'string' ? parseNameInString(textOf(operand)!) : undefined;
}

/** Whether a tree has a SELECT in it, understood or not. */
export const hasSelect = (root: TreeNode): boolean =>
  nodesOfKind(root, 'select').length > 0 || saysUnparsed(root, 'SELECT');

/** Returns the steps of a block, in groups that each end at a semicolon. */
export function statementsOf({ steps }: Block): Block[] {
  const groups: Block[] = [{ kind: 'block', steps: [] }];
  for (const step of steps) {
    groups.at(-1)!.steps.push(step);
    if (step.kind === 'unparsed' && step.tokens.at(-1)?.key === ';') groups.push({ kind: 'block', steps: [] });
  }
  return groups;
}

/** Whether any of some words stands in a string of a tree. Quoted code may be in any language, so it is searched as text. */
export function saysInStrings(root: TreeNode, ...words: string[]): boolean {
  const pattern = new RegExp(`\\b(${words.join('|')})\\b`, 'i');
  return stringsIn(root).some((text) => pattern.test(text));
}

/** Whether an action of an ALTER TABLE drops a column, a constraint or a property of a column. */
export function dropsPart(action: AlterAction | undefined): boolean {
  return action?.kind === 'drop part' || (action?.kind === 'alter column' && action.change.startsWith('DROP'));
}

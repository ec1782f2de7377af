// A signature is a text that is equal where two definitions mean the same, however they are spelled.

import type { Column, ForeignKey, Index, TableSchema, WrittenExpression } from '../../schema/model.js';
import { lastPart } from '../../sql/names.js';
import type { ColumnType } from '../../sql/types.js';
import { numberNode, quoted } from '../../syntax/build.js';
import { fingerprint, ignoringCase } from '../../syntax/fingerprint.js';
import { literalOf, operandsOf, valueNamesIn, wordOf } from '../../syntax/inspect.js';
import type { Cast, Expression, TreeNode } from '../../syntax/tree/index.js';
import { rewrite } from '../../syntax/walk.js';

export const foldedName = ({ stored }: { stored: string }): string => stored.toLowerCase();

const TEXT_TYPES = ['text', 'varchar', 'character varying', 'bpchar'];
const NUMBER_TYPES = /^(smallint|integer|bigint|int[248]?|numeric|decimal|real|double precision|float[48]?)$/;
const CAST_SYNONYMS: Record<string, string> = {
  int: 'integer',
  int4: 'integer',
  int8: 'bigint',
  int2: 'smallint',
  decimal: 'numeric',
  'character varying': 'varchar',
};

/** Turns a number in quotes into that number. Servers write some defaults and all negative numbers back in quotes. */
function unquoted(node: Expression): Expression {
  const digits = literalOf(node) ?? '';
  return /^-?[\d.]+$/.test(digits) ? numberNode(digits) : node;
}

/** Whether a cast changes no value. A server adds many such casts when it writes an expression back. */
function changesNothing({ operand, type }: Cast, table: TableSchema): boolean {
  if (operand.kind === 'null' || operand.kind === 'array') return true;
  if (type.numbers.length > 0) return false;
  if (operand.kind === 'string') return true;
  if (operand.kind === 'number')
    return NUMBER_TYPES.test(type.name) && !(operand.digits.includes('.') && type.name.includes('int'));
  const own = operand.kind === 'name' ? table.column(lastPart(operand.name).text)?.type : undefined;
  return own !== undefined && (own.name === type.name || (own.kind === 'text' && TEXT_TYPES.includes(type.name)));
}

function inOneSpelling(node: TreeNode, table: TableSchema): TreeNode {
  switch (node.kind) {
    case 'cast':
      if (!changesNothing(node, table))
        return { ...node, type: { ...node.type, name: CAST_SYNONYMS[node.type.name] ?? node.type.name } };
      return NUMBER_TYPES.test(node.type.name) ? unquoted(node.operand) : node.operand;
    case 'unary':
      return unquoted(node);
    case 'name':
    case 'call': {
      const isNow = ['NOW', 'CURRENT_TIMESTAMP'].includes(wordOf(node));
      return isNow
        ? { kind: 'call', name: [quoted('now')], operands: node.kind === 'call' ? node.operands : [] }
        : node;
    }
    case 'operation':
      return node.operator === 'AND' || node.operator === 'OR'
        ? { ...node, operands: operandsOf(node, node.operator) }
        : node;
    default:
      return node;
  }
}

/** Returns the signature of an expression over the columns of `table`. */
export function expressionSignature(expression: WrittenExpression | undefined, table: TableSchema): string {
  return expression
    ? fingerprint(unquoted(rewrite(expression.tree, (node) => inOneSpelling(node, table))), ignoringCase)
    : '';
}

/** Returns the names in some expressions that may be columns, in lower case. */
export function mentions(...expressions: (WrittenExpression | undefined)[]): Set<string> {
  const names = expressions.flatMap((expression) => valueNamesIn(expression?.tree));
  return new Set(names.map((name) => lastPart(name).text.toLowerCase()));
}

/** Returns the folded names of the columns that an index depends on, among other words. */
export function indexMentions({ parts, where }: Index): Set<string> {
  const columns = parts.flatMap(({ column }) => (column ? [foldedName(column)] : []));
  return new Set([...columns, ...mentions(where, ...parts.map(({ expression }) => expression))]);
}

const SYNONYMS: Record<string, string> = {
  'character varying': 'varchar',
  'char varying': 'varchar',
  character: 'char',
  timestamptz: 'timestamp',
  timetz: 'time',
  varbit: 'bit varying',
};

/** Between dialects, and among numbers, a type's name says nothing that its facts do not. */
export function typeSignature(type: ColumnType, byName: boolean): string {
  const { kind, bytes, unsigned, isFlag, precision, scale, length, fixed, withZone, values, element } = type;
  const bare = type.name.replace(/ with(out)? time zone$/, '');
  const isNamed =
    byName && !element && (!['integer', 'decimal', 'float', 'boolean'].includes(kind) || /year|money/.test(bare));
  // The labels of an enum that has a name of its own are compared with that type.
  const labels = /^(enum|set)$/.test(bare) ? values : undefined;
  const facts = [kind, bytes, !!unsigned, !!isFlag, precision, scale, length, !!fixed, !!withZone, labels];
  return JSON.stringify([isNamed ? (SYNONYMS[bare] ?? bare) : '', facts, element && typeSignature(element, byName)]);
}

export function generatedSignature({ generated }: Column, table: TableSchema): string {
  return generated ? `${generated.stored}${expressionSignature(generated.expression, table)}` : '';
}

export function indexSignature({ role, parts, where, method }: Index, table: TableSchema): string {
  const partTexts = parts.map(({ column, expression, descending, prefix, collation }) => {
    return [
      column ? foldedName(column) : expressionSignature(expression, table),
      descending,
      prefix,
      collation?.toLowerCase(),
    ];
  });
  return JSON.stringify([
    role === 'unique index' ? 'unique' : role,
    partTexts,
    expressionSignature(where, table),
    method,
  ]);
}

export function parentColumnNames(key: ForeignKey): string[] {
  return key.parentColumns?.map(({ name }) => name) ?? key.parentColumnNames.map(({ text }) => text);
}

export function foreignKeySignature(key: ForeignKey): string {
  const actions = [key.onDelete, key.onUpdate].map((action) => (action === 'NO ACTION' ? undefined : action));
  const parent = [key.parentName.at(-1)!.text, ...parentColumnNames(key)].map((name) => name.toLowerCase());
  return JSON.stringify([key.columns.map(foldedName), parent, actions, !!key.deferred, !!key.unchecked]);
}

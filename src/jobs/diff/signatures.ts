// Texts that are equal where two definitions mean the same, however they are spelled.

import type { Column, ForeignKey, Index } from '../../schema/model.js';
import type { Token } from '../../sql/tokenizer.js';
import type { ColumnType } from '../../sql/types.js';

export const foldedName = ({ stored }: { stored: string }): string => stored.toLowerCase();

/** The words of a cast's type, after its `::`. */
const CAST = /\0::(\0[^\0]+\0\.)?\0[^\0]+(\0(varying|precision|with|without|time|zone)(?=\0|$))*(\0\[\0\])*/g;

export function tokensSignature(tokens: readonly Token[]): string {
  const texts = tokens.map(({ kind, text }) => (kind === 'string' ? `'${text}'` : text.toLowerCase()));
  return texts.map((text) => `\0${text.replaceAll('\0', '\\0')}`).join('');
}

function withoutOuterParentheses(tokens: readonly Token[]): readonly Token[] {
  let depth = 0;
  const closer = tokens.findIndex(({ key }) => {
    depth += Number(key === '(') - Number(key === ')');
    return depth === 0;
  });
  return closer > 0 && closer === tokens.length - 1 ? withoutOuterParentheses(tokens.slice(1, -1)) : tokens;
}

export function expressionSignature(expression: { tokens: readonly Token[] } | undefined): string {
  return tokensSignature(withoutOuterParentheses(expression?.tokens ?? []))
    .replace(CAST, '')
    .replace(/\0(now|current_timestamp)(\0\(\0\))?/g, '\0now')
    .replace(/^\0'(-?[\d.]+)'$|^\0(-)\0/, '\0$1$2');
}

/** Every word and name in some expressions, in lower case. */
export function mentions(...expressions: ({ tokens: readonly Token[] } | undefined)[]): Set<string> {
  const tokens = expressions.flatMap((expression) => expression?.tokens ?? []);
  return new Set(tokens.flatMap(({ kind, text }) => (kind === 'word' || kind === 'name' ? [text.toLowerCase()] : [])));
}

/** The folded names of the columns that an index depends on, among other words. */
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

export function generatedSignature({ generated }: Column): string {
  return generated ? `${generated.stored}${expressionSignature(generated.expression)}` : '';
}

export function indexSignature({ role, parts, where, method }: Index): string {
  const partTexts = parts.map(({ column, expression, descending, prefix, collation }) => {
    return [
      column ? foldedName(column) : expressionSignature(expression),
      descending,
      prefix,
      collation?.toLowerCase(),
    ];
  });
  return JSON.stringify([role === 'unique index' ? 'unique' : role, partTexts, expressionSignature(where), method]);
}

export function parentColumnNames(key: ForeignKey): string[] {
  return key.parentColumns?.map(({ name }) => name) ?? key.parentColumnNames.map(({ text }) => text);
}

export function foreignKeySignature(key: ForeignKey): string {
  const actions = [key.onDelete, key.onUpdate].map((action) => (action === 'NO ACTION' ? undefined : action));
  const parent = [key.parentName.at(-1)!.text, ...parentColumnNames(key)].map((name) => name.toLowerCase());
  return JSON.stringify([key.columns.map(foldedName), parent, actions, !!key.deferred, !!key.unchecked]);
}

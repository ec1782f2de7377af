import type { Identifier, Naming } from '../sql/names.js';
import { storedName } from '../sql/names.js';
import type { Token } from '../sql/tokenizer.js';
import { textOf } from './inspect.js';
import type { TreeNode } from './tree/index.js';
import { isNode, isObject, SPAN_FIELDS } from './walk.js';

/** Fields that say where and how a node was written, and nothing of what it means. */
const INCIDENTAL = new Set([...SPAN_FIELDS, 'obstacle', 'family', 'bytes', 'encoding']);

/** Gives the one spelling of all those that mean the same name. */
export type NameFolding = (name: Identifier) => string;

export const ignoringCase: NameFolding = ({ text }) => text.toLowerCase();

/** Returns a folding under which names are the same where a dialect's server takes them for the same. */
export function asServerDoes(naming: Naming): NameFolding {
  return (name) => {
    const isUsual = storedName(name, naming) === storedName({ ...name, quoted: false }, naming);
    return naming.letterCase !== 'matters' || isUsual ? ignoringCase(name) : `"${name.text}"`;
  };
}

function tokenForm({ kind, text }: Token, fold: NameFolding | undefined): string {
  if (kind === 'string') return `'${text}'`;
  return fold ? fold({ text, quoted: kind === 'name' }) : `${kind} ${text}`;
}

function plainForm(value: unknown, fold: NameFolding | undefined): unknown {
  if (Array.isArray(value)) return value.map((element) => plainForm(element, fold));
  if (!isObject(value)) return value;
  if (fold && typeof value.quoted === 'boolean') return fold({ text: String(value.text), quoted: value.quoted });
  const node = isNode(value) ? value : undefined;
  if (node?.kind === 'unparsed') return { unparsed: node.tokens.map((token) => tokenForm(token, fold)) };
  if (node?.kind === 'string' || node?.kind === 'text') return { text: textOf(node) };
  const isKept = ([field, inner]: [string, unknown]): boolean => {
    return inner !== undefined && inner !== false && !INCIDENTAL.has(field) && (field !== 'written' || !fold);
  };
  const fields = Object.entries(value)
    .filter(isKept)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(fields.map(([field, inner]) => [field, plainForm(inner, fold)]));
}

/**
 * Returns a text that is equal for equal trees, wherever they stood and whatever spare parentheses and comments they
 * had. With `fold`, the spelling of names and of types does not count either.
 */
export function fingerprint(node: TreeNode, fold?: NameFolding): string {
  return JSON.stringify(plainForm(node, fold));
}

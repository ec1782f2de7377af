import type { Token } from '../sql/tokenizer.js';
import { textOf } from './inspect.js';
import type { TreeNode } from './tree/index.js';

/** Fields that say where and how a node was written, and nothing of what it means. */
const INCIDENTAL = new Set(['span', 'optionsSpan', 'parametersSpan', 'obstacle', 'family', 'bytes', 'encoding']);

/** Spelling that a fingerprint can overlook: the letter case and the quotes of names, and the white space in types. */
type Spelling = 'counts' | 'overlooked';

function tokenForm({ kind, text }: Token, spelling: Spelling): string {
  if (kind === 'string') return `'${text}'`;
  return spelling === 'counts' ? `${kind} ${text}` : text.toLowerCase();
}

function plainForm(value: unknown, spelling: Spelling): unknown {
  if (Array.isArray(value)) return value.map((element) => plainForm(element, spelling));
  if (typeof value !== 'object' || value === null) return value;
  if ('quoted' in value && 'text' in value && spelling === 'overlooked') return String(value.text).toLowerCase();
  const node = 'kind' in value ? (value as TreeNode) : undefined;
  if (node?.kind === 'unparsed') return { unparsed: node.tokens.map((token) => tokenForm(token, spelling)) };
  if (node?.kind === 'string' || node?.kind === 'text') return { text: textOf(node) };
  const isKept = ([field, inner]: [string, unknown]): boolean => {
    return (
      inner !== undefined && inner !== false && !INCIDENTAL.has(field) && (field !== 'written' || spelling === 'counts')
    );
  };
  const fields = Object.entries(value)
    .filter(isKept)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(fields.map(([field, inner]) => [field, plainForm(inner, spelling)]));
}

/** A text that is equal for equal trees, wherever they stood and whatever spare parentheses and comments they had. */
export function fingerprint(node: TreeNode, spelling: Spelling = 'counts'): string {
  return JSON.stringify(plainForm(node, spelling));
}

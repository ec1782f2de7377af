import type { QualifiedName } from '../sql/names.js';
import { namesAfter, saysInStrings, saysUnparsed, tableNamesIn, valueNamesIn } from './inspect.js';
import type { Assignment, StatementTree, TreeNode, Unparsed } from './tree/index.js';
import { nodesOf } from './walk.js';

/** What a statement that only a server can apply may do to the rows of its table. */
export interface RowChange {
  addsRows: boolean;
  /** The statement may delete rows, or put others in their place. */
  removesRows: boolean;
  /** The statement surely leaves the table empty. */
  removesAll: boolean;
  /** The columns that an UPDATE may set, and whether it surely sets them to NULL. */
  assigned: { column: string; toNull: boolean }[];
  /** The tables that the statement may read, besides the one that it changes. */
  sources: QualifiedName[];
}

/** These sets say what each type of statement does, as the scanner names it. Any other type may remove rows. */
const ADDS = new Set(['INSERT', 'REPLACE', 'COPY', 'LOAD_DATA', 'MERGE']);
const KEEPS = new Set(['INSERT', 'COPY', 'LOAD_DATA', 'UPDATE']);

export const addsRows = (statementType: string): boolean => ADDS.has(statementType);

function assignedBy({ targets, value }: Assignment): RowChange['assigned'] {
  return targets.map(({ name }) => ({ column: name.at(-1)!.text, toNull: value.kind === 'null' }));
}

function assignedIn(tree: StatementTree): RowChange['assigned'] {
  if (tree.kind === 'update') return tree.assignments.flatMap(assignedBy);
  // Any name in an UPDATE that is not understood may be that of a column which it sets.
  return valueNamesIn(tree).map((name) => ({ column: name.at(-1)!.text, toNull: false }));
}

function deletesAll(tree: StatementTree): boolean {
  if (tree.kind !== 'delete') return false;
  const [table, ...others] = [...tree.tables, ...(tree.others ?? [])];
  return table?.kind === 'table' && others.length === 0 && !tree.where && !tree.limit;
}

function sourcesIn(tree: StatementTree): QualifiedName[] {
  if (tree.kind === 'unparsed' && !saysUnparsed(tree, 'SELECT', 'USING')) return [];
  const names = tableNamesIn(tree);
  const own =
    nodesOf(tree).find((node) => node.kind === 'insert head')?.table ??
    (tree.kind === 'merge' ? tableNamesIn(tree.table)[0] : undefined);
  return names.filter((name) => name !== own);
}

/** `statementType` is the scanner's word for the statement, which holds even where the tree is unparsed. */
export function rowChangeOf(statementType: string, tree: StatementTree): RowChange {
  return {
    addsRows: addsRows(statementType),
    removesRows: !KEEPS.has(statementType),
    removesAll: statementType === 'TRUNCATE' || statementType === 'DROP_TABLE' || deletesAll(tree),
    assigned: statementType === 'UPDATE' ? assignedIn(tree) : [],
    sources: addsRows(statementType) ? sourcesIn(tree) : [],
  };
}

const CHANGING_WORDS = ['INSERT', 'UPDATE', 'DELETE', 'MERGE', 'TRUNCATE'];

/** Whether procedural code has a word that changes rows, in its own text or in a string. */
export function mayChangeRows(code: Unparsed): boolean {
  return saysUnparsed(code, ...CHANGING_WORDS) || saysInStrings(code, ...CHANGING_WORDS);
}

/** Returns the tables that a tree may add rows to, anywhere inside it. */
export function filledTablesIn(root: TreeNode): QualifiedName[] {
  return nodesOf(root).flatMap((node): QualifiedName[] => {
    if (node.kind === 'insert head') return [node.table];
    if (node.kind === 'merge') return tableNamesIn(node.table);
    if (node.kind === 'select')
      return node.into?.flatMap((target) => (target.kind === 'name' ? [target.name] : [])) ?? [];
    return node.kind === 'unparsed' ? namesAfter(node, ['INTO', 'INSERT', 'MERGE']) : [];
  });
}

// Rows are deleted children first, then updated, then inserted parents first. That order keeps most
// foreign keys at every step. This file finds the keys that it does not keep.
import type { AlterStatements } from '../../../dialects/parts/alter-statements.js';

import type { TableGraph } from '../../../schema/graph.js';
import type { Column, ForeignKey, Index, TableSchema } from '../../../schema/model.js';
import type { TableDiff } from '../comparison.js';
import { foldedName } from '../signatures.js';
import type { RowEdits } from './row-edits.js';

/** A table in the patch. */
export interface TablePatch extends TableDiff {
  edits: RowEdits | undefined;
  /** The table's place in the order of the inserts. */
  rank: number;
}

const gains = ({ edits }: TablePatch): boolean => edits !== undefined && !edits.inserts.isEmpty;
const loses = ({ edits }: TablePatch): boolean => edits !== undefined && (edits.wantsAllRows || !edits.deletes.isEmpty);
const updates = ({ edits }: TablePatch, columns: readonly Column[]): boolean =>
  columns.some((column) => edits?.updated.has(foldedName(column)));

/** Whether a key may be deleted and then inserted again, while its children stay. */
function recycles(table: TablePatch, columns: readonly Column[]): boolean {
  if (!gains(table) || !loses(table)) return false;
  const key = table.rows?.layout.key?.before.columns ?? [];
  const isOwnKey =
    key.length === columns.length && key.every(({ stored }) => columns.some((each) => each.stored === stored));
  // Two texts that differ here may be the same key under the server's collation.
  return table.edits!.reinserts || !isOwnKey || columns.some(({ type }) => type.kind === 'text' || type.kind === 'any');
}

function redefines({ change }: TablePatch, columns: readonly Column[], holdsIndexes: boolean): boolean {
  const has = (column: Column | undefined): boolean => columns.some(({ stored }) => stored === column?.stored);
  const isUsed = ({ parts }: Index): boolean => holdsIndexes && has(parts[0]?.column);
  const isAltered = change?.columns.modified.some(({ before, aspects }) => {
    return has(before) && aspects.some((aspect) => aspect !== 'comment' && aspect !== 'default');
  });
  return (isAltered || change?.indexes.removed.some(isUsed)) ?? false;
}

/** Whether a foreign key of the old dump must be dropped for the patch, and added again at its end. */
export function mustSuspend(
  key: ForeignKey,
  owner: TableSchema,
  context: { graph: TableGraph; alterStatements: AlterStatements; byOld: ReadonlyMap<TableSchema, TablePatch> },
): boolean {
  const { columns, parent, parentColumns = [] } = key;
  const patched = (table: TableSchema): TablePatch[] =>
    context.graph.holdersOf(table).flatMap((each) => context.byOld.get(each) ?? []);
  const [children, parents] = [patched(owner), parent ? patched(parent) : []];
  const isOutOfOrder = (child: TablePatch, holder: TablePatch): boolean =>
    holder.rank >= child.rank && ((gains(child) && gains(holder)) || (loses(child) && loses(holder)));
  return (
    parents.some(
      (each) => updates(each, parentColumns) || recycles(each, parentColumns) || redefines(each, parentColumns, true),
    ) ||
    children.some(
      (child) =>
        redefines(child, columns, context.alterStatements.keysHoldChildIndexes ?? false) ||
        (updates(child, columns) && parents.some((each) => gains(each) || loses(each))) ||
        parents.some((holder) => isOutOfOrder(child, holder)),
    ) ||
    // The old rows need not satisfy an unchecked key, but the server would check the patch's rows against it.
    (key.unchecked === true && [...children, ...parents].some((each) => each.edits !== undefined))
  );
}

import { formatCount, plural } from '../support/format.js';
import { withoutDefiner } from './definer.js';
import type { Dump } from './dump.js';
import { SalvageFilter } from './salvage.js';
import type { Piece, TailPiece } from './statement.js';

export interface CleanUpOptions {
  /** Removes DEFINER clauses from views, triggers, routines and events. */
  stripDefiner?: boolean;
  /** Keeps every complete row of a dump that was cut short. */
  salvage?: boolean;
}

/**
 * Warns of an INSERT that goes on after its rows. A job that reads no rows would otherwise miss the statements that
 * hide behind a lost semicolon.
 */
export function warnOfUnreadable({ clause, statement }: TailPiece, { warnings }: Dump): void {
  if (clause !== 'unreadable') return;
  const place = `the INSERT at line ${formatCount(statement.line)}`;
  warnings.add(`${place} goes on with something that is not a row, which is taken for part of it`, 'unreadable');
}

/**
 * Gives `take` every piece of a dump, cleaned up as asked. `isSynthetic` marks those that are not the dump's own bytes.
 * With `wholeRows`, every INSERT has its own head and no row comes in parts.
 */
export async function readCleanedUp(
  dump: Dump,
  { stripDefiner, salvage: salvages, wholeRows = false }: CleanUpOptions & { wholeRows?: boolean },
  take: (piece: Piece, isSynthetic: boolean) => void,
): Promise<void> {
  let definers = 0;
  const pass = (read: Piece): void => {
    const piece = stripDefiner && read.part === 'text' ? withoutDefiner(read, dump) : read;
    if (piece !== read) definers++;
    if (piece.part === 'tail') warnOfUnreadable(piece, dump);
    take(piece, piece !== read || piece.offset >= dump.bytesScanned);
  };
  const salvage = salvages ? new SalvageFilter(dump, pass) : undefined;
  for await (const piece of dump.pieces({
    allowCut: salvages,
    splitLongRows: !salvages && !wholeRows,
    runs: !wholeRows,
  })) {
    if (salvage) salvage.take(piece);
    else pass(piece);
  }
  salvage?.finish();
  if (definers > 0) dump.warnings.once(`removed ${plural(definers, 'DEFINER clause')}`);
}

import type { Selection } from '../../scan/selection.js';
import type { Table } from '../../scan/tables.js';
import type { CatalogObject } from '../../schema/catalog/catalog.js';
import type { ForeignKey } from '../../schema/model.js';
import type { Edits } from '../../selection/edits.js';
import type { Session } from '../../sql/session.js';

/** What one statement does to named things: tables, views, sequences, types and routines. */
export interface BlockEffect {
  /** The objects that the statement changes. It stays in order with all else that touches them. */
  writes: readonly CatalogObject[];
  /** The objects whose contents the statement reads. It stays between the statements that write them. */
  reads: readonly CatalogObject[];
  /** The objects that must exist. The statement stays after the statements that wrote them. */
  needs: readonly CatalogObject[];
  creates?: Table;
  loads?: Table;
  /** The table that the statement drops or empties before the dump has made or filled it. */
  clears?: Table;
  keys?: readonly ForeignKey[];
  /** The statement runs with foreign key checks off. */
  isUnchecked?: boolean;
  /** The statement loads rows or frames their load, so it may pass a key that is added to its table. */
  passesKeys?: boolean;
}

/** A `key` statement adds foreign keys and does nothing else. */
export type Phase = 'clear' | 'define' | 'key' | 'rows';

/** How a statement may move. A statement with none of these fields stays where it is, and lets others pass. */
export interface Placement {
  /** The table or other object that the statement belongs to. */
  subject?: CatalogObject;
  phase?: Phase;
  effect?: BlockEffect;
  /** No statement may pass a barrier. A `setting` stops being a barrier inside the statements of one table. */
  barrier?: 'firm' | 'setting';
}

/** A range of the dump that moves as one. */
export interface MovableBlock extends Omit<Placement, 'effect'> {
  start: number;
  end: number;
  line: number;
  before: Session;
  after: Session;
  effects: BlockEffect[];
  /** The block holds statements of several subjects. */
  isMixed: boolean;
  /** Tables alternate in the block too often to be pulled apart. */
  isInterleaved?: boolean;
  /** The terminator that must follow the block before a statement from elsewhere can. */
  closer: string | undefined;
  endsLine: boolean;
}

/** Extends a block over the one that follows it. */
export function absorb(block: MovableBlock, next: MovableBlock): void {
  block.isMixed ||= next.isMixed || (!!block.subject && !!next.subject && block.subject !== next.subject);
  if (!block.subject && !block.barrier) block.line = next.line;
  block.isInterleaved ||= next.isInterleaved;
  block.subject ??= next.subject;
  block.phase = next.phase ?? block.phase;
  if (block.barrier !== 'firm') block.barrier = next.barrier ?? block.barrier;
  for (const effect of next.effects) {
    if (!effect.loads || block.effects.lastIndexOf(effect) < 0) block.effects.push(effect);
  }
  block.end = next.end;
  block.after = next.after;
  block.closer = next.closer;
  block.endsLine = next.endsLine;
}

/** A block of a table that is left out needs no place in the order, unless an edit replaces part of it. */
export function isPlaced(
  { subject, isMixed, barrier, start, end }: MovableBlock,
  selection: Selection,
  edits: Edits | undefined,
): boolean {
  const table = subject?.table;
  if (!edits || !table?.isTable || isMixed || barrier !== undefined || selection.includes(table)) return true;
  return edits.within(start, end).some(({ replacement }) => replacement);
}

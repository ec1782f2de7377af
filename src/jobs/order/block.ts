import type { Table } from '../../scan/tables.js';
import type { CatalogObject } from '../../schema/catalog/catalog.js';
import type { ForeignKey } from '../../schema/model.js';
import type { Session } from '../../sql/session.js';

/** What one statement does to named things: tables, views, sequences, types and routines. */
export interface BlockEffect {
  /** It stays in order with all else that touches these. */
  writes: readonly CatalogObject[];
  /** It sees what these hold, so it stays between the statements that write them. */
  reads: readonly CatalogObject[];
  /** These must exist, so it stays after the statements that wrote them. */
  needs: readonly CatalogObject[];
  creates?: Table;
  loads?: Table;
  /** Drops or empties a table that the dump has not yet made or filled. */
  clears?: Table;
  keys?: readonly ForeignKey[];
  /** It runs with foreign key checks off. */
  isUnchecked?: boolean;
  /** It loads rows or frames their load, so it may pass a key that is added to its table. */
  passesKeys?: boolean;
}

/** A `key` statement adds foreign keys and does nothing else. */
export type Phase = 'clear' | 'define' | 'key' | 'rows';

/** How a statement may move. One with none of these stays where it is, and lets others pass. */
export interface Placement {
  /** The table or other object that it belongs to. */
  subject?: CatalogObject;
  phase?: Phase;
  effect?: BlockEffect;
  /** Nothing passes it. A `setting` stops being a barrier inside the statements of one table. */
  barrier?: 'firm' | 'setting';
}

/** A range of the dump that moves as one. */
export interface Block extends Omit<Placement, 'effect'> {
  start: number;
  end: number;
  line: number;
  before: Session;
  after: Session;
  effects: BlockEffect[];
  /** It holds statements of several subjects. */
  isMixed: boolean;
  /** Tables take turns in it too often to be pulled apart. */
  isWoven?: boolean;
  /** What must follow it before a statement from elsewhere can. */
  closer: string | undefined;
  endsLine: boolean;
}

/** Extends a block over the one that follows it. */
export function absorb(block: Block, next: Block): void {
  block.isMixed ||= next.isMixed || (!!block.subject && !!next.subject && block.subject !== next.subject);
  if (!block.subject && !block.barrier) block.line = next.line;
  block.isWoven ||= next.isWoven;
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

import { DumpBytes } from '../output/dump-bytes.js';
import type { Dump } from '../scan/dump.js';
import type { Piece } from '../scan/statement.js';
import type { ChoiceContext, ChoiceOptions } from './choice.js';
import { Selector } from './selector.js';

/** A range of the dump that is left out, or that other bytes stand in for. */
export interface Edit {
  start: number;
  end: number;
  replacement: Buffer | undefined;
}

/** A choice expressed as changes to the dump's own bytes, for the jobs that lay out the script themselves. */
export class Edits {
  /** What must be written before the first statement. */
  readonly opening: string;
  private readonly list: Edit[] = [];

  constructor(selector: Selector) {
    const { list } = this;
    this.opening = selector.needsKeyChecksOff ? `${selector.dump.dialect.unorderedLoad!.before}\n` : '';
    for (const { segment, outcome } of selector.revisions()) {
      if (outcome === 'kept') continue;
      const replacement = outcome === 'left out' ? undefined : outcome;
      const last = list.at(-1);
      if (!replacement && last?.end === segment.offset && !last.replacement) last.end += segment.length;
      else list.push({ start: segment.offset, end: segment.offset + segment.length, replacement });
    }
  }

  /** Returns the edit that covers a piece, if one does. */
  of({ offset }: Piece): Edit | undefined {
    return this.within(offset, offset + 1)[0];
  }

  /** Returns the edits that overlap a range, in order. */
  within(start: number, end: number): Edit[] {
    const { list } = this;
    let first = 0;
    for (let past = list.length; first < past; ) {
      const middle = (first + past) >> 1;
      if (list[middle]!.end <= start) first = middle + 1;
      else past = middle;
    }
    let last = first;
    while (last < list.length && list[last]!.start < end) last++;
    return list.slice(first, last);
  }
}

/** Works out the edits in a pass of its own, for a job that copies the rows itself. */
export async function readEdits(dump: Dump, options: ChoiceOptions, context: ChoiceContext): Promise<Edits> {
  const selector = new Selector(dump, options, new DumpBytes(dump), true);
  try {
    for await (const piece of dump.pieces({ splitLongRows: true })) selector.take(piece);
    selector.settle(context);
    return new Edits(selector);
  } finally {
    selector.close();
  }
}

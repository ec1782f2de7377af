import { DumpBytes } from '../output/dump-bytes.js';
import type { Dump } from '../scan/dump.js';
import type { Piece } from '../scan/statement.js';
import type { Schema } from '../schema/model.js';
import { Warnings } from '../support/warnings.js';
import { type ChoiceOptions, choosesAll } from './choice.js';
import { Selector } from './selector.js';

/**
 * Takes the statements that a choice leaves out of the schema model. Jobs that write a new script from the model keep
 * what they cannot translate as comments, and statistics and large objects would leak values of rows there.
 */
export class ModelFilter {
  private readonly selector: Selector | undefined;

  constructor(dump: Dump, { tables, exclude, schemaOnly }: ChoiceOptions) {
    const choice = { tables, exclude, schemaOnly };
    this.selector = choosesAll(choice) ? undefined : new Selector(dump, choice, new DumpBytes(dump), true);
  }

  take(piece: Piece): void {
    this.selector?.take(piece);
  }

  /**
   * Filters the schema, once the dump is read. It adds no warnings, since the job has its own for what the chosen
   * tables lack.
   */
  apply(schema: Schema): void {
    const { selector } = this;
    if (!selector) return;
    const warnings = new Warnings();
    selector.settle({}, warnings);
    const leftOut = new Set<number>();
    for (const { segment, outcome } of selector.revisions({ warnings })) {
      const isUnderstood = segment.entry.action !== 'unknown' || segment.entry.reaches?.length;
      if (outcome === 'left out' && isUnderstood) leftOut.add(segment.offset);
    }
    schema.opaque = schema.opaque.filter(({ offset }) => offset === undefined || !leftOut.has(offset));
  }

  close(): void {
    this.selector?.close();
  }
}

import { preview } from '../support/format.js';

/** Something that did not carry over as it was. */
export interface Note {
  type: 'unsupported_feature' | 'lossy_conversion' | 'skipped_statement';
  /** The heading that the summary groups the note under. */
  kind: string;
  /** The line of the occurrence, or of the first one if `count` is above 1. */
  line: number;
  offset?: number;
  message: string;
  count: number;
  table?: string;
  column?: string;
  from_type?: string;
  to_type?: string;
  feature?: string;
  suggestion?: string;
  reason?: string;
  statement_preview?: string;
  /** Nothing that the database holds or does has changed, so `--strict` lets the note pass. */
  harmless?: boolean;
}

interface Place {
  line: number;
  offset?: number;
  table?: string;
  column?: string;
}

const MAX_OF_A_KIND = 1000;

/** The one channel for what a target cannot express. */
export class Notes {
  readonly all: Note[] = [];
  private readonly byKey = new Map<string, Note>();
  private readonly ofKind = new Map<string, Note[]>();

  feature(feature: string, place: Place, message: string, more: Partial<Note> = {}): void {
    const suggestion = more.harmless
      ? 'Nothing needs doing, unless something refers to the old name.'
      : 'Add it by hand if you need it.';
    const text = place.table === undefined ? message : `${place.table}: ${message}`;
    this.add({
      type: 'unsupported_feature',
      kind: feature,
      ...place,
      message: text,
      count: 1,
      feature,
      suggestion,
      ...more,
    });
  }

  /** Notes a narrowed type or a changed value. Losses of one kind in one column are counted together. */
  loss(kind: string, place: Place, types: [from: string, to: string], describe: () => string): void {
    const key = `${kind}\0${place.table}\0${place.column}`;
    const known = this.byKey.get(key);
    if (known) {
      known.count++;
      return;
    }
    const message = `${place.table}.${place.column}: ${describe()}`;
    const note: Note = {
      type: 'lossy_conversion',
      kind,
      ...place,
      message,
      count: 1,
      from_type: types[0],
      to_type: types[1],
    };
    this.byKey.set(key, note);
    this.all.push(note);
  }

  skipped(kind: string, place: Place, sql: string, reason: string, more: Partial<Note> = {}): void {
    const start = preview(sql, 80);
    this.add({
      type: 'skipped_statement',
      kind,
      ...place,
      message: `${reason}: ${start}`,
      count: 1,
      reason,
      statement_preview: start,
      ...more,
    });
  }

  clear(): void {
    this.all.length = 0;
    this.byKey.clear();
    this.ofKind.clear();
  }

  private add(note: Note): void {
    const others = this.ofKind.get(note.kind) ?? [];
    this.ofKind.set(note.kind, others);
    if (others.length === MAX_OF_A_KIND) {
      others.at(-1)!.count++;
      return;
    }
    others.push(note);
    this.all.push(note);
  }
}

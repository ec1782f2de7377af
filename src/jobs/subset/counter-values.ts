import { quoteName } from '../../dialects/literals.js';
import type { Counter, LoadRules } from '../../dialects/parts/loading.js';
import type { RowBatch } from '../../rows/batch.js';
import type { Dump } from '../../scan/dump.js';
import { layoutOfHead } from '../../scan/heads.js';
import type { HeadPiece } from '../../scan/statement.js';
import type { Column, Schema } from '../../schema/model.js';
import { encodeText } from '../../sql/encoding.js';
import type { QualifiedName } from '../../sql/names.js';
import { isDrawn } from './drawn-values.js';

/** Some bytes to put in place of a range. */
type Edit = [start: number, end: number, text: string];

/** Writes out, in one batch's rows, the values that they left to a counter. */
export class CounterValues {
  private readonly loading: LoadRules;
  private readonly places: number[];
  /** The places that the statement gives no value for. */
  private readonly omitted: number[];

  constructor(
    private readonly dump: Dump,
    private readonly schema: Schema,
    private readonly head: HeadPiece,
    private readonly batch: RowBatch,
    columns: readonly Column[],
  ) {
    this.loading = dump.dialect.loading;
    this.places = columns.map((column) => batch.columns.indexOf(column));
    this.omitted = this.places.filter((place) => batch.columns[place]!.identity && !batch.plan.slots.includes(place));
  }

  /** The statement's head, with the omitted columns in its list. */
  headWithColumns(): Buffer {
    const { head, omitted, batch } = this;
    const { form, columns } = head.statement.head!;
    const layout = layoutOfHead(this.dump.cursor(head), form);
    const namesEnd = head.codeStart + layout.namesEnd;
    const hasClause = form === 'copy' || layout.overrides;
    const clause = this.loading.overriding && !hasClause ? ` ${this.loading.overriding}` : '';
    const edits: Edit[] = [];
    if (layout.takesDefaults) {
      edits.push([namesEnd, head.bytes.length, ` (${this.names(omitted)})${clause} VALUES `]);
    } else if (form !== 'set') {
      const at = head.codeStart + layout.listEnd;
      if (columns) edits.push([at, at, this.appended(this.names(omitted), ', ')]);
      const list = columns || omitted.length === 0 ? '' : ` (${this.names([...batch.plan.slots, ...omitted])})`;
      edits.push([namesEnd, namesEnd, list + clause]);
    }
    const unlock = this.omitted.length > 0 ? this.around(this.loading.unlock) : '';
    return this.edit(head.bytes, [[head.codeStart, head.codeStart, unlock], ...edits]);
  }

  rowWithValues(row: number): Buffer {
    const { batch } = this;
    const { bytes, spans } = batch.piece;
    const [start, end] = [spans[row * 3]!, spans[row * 3 + 1]!];
    const edits = this.places
      .filter((place) => batch.literalStart(row, place) >= 0 && isDrawn(batch, row, place))
      .map(
        (place): Edit => [
          batch.literalStart(row, place) - start,
          batch.literalEnd(row, place) - start,
          batch.text(row, place),
        ],
      )
      .sort((a, b) => a[0] - b[0]);
    const text = bytes.subarray(start, end);
    return this.edit(text, this.omitted.length > 0 ? [...edits, this.addition(row, text)] : edits);
  }

  /** The lines before a table's first statement. */
  opening(): Buffer {
    return this.encode(this.head.statement.block ? '' : this.around(this.loading.beforeAll));
  }

  /** The lines after a statement whose last kept row is `row`. */
  closing(row: number, endsTable: boolean): Buffer {
    const { loading, batch } = this;
    const lock = this.omitted.length > 0 ? this.around(loading.lock) : '';
    const finishes = endsTable && !this.head.statement.block;
    const afterAll = (counter: Counter, place: number) => loading.afterAll?.(counter, batch.text(row, place)) ?? '';
    return this.encode(lock + (finishes ? this.around(afterAll) : ''));
  }

  private addition(row: number, text: Buffer): Edit {
    const { form, copy, columns } = this.head.statement.head!;
    const values = this.omitted.map((place) =>
      isDrawn(this.batch, row, place) ? this.batch.text(row, place) : 'DEFAULT',
    );
    let at = text.length;
    if (copy) {
      at -= text[at - 2] === 0x0d ? 2 : 1;
      return [at, at, this.appended(values.join(copy.delimiter), copy.delimiter)];
    }
    if (form === 'set' && columns?.length === 0) return [at, at, `(${values.join(', ')})`];
    if (form === 'values') at--;
    const parts =
      form === 'set' ? this.omitted.map((place, index) => `${this.names([place])} = ${values[index]}`) : values;
    return [at, at, this.appended(parts.join(', '), ', ')];
  }

  private appended(text: string, separator: string): string {
    return text !== '' && this.batch.plan.slots.length > 0 ? separator + text : text;
  }

  private names(places: readonly number[]): string {
    return places.map((place) => quoteName(this.dump.dialect, this.batch.columns[place]!.stored)).join(', ');
  }

  /** Returns one statement for each identity column, a line each. */
  private around(statementFor: ((counter: Counter, place: number) => string) | undefined): string {
    const lines = this.places.map((place) => {
      const { identity, stored } = this.batch.columns[place]!;
      if (!identity || !statementFor) return '';
      const sequence = [...this.schema.sequences].find(([, each]) => each === identity)?.[0];
      const counter = {
        table: this.sqlName(this.head.statement.tableName!),
        column: this.names([place]),
        storedColumn: stored,
        sequence: sequence && this.sqlName(sequence.written),
      };
      return statementFor(counter, place);
    });
    return lines.map((line) => line && `${line}\n`).join('');
  }

  private sqlName(name: QualifiedName): string {
    return name.map(({ text, quoted }) => (quoted ? quoteName(this.dump.dialect, text) : text)).join('.');
  }

  private encode(text: string): Buffer {
    return encodeText(text, this.head.statement.session.encoding);
  }

  /** Applies edits, which must be in order, to some bytes. */
  private edit(bytes: Buffer, edits: readonly Edit[]): Buffer {
    const parts: Buffer[] = [];
    let done = 0;
    for (const [start, end, text] of edits) {
      parts.push(bytes.subarray(done, start), this.encode(text));
      done = end;
    }
    return Buffer.concat([...parts, bytes.subarray(done)]);
  }
}

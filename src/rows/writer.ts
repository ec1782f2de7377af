import { formatText, type Notation } from '../sql/notation.js';
import type { RowBatch } from './batch.js';
import { Slot, type WriteTask } from './kernel.js';
import { Kind, type Value } from './value.js';

export interface OutputColumn {
  /** The column's place in the batch. */
  source: number;
  /** The text before the value, such as a comma or `{"id":`. */
  before: string;
  /** `boolean` writes 0 and 1 as the notation's words; `text` writes numbers as text too. */
  style?: 'boolean' | 'text';
}

// These byte offsets mirror the layout of kernel/rows/write.ts.
const QUOTES_ON_DEMAND = 16;
const COLUMN_COUNT = 20;
const TEXTS = 24;
const ESCAPES = 128;
const COLUMNS = ESCAPES + 128 * 16;
const REFUSE = 255;

function encodePlan(notation: Notation, columns: readonly OutputColumn[], rowEnd: string): WriteTask {
  const { text, binary, booleans, escapes } = notation;
  const fixed = Buffer.alloc(COLUMNS + columns.length * 16);
  const parts = [fixed];
  let size = fixed.length;
  const putText = (at: number, content: string): void => {
    const bytes = Buffer.from(content);
    fixed.writeInt32LE(size, at);
    fixed.writeInt32LE(bytes.length, at + 4);
    parts.push(bytes);
    size += bytes.length;
  };
  const texts = [notation.null, ...booleans, ...text, ...binary, rowEnd];
  for (const [index, content] of texts.entries()) putText(TEXTS + index * 8, content);
  for (const [index, { source, style, before }] of columns.entries()) {
    fixed.writeInt32LE(source, COLUMNS + index * 16);
    fixed.writeInt32LE(style === 'boolean' ? 1 : style === 'text' ? 2 : 0, COLUMNS + index * 16 + 4);
    putText(COLUMNS + index * 16 + 8, before);
  }
  let growth = 2;
  for (const [character, replacement] of Object.entries(escapes)) {
    const byte = character.charCodeAt(0);
    fixed[byte & 15]! |= 1 << (byte >> 4);
    fixed[ESCAPES + byte * 16 + 15] = replacement === null ? REFUSE : fixed.write(replacement, ESCAPES + byte * 16);
    growth = Math.max(growth, replacement?.length ?? 0);
  }
  fixed.writeInt32LE(Number(notation.quotesOnDemand ?? false), QUOTES_ON_DEMAND);
  fixed.writeInt32LE(columns.length, COLUMN_COUNT);
  const rowOverhead = size - fixed.length + columns.length * Buffer.byteLength(texts.join(''));
  return { plan: Buffer.concat(parts), growth, rowOverhead };
}

/** Writes batches of one shape in one notation. */
export class RowWriter {
  readonly task: WriteTask;

  constructor(
    private readonly notation: Notation,
    columns: readonly OutputColumn[],
    rowEnd: string,
  ) {
    this.task = encodePlan(notation, columns, rowEnd);
  }

  /** Makes a writer for columns in order, with `separator` between them. */
  static joined(
    notation: Notation,
    sources: readonly Omit<OutputColumn, 'before'>[],
    [open, separator, close]: [string, string, string],
  ): RowWriter {
    const columns = sources.map((column, index) => ({ ...column, before: index === 0 ? open : separator }));
    return new RowWriter(notation, columns, columns.length === 0 ? open + close : close);
  }

  /**
   * Writes every row that was read; `batch.kernel.rowEnds()` says where each ends. Both are valid until the batch is
   * next changed. Text with a character that the notation refuses is given to its `spell` if it has one, and else to
   * `mend`, which must return a value without it.
   */
  write(batch: RowBatch, mend?: (value: Value, row: number, column: number) => Value): Buffer {
    const { kernel, width } = batch;
    const { spell } = this.notation;
    const output = kernel.write(this.task);
    const refused = kernel.listed(kernel.words[Slot.Refused]!);
    if (refused.length === 0) return output;
    for (const field of refused) {
      const [row, column] = [Math.floor(field / width), field % width];
      const value = batch.value(row, column);
      batch.set(
        row,
        column,
        spell ? { kind: Kind.Verbatim, bytes: Buffer.from(spell(value.bytes.toString())) } : mend!(value, row, column),
      );
    }
    return kernel.write(this.task);
  }
}

/** Writes one value in a notation, without the kernel. */
export function formatValue({ kind, bytes }: Value, notation: Notation, style?: OutputColumn['style']): string {
  if (kind === Kind.Null) return notation.null;
  if (kind === Kind.Binary) return notation.binary.join(bytes.toString('hex'));
  const text = bytes.toString();
  if (kind === Kind.Number && style === 'boolean') return notation.booleans[text === '0' ? 0 : 1];
  if (kind === Kind.Verbatim || (kind === Kind.Number && style !== 'text')) return text;
  return formatText(text, notation);
}

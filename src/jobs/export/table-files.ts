import type { PooledFile } from '../../output/pool.js';
import type { Column, TableSchema } from '../../schema/model.js';
import type { ExportFormat } from './format.js';

export interface DataFile {
  file: PooledFile;
  columns: readonly Column[];
  rows: number;
  /** A value has a line that is just `\.`, where psql would stop reading. */
  hasEndMarker: boolean;
}

const END_MARKER = Buffer.from('\n\\.');

function hasEndMarker(rows: Buffer): boolean {
  for (let at = rows.indexOf(END_MARKER); at >= 0; at = rows.indexOf(END_MARKER, at + 1)) {
    const next = rows[at + END_MARKER.length];
    if (next === 0x0a || next === 0x0d) return true;
  }
  return false;
}

/** The data files of one table. A new one starts when a file is full, or the table's columns have changed. */
export class TableFiles {
  readonly files: DataFile[] = [];
  rowCount = 0;
  /** The columns changed after rows had been written. */
  hasChanged = false;

  constructor(
    readonly table: TableSchema,
    private readonly format: ExportFormat,
    private readonly newFile: () => PooledFile,
    private readonly shardRows = Number.POSITIVE_INFINITY,
  ) {}

  /** A row that was not read ends where the one before it does. */
  write(columns: readonly Column[], output: Buffer, rowEnds: Int32Array, hasGaps: boolean): void {
    const ends = hasGaps ? rowEnds.filter((end, row) => end > (rowEnds[row - 1] ?? 0)) : rowEnds;
    for (let row = 0; row < ends.length; ) {
      const target = this.fileFor(columns);
      const count = Math.min(ends.length - row, this.shardRows - target.rows);
      const rows = output.subarray(ends[row - 1] ?? 0, ends[row + count - 1]);
      target.file.write(rows);
      target.hasEndMarker ||= this.format.isLoadable && hasEndMarker(rows);
      target.rows += count;
      this.rowCount += count;
      row += count;
    }
  }

  fileFor(columns: readonly Column[]): DataFile {
    const last = this.files.at(-1);
    const isSame =
      last?.columns === columns ||
      (last?.columns.length === columns.length && columns.every((each, at) => each === last.columns[at]));
    if (last && isSame && last.rows < this.shardRows) return last;
    this.hasChanged ||= last !== undefined && !isSame;
    last?.file.rest();
    const next: DataFile = { file: this.newFile(), columns, rows: 0, hasEndMarker: false };
    next.file.write(this.format.start(columns.map(({ name }) => name)));
    this.files.push(next);
    return next;
  }
}

import type { Dump } from '../../scan/dump.js';
import type { Piece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { Filter } from './filter.js';
import type { MarkedFile } from './marked-file.js';

export interface LayoutContext {
  dump: Dump;
  filter: Filter;
  /** A new staged file. It gets its name when all is written. */
  newFile(): MarkedFile;
}

export interface WrittenFile {
  /** Without an extension, and not yet made safe. */
  name: string;
  file: MarkedFile;
  table?: Table;
}

/** A way to spread a dump's pieces over files. */
export interface Layout {
  take(piece: Piece): void;
  finish(): { files: WrittenFile[]; tables: Table[] };
}

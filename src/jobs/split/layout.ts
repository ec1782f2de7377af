import type { Dump } from '../../scan/dump.js';
import type { Piece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { Prelude } from '../../selection/preludes.js';
import type { MarkedFile } from '../../split-folder/marked-file.js';
import type { Warnings } from '../../support/warnings.js';

export interface LayoutContext {
  dump: Dump;
  warnings: Warnings;
  /** What a table's file must start with, to create what the table needs. */
  preludeOf?(table: Table): Prelude[];
  /** Creates a staged file, which gets its name when all is written. */
  newFile(): MarkedFile;
}

export interface WrittenFile {
  /** The file's name without an extension, not yet made safe for a file system. */
  name: string;
  file: MarkedFile;
  table?: Table;
}

/** A way to spread a dump's pieces over files. */
export interface SplitLayout {
  take(piece: Piece): void;
  finish(): { files: WrittenFile[]; tables: Table[] };
}

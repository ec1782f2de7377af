import type { Compression } from '../../input/formats.js';
import { extensions } from '../../output/compress.js';
import { FileNamer } from '../../output/file-names.js';
import type { Dump } from '../../scan/dump.js';
import { GLOBAL, type ManifestFile } from '../../split-folder/format.js';
import type { WrittenFile } from './layout.js';

/** Gives each file a name that is safe and unique, and describes it for the manifest. */
export function manifestEntries(files: readonly WrittenFile[], compress: Compression | undefined): ManifestFile[] {
  const namer = new FileNamer([GLOBAL]);
  return files.map(({ name, table, file }) => ({
    file: `${table ? namer.claim(name) : name}.sql${compress ? extensions[compress] : ''}`,
    table: table?.name,
    spellings: table && [...new Set(table.spellings)],
    literal: file.literal.length > 0 ? file.literal : undefined,
  }));
}

export function warnOfNamedDatabases(dump: Dump, files: readonly WrittenFile[]): void {
  const partsWithDatabase = dump.dialect.naming.qualifier === 'database' ? 2 : 3;
  const table = files.find((file) => file.table?.written.length === partsWithDatabase)?.table;
  if (table)
    dump.warnings.once(
      `the dump writes the database into names such as ${table.name}, so a table's file restores into that database`,
    );
}

// An output's name promises a format, so these checks refuse to write another format under it.
import { UsageError } from '../support/errors.js';
import { statIfPresent } from '../support/files.js';
import { archiveKind } from './archive.js';

const OTHER_FORMATS = /\.(parquet|avro|orc|xlsx|ods|duckdb|7z|rar|lz4|lzma|lzo|br|gpg|age|png|jpe?g|gif|pdf)$/i;
const OTHER_ARCHIVES = /\.(7z|rar|xlsx|ods)$/i;

export function refuseOtherFormat(path: string): void {
  const ending = OTHER_FORMATS.exec(path)?.[0];
  if (!ending) return;
  const hint = /parquet/i.test(ending)
    ? '`export --format parquet` writes tables as Parquet.'
    : 'Choose another name. One that ends in .gz, .zst, .bz2, .xz, .zip or .tar is packed.';
  throw new UsageError(`the name ${path} promises a ${ending} file, which this does not write`, { hint });
}

/** Throws if a folder that is about to be made has the name of an archive. */
export function refuseArchiveName(folder: string): void {
  if (statIfPresent(folder) || !(archiveKind(folder) || OTHER_ARCHIVES.test(folder))) return;
  throw new UsageError(`the name ${folder} promises an archive, but this writes a folder there`, {
    hint: 'Choose another name, and pack the folder afterwards.',
  });
}

import type { Compression } from '../../input/formats.js';
import { archiveKind } from '../../output/archive.js';
import { loadCompressor } from '../../output/compress.js';
import { WriterPool } from '../../output/pool.js';
import type { CleanUpOptions } from '../../scan/clean-up.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { type ChoiceOptions, checkChoice } from '../../selection/choice.js';
import { FORMAT_VERSION } from '../../split-folder/format.js';
import { MarkedFile } from '../../split-folder/marked-file.js';
import { UsageError } from '../../support/errors.js';
import { round } from '../../support/format.js';
import { distribute } from './distribute.js';
import { manifestEntries, warnOfNamedDatabases } from './files.js';
import { SplitTarget } from './target.js';

export interface SplitOptions extends ReadOptions, ChoiceOptions, CleanUpOptions {
  /** The folder to write, or an archive such as `tables.zip`. Default: `output`. */
  output?: string;
  /** Compresses each file. */
  compress?: Compression;
  /** Writes numbered parts of at most this many bytes, instead of a file a table. */
  maxSize?: number;
  /** The kind of disk, which decides how many bytes are gathered for each write. */
  ioStrategy?: 'auto' | 'ssd' | 'hdd' | 'cheap';
  dryRun?: boolean;
}

export interface SplitResult {
  input_file: string;
  output_dir: string;
  dialect: string;
  /** How sure the dialect is: `high`, `medium` or `low` if it was detected, and `given` if not. */
  dialect_confidence: string;
  /** How the input was packed. */
  compression: string | null;
  dry_run: boolean;
  statistics: {
    tables_found: number;
    statements_processed: number;
    bytes_processed: number;
    elapsed_secs: number;
    throughput_mb_per_sec: number;
  };
  tables: string[];
  /** The files written, with their sizes before compression. */
  files: { name: string; table: string | null; bytes: number }[];
  warnings: string[];
}

/** Slow media want few, large writes. */
const bufferSizes = { auto: undefined, ssd: 256 << 10, hdd: 8 << 20, cheap: 4 << 20 };
const MIN_PART_BYTES = 1000;

function checkOptions(options: SplitOptions): void {
  const { maxSize, compress, output = '' } = options;
  checkChoice(options);
  if (maxSize !== undefined && !(maxSize >= MIN_PART_BYTES)) throw new UsageError('--max-size must be at least 1KB');
  if (output === '-') throw new UsageError('split writes a folder or an archive, not standard output');
  if (compress && archiveKind(output))
    throw new UsageError('--compress is for a folder; an archive is compressed by its name');
}

/** Writes each table of a dump to a file of its own. */
export async function split(options: SplitOptions): Promise<SplitResult> {
  checkOptions(options);
  const started = performance.now();
  const { output = 'output', compress, dryRun = false } = options;
  const compressor = compress && !dryRun ? await loadCompressor(compress) : undefined;
  const pool = new WriterPool({ name: output, compressor, bufferSize: bufferSizes[options.ioStrategy ?? 'auto'] });

  return Dump.use(options, {}, async (dump) => {
    const target = dryRun ? undefined : new SplitTarget(output, dump);
    try {
      const context = { dump, warnings: dump.warnings, newFile: () => new MarkedFile(pool.file(target?.newPath())) };
      const { files, tables, transactions } = await distribute(context, options);
      await pool.flush(options);
      pool.finish();
      warnOfNamedDatabases(dump, files);
      if (dump.isTranscoded) dump.warnings.once(`${dump.name} is in UTF-16, and the files are written in UTF-8`);

      const entries = manifestEntries(files, compress);
      const manifest = { format: FORMAT_VERSION, dialect: dump.dialect.name, transactions, files: entries };
      await target?.commit(
        manifest,
        files.flatMap(({ file }) => file.file.path ?? []),
        options,
      );

      const seconds = (performance.now() - started) / 1000;
      return {
        input_file: dump.path ?? '-',
        output_dir: output,
        dialect: dump.dialect.name,
        dialect_confidence: dump.confidence,
        compression: dump.compression ?? null,
        dry_run: dryRun,
        statistics: {
          tables_found: tables.length,
          statements_processed: dump.statementCount,
          bytes_processed: dump.bytesScanned,
          elapsed_secs: round(seconds, 3),
          throughput_mb_per_sec: round(dump.bytesScanned / 2 ** 20 / seconds, 1),
        },
        tables: tables.map((table) => table.name),
        files: entries.map(({ file, table }, index) => ({
          name: file,
          table: table ?? null,
          bytes: files[index]!.file.size,
        })),
        warnings: dump.warnings.list(),
      };
    } finally {
      pool.close();
      target?.discard();
    }
  });
}

import { Dump, type ReadOptions } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { megabytes, secondsSince } from '../../support/format.js';
import { type Counts, countByTable, foldStorage, type TableFigures } from './counts.js';

export interface AnalyzeOptions extends ReadOptions, SelectionOptions {
  /** The order of the tables: by a figure, largest first, or by name. Default: `inserts`. */
  sort?: 'inserts' | 'rows' | 'bytes' | 'name';
}

export interface AnalyzeResult {
  input_file: string;
  dialect: string;
  dialect_confidence: string;
  /** The size of the whole dump, after decompression. */
  size_bytes: number;
  size_mb: number;
  elapsed_secs: number;
  summary: { total_tables: number; total_inserts: number; total_rows: number; total_bytes: number };
  tables: TableFigures[];
  warnings: string[];
}

/** Counts each table's rows, statements and bytes. */
export async function analyze(options: AnalyzeOptions): Promise<AnalyzeResult> {
  const started = performance.now();
  const { sort = 'inserts' } = options;
  return Dump.use(options, {}, async (dump) => {
    const selection = new Selection(options);
    const byTable = await countByTable(dump);
    foldStorage(byTable, dump.dialect.partialRestore.rowHolders ?? []);
    selection.check(dump.registry.tables);
    const tables = [...byTable]
      .filter(([table]) => table.isTable && selection.includes(table))
      .map(([{ name }, counts]) => ({ name, ...counts, size_mb: megabytes(counts.bytes) }))
      .sort((a, b) => (sort === 'name' ? 0 : b[sort] - a[sort] || b.rows - a.rows) || (a.name < b.name ? -1 : 1));
    const total = (field: keyof Counts): number => tables.reduce((sum, table) => sum + table[field], 0);
    return {
      input_file: dump.path ?? '-',
      dialect: dump.dialect.name,
      dialect_confidence: dump.confidence,
      size_bytes: dump.bytesScanned,
      size_mb: megabytes(dump.bytesScanned),
      elapsed_secs: secondsSince(started),
      summary: {
        total_tables: tables.length,
        total_inserts: total('inserts'),
        total_rows: total('rows'),
        total_bytes: total('bytes'),
      },
      tables,
      warnings: dump.warnings.list(),
    };
  });
}

import { warnOfUnreadable } from '../scan/clean-up.js';
import { Dump, type ReadOptions } from '../scan/dump.js';
import { Selection, type SelectionOptions } from '../scan/selection.js';
import type { Table } from '../scan/tables.js';
import { megabytes, secondsSince } from '../support/format.js';

export interface AnalyzeOptions extends ReadOptions, SelectionOptions {
  /** The order of the tables: by a figure, largest first, or by name. Default: `inserts`. */
  sort?: 'inserts' | 'rows' | 'bytes' | 'name';
}

export interface TableFigures {
  name: string;
  rows: number;
  /** The number of INSERT and COPY statements. */
  inserts: number;
  creates: number;
  statements: number;
  bytes: number;
  size_mb: number;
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

type Counts = Omit<TableFigures, 'name' | 'size_mb'>;

async function countByTable(dump: Dump): Promise<Map<Table, Counts>> {
  const byTable = new Map<Table, Counts>();
  let counts: Counts | undefined;
  for await (const piece of dump.pieces({ splitLongRows: true })) {
    const { statement } = piece;
    const table = statement.table ?? statement.block?.table;
    // A separator counts with the statement before it, as it does inside a run of INSERTs.
    if (statement.role !== 'separator') counts = table && byTable.get(table);
    if (table && !counts) {
      counts = { rows: 0, inserts: 0, creates: 0, statements: 0, bytes: 0 };
      byTable.set(table, counts);
    }
    if (!counts) continue;
    counts.bytes += piece.bytes.length;
    if (piece.part === 'tail') warnOfUnreadable(piece, dump);
    if (piece.part === 'tail' || !statement.table) continue;
    const begun = piece.part === 'rows' ? piece.joints : 1;
    counts.statements += begun;
    if (piece.part === 'rows') counts.rows += piece.rowCount;
    if (statement.role === 'rows' || statement.type === 'INSERT') counts.inserts += begun;
    if (statement.type === 'CREATE_TABLE') counts.creates++;
    const isBookkeeping = dump.dialect.catalogTables?.test(statement.table.stored);
    if (statement.role === 'change' && !isBookkeeping && /^(INSERT|COPY|LOAD_DATA)$/.test(statement.type)) {
      const message = `the rows of the ${statement.type} at line ${statement.line} come from a query or a file, and are not counted`;
      dump.warnings.add(message, 'uncounted');
    }
  }
  return byTable;
}

/** A virtual table keeps its rows in storage tables, whose figures are counted as its own. */
function foldStorage(byTable: Map<Table, Counts>, rowHolders: readonly string[]): void {
  const storage = [...byTable].filter(([table]) => table.isStorage && byTable.has(table.parent!));
  const rankOf = ({ stored }: Table) => rowHolders.findIndex((suffix) => stored.toLowerCase().endsWith(`_${suffix}`));
  for (const [table, counts] of storage.sort(([a], [b]) => rankOf(a) - rankOf(b))) {
    const host = byTable.get(table.parent!)!;
    if (host.rows === 0 && rankOf(table) >= 0) host.rows = counts.rows;
    for (const field of ['inserts', 'statements', 'bytes'] as const) host[field] += counts[field];
    host.creates ||= 1;
    byTable.delete(table);
  }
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

import { warnOfUnreadable } from '../../scan/clean-up.js';
import type { Dump } from '../../scan/dump.js';
import type { Table } from '../../scan/tables.js';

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

export type Counts = Omit<TableFigures, 'name' | 'size_mb'>;

/** Reads the dump once, and adds each statement to its table's figures. */
export async function countByTable(dump: Dump): Promise<Map<Table, Counts>> {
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
export function foldStorage(byTable: Map<Table, Counts>, rowHolders: readonly string[]): void {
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

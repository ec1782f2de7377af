import { type Cell, RawJson } from '../../duckdb/cells.js';
import { plainDigits } from '../../rows/numbers.js';
import type { UnreadRow } from './catalog.js';
import type { ResultColumn } from './results.js';
import { QuerySession, splitStatements } from './session.js';
import type { StoreOptions } from './store.js';

export interface QueryOptions extends StoreOptions {
  /** The query, in DuckDB's SQL. Of several statements, the last that has a result gives the rows. */
  sql: string;
}

/** A value of a result. Dates, times and `\x` hex blobs are strings. */
export type QueryValue = null | boolean | number | string | QueryValue[] | { [key: string]: QueryValue };

/** What `--format json` prints: an object for each row, with a key for each column. */
export type QueryRows = Record<string, QueryValue>[];

export interface QueryResult {
  columns: readonly ResultColumn[];
  /** The rows. A number that JavaScript would change is a string of its digits, and a JSON value is its text. */
  rows: QueryRows;
  /** Rows of the dump that the answer lacks because they cannot be read: the first few, and their number. */
  errors: UnreadRow[];
  error_count: number;
  warnings: string[];
}

function exactNumber(text: string): number | string {
  const trimmed = (digits: string): string | undefined => plainDigits(digits)?.replace(/\.0*$|(\.\d*[1-9])0+$/, '$1');
  const number = Number(text);
  return trimmed(String(number)) === trimmed(text) ? number : text;
}

function plainValue(cell: Cell): QueryValue {
  if (cell instanceof RawJson) return cell.isNumber ? exactNumber(cell.text) : cell.text;
  if (cell instanceof Map) return Object.fromEntries([...cell].map(([key, value]) => [key, plainValue(value)]));
  return Array.isArray(cell) ? cell.map(plainValue) : cell;
}

/** Runs SQL on a dump's tables, and holds the whole result in memory. */
export async function query(options: QueryOptions): Promise<QueryResult> {
  const statements = splitStatements(options.sql);
  return QuerySession.use(options, statements.length === 1, async (session) => {
    let columns: QueryResult['columns'] = [];
    let rows: QueryRows = [];
    const sink = {
      start(found: QueryResult['columns']) {
        columns = found;
        rows = [];
      },
      add(cells: readonly Cell[][]) {
        for (const row of cells)
          rows.push(Object.fromEntries(row.map((cell, index) => [columns[index]!.name, plainValue(cell)])));
      },
      finish() {},
    };
    for (const sql of statements) await session.run(sql, sink, options.signal);
    const { warnings, unread, unreadCount } = session.takeFindings();
    return { columns, rows, errors: unread, error_count: unreadCount, warnings };
  });
}

import { type Cell, cellJson, cellText } from '../../../duckdb/cells.js';
import type { ResultColumn, ResultSink } from '../../../jobs/query/results.js';
import { csvNotation, formatText } from '../../../sql/notation.js';
import { displayWidth, plural } from '../../../support/format.js';
import { printable } from '../../table.js';
import type { Format } from './formats.js';

type Write = (text: string) => void;

/** A table's widths come from this many rows, so that a long result can stream. */
const MEASURED_ROWS = 10_000;
/** A longer value is printed whole, but the other rows are not padded to match. */
const MAX_WIDTH = 80;
const NUMERIC = /^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|BIGNUM|FLOAT|DOUBLE|DECIMAL\([\d,]+\))$/;

class TablePrinter implements ResultSink {
  private columns: readonly ResultColumn[] = [];
  private held: string[][] = [];
  private layout: { width: number; isRight: boolean }[] | undefined;
  private rowCount = 0;

  constructor(private readonly write: Write) {}

  start(columns: readonly ResultColumn[]): void {
    this.columns = columns;
  }

  add(rows: readonly Cell[][]): void {
    this.rowCount += rows.length;
    for (const row of rows) this.held.push(row.map((cell) => (cell === null ? 'NULL' : printable(cellText(cell)))));
    if (this.rowCount >= MEASURED_ROWS) this.flush();
  }

  finish(): void {
    this.flush();
    this.write(`(${plural(this.rowCount, 'row')})\n`);
  }

  private flush(): void {
    if (!this.layout) {
      const names = this.columns.map(({ name }) => printable(name));
      const rows = [names, ...this.held];
      this.layout = this.columns.map(({ type }, index) => ({
        width: Math.min(Math.max(...rows.map((row) => displayWidth(row[index]!))), MAX_WIDTH),
        isRight: NUMERIC.test(type),
      }));
      this.held.unshift(
        names,
        this.layout.map(({ width }) => '-'.repeat(width)),
      );
    }
    this.write(this.held.map((row) => this.line(row)).join(''));
    this.held = [];
  }

  private line(row: readonly string[]): string {
    const cells = this.layout!.map(({ width, isRight }, index) => {
      const text = row[index]!;
      const padding = ' '.repeat(Math.max(width - displayWidth(text), 0));
      if (isRight) return padding + text;
      return index === row.length - 1 ? text : text + padding;
    });
    return `${cells.join('  ')}\n`;
  }
}

/** EXPLAIN gives a drawing, which is no use on one line. */
function tableOrPlanPrinter(write: Write): ResultSink {
  const table = new TablePrinter(write);
  let isPlan = false;
  return {
    start(columns) {
      isPlan = columns[0]?.name === 'explain_key';
      table.start(columns);
    },
    add: (rows) => (isPlan ? write(rows.map((row) => `${cellText(row.at(-1)!)}\n`).join('')) : table.add(rows)),
    finish: () => (isPlan ? undefined : table.finish()),
  };
}

function jsonPrinter(write: Write, isArray: boolean): ResultSink {
  let keys: string[] = [];
  let isEmpty = true;
  return {
    start(columns) {
      keys = columns.map(({ name }) => `${JSON.stringify(name)}:`);
    },
    add(rows) {
      const objects = rows.map((row) => `{${row.map((cell, index) => keys[index] + cellJson(cell)).join(',')}}`);
      if (objects.length === 0) return;
      write(isArray ? `${isEmpty ? '[' : ','}\n  ${objects.join(',\n  ')}` : `${objects.join('\n')}\n`);
      isEmpty = false;
    },
    finish() {
      if (isArray) write(isEmpty ? '[]\n' : '\n]\n');
    },
  };
}

/** NULL is printed as an empty field, and the empty string as two quotes. */
function delimitedPrinter(write: Write, delimiter: string): ResultSink {
  const notation = csvNotation(delimiter, '');
  const needsQuotes = new RegExp(`^$|["\r\n${delimiter}]`);
  const field = (cell: Cell): string => {
    if (cell === null) return '';
    const text = cellText(cell);
    return needsQuotes.test(text) ? formatText(text, notation) : text;
  };
  const add = (rows: readonly Cell[][]): void =>
    write(rows.map((row) => `${row.map(field).join(delimiter)}\n`).join(''));
  return { start: (columns) => add([columns.map(({ name }) => name)]), add, finish() {} };
}

/** Returns a printer for one result. On a terminal, line feeds and tabs are the only control characters it prints. */
export function printerFor(format: Format, send: Write, isTerminal: boolean): ResultSink {
  const write: Write = isTerminal ? (text) => send(text.replace(/[^\n\t]+/g, printable)) : send;
  if (format === 'table') return tableOrPlanPrinter(write);
  if (format === 'json' || format === 'jsonl') return jsonPrinter(write, format === 'json');
  return delimitedPrinter(write, format === 'csv' ? ',' : '\t');
}

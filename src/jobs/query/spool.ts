// Rows travel from the dump to DuckDB as CSV files.

import { BYTE_ORDER_MARK } from '../../duckdb/csv.js';
import type { PooledFile } from '../../output/pool.js';
import type { RowBatch, RowProblem, ValueFault } from '../../rows/batch.js';
import { type RowPlan, ValueClass } from '../../rows/plan.js';
import { tailProblem } from '../../rows/reader.js';
import { describeValue, NULL } from '../../rows/value.js';
import { RowWriter } from '../../rows/writer.js';
import type { TailPiece } from '../../scan/statement.js';
import type { Column, TableSchema } from '../../schema/model.js';
import { csvNotation } from '../../sql/notation.js';
import type { TypeKind } from '../../sql/types.js';
import { formatCount } from '../../support/format.js';
import { Warnings } from '../../support/warnings.js';
import type { UnreadRow } from './catalog.js';

/** Rows that were read while their table had one shape. */
export interface SpoolPart {
  file: PooledFile;
  /** The columns in the file. */
  columns: readonly Column[];
  /** All the columns that the table had, each with the kind of its type at that time. */
  kinds: ReadonlyMap<Column, TypeKind>;
  writer: RowWriter;
  rowCount: number;
}

const MAX_UNREAD = 20;

function isImpossibleDay(text: string): boolean {
  const [year = 1, month = 1, day = 1] = /^(\d{4})-(\d\d)-(\d\d)(?!.*BC)/.exec(text)?.slice(1).map(Number) ?? [];
  const date = new Date(new Date(0).setUTCFullYear(year, month - 1, day));
  return year === 0 || date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day;
}

/** One table's rows, and all that was wrong with them. */
export class TableSpool {
  readonly parts: SpoolPart[] = [];
  readonly warnings = new Warnings();
  readonly unread: UnreadRow[] = [];
  unreadCount = 0;
  private plan: RowPlan | undefined;

  constructor(
    private readonly table: TableSchema,
    private readonly newFile: () => PooledFile,
    /** The source database keeps any text in a date column, so there is no date to mend. */
    private readonly hasLooseTypes: boolean,
  ) {}

  add(batch: RowBatch): void {
    if (batch.plan !== this.plan) this.follow(batch.plan);
    for (const problem of batch.problems) this.reject(problem);
    for (const valueFault of batch.valueFaults) this.mend(batch, valueFault);
    const part = this.parts.at(-1)!;
    part.rowCount += batch.rowCount - batch.problems.length;
    if (part.columns.length > 0) part.file.write(part.writer.write(batch));
  }

  end(tail: TailPiece): void {
    const problem = tailProblem(tail);
    if (problem) this.reject(problem);
    if (tail.statement.head?.conflict || tail.clause === 'upsert' || tail.clause === 'ignore') {
      const statement = `the statement at line ${formatCount(tail.statement.line)} replaces or skips rows whose key exists`;
      this.warnings.once(`${this.table.name}: ${statement}, but here every row is kept`, 'conflict');
    }
  }

  /** Returns false if the table changed after some of its rows in a way that changes those rows. */
  isCurrent(wanted: readonly Column[]): boolean {
    return this.parts.every(({ columns, kinds }) =>
      wanted.every((column) => {
        if (!kinds.has(column)) return !column.default && !column.identity;
        return columns.includes(column) && kinds.get(column) === column.type.kind;
      }),
    );
  }

  private follow(plan: RowPlan): void {
    this.plan = plan;
    const sources = plan.classes.flatMap((valueClass, source) => (valueClass === ValueClass.Unread ? [] : { source }));
    for (const { source } of sources) {
      const { name, generated } = plan.columns[source]!;
      if (generated && !plan.slots.includes(source))
        this.warnings.once(
          `${this.table.name}.${name} is NULL: the server computes it, as ${generated.expression.sql}`,
        );
    }
    const last = [...(this.parts.at(-1)?.kinds.keys() ?? [])];
    const isSame = last.length === plan.columns.length && last.every((column, index) => column === plan.columns[index]);
    if (isSame && this.parts.at(-1)?.columns.length === sources.length) return;
    const file = this.newFile();
    file.write(BYTE_ORDER_MARK);
    this.parts.push({
      file,
      columns: sources.map(({ source }) => plan.columns[source]!),
      kinds: new Map(plan.columns.map((column) => [column, column.type.kind])),
      writer: RowWriter.joined(csvNotation(), sources, ['', ',', '\n']),
      rowCount: 0,
    });
  }

  private reject({ line, message }: Pick<RowProblem, 'line' | 'message'>): void {
    if (this.unreadCount++ < MAX_UNREAD) this.unread.push({ table: this.table.name, line, message });
  }

  private mend(batch: RowBatch, { row, column, fault }: ValueFault): void {
    if (!batch.isRead(row)) return;
    const isImpossible = fault === 'date' && !this.hasLooseTypes && isImpossibleDay(batch.text(row, column));
    if (!isImpossible && fault !== 'encoding') return;
    const name = `${this.table.name}.${batch.columns[column]!.name}`;
    const value = `${describeValue(batch.value(row, column))} at line ${formatCount(batch.lineOf(row))}`;
    const change = isImpossible
      ? 'is no real day, and is read as NULL'
      : "is not valid in the dump's encoding, and is read as windows-1252";
    this.warnings.add(`${name}: ${value} ${change}`, `${fault} ${name}`);
    if (isImpossible) batch.set(row, column, NULL);
  }
}

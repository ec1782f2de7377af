import type { ValueRules } from '../dialects/parts/values.js';
import type { Dump } from '../scan/dump.js';
import type { RowsHead, RowsPiece, Statement, TailPiece } from '../scan/statement.js';
import type { Column, Schema, TableSchema } from '../schema/model.js';
import type { Session } from '../sql/session.js';
import { preview } from '../support/format.js';
import { RowBatch, type RowProblem } from './batch.js';
import { Counters } from './counters.js';
import { splitRow } from './fields.js';
import { type ReadTask, RowKernel, Slot } from './kernel.js';
import { planRows, type RowPlan, ValueClass } from './plan.js';
import { Profiles } from './profile.js';
import { SlowPath } from './slow-path.js';

export interface RowReaderOptions {
  /** Columns that are not wanted are cut out of their rows, but not worked out, checked or profiled. */
  wants?(column: Column, table: TableSchema, isGiven: boolean): boolean;
}

interface CachedPlan {
  plan: RowPlan;
  session: Session;
  version: number;
  /** Where the table's columns next change, so that later rows need a new plan. */
  until: number;
}

/**
 * The one row reader. The schema may still be growing (one pass) or be whole (a second pass); use a
 * new reader for each pass, since it counts identity values.
 */
export class RowReader {
  readonly profiles = new Profiles();
  readonly counters = new Counters();
  private readonly kernel = new RowKernel();
  private readonly valueRules: ValueRules;
  private readonly slowPath: SlowPath;
  private readonly plans = new WeakMap<RowsHead, Map<TableSchema, CachedPlan>>();

  constructor(
    private readonly dump: Dump,
    private readonly schema: Schema,
    private readonly options: RowReaderOptions = {},
  ) {
    this.valueRules = dump.dialect.values;
    this.slowPath = new SlowPath(dump, schema, this.counters, this.profiles);
  }

  planOf(piece: RowsPiece): RowPlan {
    const { statement } = piece;
    const { head, session, offset } = statement as Statement & { head: RowsHead };
    const table = this.schema.of(statement.table!, statement.line);
    const byTable = this.plans.get(head) ?? new Map<TableSchema, CachedPlan>();
    const cached = byTable.get(table);
    this.noteEscapedNul(piece, table);
    if (cached?.session === session && cached.version === table.version && offset < cached.until) return cached.plan;

    const plan = planRows(table, statement, {
      valueRules: this.valueRules,
      naming: this.dump.dialect.naming,
      isWanted: this.options.wants ?? (() => true),
      constantDefault: (column) => this.slowPath.constantDefault(column),
      firstWidth: () =>
        splitRow(piece.bytes.subarray(piece.spans[0], piece.spans[1]), head, this.dump.dialect.syntax, session)
          ?.length ?? 0,
    });
    const changes = table.allColumns.flatMap(({ since, until = 0 }) => [since, until]).filter((at) => at > offset);
    this.plans.set(head, byTable.set(table, { plan, session, version: table.version, until: Math.min(...changes) }));
    return plan;
  }

  private noteEscapedNul({ bytes }: RowsPiece, table: TableSchema): void {
    const json = table.allColumns.filter(({ type }) => type.kind === 'json');
    if (json.length === 0 || !bytes.includes('\\u0000')) return;
    for (const column of json) this.profiles.of(column).hasEscapedNul = true;
  }

  read(piece: RowsPiece, plan = this.planOf(piece)): RowBatch {
    const { kernel } = this;
    const listed = kernel.read(readTask(piece, plan));
    const batch = new RowBatch(kernel, piece, plan);
    if (listed > 0 || kernel.words[Slot.SlowRows]! > 0) this.slowPath.complete(batch, kernel.listed(listed));
    this.account(plan, kernel.profiles());
    return batch;
  }

  /** Adds a batch's profile. `read` does this itself; call it for batches that another thread has read. */
  account({ columns, classes }: RowPlan, records: Buffer): void {
    this.profiles.add(columns, records);
    for (
      let index = classes.indexOf(ValueClass.Identity);
      index >= 0;
      index = classes.indexOf(ValueClass.Identity, index + 1)
    ) {
      const column = columns[index]!;
      const { maxInteger } = this.profiles.of(column);
      if (column.identity && maxInteger > 0n) this.counters.pass(column.identity, maxInteger);
    }
  }
}

export function readTask({ bytes, spans }: RowsPiece, plan: RowPlan): ReadTask {
  return { plan: plan.bytes, width: plan.columns.length, bytes, spans, isUtf8: plan.isUtf8 };
}

/**
 * Returns the problem with a tail, if it has one. Every job that reads rows must ask, since rows may be lost in a tail.
 */
export function tailProblem(tail: TailPiece): Omit<RowProblem, 'row'> | undefined {
  if (tail.clause !== 'unreadable') return undefined;
  const text = preview(tail.bytes.toString('utf8', 0, 500));
  const start = tail.bytes.toString('latin1', 0, 500).search(/[^\s,]/);
  const line = tail.line + (tail.bytes.toString('latin1', 0, start).match(/\n/g)?.length ?? 0);
  return {
    code: 'SYNTAX',
    message: `the statement goes on with something that is not a row: ${text}`,
    line,
    offset: tail.offset,
  };
}

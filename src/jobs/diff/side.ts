import type { AlterStatements } from '../../dialects/parts/alter-statements.js';
import { type ConflictAction, History } from '../../keys/history.js';
import type { KeyStore } from '../../keys/store.js';
import type { RowBatch, RowProblem } from '../../rows/batch.js';
import { Counters } from '../../rows/counters.js';
import { Profiles } from '../../rows/profile.js';
import { RowReader, tailProblem } from '../../rows/reader.js';
import { SlowPath } from '../../rows/slow-path.js';
import type { Watcher } from '../../rows/survey.js';
import { Survey } from '../../rows/survey.js';
import type { Value } from '../../rows/value.js';
import type { Dump } from '../../scan/dump.js';
import type { SelectionOptions } from '../../scan/selection.js';
import type { Table } from '../../scan/tables.js';
import { Contents } from '../../schema/catalog/contents.js';
import { TableGraph } from '../../schema/graph.js';
import type { Column, Schema, TableSchema } from '../../schema/model.js';
import { unappliedWarning } from '../../schema/reader.js';
import { Choice, choosesAll } from '../../selection/choice.js';
import { ObjectStatuses } from '../../selection/object-statuses.js';
import type { Session } from '../../sql/session.js';
import { DumpError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import { describeDiagnostic } from '../../support/warnings.js';
import { Definitions } from './objects.js';

/** Takes the rows of one table, in order. */
export type RowTaker = (batch: RowBatch, conflictOf: (row: number) => ConflictAction) => void;

function unreadable(dump: Dump, table: Table | undefined, { line, message, code }: Omit<RowProblem, 'row'>): DumpError {
  return new DumpError(`${dump.name}, line ${formatCount(line)} (table ${table?.name}): ${message}`, {
    hint: '`sql-splitter validate` lists every row that cannot be read; --exclude leaves a table out.',
    line,
    table: table?.name,
    code,
  });
}

/** One of the two dumps, with all that a first pass tells. */
export class Side {
  readonly graph: TableGraph;
  /** Where the identity columns stood after the latest pass. */
  counters = new Counters();
  private readonly defaults: SlowPath;

  private constructor(
    readonly dump: Dump,
    readonly schema: Schema,
    readonly definitions: Definitions,
    private readonly history: History,
    readonly alterStatements: AlterStatements,
    /** The session in which the dump gives its first rows. */
    readonly rowSession: Session,
    /** Which objects are chosen or needed. It is undefined if all tables are compared. */
    readonly statuses: ObjectStatuses | undefined,
  ) {
    this.graph = new TableGraph(schema);
    this.defaults = new SlowPath(dump, schema, new Counters(), new Profiles());
  }

  static async read(dump: Dump, store: KeyStore, { tables, exclude }: SelectionOptions): Promise<Side> {
    const alterStatements = await dump.dialect.loadAlterStatements();
    const contents = new Contents(dump);
    const history = new History(dump, store);
    const definitions = new Definitions(dump, alterStatements.rebuilds !== undefined);
    let rowSession: Session | undefined;
    const catalogWatcher: Watcher = {
      take(piece) {
        const entry = contents.take(piece);
        if (piece.part === 'text') definitions.take(piece, entry);
        if (piece.part === 'head') rowSession ??= piece.statement.session;
      },
      finish: () => contents.finish(),
    };
    const { schema } = await new Survey(dump).run([history, catalogWatcher], {});
    const choice = { tables, exclude };
    const statuses = choosesAll(choice)
      ? undefined
      : new ObjectStatuses(contents.catalog, contents.entries, new Choice(choice));
    return new Side(
      dump,
      schema,
      definitions,
      history,
      alterStatements,
      rowSession ?? dump.dialect.initialSession,
      statuses,
    );
  }

  get warnings(): string[] {
    const { name, warnings } = this.dump;
    const unapplied = unappliedWarning(this.schema);
    const own = warnings.diagnostics.map((each) =>
      each.namesDump ? describeDiagnostic(each) : `${name}: ${describeDiagnostic(each)}`,
    );
    return unapplied ? [...own, `${name}: ${unapplied}`] : own;
  }

  /** What a column holds in rows that leave it out, if that is the same for all. */
  constantDefault(column: Column): Value | undefined {
    return this.defaults.constantDefault(column);
  }

  /** Reads the rows of some tables in one pass, which ends after the last of them. */
  async readRows(takers: ReadonlyMap<TableSchema, RowTaker>): Promise<void> {
    const { dump, schema, history } = this;
    const last = [...takers.keys()].reduce((most, { table }) => Math.max(most, history.of(table).lastRows), -1);
    if (last < 0) return;
    const rows = new RowReader(dump, schema);
    this.counters = rows.counters;
    const conflicts = history.conflicts();
    for await (const piece of dump.pieces()) {
      const { table, offset } = piece.statement;
      if (offset > last) return;
      const take = table && piece.offset >= history.of(table).liveFrom ? takers.get(schema.of(table)) : undefined;
      if (!take) continue;
      const problem = piece.part === 'tail' ? tailProblem(piece) : undefined;
      if (problem) throw unreadable(dump, table, problem);
      if (piece.part === 'rows') take(this.checked(rows.read(piece)), conflicts(piece));
    }
  }

  private checked(batch: RowBatch): RowBatch {
    const { dump } = this;
    for (const problem of batch.problems) {
      if (problem.code !== 'EXPRESSION') throw unreadable(dump, batch.table.table, problem);
      batch.setRead(problem.row, true);
      dump.warnings.add(
        `line ${formatCount(problem.line)}: ${problem.message}; it is compared as it is written`,
        'expression',
      );
    }
    const guess = batch.valueFaults.find(({ fault }) => fault === 'encoding');
    if (guess) {
      const message = `line ${formatCount(batch.lineOf(guess.row))} holds text that is not valid in the dump's encoding`;
      dump.warnings.once(`${message}; all such text is read as windows-1252`, 'encoding');
    }
    return batch;
  }
}

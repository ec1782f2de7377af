import type { Conflict, TargetColumn, TargetTable } from '../../dialects/parts/target.js';
import type { RowJob } from '../../rows/pipeline.js';
import { type RowPlan, ValueClass } from '../../rows/plan.js';
import { Kind } from '../../rows/value.js';
import { RowWriter } from '../../rows/writer.js';
import type { Statement } from '../../scan/statement.js';
import { copyNotation } from '../../sql/notation.js';
import { assignmentNode } from '../../syntax/build.js';
import { SqlParser } from '../../syntax/parse.js';
import { conflictKey, translateUpsert } from '../../translate/changes.js';
import { attempt } from '../../translate/obstacle.js';
import type { Translation } from '../../translate/translation.js';
import { type ColumnTarget, ValueFitter } from '../../translate/values.js';
import { type Frame, ROW_SEPARATOR, type RowStatements } from './row-statements.js';
import type { ClauseRange } from './source.js';
import { unreadableRow } from './source.js';

/** SQL Server takes at most this many rows in one INSERT, and it is a good size for the others. */
const MAX_ROWS = 1000;

export interface RowJobOptions {
  copy: boolean;
  /** The target's tables exist already, so names that were made up for columns mean nothing there. */
  dataOnly: boolean;
}

/** Makes, for each shape of statement, the job that writes its rows for the target. */
export class RowJobs {
  private readonly jobs = new WeakMap<RowPlan, { clause: string | undefined; job: RowJob | undefined }>();
  private readonly fitter: ValueFitter;

  constructor(
    private readonly translation: Translation,
    private readonly sink: RowStatements,
    private readonly options: RowJobOptions,
  ) {
    this.fitter = new ValueFitter(translation.target.holds, translation.notes);
  }

  /** Returns undefined for a table that is not in the output. */
  jobFor(plan: RowPlan, statement: Statement, range: ClauseRange | undefined): RowJob | undefined {
    const clause = range && (range.upsert ?? '');
    const known = this.jobs.get(plan);
    if (known && known.clause === clause) return known.job;
    const table = this.translation.tables.get(plan.table);
    const job = table && this.create(plan, statement, table, range);
    this.jobs.set(plan, { clause, job });
    return job;
  }

  private create(plan: RowPlan, statement: Statement, table: TargetTable, range: ClauseRange | undefined): RowJob {
    const { translation, sink, fitter } = this;
    const written = plan.columns.flatMap((column, source) => {
      const target = translation.columns.get(column);
      return target && !target.generated && plan.classes[source] !== ValueClass.Unread
        ? [{ source, target, column }]
        : [];
    });
    const columns = written.map(({ target }) => target);
    const conflict = this.conflictOf(plan, statement, table, columns, range);
    const isCopy = this.options.copy && !conflict;
    const sources = written.map(({ source, target: { type } }) => ({
      source,
      style: type.family === 'boolean' || type.family === 'text' ? type.family : undefined,
    }));
    const writer = isCopy
      ? RowWriter.joined(copyNotation, sources, ['', '\t', '\n'])
      : RowWriter.joined(translation.target.printer.literals, sources, ['(', ',', `)${ROW_SEPARATOR}`]);
    const isNameless = this.options.dataOnly && !plan.table.isDeclared && !statement.head?.columns;
    const frame = this.frameOf(table, isNameless ? [] : columns, isCopy, conflict);

    const targets: (ColumnTarget | undefined)[] = [];
    for (const { source, target, column } of written) {
      targets[source] = {
        ...target.type,
        typeSql: target.type.sql,
        needsValue: plan.table.primaryKey?.includes(column),
      };
    }
    const mixed = written.filter(
      ({ target, column }) => target.type.family === 'text' && translation.source.profiles.of(column).has(Kind.Binary),
    );
    return {
      writer,
      needsEveryBatch: mixed.length > 0 || columns.some(({ type }) => type.adapt),
      accept: (output, rowEnds) => sink.write(frame, output, rowEnds),
      handle(batch) {
        if (batch.problems[0]) throw unreadableRow(batch.problems[0], batch.piece.statement);
        fitter.fit(batch, targets);
        for (const { source } of mixed) fitter.spellBlobs(batch, source, targets[source]!);
        sink.write(frame, writer.write(batch, fitter.withoutNul(batch, targets)), batch.kernel.rowEnds());
      },
    };
  }

  private frameOf(
    table: TargetTable,
    columns: readonly TargetColumn[],
    isCopy: boolean,
    conflict: Conflict | undefined,
  ): Frame {
    if (isCopy)
      return {
        open: `COPY ${table.name}${columns.length > 0 ? ` (${columns.map(({ name }) => name).join(', ')})` : ''} FROM stdin;\n`,
        close: '\\.\n',
      };
    const [open, close] = this.translation.target.insert(table, columns, conflict);
    // One statement may not change a row twice.
    return { open, close, maxRows: conflict ? 1 : MAX_ROWS };
  }

  private conflictOf(
    plan: RowPlan,
    statement: Statement,
    table: TargetTable,
    columns: TargetColumn[],
    range: ClauseRange | undefined,
  ): Conflict | undefined {
    const { translation } = this;
    const asked = statement.head?.conflict;
    const key = asked || range ? conflictKey(table, columns) : undefined;
    if (!key) return undefined;
    const ignore: Conflict = { action: 'ignore', key, assignments: [] };
    if (range?.upsert === undefined) {
      const assignments = columns
        .filter((column) => !key.includes(column))
        .map(({ bareName }) => assignmentNode(bareName, translation.target.newValue(bareName)));
      return asked === 'replace' && assignments.length > 0 ? { action: 'update', key, assignments } : ignore;
    }
    const { session } = statement;
    const parser = new SqlParser(Buffer.from(range.upsert, 'latin1'), translation.source.dialect, session);
    const tail = { sql: parser.source().trim(), tree: parser.asInsertTail(), session };
    return attempt(
      () => translateUpsert(translation, tail, plan.table, key),
      (obstacle) => {
        const message = `a row whose key exists is left out instead of updating it, because of ${obstacle} in ${tail.sql}`;
        translation.notes.feature('upsert', { line: statement.line, table: plan.table.name }, message);
        return ignore;
      },
    );
  }
}

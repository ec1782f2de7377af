import type { RowProblem } from '../../rows/batch.js';
import { RowPipeline } from '../../rows/pipeline.js';
import { RowReader, type RowReaderOptions, tailProblem } from '../../rows/reader.js';
import type { Watcher } from '../../rows/survey.js';
import { Survey } from '../../rows/survey.js';
import type { Dump } from '../../scan/dump.js';
import type { Selection } from '../../scan/selection.js';
import type { Piece, Statement, TailPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { ChoiceOptions } from '../../selection/choice.js';
import { ModelFilter } from '../../selection/model-filter.js';
import { DumpError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import type { SourceDump } from '../../translate/translation.js';

/** Consecutive statements that end in the same upsert clause. */
export interface ClauseRange {
  first: number;
  last: number;
  /** The upsert clause as Latin-1 text, or undefined for DO NOTHING. */
  upsert: string | undefined;
}

export interface SurveyedSource extends SourceDump {
  clauses: ClauseRange[];
  /** The tables whose rows may conflict with a row that is there already. */
  upserted: Set<Table>;
}

/** A default that a row relies on is left to the target, which can work out more of them. */
export const withoutDefaults: RowReaderOptions = {
  wants: (column, table, isGiven) => isGiven || !column.default || table.columns.every((each) => each.default),
};

export function unreadableRow({ line, message }: Omit<RowProblem, 'row'>, { table }: Statement): DumpError {
  return new DumpError(`cannot read the row at line ${formatCount(line)} (table ${table?.name}): ${message}`, {
    hint: 'Nothing was written. Mend the row, or leave its table out with --exclude. `validate` lists every such row.',
    line,
    table: table?.name,
  });
}

function addClause(clauses: ClauseRange[], index: number, upsert: string | undefined): void {
  const previous = clauses.at(-1);
  if (previous && previous.last === index - 1 && previous.upsert === upsert) previous.last = index;
  else clauses.push({ first: index, last: index, upsert });
}

/** Reads the chosen rows to learn what their values are like, and notes the clauses that follow them. */
class RowProfiler implements Watcher {
  readonly reader: RowReader;
  readonly pipeline: RowPipeline;
  readonly clauses: ClauseRange[] = [];
  readonly upserted = new Set<Table>();
  private statementIndex = 0;

  constructor(
    { dump, schema }: Survey,
    private readonly selection: Selection,
  ) {
    this.reader = new RowReader(dump, schema, withoutDefaults);
    this.pipeline = new RowPipeline(this.reader);
  }

  /** Rows that are still being read must not see the columns change. */
  before({ part, statement }: Piece): void {
    if (part === 'text' && statement.role !== 'separator') this.pipeline.drain();
  }

  take(piece: Piece): void {
    const { statement } = piece;
    const { table } = statement;
    if (piece.part === 'text' || !table || !this.selection.includesRowsOf(table)) return;
    if (piece.part === 'head') {
      this.statementIndex = statement.index;
      if (statement.head?.conflict) this.upserted.add(table);
    } else if (piece.part === 'rows') {
      this.statementIndex += piece.joints;
      this.pipeline.take(piece, this.reader.planOf(piece), {
        handle({ problems: [problem] }) {
          if (problem) throw unreadableRow(problem, statement);
        },
      });
    } else if (piece.part === 'tail') {
      this.takeTail(piece, table);
    }
  }

  finish(): void {
    this.pipeline.drain();
  }

  private takeTail(tail: TailPiece, table: Table): void {
    const problem = tailProblem(tail);
    if (problem) throw unreadableRow(problem, tail.statement);
    if (tail.clause !== 'ignore' && tail.clause !== 'upsert') return;
    const upsert = tail.clause === 'upsert' ? tail.bytes.toString('latin1', tail.codeStart, tail.codeEnd) : undefined;
    addClause(this.clauses, this.statementIndex, upsert);
    this.upserted.add(table);
  }
}

/** The first pass reads the chosen part of the schema, and profiles the values. */
export async function surveySource(dump: Dump, selection: Selection, choice: ChoiceOptions): Promise<SurveyedSource> {
  const { dialect, registry } = dump;
  const survey = new Survey(dump);
  const filter = new ModelFilter(dump, choice);
  const profiler = new RowProfiler(survey, selection);
  const filterWatcher: Watcher = {
    take: (piece) => filter.take(piece),
    finish() {
      selection.check(registry.relations);
      filter.apply(survey.schema);
    },
  };
  try {
    await survey.run([profiler, filterWatcher], {});
  } finally {
    filter.close();
    profiler.pipeline.close();
  }
  const {
    reader: { profiles, counters },
    clauses,
    upserted,
  } = profiler;
  return { dialect, registry, schema: survey.schema, profiles, counters, clauses, upserted };
}

import type { RowProblem } from '../../rows/batch.js';
import { RowPipeline } from '../../rows/pipeline.js';
import { RowReader, type RowReaderOptions, tailProblem } from '../../rows/reader.js';
import type { Dump } from '../../scan/dump.js';
import type { Selection } from '../../scan/selection.js';
import type { Statement } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import { SchemaReader } from '../../schema/reader.js';
import type { ChoiceOptions } from '../../selection/choice.js';
import { ModelFilter } from '../../selection/model-filter.js';
import { DumpError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import type { Source } from '../../translate/translation.js';

/** Consecutive statements that end in the same upsert clause. */
export interface ClauseRange {
  first: number;
  last: number;
  /** Latin-1 text, or nothing for DO NOTHING. */
  upsert: string | undefined;
}

export interface Survey extends Source {
  clauses: ClauseRange[];
  /** Tables whose rows may meet one that is there already. */
  upserted: Set<Table>;
}

/** A default that a row relies on is left to the target, which can work out more of them. */
export const leavingDefaults: RowReaderOptions = {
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

/** The first pass: the whole schema, and what the values are like. */
export async function survey(dump: Dump, selection: Selection, choice: ChoiceOptions): Promise<Survey> {
  const filter = new ModelFilter(dump, choice);
  const schemaReader = new SchemaReader(dump);
  const reader = new RowReader(dump, schemaReader.schema, leavingDefaults);
  const pipeline = new RowPipeline(reader);
  const clauses: ClauseRange[] = [];
  const upserted = new Set<Table>();
  let index = 0;
  try {
    for await (const piece of dump.pieces()) {
      const { statement } = piece;
      if (piece.part === 'text' && statement.role !== 'separator') pipeline.drain();
      schemaReader.take(piece);
      filter.take(piece);
      if (piece.part === 'text' || !statement.table || !selection.includesRowsOf(statement.table)) continue;
      if (piece.part === 'head') {
        index = statement.index;
        if (statement.head?.conflict) upserted.add(statement.table);
      } else if (piece.part === 'rows') {
        index += piece.joints;
        pipeline.take(piece, reader.planOf(piece), {
          handle({ problems: [problem] }) {
            if (problem) throw unreadableRow(problem, statement);
          },
        });
      } else if (piece.part === 'tail') {
        const problem = tailProblem(piece);
        if (problem) throw unreadableRow(problem, statement);
        if (piece.clause !== 'ignore' && piece.clause !== 'upsert') continue;
        addClause(
          clauses,
          index,
          piece.clause === 'upsert' ? piece.bytes.toString('latin1', piece.codeStart, piece.codeEnd) : undefined,
        );
        upserted.add(statement.table);
      }
    }
    pipeline.drain();
    selection.check(dump.registry.relations);
    filter.apply(schemaReader.schema);
  } finally {
    filter.close();
    pipeline.close();
  }
  const { dialect, registry } = dump;
  return {
    dialect,
    registry,
    schema: schemaReader.finish(),
    profiles: reader.profiles,
    counters: reader.counters,
    clauses,
    upserted,
  };
}

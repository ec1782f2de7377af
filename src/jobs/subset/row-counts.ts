import { tailProblem } from '../../rows/reader.js';
import type { Watcher } from '../../rows/survey.js';
import { Survey } from '../../rows/survey.js';
import type { Dump } from '../../scan/dump.js';
import type { Table } from '../../scan/tables.js';
import { DumpError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';

export function unreadableError(dump: Dump, table: Table, problem: { message: string; line: number }): DumpError {
  const { message, line } = problem;
  return new DumpError(`line ${formatCount(line)} of ${dump.name} (table ${table.name}): ${message}`, {
    hint: 'Nothing was written. Mend the row, or leave its table out with --exclude.',
    line,
    table: table.name,
    code: 'SYNTAX',
  });
}

/**
 * The first pass counts rows. Keys often come after rows, so linking must wait. `matters` says whether an
 * unreadable statement of a table is an error.
 */
export function countRows(dump: Dump, matters: (table: Table) => boolean): Promise<Survey> {
  const survey = new Survey(dump);
  const watcher: Watcher = {
    take(piece) {
      const { table } = piece.statement;
      const problem = piece.part === 'tail' ? tailProblem(piece) : undefined;
      if (table && problem && matters(table)) throw unreadableError(dump, table, problem);
    },
    finish() {
      // A virtual table has neither a CREATE TABLE nor rows, but can be named.
      for (const table of dump.registry.tables) survey.schema.of(table);
    },
  };
  return survey.run([watcher, survey.columnNamer]);
}

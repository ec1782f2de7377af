import type { Sink } from '../../output/sink.js';
import { RowPipeline } from '../../rows/pipeline.js';
import { RowReader } from '../../rows/reader.js';
import type { Dump } from '../../scan/dump.js';
import type { TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import { formatBytes } from '../../support/format.js';
import type { Change } from '../../syntax/tree/index.js';
import { deleteAll, translateChange } from '../../translate/changes.js';
import { attempt, refuse } from '../../translate/obstacle.js';
import { asComment } from '../../translate/script.js';
import type { Translation } from '../../translate/translation.js';
import { type RowJobOptions, RowJobs } from './row-jobs.js';
import { RowStatements } from './row-statements.js';
import type { SurveyedSource } from './source.js';
import { withoutDefaults } from './source.js';

/** The largest packet that MariaDB and the `mysql` client take by default. */
const USUAL_PACKET_BYTES = 16 << 20;

/** Translates a statement that changes rows, or else turns it into a comment. */
function change(dump: Dump, translation: Translation, piece: TextPiece): string {
  const { statement } = piece;
  const { printer, terminator } = translation.target;
  const parser = dump.parser(piece);
  const translate = (): Change => {
    if (statement.type === 'DROP_TABLE')
      return deleteAll(translation.relations.get(statement.table!)?.path ?? refuse('its table'));
    return statement.role === 'change' ? translateChange(translation, dump.tree(piece), statement) : refuse('its kind');
  };
  return attempt(
    () => printer.statement(translate()) + terminator,
    (obstacle) => {
      const sql = parser.source();
      const place = { line: statement.line, table: statement.table?.name };
      translation.notes.skipped('change to rows', place, sql, `not applied, because of ${obstacle}`);
      return asComment(`Not translated (line ${statement.line}), because of ${obstacle}:\n${sql}`);
    },
  );
}

/** The second pass writes every row, and every statement that changes rows, in the order of the dump. */
export async function writeRows(
  dump: Dump,
  source: SurveyedSource,
  translation: Translation,
  sink: Sink,
  options: RowJobOptions,
): Promise<void> {
  const { schema, clauses } = source;
  const includes = (table: Table | undefined): boolean => !table || translation.options.includes(table);
  const reader = new RowReader(dump, schema, withoutDefaults);
  const pipeline = new RowPipeline(reader);
  const statements = new RowStatements(sink);
  const jobs = new RowJobs(translation, statements, options);
  let nextClause = 0;
  let nextChange = 0;
  try {
    // An upsert clause belongs to one statement, so INSERTs are read as runs only if there is no such clause.
    for await (const piece of dump.pieces({ runs: clauses.length === 0 })) {
      const { statement, offset } = piece;
      if (piece.part === 'rows' && includes(statement.table)) {
        while (nextClause < clauses.length && clauses[nextClause]!.last < statement.index) nextClause++;
        const range = clauses[nextClause];
        const plan = reader.planOf(piece);
        const job = jobs.jobFor(plan, statement, range && range.first <= statement.index ? range : undefined);
        if (job) pipeline.take(piece, plan, job);
      } else if (piece.part === 'text' && offset === schema.unappliedOffsets[nextChange]) {
        nextChange++;
        if (!includes(statement.table)) continue;
        pipeline.drain();
        statements.close();
        sink.write(`${change(dump, translation, piece)}\n`);
      }
    }
    pipeline.drain();
    statements.close();
  } finally {
    pipeline.close();
  }
  if (statements.maxRowBytes > USUAL_PACKET_BYTES && translation.target.hasPacketLimit) {
    dump.warnings.once(
      `one row takes ${formatBytes(statements.maxRowBytes)}: raise max_allowed_packet on the client and the server to load it`,
    );
  }
}

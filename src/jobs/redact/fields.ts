import type { RowBatch } from '../../rows/batch.js';
import { RowReader } from '../../rows/reader.js';
import { Kind } from '../../rows/value.js';
import { refusal } from './refusal.js';
import type { Redaction } from './run.js';
import { LiteralWriter } from './sql/literal.js';
import { nameOf } from './targets.js';
import type { Replacer } from './values/replacer.js';

const PROBLEMS = {
  SYNTAX: 'it is not a list of values',
  COLUMN_COUNT: 'its values do not match the columns of the table',
  EXPRESSION: 'only a server can work out one of its values',
};

/** Returns a reader that works out only the values that a rule or a watched key needs. */
export function rowReaderOf({ dump, schema, targets, uniqueness }: Redaction): RowReader {
  return new RowReader(dump, schema, {
    wants(column, table) {
      const strategy = targets.of(column)?.method.strategy;
      return (strategy !== undefined && strategy !== 'null') || uniqueness.isWatched(column, table);
    },
  });
}

export function requireReadable({ problems: [problem], table }: RowBatch): void {
  if (!problem) return;
  const hint =
    problem.code === 'EXPRESSION' ? 'The strategy null needs no value.' : '`sql-splitter validate` says more.';
  const place = { line: problem.line, table: table.name };
  throw refusal(`a row of ${table.name} cannot be redacted: ${PROBLEMS[problem.code]}`, hint, place);
}

export function literalOf(batch: RowBatch, row: number, place: number): Buffer {
  return batch.piece.bytes.subarray(batch.literalStart(row, place), batch.literalEnd(row, place));
}

export const poolNameOf = ({ target }: Replacer, writer: LiteralWriter): string =>
  `${target.table.table.id} ${JSON.stringify(nameOf(target))} ${writer.style}`;

/** A pool entry holds a field's kind, its value where a key needs it, and its literal. */
function poolEntryOf(batch: RowBatch, row: number, place: number, literal: Buffer, hasValue: boolean): string {
  const value = hasValue ? batch.bytes(row, place).toString('latin1') : '';
  return `${batch.kind(row, place)}${value.length}:${value}${literal.toString('latin1')}`;
}

export function readPoolEntry(entry: string): { kind: Kind; bytes: Buffer; literal: Buffer } {
  const start = entry.indexOf(':') + 1;
  const end = start + Number(entry.slice(1, start - 1));
  const bytes = Buffer.from(entry, 'latin1');
  return { kind: Number(entry[0]), bytes: bytes.subarray(start, end), literal: bytes.subarray(end) };
}

function collectColumn(run: Redaction, batch: RowBatch, place: number, replacer: Replacer): void {
  const { column, table, method } = replacer.target;
  const { statement } = batch.piece;
  if (method.strategy !== 'shuffle') {
    for (let row = 0; row < batch.rowCount; row++) replacer.reserve(batch.value(row, place));
    return;
  }
  const writer = new LiteralWriter(run.dump.dialect, statement);
  const pool = poolNameOf(replacer, writer);
  const isWatched = run.uniqueness.isWatched(column, table);
  for (let row = 0; row < batch.rowCount; row++) {
    if (batch.kind(row, place) === Kind.Null) continue;
    // A variable means nothing in another row.
    const literal = statement.assignments
      ? writer.write(batch.value(row, place), replacer)
      : literalOf(batch, row, place);
    run.pools.add(pool, poolEntryOf(batch, row, place, literal, isWatched));
  }
}

/** Reads the dump once for the rules that must see every value first: shuffles, and results that must be unique. */
export async function collectValues(run: Redaction): Promise<void> {
  const { replacers, targets, uniqueness } = run;
  const collected = targets.all.filter(
    ({ column, method }) => method.strategy === 'shuffle' || uniqueness.needsReservation.has(column),
  );
  if (collected.length === 0) return;
  const columns = new Set(collected.map(({ column }) => column));
  const tables = new Set(collected.map(({ table }) => table.table));
  const reader = rowReaderOf(run);
  for await (const piece of run.dump.pieces()) {
    if (piece.part !== 'rows' || !tables.has(piece.statement.table!)) continue;
    const batch = reader.read(piece);
    requireReadable(batch);
    for (const place of batch.plan.slots) {
      const column = batch.columns[place]!;
      if (columns.has(column)) collectColumn(run, batch, place, replacers.byColumn.get(column)!);
    }
  }
}

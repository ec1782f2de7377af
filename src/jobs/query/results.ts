import { type Cell, cellConverter } from '../../duckdb/cells.js';
import { type Engine, NameSpace } from '../../duckdb/engine.js';
import { drain } from '../../support/outlet.js';

export interface ResultColumn {
  /** The column's name, which is unique in its result: a second `id` is `id_2`. */
  name: string;
  /** DuckDB's name for the column's type. */
  type: string;
}

/** Takes one statement's rows as they come. A statement without a result calls none of these methods. */
export interface ResultSink {
  start(columns: readonly ResultColumn[]): void;
  add(rows: readonly Cell[][]): void;
  finish(): void;
}

/** Runs a statement, and returns how many rows it gave, if it has a result. */
export async function streamResult(
  engine: Engine,
  sql: string,
  sink: ResultSink,
  signal: AbortSignal | undefined,
): Promise<number | undefined> {
  const { api, connection } = engine;
  const result = await connection.stream(sql);
  if (result.returnType !== api.ResultReturnType.QUERY_RESULT) return undefined;
  const types = result.columnTypes();
  const converters = types.map((type) => cellConverter(api, type));
  const names = new NameSpace();
  sink.start(
    types.map((type, index) => ({ name: names.claim(result.columnName(index)), type: type.alias ?? String(type) })),
  );
  let rowCount = 0;
  for await (const rows of result.yieldRows()) {
    signal?.throwIfAborted();
    sink.add(rows.map((row) => row.map((value, index) => converters[index]!(value))));
    rowCount += rows.length;
    await drain();
  }
  // A stream that fails only ends early, and the package has no way to ask why. Running it whole gives the reason.
  if (Number(result.returnType) === api.ResultReturnType.INVALID) {
    signal?.throwIfAborted();
    await connection.run(sql);
    throw new Error('the query failed before its last row');
  }
  sink.finish();
  return rowCount;
}

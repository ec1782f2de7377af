import { RowReader, tailProblem } from '../../src/rows/reader.ts';
import { Kind } from '../../src/rows/value.ts';
import { Dump } from '../../src/scan/dump.ts';
import { SchemaReader } from '../../src/schema/reader.ts';

export async function* chunksOf(sql, size = 1 << 20) {
  const bytes = Buffer.from(sql);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

function plainValue(batch, row, column) {
  const kind = batch.kind(row, column);
  if (kind === Kind.Null) return null;
  return kind === Kind.Binary ? `\\x${batch.bytes(row, column).toString('hex')}` : batch.text(row, column);
}

/** Reads a whole dump: its schema, its rows as strings, and what could not be read. */
export function readDump(sql, dialect, options = {}) {
  return Dump.use({ input: chunksOf(sql), dialect, ...options }, {}, async (dump) => {
    const schemaReader = new SchemaReader(dump);
    const reader = new RowReader(dump, schemaReader.schema);
    const rows = [];
    const problems = [];
    for await (const piece of dump.pieces()) {
      schemaReader.take(piece);
      if (piece.part === 'tail' && tailProblem(piece)) problems.push(tailProblem(piece));
      if (piece.part !== 'rows') continue;
      const batch = reader.read(piece);
      problems.push(...batch.problems);
      for (let row = 0; row < batch.rowCount; row++) {
        if (batch.isRead(row)) rows.push(batch.columns.map((_, column) => plainValue(batch, row, column)));
      }
    }
    return { schema: schemaReader.finish(), rows, problems, warnings: dump.warnings.list() };
  });
}

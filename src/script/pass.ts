import type { ScriptDialect } from '../dialects/dialect.js';
import type { Dump } from '../scan/dump.js';
import { Scanner } from '../scan/scanner.js';
import { type LocatedPiece, PieceLocator } from './locator.js';
import { asText } from './options.js';

/** Yields the pieces of a string. The plain scanner starts in microseconds, which the kernel does not. */
export function* piecesOfText(sql: string, dialect: ScriptDialect): Generator<LocatedPiece> {
  const scanner = new Scanner(dialect, { rows: false, session: asText(dialect.initialSession) });
  const locator = new PieceLocator();
  scanner.push(Buffer.from(sql));
  scanner.finish();
  for (let piece = scanner.next(); piece; piece = scanner.next()) yield locator.locate(piece);
}

/** Yields the pieces of a file or stream. A statement that damage has cut off is not handed out as if it were whole. */
export async function* piecesOfDump(dump: Dump<ScriptDialect>): AsyncGenerator<LocatedPiece> {
  const locator = new PieceLocator();
  const unterminated: LocatedPiece[] = [];
  let isCut = false;
  for await (const piece of dump.pieces({ rows: false, embedded: false, allowCut: true })) {
    // Without a line, the damage is in the compression.
    if (dump.damage?.code === 'TRUNCATED' && dump.damage.line === undefined) throw dump.damage;
    isCut ||= piece.part === 'cut';
    const located = locator.locate(piece);
    if (piece.statement.lacksTerminator || unterminated.length > 0) unterminated.push(located);
    else yield located;
  }
  if (dump.damage?.code === 'TRUNCATED' && !isCut) throw dump.damage;
  yield* unterminated;
}

import type { Dump } from './dump.js';
import type { TextPiece } from './statement.js';

/** The tokens that can stand before a DEFINER clause. Any other shows that the statement has none. */
const BEFORE = ['CREATE', 'ALTER', 'OR', 'REPLACE', 'ALGORITHM', '=', 'UNDEFINED', 'MERGE', 'TEMPTABLE'];
const OBJECT_START = /^(SQL|VIEW|TRIGGER|PROCEDURE|FUNCTION|AGGREGATE|EVENT|PACKAGE)$/;

/** Removes a piece's `DEFINER=user@host`, because a server refuses that when another user restores the dump. */
export function withoutDefiner(piece: TextPiece, dump: Dump): TextPiece {
  if (!/^(CREATE|ALTER)_(VIEW|TRIGGER|PROCEDURE|FUNCTION|EVENT|PACKAGE)/.test(piece.statement.type)) return piece;
  const cursor = dump.cursor(piece);
  while (cursor.acceptAny(...BEFORE));
  const { start } = cursor.peek();
  if (!cursor.accept('DEFINER', '=')) return piece;
  let previous = cursor.next();
  while (!cursor.done && (cursor.peek().start === previous.end || cursor.key === '@' || previous.key === '@')) {
    if (OBJECT_START.test(cursor.key) && !/[@.-]$/.test(previous.text)) break;
    previous = cursor.next();
  }
  const { bytes, codeStart } = piece;
  const kept = Buffer.concat([bytes.subarray(0, codeStart + start), bytes.subarray(codeStart + previous.end)]);
  return { ...piece, bytes: kept, codeEnd: piece.codeEnd - (previous.end - start) };
}

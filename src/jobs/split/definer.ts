import type { Dump } from '../../scan/dump.js';
import type { TextPiece } from '../../scan/statement.js';

/** `CREATE OR REPLACE ALGORITHM = MERGE DEFINER` is as late as the clause can come. */
const MAX_TOKENS_BEFORE = 6;

/** The piece without its `DEFINER=user@host`, which a restore by another user would be refused for. */
export function withoutDefiner(piece: TextPiece, dump: Dump): TextPiece {
  if (!/^(CREATE|ALTER)_(VIEW|TRIGGER|PROCEDURE|FUNCTION|EVENT|PACKAGE)/.test(piece.statement.type)) return piece;
  const cursor = dump.cursor(piece);
  while (cursor.index <= MAX_TOKENS_BEFORE && !cursor.done && !cursor.at('DEFINER', '=')) cursor.next();
  const { start } = cursor.peek();
  if (!cursor.accept('DEFINER', '=')) return piece;
  let previous = cursor.next();
  while (!cursor.done && (cursor.peek().start === previous.end || cursor.key === '@' || previous.key === '@')) {
    if (cursor.peek().kind === 'word' && previous.kind !== 'symbol' && !`${previous.key}${cursor.key}`.includes('@'))
      break;
    previous = cursor.next();
  }
  const { bytes, codeStart } = piece;
  const kept = Buffer.concat([bytes.subarray(0, codeStart + start), bytes.subarray(codeStart + previous.end)]);
  return { ...piece, bytes: kept, codeEnd: piece.codeEnd - (previous.end - start) };
}

import type { ScriptDialect } from '../dialects/dialect.js';
import type { Fault } from '../dialects/parts/syntax-check.js';
import type { CutPiece } from '../scan/statement.js';
import { decodeText } from '../sql/encoding.js';
import { lexicalFault } from './lexical.js';
import type { LocatedPiece } from './locator.js';
import { asText } from './options.js';
import { advance } from './position.js';
import { SqlSyntaxError } from './syntax-error.js';

/** An error, and where it stands in the whole text of its piece. */
export interface PlacedError {
  error: SqlSyntaxError;
  index: number | undefined;
}

export function placeFault({ before, code, start }: LocatedPiece, { index, message }: Fault): PlacedError {
  return {
    error: new SqlSyntaxError(message, advance(start, code.slice(0, index)), code),
    index: before.length + index,
  };
}

/** Makes the error for an input that ends inside something. It points at where that opens. */
export function unclosedError(located: LocatedPiece, piece: CutPiece, dialect: ScriptDialect): PlacedError {
  const { inside, opened, statement } = piece;
  if (inside === 'parentheses' || inside === 'block') {
    const fault = lexicalFault(located.code, statement.type, dialect, asText(statement.session));
    return placeFault(located, fault ?? { index: 0, message: 'unclosed block' });
  }
  const isCopy = inside === 'COPY block';
  const message = isCopy ? 'unclosed COPY data: no line with \\. ends it' : `unclosed ${inside}`;
  if (opened.offset < piece.offset) {
    // The unclosed string or comment opened in a piece that has gone by, and only its line is known.
    return { error: new SqlSyntaxError(message, { line: opened.line, column: 1 }), index: undefined };
  }
  const before = decodeText(piece.bytes.subarray(0, opened.offset - piece.offset), statement.session.encoding);
  const position = advance(located.origin, before);
  return { error: new SqlSyntaxError(message, position, located.code), index: before.length };
}

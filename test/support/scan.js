import { findDialect, scriptDialects } from '../../src/dialects/index.ts';
import { Scanner } from '../../src/scan/scanner.ts';

/** Scans `sql` in chunks of `size` bytes. Returns copies of the pieces. */
export function scanPieces(sql, dialect, { size = Number.POSITIVE_INFINITY, ...options } = {}) {
  const bytes = Buffer.from(sql);
  const scanner = new Scanner(findDialect(dialect, scriptDialects), options);
  const pieces = [];
  const drain = () => {
    for (let piece = scanner.next(); piece; piece = scanner.next()) {
      pieces.push({ ...piece, bytes: Buffer.from(piece.bytes), spans: piece.spans?.slice() });
    }
  };
  for (let at = 0; at < bytes.length; at += size) {
    scanner.push(bytes.subarray(at, at + size));
    drain();
  }
  scanner.finish();
  drain();
  return pieces;
}

/** The text of each row, in order. */
export function rowsOf(pieces) {
  return pieces
    .filter((piece) => piece.part === 'rows')
    .flatMap(({ bytes, spans, rowCount }) =>
      Array.from({ length: rowCount }, (_, row) => bytes.toString('latin1', spans[row * 3], spans[row * 3 + 1])),
    );
}

/** The code of each statement, without directives and comments. */
export function statementsOf(pieces) {
  const statements = [];
  for (const { part, statement, bytes, codeStart, codeEnd } of pieces) {
    if (statement.isDirective || statement.role === 'comment') continue;
    if (part === 'text') statements.push(bytes.toString('utf8', codeStart, codeEnd));
    else if (part === 'head') statements.push(bytes.toString('utf8', codeStart));
    else statements.push(statements.pop() + bytes.toString('utf8', 0, codeEnd));
  }
  return statements;
}

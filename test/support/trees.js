import { dumpDialects, findDialect } from '../../src/dialects/index.ts';
import { Scanner } from '../../src/scan/scanner.ts';
import { UTF8 } from '../../src/sql/encoding.ts';
import { verbatim } from '../../src/syntax/build.ts';
import { fingerprint } from '../../src/syntax/fingerprint.ts';
import { SqlParser } from '../../src/syntax/parse.ts';
import { nodesOfKind, rewrite } from '../../src/syntax/walk.ts';

export const dialectNamed = (name) => findDialect(name, dumpDialects);

export function parserOf(sql, name, session = dialectNamed(name).initialSession) {
  return new SqlParser(Buffer.from(sql), dialectNamed(name), session);
}

/** The code and the session of each statement of a script, rows included. */
export function statementsIn(script, name) {
  const scanner = new Scanner(dialectNamed(name), { rows: false, wholeRoutines: true });
  scanner.push(Buffer.from(script));
  scanner.finish();
  const statements = [];
  for (let piece = scanner.next(); piece; piece = scanner.next()) {
    const { role, isDirective, session, line } = piece.statement;
    if (piece.part !== 'text' || isDirective || role === 'comment' || role === 'separator') continue;
    statements.push({ code: Buffer.from(piece.bytes.subarray(piece.codeStart, piece.codeEnd)), session, line });
  }
  return statements;
}

/**
 * Parses a statement, prints it and parses that. `isStable` says that both trees are the same, and `isWhole` that the
 * statement is more than one unparsed node.
 */
export async function roundTrip({ code, session }, name) {
  const tree = parserOf(code, name, session).asStatement();
  const printed = (await dialectNamed(name).loadPrinter()).statement(tree);
  const again = parserOf(printed, name, { ...session, encoding: UTF8 }).asStatement();
  const obstacles = nodesOfKind(tree, 'unparsed').flatMap(({ obstacle }) => obstacle ?? []);
  return {
    tree,
    printed,
    obstacles,
    isWhole: tree.kind !== 'unparsed',
    isStable: fingerprint(tree) === fingerprint(again),
  };
}

const OPERATOR_KINDS = ['operation', 'unary', 'is', 'like', 'between', 'in'];

/** An expression with parentheses around every operator, which shows how the parser has grouped it. */
export async function groupedSql(tree, name) {
  const printer = await dialectNamed(name).loadPrinter();
  const enclose = (node) => (OPERATOR_KINDS.includes(node.kind) ? verbatim(printer.parenthesized(node)) : node);
  return printer.expression(rewrite(tree, enclose));
}

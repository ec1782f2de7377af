// The scanner reads the head of every INSERT, so these rules need only a cursor, and never fail.
import type { Cursor } from '../../sql/cursor.js';
import type { InsertHead } from '../tree/index.js';

const ROW_OPENERS = ['VALUES', 'VALUE', 'SELECT', 'SET', 'DEFAULT'];

/** Takes T-SQL's `TOP (5)`, between a verb and its table. An INSERT into a table named top has no number there. */
export function skipTop(cursor: Cursor): boolean {
  if (!cursor.at('TOP', '(') || !(cursor.peek(2).kind === 'number' || cursor.peek(2).key.startsWith('@'))) return false;
  cursor.next();
  cursor.skip();
  cursor.accept('PERCENT');
  return true;
}

/** Reads the words between a verb and its table, such as `IGNORE` or `OR REPLACE`. */
export function readModifiers(cursor: Cursor): string[] {
  const modifiers: string[] = [];
  for (;;) {
    const word = cursor.accept('OR')
      ? `OR ${cursor.next().key}`
      : cursor.acceptAny('LOW_PRIORITY', 'DELAYED', 'HIGH_PRIORITY', 'QUICK', 'IGNORE');
    if (!word) return modifiers;
    modifiers.push(word);
  }
}

/**
 * Reads `INSERT … INTO name (columns)`, and leaves the cursor at what supplies the rows. Returns `undefined` if no one
 * table is named. `isWhole` is false if a TOP, a partition or a hint was passed over, for which the node has no place.
 */
export function readInsertHead(cursor: Cursor): { head: InsertHead; isWhole: boolean } | undefined {
  const verb = cursor.acceptAny('INSERT', 'REPLACE') === 'REPLACE' ? 'REPLACE' : 'INSERT';
  const hasTop = skipTop(cursor);
  if (cursor.at('ALL', 'INTO')) return undefined;
  const modifiers = readModifiers(cursor);
  cursor.accept('INTO');
  // MERGE has `INSERT VALUES (…)`, with no table of its own.
  const table = cursor.key === 'VALUES' && cursor.peek(1).key !== '.' ? undefined : cursor.qualifiedName();
  if (!table) return undefined;
  let alias = cursor.accept('AS') ? cursor.identifier() : undefined;
  const hasHint = cursor.peek(1).key === '(' && cursor.acceptAny('PARTITION', 'WITH') !== undefined;
  if (hasHint) cursor.skip();
  const mayBeAlias = cursor.peek().kind === 'word' && !ROW_OPENERS.includes(cursor.key);
  if (mayBeAlias && ['(', 'VALUES'].includes(cursor.peek(1).key)) alias = cursor.identifier();
  const columns = cursor.identifierList();
  const overriding = cursor.accept('OVERRIDING') ? cursor.next().key : undefined;
  if (overriding) cursor.accept('VALUE');
  return {
    head: { kind: 'insert head', verb, modifiers, table, alias, columns, overriding },
    isWhole: !hasTop && !hasHint,
  };
}

import type { Cursor } from '../../sql/cursor.js';
import type { Session } from '../../sql/session.js';
import { withSetting } from '../../sql/session.js';

const SESSION_PRAGMAS =
  /^(foreign_keys|defer_foreign_keys|ignore_check_constraints|recursive_triggers|synchronous|encoding)$/;

export function applyPragma(cursor: Cursor): Session | undefined {
  if (!cursor.accept('PRAGMA')) return undefined;
  const key = cursor.qualifiedName()?.at(-1)?.text.toLowerCase() ?? '';
  if (!cursor.acceptAny('=', '(')) return cursor.session;
  const scriptOnly = key === 'writable_schema';
  if (!scriptOnly && !SESSION_PRAGMAS.test(key)) return cursor.session;
  return withSetting(cursor.session, key, { value: cursor.peek().text, sql: `${cursor.source()};`, scriptOnly });
}

import type { Cursor } from '../../sql/cursor.js';
import type { Session } from '../../sql/session.js';
import { withSetting } from '../../sql/session.js';

export function applyOracleSetting(cursor: Cursor): Session | undefined {
  const { session } = cursor;
  if (cursor.accept('SET')) {
    const option = cursor.next().key;
    // These options change how the client reads what follows; the others only change what it shows.
    if (!/^(DEF|DEFINE|SCAN|ESC|ESCAPE|SQLBL|SQLBLANKLINES)$/.test(option)) return session;
    return withSetting(session, option.toLowerCase(), { value: cursor.peek().text, sql: cursor.source().trim() });
  }
  if (!cursor.accept('ALTER', 'SESSION', 'SET')) return undefined;
  let next = session;
  while (cursor.peek(1).key === '=') {
    const start = cursor.index;
    const key = cursor.next().text.toLowerCase();
    cursor.next();
    const token = cursor.next();
    const sql = `ALTER SESSION SET ${cursor.textSince(start)};`;
    next = withSetting(next, key, {
      value: token.text,
      sql,
      scriptOnly: key === 'current_schema' || key === 'container',
    });
    if (key === 'current_schema') next = { ...next, schema: token.key || token.text };
  }
  return next;
}

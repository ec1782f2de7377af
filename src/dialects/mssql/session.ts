import type { Cursor } from '../../sql/cursor.js';
import { quoteWith } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import { withSetting } from '../../sql/session.js';

export function applyMssqlSetting(cursor: Cursor): Session | undefined {
  let { session } = cursor;
  if (cursor.accept('USE')) {
    const database = cursor.identifier()?.text;
    return database === undefined
      ? session
      : { ...session, database, databaseSql: `USE ${quoteWith('[]', database)}\nGO` };
  }
  if (cursor.at(':', 'SETVAR'))
    return withSetting(session, `:${cursor.peek(2).key}`, { value: '', sql: cursor.source().trim() });
  if (!cursor.accept('SET') || cursor.key.startsWith('@')) return undefined;

  if (cursor.accept('IDENTITY_INSERT')) {
    const start = cursor.index;
    cursor.qualifiedName();
    const prefix = `SET IDENTITY_INSERT ${cursor.textSince(start)}`;
    const setting = { value: 'ON', sql: `${prefix} ON`, undo: `${prefix} OFF`, mustUndo: true, scriptOnly: true };
    return withSetting(session, 'identity_insert', cursor.key === 'ON' ? setting : undefined);
  }
  const options = [cursor.next().key];
  while (cursor.accept(',')) options.push(cursor.next().key);
  const start = cursor.index;
  const value = cursor.peek().text.toUpperCase();
  cursor.skipTo(';');
  for (const option of options) {
    if (option === 'NOEXEC' || option === 'PARSEONLY') continue;
    session = withSetting(session, option.toLowerCase(), {
      value,
      sql: `SET ${option} ${cursor.textSince(start)}\nGO`,
    });
    if (option === 'QUOTED_IDENTIFIER') session = { ...session, doubleQuotedStrings: value === 'OFF' };
  }
  return session;
}

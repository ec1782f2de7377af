import type { SqlText } from '../sql/sql-text.js';

/** In a guard the statement is a string, so CASCADE is found as text: after a DROP, and before the statement's end. */
const IN_GUARD = /(?<=\bDROP\s[^;']*?)\s+CASCADE(\s+CONSTRAINTS)?(?=\s*(?:[,;'$]|PURGE\b))/gi;

/** Removes a CASCADE that would take other objects along. The CASCADE of a foreign key stays. */
export function withoutCascade(sql: SqlText, isGuarded = false): SqlText {
  if (isGuarded) {
    const text = sql.text.replace(IN_GUARD, '');
    return text === sql.text ? sql : sql.with(text);
  }
  const cursor = sql.cursor();
  const verb = cursor.key;
  for (
    let previous = '', drops = verb === 'TRUNCATE';
    !cursor.done && verb !== 'CREATE';
    previous = cursor.next().key
  ) {
    drops ||= cursor.key === 'DROP';
    const start = cursor.offset;
    if (!drops || previous === 'DELETE' || previous === 'UPDATE' || !cursor.accept('CASCADE')) continue;
    cursor.accept('CONSTRAINTS');
    return withoutCascade(sql.splice(start, cursor.offset));
  }
  return sql;
}

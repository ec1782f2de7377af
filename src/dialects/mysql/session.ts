import type { Cursor } from '../../sql/cursor.js';
import { findEncoding } from '../../sql/encoding.js';
import { quoteWith } from '../../sql/names.js';
import { type Session, withEncoding, withSetting } from '../../sql/session.js';

/** This marker stands for a variable's value when the script began. */
const INITIAL = '\0';
const SET_BY_NAMES = ['character_set_client', 'character_set_results', 'collation_connection'];

/** Makes SQL that runs on the same server versions as the statement that it came from. */
type Guard = (sql: string) => string;

function unquote(value: string): string {
  return value.replace(/^['"`]|['"`]$/g, '');
}

function charsetEncoding(charset: string): string | undefined {
  return /^(binary|ascii)$/i.test(charset) ? undefined : findEncoding(charset);
}

/** Reads `@name`, `@@session.name` or `SESSION name`. Returns `undefined` for a variable of the whole server. */
function readVariable(cursor: Cursor): string | undefined {
  let scope = cursor.acceptAny('GLOBAL', 'PERSIST', 'PERSIST_ONLY', 'SESSION', 'LOCAL');
  let name = cursor.identifier()?.text.toLowerCase() ?? '';
  if (name === '@') name += cursor.identifier()?.text.toLowerCase() ?? '';
  if (name.startsWith('@@') && cursor.accept('.')) {
    scope = name.slice(2).toUpperCase();
    name = cursor.identifier()?.text.toLowerCase() ?? '';
  }
  return scope && scope !== 'SESSION' && scope !== 'LOCAL' ? undefined : name.replace(/^@@/, '');
}

function currentValue(session: Session, variable: string): string {
  const names = variable.startsWith('character_set_') ? session.settings.get('names')?.value : undefined;
  return session.settings.get(variable)?.value ?? names ?? INITIAL;
}

function followVariable(session: Session, variable: string, value: string): Session {
  if (variable === 'character_set_client') {
    return withEncoding(session, value === INITIAL ? undefined : charsetEncoding(unquote(value)));
  }
  if (variable !== 'sql_mode') return session;
  const has = (mode: RegExp): boolean => mode.test(value) && !/^REPLACE\b/i.test(value);
  return {
    ...session,
    backslashEscapes: !has(/NO_BACKSLASH_ESCAPES/i),
    doubleQuotedStrings: !has(/\b(ANSI(_QUOTES)?|ORACLE|POSTGRESQL|MSSQL|DB2)\b/i),
  };
}

function setNames(cursor: Cursor, before: Session, guard: Guard): Session {
  const start = cursor.index;
  const charset = cursor.peek().text;
  cursor.skipTo(',');
  let session = before;
  for (const key of ['names', ...SET_BY_NAMES]) session = withSetting(session, key);
  session = withSetting(session, 'names', { value: charset, sql: guard(`SET NAMES ${cursor.textSince(start)}`) });
  return withEncoding(session, charsetEncoding(charset));
}

/** Dumps save and restore settings through user variables, so values are followed through those. */
function assign(cursor: Cursor, session: Session, guard: Guard): Session {
  const variable = readVariable(cursor);
  const isAssignment = cursor.acceptAny('=', ':=');
  const start = cursor.index;
  const source = cursor.key.startsWith('@') ? readVariable(cursor) : undefined;
  const isCopy = source !== undefined && (cursor.done || cursor.key === ',');
  cursor.skipTo(',');
  if (!variable || !isAssignment || variable === 'password') return session;

  const written = cursor.textSince(start);
  const value = isCopy ? currentValue(session, source) : written;
  if (variable.startsWith('@')) {
    // A system variable takes a bare word, and a user variable does not.
    const literal = isCopy && /^[a-z]\w*$/i.test(value) ? `'${value}'` : value;
    const sql = guard(`SET ${variable} = ${value === INITIAL ? written : literal}`);
    const savesSetting = isCopy && (!source.startsWith('@') || session.settings.get(source)?.scriptOnly === true);
    return withSetting(session, variable, { value, sql, scriptOnly: savesSetting });
  }
  if (variable === 'autocommit') return { ...session, inTransaction: /^(0|off|false)$/i.test(value) };
  // `SET NAMES` already stands for this value, unless the variable has been set since.
  const isImplied = !session.settings.has(variable) && unquote(value) === currentValue(session, variable);
  if (isImplied) return session;
  const setting = { value, sql: guard(`SET ${variable} = ${value}`), undo: guard(`SET ${variable} = DEFAULT`) };
  return followVariable(withSetting(session, variable, value === INITIAL ? undefined : setting), variable, value);
}

export function applyMysqlSetting(cursor: Cursor): Session | undefined {
  let { session } = cursor;
  if (cursor.accept('DELIMITER')) {
    const argument = /^\S+\s+(?:(['"`])(.+?)\1|(\S+))/.exec(cursor.bytes.toString('latin1'));
    return { ...session, delimiter: argument?.[2] ?? argument?.[3] ?? session.delimiter };
  }
  if (cursor.accept('USE')) {
    const database = cursor.identifier()?.text;
    return database === undefined
      ? session
      : { ...session, database, databaseSql: `USE ${quoteWith('``', database)};` };
  }
  if (!cursor.accept('SET') || cursor.key === 'STATEMENT') return undefined;

  const opener = /^\/\*M?!\d*/.exec(cursor.bytes.toString('latin1', 0, 12))?.[0];
  const guard: Guard = (sql) => (opener ? `${opener} ${sql} */;` : `${sql};`);
  do {
    const isNames = cursor.acceptAny('NAMES', 'CHARSET') || cursor.accept('CHARACTER', 'SET');
    session = isNames ? setNames(cursor, session, guard) : assign(cursor, session, guard);
  } while (cursor.accept(','));
  return session;
}

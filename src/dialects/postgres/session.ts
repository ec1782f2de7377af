import type { Cursor } from '../../sql/cursor.js';
import { findEncoding } from '../../sql/encoding.js';
import { parseNameInString } from '../../sql/names.js';
import { type Session, withEncoding, withSetting } from '../../sql/session.js';

/** PostgreSQL numbers the Latin alphabets in its own way, and its Latin-1 is the strict one. */
const encodings: Record<string, string | undefined> = { LATIN1: 'iso-8859-1', SQL_ASCII: undefined };

function follow(session: Session, key: string, value: string | undefined): Session {
  switch (key) {
    case 'standard_conforming_strings':
      return { ...session, backslashEscapes: /^(off|false|no|0)$/i.test(value ?? '') };
    case 'client_encoding': {
      const name = value?.toUpperCase() ?? 'SQL_ASCII';
      return withEncoding(session, name in encodings ? encodings[name] : findEncoding(name));
    }
    case 'search_path': {
      const first = value?.split(/\s*,\s*/).find((schema) => !schema.includes('$user'));
      return { ...session, schema: first ? parseNameInString(first)[0]?.text : undefined };
    }
    default:
      return session;
  }
}

function set(cursor: Cursor, key: string, value: string): Session {
  const setting = { value, sql: `${cursor.source()};`, undo: `RESET ${key};` };
  return follow(withSetting(cursor.session, key, setting), key, value);
}

function readKey(cursor: Cursor): string {
  if (cursor.accept('SESSION', 'AUTHORIZATION')) return 'session authorization';
  cursor.accept('SESSION');
  if (cursor.accept('TIME', 'ZONE')) return 'timezone';
  if (cursor.accept('NAMES')) return 'client_encoding';
  if (cursor.accept('SCHEMA')) return 'search_path';
  return (cursor.qualifiedName() ?? []).map((part) => part.text.toLowerCase()).join('.');
}

/** A new connection starts with no settings. */
function connect(cursor: Cursor): Session {
  const line = cursor.source().trim();
  const target = line.replace(/^\\\w+\s*(-reuse-previous=\w+\s*)?/, '');
  const [, quoted, bare] = /^"((?:[^"]|"")*)"|^([^\s;]+)/.exec(target) ?? [];
  const argument = quoted?.replaceAll('""', '"') ?? bare;
  // pg_dump gives a name that is not a plain word as a connection string.
  const inString = /\bdbname='((?:[^'\\]|\\.)*)'/.exec(quoted === undefined ? target : argument!)?.[1];
  const database = inString?.replace(/\\(.)/g, '$1') ?? argument;
  if (database === undefined || database === '-') return cursor.session;
  return {
    ...cursor.session,
    database,
    databaseSql: line,
    schema: undefined,
    inTransaction: false,
    settings: new Map(),
  };
}

function applyCommand(cursor: Cursor): Session | undefined {
  const { session } = cursor;
  const [command = '', argument = ''] = cursor.source().trim().split(/\s+/);
  if (command === '\\c' || command === '\\connect') return connect(cursor);
  if (command === '\\encoding') return follow(session, 'client_encoding', argument);
  if (command === '\\unrestrict') return withSetting(session, 'restrict');
  if (command !== '\\restrict') return undefined;
  const setting = { value: argument, sql: `\\restrict ${argument}`, undo: `\\unrestrict ${argument}`, mustUndo: true };
  return withSetting(session, 'restrict', setting);
}

export function applyPostgresSetting(cursor: Cursor): Session | undefined {
  if (cursor.key === '\\') return applyCommand(cursor);
  if (cursor.accept('RESET')) {
    const key = readKey(cursor);
    return follow(withSetting(cursor.session, key), key, undefined);
  }
  if (cursor.accept('SELECT')) {
    cursor.accept('PG_CATALOG', '.');
    if (!cursor.accept('SET_CONFIG', '(')) return undefined;
    return set(cursor, cursor.peek().text.toLowerCase(), cursor.peek(2).text);
  }
  if (!cursor.accept('SET')) return undefined;
  if (cursor.acceptAny('LOCAL', 'TRANSACTION', 'CONSTRAINTS')) return cursor.session;
  const key = readKey(cursor);
  cursor.acceptAny('=', 'TO');
  const values: string[] = [];
  while (!cursor.done) {
    const token = cursor.next();
    values.push(token.kind === 'word' ? token.text.toLowerCase() : token.text);
  }
  return set(cursor, key, values.join(''));
}

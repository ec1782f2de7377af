import type { Cursor } from '../../sql/cursor.js';
import { parseNameInString, quoteWith } from '../../sql/names.js';
import { plainSession, type Session, withSetting } from '../../sql/session.js';
import type { Bookkeeping, Dialect } from '../dialect.js';
import { MssqlBoundary } from './boundary.js';
import { mssqlPartialRestore } from './partial-restore.js';

function applySetting(cursor: Cursor): Session | undefined {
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

/** The arguments of `sp_addextendedproperty`, by name or by position. */
export function extendedProperty(cursor: Cursor): Record<string, string | undefined> | undefined {
  if (!cursor.acceptAny('EXEC', 'EXECUTE')) return undefined;
  if (!/^sp_(add|update)extendedproperty$/i.test(cursor.qualifiedName()?.at(-1)?.text ?? '')) return undefined;
  const order = ['name', 'value', 'level0type', 'level0name', 'level1type', 'level1name', 'level2type', 'level2name'];
  const values: Record<string, string> = {};
  for (let position = 0; position < order.length && !cursor.done; position++) {
    const name = cursor.peek(1).key === '=' ? cursor.next().key.slice(1).toLowerCase() : order[position]!;
    cursor.accept('=');
    if (cursor.key !== 'NULL') values[name] = cursor.peek().text;
    if (cursor.skipTo(',')) cursor.next();
  }
  return values;
}

function bookkeeping(cursor: Cursor): Bookkeeping | undefined {
  if (cursor.accept('DBCC', 'CHECKIDENT', '(')) {
    const isString = cursor.peek().kind === 'string';
    return { role: 'counter', table: isString ? parseNameInString(cursor.peek().text) : cursor.qualifiedName() };
  }
  const property = extendedProperty(cursor);
  if (!property || !/^(TABLE|VIEW)$/i.test(property.level1type ?? '')) return undefined;
  const table = [property.level0name, property.level1name].map((text) => ({ text: text ?? '', quoted: true }));
  return { role: 'schema', table };
}

export const mssql: Dialect = {
  name: 'mssql',
  title: 'SQL Server',
  aliases: ['sqlserver', 'tsql'],
  syntax: {
    identifierQuotes: ['[]', '""'],
    lineComments: ['--'],
    blockComments: 'nested',
    wordCharacters: '$@#',
    batchSeparator: { first: 'g', line: /^go(\s+\d+)?\s*(;\s*)?(--.*)?\r?$/i },
  },
  naming: { unquotedCase: 'kept', letterCase: 'ignored', qualifier: 'schema', defaultSchema: 'dbo' },
  initialSession: plainSession,
  boundary: () => new MssqlBoundary(),
  isDirective: (line) => /^(:[a-z]|!!)/i.test(line),
  applySetting,
  bookkeeping,
  blocks: { openers: ['IF', 'WHILE', 'BEGIN'], type: 'TSQL_BLOCK', inner: ['INSERT', 'CREATE', 'ALTER', 'DROP'] },
  optionalTerminator: true,
  transaction: { begin: 'BEGIN TRANSACTION\nGO', commit: 'COMMIT\nGO' },
  batchEnd: 'GO',
  sequenceUses: /\bNEXT\s+VALUE\s+FOR\s+((?:\[[^\]]*\]|"[^"]*"|[\w$#.])+)/gi,
  partialRestore: mssqlPartialRestore,
  signs: [
    { pattern: /Object:\s+\w+ \[.*Script Date:|Source Server Type\s*: SQL Server/i, weight: 12, inComments: true },
    { pattern: /^[ \t]*GO[ \t]*\r?$/im, weight: 12 },
    {
      pattern: /\bSET\s+(ANSI_NULLS|QUOTED_IDENTIFIER|NOCOUNT|IDENTITY_INSERT|DATEFORMAT|XACT_ABORT)\b|^:setvar\b/im,
      weight: 12,
    },
    {
      pattern: /\b(NON)?CLUSTERED\b|(?<!AS )\bIDENTITY\s*\(\s*\d+\s*,|\bUNIQUEIDENTIFIER\b|\bDATETIME2\b|\(MAX\)/i,
      weight: 8,
    },
    { pattern: /\[_\]\.\[_\]|\bdbo\.|\bGETDATE\(\)|\bOBJECT_ID\(|\bDECLARE\s+@/i, weight: 7 },
    { pattern: /\bINSERT\s+\[|\[_\]\s+\[_\]/i, weight: 5 },
    { pattern: /\b(BIG)?INT\s+(NOT NULL\s+|PRIMARY KEY\s+)?IDENTITY\b/i, weight: 7 },
    // No other dialect takes one INSERT after another without a semicolon.
    { pattern: /^\s*INSERT\b[^;]{0,2000}?\)\s*^\s*INSERT\b/im, weight: 9 },
    { pattern: /\bNVARCHAR\b|[(,]\s*N'/i, weight: 2 },
    { pattern: /\b(TABLE|INTO)\s+\[/i, weight: 1 },
  ],
};

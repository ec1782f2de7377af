import type { Cursor } from '../../sql/cursor.js';
import type { SqlText } from '../../sql/sql-text.js';
import type { Conditions, PartialRestore, Upkeep } from '../parts/partial-restore.js';
import { endWithDelimiter } from '../parts/partial-restore.js';

const TAKES_IF_NOT_EXISTS = /^(DATABASE|SCHEMA|SEQUENCE|FUNCTION|PROCEDURE|EVENT|PACKAGE|USER|ROLE|SERVER)$/;

/** Reads MariaDB's `SELECT SETVAL(name, 1001, 0)`. */
function upkeep(cursor: Cursor): Upkeep | undefined {
  const name = cursor.acceptAny('SELECT', 'DO') && cursor.accept('SETVAL', '(') ? cursor.qualifiedName() : undefined;
  return name && { action: 'counter', of: [{ name, start: 0, end: 0 }] };
}

/** Only a sequence has a later statement that must know whether it was created: the one that sets its position. */
function conditional(sql: SqlText, { whereMissing, setsFlag, ifFlag }: Conditions): string | undefined {
  const { delimiter } = sql.session;
  if (ifFlag) {
    const cursor = sql.cursor();
    if (!upkeep(cursor)) return undefined;
    const call = sql.text.slice(cursor.tokensSince(0)[1]!.start);
    return `SELECT ${call} FROM DUAL WHERE @sql_splitter_${ifFlag}${delimiter}`;
  }
  if (!whereMissing) return endWithDelimiter(sql);
  const { kind, name } = whereMissing;
  if (!TAKES_IF_NOT_EXISTS.test(kind)) return undefined;
  const keyword = kind === 'DATABASE' && !sql.cursor().skipTo(kind) ? 'SCHEMA' : kind;
  const create = endWithDelimiter(sql.without('OR REPLACE').withWordsAfter(keyword, 'IF NOT EXISTS'));
  if (!setsFlag || kind !== 'SEQUENCE') return create;
  // A name in hex needs no escapes, whatever the SQL mode.
  const isNamed = `table_schema = DATABASE() AND table_name = X'${Buffer.from(name, 'latin1').toString('hex')}'`;
  return `SET @sql_splitter_${setsFlag} = NOT EXISTS (SELECT 1 FROM information_schema.tables WHERE ${isNamed})${delimiter}\n${create}`;
}

export const mysqlPartialRestore: PartialRestore = {
  upkeep,
  needsKeysAtCreation: true,
  serverSettings: /^[^']*\b(GLOBAL|PERSIST|PERSIST_ONLY|PASSWORD|SQL_LOG_BIN\s*=|DEFAULT\s+ROLE)(?!\w)/i,
  harmless: /^(--|\/\*M?!999999|\\[CWw-]|(SHOW|DESCRIBE|DESC|WARNINGS|NOWARNING|CHARSET)\b)/i,
  statisticsTables: /^mysql\.column_stats$/,
  terminate: endWithDelimiter,
  ifExists: (drop, kind) => {
    const takesClause = drop.cursor().key === 'DROP' && kind !== 'INDEX';
    return endWithDelimiter(takesClause ? drop.withWordsAfter(kind, 'IF EXISTS') : drop);
  },
  conditional,
};

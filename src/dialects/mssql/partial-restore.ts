import type { Cursor } from '../../sql/cursor.js';
import { quoteWith } from '../../sql/names.js';
import type { SqlText } from '../../sql/sql-text.js';
import type { Conditions, PartialRestore } from '../parts/partial-restore.js';

const text = (value: string): string => `N${quoteWith("''", value)}`;
const terminate = (sql: SqlText): string => `${sql.text}\nGO`;

/** Returns the test that is true where an object does not exist. */
function isMissing({ kind, name, sql }: NonNullable<Conditions['whereMissing']>): string | undefined {
  if (kind === 'DATABASE') return `DB_ID(${text(name)}) IS NULL`;
  if (kind === 'SCHEMA') return `SCHEMA_ID(${text(name)}) IS NULL`;
  if (kind === 'TYPE') return `TYPE_ID(${text(sql)}) IS NULL`;
  if (kind === 'ROLE' || kind === 'USER') return `DATABASE_PRINCIPAL_ID(${text(name)}) IS NULL`;
  return /^(FUNCTION|PROCEDURE|SEQUENCE|SYNONYM|RULE|AGGREGATE)$/.test(kind)
    ? `OBJECT_ID(${text(sql)}) IS NULL`
    : undefined;
}

/** Most definitions must open their batch, so they run through EXEC. */
function conditional(sql: SqlText, { whereMissing, ifFlag }: Conditions): string | undefined {
  if (ifFlag) return undefined;
  if (!whereMissing) return terminate(sql);
  const test = isMissing(whereMissing);
  return test && terminate(sql.with(`IF ${test}\n  EXEC (${text(sql.text)})`));
}

const ACTIONS = ['CREATE', 'ALTER', 'DROP', 'EXEC', 'EXECUTE'];
const OTHER_WORK = [...ACTIONS, 'INSERT', 'UPDATE', 'DELETE', 'MERGE', 'TRUNCATE', 'GRANT', 'ELSE'];

/**
 * Returns the statement in `IF … DROP VIEW v` or `IF … EXEC sp_executesql N'CREATE …'`, with or without BEGIN and END.
 */
function unwrap(cursor: Cursor): Buffer | undefined {
  if (!cursor.accept('IF') || !cursor.skipTo(...OTHER_WORK) || !ACTIONS.includes(cursor.key)) return undefined;
  const { start, key } = cursor.next();
  let statement: Buffer | undefined;
  if (key.startsWith('EXEC')) {
    const isDynamic = cursor.key === '(' || /^sp_executesql$/i.test(cursor.qualifiedName()?.at(-1)?.text ?? '');
    cursor.accept('@STATEMENT', '=');
    const argument = cursor.peek(cursor.key === '(' ? 1 : 0);
    const isWhole = cursor.peek(cursor.key === '(' ? 2 : 1).key !== '+';
    if (isDynamic) statement = isWhole ? argument.bytes : undefined;
    if (isDynamic && !statement) return undefined;
  }
  if (cursor.skipTo(...OTHER_WORK)) return undefined;
  return statement ?? cursor.bytes.subarray(start);
}

export const mssqlPartialRestore: PartialRestore = {
  unwrap,
  harmless: /^(PRINT|RAISERROR|CHECKPOINT|:(setvar|on\s+error))\b/i,
  terminate,
  // DROP … IF EXISTS needs SQL Server 2016.
  ifExists: (drop, kind) => terminate(drop.cursor().key === 'DROP' ? drop.withWordsAfter(kind, 'IF EXISTS') : drop),
  conditional,
};

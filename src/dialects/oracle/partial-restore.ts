import type { Cursor } from '../../sql/cursor.js';
import { quoteWith } from '../../sql/names.js';
import type { SqlText } from '../../sql/sql-text.js';
import type { Conditions, PartialRestore } from '../parts/partial-restore.js';

/** The most that a string in PL/SQL holds. */
const MAX_LITERAL = 32_767;
/** These error codes say that a name is in use by an object, a user or a role. */
const ALREADY_THERE = [-955, -1920, -1921];
/**
 * These error codes report a missing table, index, sequence, trigger, constraint, materialized view or other object.
 */
const NOT_THERE = [-942, -1418, -2289, -4080, -2443, -12003, -4043];

/** A PL/SQL unit ends in a semicolon of its own, and is sent by a slash. */
const terminate = ({ text }: SqlText): string => (text.endsWith(';') ? `${text}\n/` : `${text};`);

function ignoring(codes: readonly number[], { text }: SqlText): string {
  return [
    'BEGIN',
    `  EXECUTE IMMEDIATE ${quoteWith("''", text)};`,
    'EXCEPTION WHEN OTHERS THEN',
    `  IF SQLCODE NOT IN (${codes.join(', ')}) THEN RAISE; END IF;`,
    'END;',
    '/',
  ].join('\n');
}

function conditional(sql: SqlText, { whereMissing, ifFlag, wherePossible }: Conditions): string | undefined {
  const fits = sql.text.length <= MAX_LITERAL;
  if (ifFlag || (whereMissing && !fits)) return undefined;
  if (whereMissing) return ignoring(ALREADY_THERE, sql.without('OR REPLACE'));
  return wherePossible && fits ? ignoring([-942], sql) : terminate(sql);
}

/** Returns the statement in `BEGIN EXECUTE IMMEDIATE '…'; EXCEPTION … END;`, if the handler does no work. */
function unwrap(cursor: Cursor): Buffer | undefined {
  if (!cursor.accept('BEGIN', 'EXECUTE', 'IMMEDIATE')) return undefined;
  const { bytes } = cursor.next();
  const isAlone = cursor.accept(';', 'EXCEPTION') || cursor.accept(';', 'END');
  return isAlone && !cursor.skipTo('EXECUTE', 'INSERT', 'UPDATE', 'DELETE', 'MERGE') ? bytes : undefined;
}

export const oraclePartialRestore: PartialRestore = {
  unwrap,
  harmless:
    /^(rem(ark)?|pro(mpt)?|spo(ol)?|conn(ect)?|disc(onnect)?|exit|quit|whenever|(un)?def(ine)?|show?|col(umn)?|accept|pause|var(iable)?|print|desc(ribe)?|clear|[tb]title|break|compute|timing)\b/i,
  terminate,
  ifExists: (drop) => ignoring(NOT_THERE, drop),
  conditional,
};

import type { Cursor } from '../../sql/cursor.js';
import { parseNameInString, type QualifiedName } from '../../sql/names.js';
import type { LargeObjectStep, ListedName, Upkeep } from '../parts/partial-restore.js';

const LARGE_OBJECT_CALLS: Record<string, LargeObjectStep> = {
  LO_UNLINK: 'drop',
  LO_CREATE: 'create',
  LO_OPEN: 'fill',
  LOWRITE: 'fill',
  LO_CLOSE: 'fill',
};

/** The arguments come in pairs of a name and a value. */
function relationOfStatistics(cursor: Cursor): QualifiedName {
  const values = new Map<string, string>();
  do {
    values.set(cursor.peek().text, cursor.peek(2).text);
    cursor.skipTo(',');
    cursor.next();
    cursor.skipTo(',');
  } while (!values.has('relname') && !values.has('relation') && cursor.accept(','));
  const relation = values.get('relation');
  if (relation) return parseNameInString(relation);
  return [values.get('schemaname'), values.get('relname')].map((text) => ({ text: text ?? '', quoted: true }));
}

function largeObjectCall(cursor: Cursor, call: string, step: LargeObjectStep): Upkeep | undefined {
  if (call === 'LOWRITE' || call === 'LO_CLOSE') return { action: 'large object', step };
  // With --if-exists the id comes last: `lo_unlink(oid) FROM pg_largeobject_metadata WHERE oid = '12'`.
  if (cursor.accept('OID', ')') && cursor.skipTo('=')) cursor.next();
  const id = Number(cursor.peek().text);
  return id > 0 ? { action: 'large object', step, id } : undefined;
}

/** Reads `SELECT setval(…), setval(…)`. One call alone is known to the scanner already. */
function severalPositions(cursor: Cursor): Upkeep | undefined {
  const calls: ListedName[] = [];
  do {
    const { start } = cursor.peek();
    cursor.accept('PG_CATALOG', '.');
    const isPosition = cursor.at('SETVAL', '(') && cursor.peek(2).kind === 'string';
    const name = parseNameInString(cursor.peek(2).text);
    const goesOn = cursor.skipTo(',', 'FROM') && cursor.key === ',';
    if (calls.length === 0 && !goesOn) return undefined;
    if (!isPosition) return { action: 'counter', of: [] };
    calls.push({ name, start, end: cursor.offset });
  } while (cursor.accept(','));
  return { action: 'counter', of: calls };
}

export function postgresUpkeep(cursor: Cursor): Upkeep | undefined {
  if (/^(ALTER|COMMENT|GRANT|REVOKE|SECURITY)$/.test(cursor.key)) {
    if (cursor.key !== 'ALTER') cursor.skipTo('ON');
    cursor.next();
    if (!cursor.accept('LARGE', 'OBJECT')) return undefined;
    return { action: 'large object', step: 'fill', id: Number(cursor.peek().text) };
  }
  if (!cursor.accept('SELECT')) return undefined;
  if (cursor.at('SETVAL') || cursor.at('PG_CATALOG', '.', 'SETVAL')) return severalPositions(cursor);
  cursor.accept('*', 'FROM');
  cursor.accept('PG_CATALOG', '.');
  const call = cursor.next().key;
  if (!cursor.accept('(')) return undefined;
  const step = LARGE_OBJECT_CALLS[call];
  if (step) return largeObjectCall(cursor, call, step);
  if (!/^PG_RESTORE_\w+_STATS$/.test(call)) return undefined;
  return { action: 'statistics', of: [{ name: relationOfStatistics(cursor), start: 0, end: 0 }] };
}

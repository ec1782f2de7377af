import type { Cursor } from '../../sql/cursor.js';
import type { ListedName, PartialRestore, Upkeep } from '../parts/partial-restore.js';
import { endWithDelimiter } from '../parts/partial-restore.js';
import { clearCounter, ROW_HOLDERS, STORAGE_NAME } from './idioms.js';

/** Reads the rows of an INSERT into one of SQLite's own tables, each of which starts with a table's name. */
function rowsByTable(cursor: Cursor): ListedName[] {
  const rows: ListedName[] = [];
  cursor.skipTo('VALUES');
  while (cursor.acceptAny('VALUES', ',') && cursor.key === '(') {
    const { start } = cursor.peek();
    const name = [{ text: cursor.peek(1).text, quoted: true }];
    cursor.skip();
    rows.push({ name, start, end: cursor.offset });
  }
  return rows;
}

function upkeep(cursor: Cursor): Upkeep | undefined {
  const verb = cursor.acceptAny('INSERT', 'UPDATE', 'DELETE', 'CREATE', 'ANALYZE');
  if (!verb) return undefined;
  cursor.acceptAny('INTO', 'FROM', 'TABLE');
  cursor.accept('IF', 'NOT', 'EXISTS');
  const table = cursor.identifier()?.text.toLowerCase() ?? '';
  if (/^sqlite_stat\d$/.test(table) || (verb === 'ANALYZE' && /^sqlite_(master|schema)$/.test(table))) {
    return { action: 'statistics', of: verb === 'INSERT' ? rowsByTable(cursor) : undefined };
  }
  if (table !== 'sqlite_sequence') return undefined;
  if (verb === 'INSERT') return { action: 'counter', of: rowsByTable(cursor) };
  if (verb === 'CREATE' || cursor.done) return { action: 'reset counters' };
  const isOfOne =
    cursor.skipTo('WHERE') &&
    /^name$/i.test(cursor.peek(1).text) &&
    cursor.peek(2).key === '=' &&
    cursor.peek(4).kind === 'end';
  return {
    action: 'counter',
    of: isOfOne ? [{ name: [{ text: cursor.peek(3).text, quoted: true }], start: 0, end: 0 }] : [],
  };
}

export const sqlitePartialRestore: PartialRestore = {
  upkeep,
  serverSettings: /^PRAGMA\s+(\w+\.)?(user_version|application_id|schema_version|journal_mode|auto_vacuum)\b/i,
  harmless: /^(#|\.(print|mode|headers?|bail|echo|timer|width|nullvalue|separator|dbconfig|exit|quit)\b)/i,
  storageName: STORAGE_NAME,
  rowHolders: ROW_HOLDERS,
  terminate: endWithDelimiter,
  ifExists: (drop, kind) =>
    endWithDelimiter(drop.cursor().key === 'DROP' ? drop.withWordsAfter(kind, 'IF EXISTS') : drop),
  conditional: (sql, { whereMissing, ifFlag }) => (whereMissing || ifFlag ? undefined : endWithDelimiter(sql)),
  clearCounter,
};

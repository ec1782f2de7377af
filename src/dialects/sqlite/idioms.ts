import type { Cursor } from '../../sql/cursor.js';
import { quoteWith } from '../../sql/names.js';
import type { Bookkeeping, Declaration } from '../parts/idioms.js';

/** The tables in which each built-in module keeps a virtual table's rows, by the end of their names. */
const STORAGE: [module: RegExp, suffixes: string[]][] = [
  [/^fts5$/i, ['data', 'idx', 'content', 'docsize', 'config']],
  [/^fts[34]$/i, ['content', 'segments', 'segdir', 'docsize', 'stat']],
  [/^(rtree|rtree_i32|geopoly)$/i, ['node', 'parent', 'rowid']],
];

export const STORAGE_NAME = new RegExp(`^(.+)_(?:${STORAGE.flatMap(([, suffixes]) => suffixes).join('|')})$`, 'is');

/** The storage tables that have one row for each of the virtual table's, the surest first. */
export const ROW_HOLDERS = ['content', 'docsize', 'rowid'];

function storageOf(table: string, definition: string): Pick<Bookkeeping, 'storage' | 'content'> {
  const module = /\bUSING\s+['"`[]?(\w+)/i.exec(definition)?.[1] ?? '';
  const suffixes = STORAGE.find(([pattern]) => pattern.test(module))?.[1] ?? [];
  // With a `content` option the text is in a table of the user's own, whatever that is called.
  const hasOwnContent = !/\bcontent\s*=/i.test(definition) || /\bcontentless_unindexed\b/i.test(definition);
  const own = suffixes.filter((suffix) => suffix !== 'content' || hasOwnContent);
  const [, quoted, bare] = /\bcontent\s*=\s*(?:['"`[]([^'"`\]]*)|(\w+))/i.exec(definition) ?? [];
  const content = quoted || bare;
  return {
    storage: own.map((suffix) => `${table}_${suffix}`),
    content: content ? [{ text: content, quoted: true }] : undefined,
  };
}

export const clearCounter = (table: string): string =>
  `DELETE FROM sqlite_sequence WHERE name = ${quoteWith("''", table)};`;

function createdVirtualTable(cursor: Cursor): Bookkeeping | undefined {
  cursor.accept('IF', 'NOT', 'EXISTS');
  const table = cursor.qualifiedName();
  return table && { role: 'schema', table, ...storageOf(table.at(-1)!.text, cursor.source(cursor.offset)) };
}

/** `.dump` restores counters and virtual tables by writing to the catalogue. */
export function sqliteBookkeeping(cursor: Cursor): Bookkeeping | undefined {
  if (cursor.accept('CREATE', 'VIRTUAL', 'TABLE')) return createdVirtualTable(cursor);
  if (!cursor.accept('INSERT', 'INTO')) return undefined;
  const catalog = cursor.identifier()?.text.toLowerCase();
  if (catalog !== 'sqlite_sequence' && catalog !== 'sqlite_master' && catalog !== 'sqlite_schema') return undefined;
  if (!cursor.skipTo('VALUES') || !cursor.accept('VALUES', '(')) return undefined;
  const isCounter = catalog === 'sqlite_sequence';
  const name = cursor.peek(isCounter ? 0 : 2).text;
  const table = [{ text: name, quoted: true }];
  if (!isCounter) {
    const { text, bytes: definition } = cursor.peek(8);
    return { role: 'schema', table, ...storageOf(name, text), definition, preamble: 'PRAGMA writable_schema=ON;' };
  }
  cursor.skipTo(')');
  if (cursor.at(')', ',')) return { role: 'counter' };
  return { role: 'counter', table, preamble: clearCounter(name) };
}

/** Reads the counter that `INSERT INTO sqlite_sequence VALUES('t', 9)` sets. */
export function sqliteDeclaration(cursor: Cursor): Declaration | undefined {
  if (cursor.peek(2).text !== 'sqlite_sequence' || !cursor.skipTo('VALUES')) return undefined;
  const digits = cursor.peek(4).text;
  return /^\d+$/.test(digits) ? { kind: 'counter', value: BigInt(digits), isUsed: true } : undefined;
}

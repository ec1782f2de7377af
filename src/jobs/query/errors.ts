import { DumpError, errorMessage } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { DuckdbCatalog } from './catalog.js';

const OUT_OF_MEMORY = /Out of Memory|failed to pin|could not allocate/;
const MEMORY_HINT = 'Raise --memory-limit, name fewer columns, or try --disk.';

export function loadError(table: string, cause: unknown): DumpError {
  const [message = ''] = errorMessage(cause).split('\n');
  const hint = OUT_OF_MEMORY.test(message) ? MEMORY_HINT : undefined;
  return new DumpError(`cannot load ${table}: ${message}`, { hint, table, cause });
}

export function missingTableHint(name: string, { tables, views }: DuckdbCatalog): string {
  if (views.some((view) => view.toLowerCase() === name.toLowerCase()))
    return 'It is a view, and no SQL from the dump is run. Query its tables instead.';
  const names = tables.map(({ schema, name, isPreferred }) => (isPreferred ? name : `${schema}.${name}`));
  return didYouMean(name, names) ?? 'SHOW TABLES lists the tables of the dump.';
}

/** DuckDB's own advice is left out where it is about what this DuckDB does not have or may not do. */
function adviceOn(message: string, sql: string, catalog: DuckdbCatalog | undefined): string | undefined {
  const missing = /Table with name "?(.*?)"? does not exist/.exec(message)?.[1];
  if (missing !== undefined && catalog) return missingTableHint(missing, catalog);
  if (OUT_OF_MEMORY.test(message)) return MEMORY_HINT;
  if (/^Permission Error|exists in the \w+ extension/.test(message))
    return 'A query reads only the dump, and loads no extension. Write its result to a file with --output or .export.';
  if (/read-only mode/.test(message)) return 'The cache cannot be changed. Use TEMP tables, or leave out --cache.';
  return sql.includes('`') ? 'DuckDB quotes names with double quotes, not backticks.' : undefined;
}

/** DuckDB's error, with the line of the statement and a caret under the place. */
export function sqlError(cause: unknown, sql: string, catalog: DuckdbCatalog | undefined): DumpError {
  const lines = errorMessage(cause)
    .replace(/^Failed to extract statements: /, '')
    .split('\n');
  const [message = '', ...details] = lines.filter((line) => line.trim() !== '');
  const advice = adviceOn(message, sql, catalog);
  const place = details.findIndex((line) => /^LINE \d+: /.test(line));
  const hints = advice ? [...(place < 0 ? [] : details.slice(place)), advice] : details;
  return new DumpError(message, { hint: hints.join('\n').replaceAll('\t', ' ') || undefined, code: 'SQL', cause });
}

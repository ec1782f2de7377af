import type { TableGraph } from '../../schema/graph.js';
import type { RowTable } from './model.js';

const MAX_ROWS = 1000;
const LOOKUP_NAME =
  /(^|_)(countr(y|ies)|currenc(y|ies)|languages?|locales?|time_?zones?|types?|status(es)?|lookups?|migrations?(_history|_versions?)?|schema_(history|version)|alembic_version|databasechangelog)$/;

/** Turns a name such as `MediaType` into `media_type`. */
export function snakeCase(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replaceAll(' ', '_')
    .toLowerCase();
}

/** Small tables whose name says that they list codes or migrations, and that refer to no other kind of table. */
export function guessLookups(graph: TableGraph, candidates: readonly RowTable[]): RowTable[] {
  const named = candidates.filter(
    ({ size, schema }) => size <= MAX_ROWS && LOOKUP_NAME.test(snakeCase(schema.table.stored)),
  );
  const schemas = new Set(named.map((table) => table.schema));
  return named.filter(({ schema }) => [...graph.reach([schema], 'parents')].every((each) => schemas.has(each)));
}

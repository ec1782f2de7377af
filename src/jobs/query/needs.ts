// Works out what a statement reads, so that nothing else has to be loaded.

import { postgres } from '../../dialects/postgres/index.js';
import { type Engine, sqlString, usableName } from '../../duckdb/engine.js';
import { UTF8 } from '../../sql/encoding.js';
import { lastPart } from '../../sql/names.js';
import { calledNamesIn, saysUnparsed, stringsIn, tableNamesIn } from '../../syntax/inspect.js';
import { SqlParser } from '../../syntax/parse.js';

/** A table's name as a statement gives it, in lower case. */
export interface TableMention {
  qualifier?: string;
  name: string;
}

export interface QueryNeeds {
  /** The tables that the statement reads. If this is unset, it may read any table. */
  tables?: readonly TableMention[];
  /** The columns that the statement reads, in lower case. If this is unset, it may read any column. */
  columns?: ReadonlySet<string>;
  /** The statement asks DuckDB which tables there are, but not for their columns, whose types depend on their rows. */
  listsTables?: boolean;
}

/** The parts of DuckDB's syntax tree that matter here. */
interface DuckdbNode {
  type?: unknown;
  alias?: string;
  catalog?: string;
  schema?: string;
  schema_name?: string;
  table_name?: string;
  function?: { function_name?: string };
  query?: unknown;
  column_names?: string[];
  column_name_alias?: string[];
  using_columns?: string[];
  ref_type?: string;
}

const CATALOG = /^(information_schema|sqlite_(master|schema)|(duckdb|pragma|pg)_.*|__show_tables_expanded)$/;
const NAMES_TABLES_IN_TEXT = /^(query|query_table|json_execute_serialized_sql|histogram(_values)?)$/;
const READS_UNNAMED_COLUMNS = /^(STAR|POSITIONAL_REFERENCE|PIVOT)$/;

const lower = (name: string): string => name.toLowerCase();

function* duckdbNodesOf(tree: unknown): Generator<DuckdbNode> {
  for (const open = [tree]; open.length > 0; ) {
    const node = open.pop();
    if (typeof node !== 'object' || node === null) continue;
    if (!Array.isArray(node)) yield node;
    for (const child of Object.values(node)) open.push(child);
  }
}

function namedColumns(nodes: readonly DuckdbNode[]): Set<string> | undefined {
  const tables = nodes.filter(({ type }) => type === 'BASE_TABLE');
  const readsUnnamed = ({ type, ref_type: join }: DuckdbNode): boolean =>
    join === 'NATURAL' || (typeof type === 'string' && READS_UNNAMED_COLUMNS.test(type));
  if (nodes.some(readsUnnamed) || tables.some((table) => table.column_name_alias?.length)) return undefined;
  // In `t.c.f()`, DuckDB's parser takes the table and the column for the function's catalog and schema.
  const paths = nodes.map((node) => (node.column_names ?? [node.catalog ?? '', node.schema ?? '']).map(lower));
  // A table's name in place of a column's means its whole row.
  const values = new Set(paths.map((path) => path.at(-1)));
  if (tables.some(({ alias, table_name: name = '' }) => values.has(lower(alias || name)))) return undefined;
  return new Set([...paths.flat(), ...nodes.flatMap((node) => node.using_columns ?? []).map(lower)]);
}

function needsOfTree(tree: unknown): QueryNeeds {
  const nodes = [...duckdbNodesOf(tree)];
  const ofType = (wanted: string): DuckdbNode[] => nodes.filter(({ type }) => type === wanted);
  const functions = ofType('TABLE_FUNCTION').map((node) => lower(node.function?.function_name ?? ''));
  const shown = ofType('SHOW_REF').flatMap((node) => (node.query ? [] : (node.table_name ?? '')));
  const mentions = ofType('BASE_TABLE').map(({ schema_name: schema, table_name: table = '' }) => ({
    qualifier: schema && lower(schema),
    name: lower(table),
  }));
  const tables = mentions.filter(({ qualifier, name }) => qualifier !== 'information_schema' || name !== 'tables');
  const names = [...functions, ...shown, ...tables.flatMap(({ qualifier = '', name }) => [qualifier, name])];
  if (names.some((name) => CATALOG.test(name)) || functions.some((name) => NAMES_TABLES_IN_TEXT.test(name))) return {};
  return { tables, columns: namedColumns(nodes), listsTables: shown.length > 0 || tables.length < mentions.length };
}

/** DuckDB gives the tree only of a SELECT. In any other statement, every name may be a table's. */
function needsOfNames(sql: string): QueryNeeds {
  const words = new SqlParser(Buffer.from(sql), postgres, { ...postgres.initialSession, encoding: UTF8 }).asUnparsed();
  const paths = [
    ...tableNamesIn(words).map((name) => name.map(({ text }) => text)),
    ...stringsIn(words).map((text) => [text]),
  ];
  const tables = paths.flatMap((path) =>
    path.map((part, at) => ({ qualifier: path[at - 1]?.toLowerCase(), name: lower(part) })),
  );
  const namesTablesInText = calledNamesIn(words).some((name) => NAMES_TABLES_IN_TEXT.test(lower(lastPart(name).text)));
  return namesTablesInText || saysUnparsed(words, 'PRAGMA') || tables.some(({ name }) => CATALOG.test(name))
    ? {}
    : { tables };
}

/** Returns undefined if the statement does not parse, so that no dump is read only to report a syntax error. */
export async function needsOf(engine: Engine, sql: string): Promise<QueryNeeds | undefined> {
  const rows = await engine.run(`SELECT json_serialize_sql(${sqlString(sql)}, skip_null := true, skip_empty := true)`);
  let tree: { error: boolean; error_type?: string };
  try {
    tree = JSON.parse(String(rows[0]?.[0]));
  } catch {
    // A constant such as 1e999 is written as Infinity, which is not JSON.
    return needsOfNames(sql);
  }
  if (tree.error_type === 'parser') return undefined;
  return tree.error ? needsOfNames(sql) : needsOfTree(tree);
}

/** Returns a test of whether a statement mentions a name of the dump. In DuckDB the name may have a number after it. */
export function nameTest(mentions: Iterable<string>): (name: string) => boolean {
  const names = new Set([...mentions].flatMap((name) => [name, name.replace(/_\d+$/, '')]));
  return (name) => names.has(lower(usableName(name)));
}

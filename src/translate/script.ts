import type { Dialect } from '../dialects/dialect.js';
import type { TargetTable } from '../dialects/parts/target.js';
import { pathOf } from '../dialects/parts/target-nodes.js';
import type { Opaque, View } from '../schema/model.js';
import { SqlText } from '../sql/sql-text.js';
import { quoted } from '../syntax/build.js';
import { Namer } from './namer.js';
import { attempt, refuse } from './obstacle.js';
import { resolveQuery } from './resolve/queries.js';
import { TableNames } from './table-names.js';
import { translateTables } from './tables.js';
import type { Translation } from './translation.js';

/** The statements of a translated schema, in the order in which they run around the rows. */
export interface SchemaScript {
  tables: TargetTable[];
  beforeRows: string[];
  /** Keys, indexes, checks, foreign keys and views. */
  afterRows: string[];
  counters: string[];
  /** What could not be translated, as comments. */
  remarks: string[];
}

/** Writes text as comment lines that no line break of any kind can end early. */
export function asComment(text: string): string {
  return text
    .replaceAll('\0', ' ')
    .split(/\r\n|[\n\r]/)
    .map((line) => `-- ${line}`.trimEnd())
    .join('\n');
}

/** Returns what a skipped statement is called, by its type. */
function kindOf({ type, sql }: Opaque): string {
  if (/\bOWNER TO\b/i.test(sql.slice(-200)) && !type.startsWith('CREATE')) return 'owner';
  if (type === 'GRANT' || type === 'REVOKE' || type === 'DENY') return 'privilege';
  if (/^CREATE_(FUNCTION|PROCEDURE|PACKAGE|AGGREGATE)/.test(type)) return 'routine';
  if (type === 'CLAUSE') return 'table clause';
  return type.startsWith('CREATE_')
    ? type.slice('CREATE_'.length).toLowerCase().replaceAll('_', ' ')
    : 'other statement';
}

function keepAsRemark(translation: Translation, opaque: Opaque, reason?: string): string {
  const { line, sql, table } = opaque;
  const kind = kindOf(opaque);
  const because = reason === undefined ? '' : `, because of ${reason}`;
  translation.notes.skipped(kind, { line, table: table?.name }, sql, `${kind} kept only as a comment${because}`);
  return asComment(`Not translated (line ${line})${because}:\n${sql}`);
}

function translateView(translation: Translation, view: View, names: TableNames): string {
  const { target, notes } = translation;
  const { tree, session } = view.query;
  if (tree.kind === 'unparsed') refuse(tree.obstacle ?? 'its syntax');
  const query = resolveQuery(tree, translation.queryContext(session, view.table));
  const lowered = translation.lower(query.tree);
  if (view.columns && view.columns.length !== query.columns.length) refuse('a column list of another length');
  const namer = new Namer(target.names);
  const columns = query.columns.map((column, index) => {
    const listed = view.columns?.[index];
    return {
      ...column,
      source: listed?.text ?? column.source,
      name: namer.claim(listed ? translation.spell(listed) : column.name),
    };
  });
  const path = pathOf(names.claim(view.table, view.line));
  translation.relations.set(view.table, { path, columns });
  if (view.materialized)
    notes.feature('materialized view', { line: view.line, table: view.table.name }, 'it becomes a plain view');
  const isRenamed = columns.some((column, index) => column.name !== query.columns[index]!.name);
  const listed = isRenamed ? columns.map(({ name }) => quoted(name)) : undefined;
  return target.createView({ kind: 'create view', name: path, isMaterialized: false, columns: listed, query: lowered });
}

/** A view may use another that the dump defines later, so views that fail are tried again while any succeeds. */
function translateViews(translation: Translation, names: TableNames, script: SchemaScript): void {
  let waiting = [...translation.source.schema.views.values()].filter(({ table }) =>
    translation.options.includes(table),
  );
  const obstacles = new Map<View, string>();
  for (let count = -1; count !== waiting.length; ) {
    count = waiting.length;
    waiting = waiting.filter((view) => {
      const sql = attempt(
        () => translateView(translation, view, names),
        (obstacle) => void obstacles.set(view, obstacle),
      );
      if (sql) script.afterRows.push(sql);
      return !sql;
    });
  }
  for (const view of waiting)
    script.remarks.push(
      keepAsRemark(translation, { ...view, type: 'CREATE_VIEW', session: view.query.session }, obstacles.get(view)),
    );
}

function noteFreeSequences({ source, notes }: Translation, script: SchemaScript): void {
  const used = new Set(source.schema.tables.flatMap((table) => table.columns.map((column) => column.identity)));
  for (const sequence of source.schema.sequences.values()) {
    if (used.has(sequence)) continue;
    const sql = `CREATE SEQUENCE ${sequence.name} START WITH ${source.counters.following(sequence)} INCREMENT BY ${sequence.increment}`;
    notes.skipped(
      'sequence',
      { line: sequence.line },
      sql,
      'sequence kept only as a comment, since no column draws on it',
    );
    script.remarks.push(asComment(`Not translated (line ${sequence.line}):\n${sql}`));
  }
}

/** Rewrites the definition of a type so that it does nothing where the type exists. */
function whereMissing(definition: string, { syntax, initialSession, partialRestore }: Dialect): string {
  const sql = new SqlText(Buffer.from(definition.slice(0, -1)).toString('latin1'), syntax, initialSession);
  const guarded = partialRestore.conditional(sql, { whereMissing: { kind: 'TYPE', name: '', sql: '' } });
  return guarded === undefined ? definition : Buffer.from(guarded, 'latin1').toString();
}

/** Writes a whole schema for a target, and notes all that does not carry over. */
export function translateSchema(translation: Translation): SchemaScript {
  const { source, target, options, quote } = translation;
  const sources = source.schema.tables.filter(({ table }) => options.includes(table));
  const names = new TableNames(
    translation,
    sources.map(({ table }) => table),
  );
  const tables = translateTables(translation, sources, names);
  const script: SchemaScript = {
    tables,
    beforeRows: [],
    afterRows: [...tables.flatMap(target.finishTable), ...tables.flatMap(target.linkTable)],
    counters: tables.flatMap(target.setCounters),
    remarks: [],
  };
  translateViews(translation, names, script);
  const types = new Set(tables.flatMap(({ columns }) => columns.flatMap(({ type }) => type.definition ?? [])));
  script.beforeRows = [
    ...[...names.schemas].flatMap((name) => target.createSchema?.(quote(name), name) ?? []),
    ...[...types].map((definition) => (options.isPartial ? whereMissing(definition, translation.dialect) : definition)),
    ...tables.flatMap(target.createTable),
    ...tables.flatMap((table) => target.attach?.(table) ?? []),
  ];
  for (const opaque of source.schema.opaque) {
    if (!opaque.table || options.includes(opaque.table)) script.remarks.push(keepAsRemark(translation, opaque));
  }
  noteFreeSequences(translation, script);
  return script;
}

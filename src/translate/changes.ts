// This file translates the statements and clauses that change rows.

import type { Conflict, TargetColumn, TargetTable } from '../dialects/parts/target.js';
import { namesOf, pathOf } from '../dialects/parts/target-nodes.js';
import type { Statement } from '../scan/statement.js';
import type { TableSchema, Written } from '../schema/model.js';
import type { QualifiedName } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import { assignmentNode, nameNode } from '../syntax/build.js';
import type {
  Assignment,
  Change,
  Delete,
  Expression,
  Insert,
  InsertTail,
  StatementTree,
  Unparsed,
} from '../syntax/tree/index.js';
import { NEW_VALUE } from './lower.js';
import { refuse } from './obstacle.js';
import type { ExpressionResolver, Scope } from './resolve/expressions.js';
import { asBoolean, asValue } from './resolve/families.js';
import type { QueryContext } from './resolve/queries.js';
import { resolveQuery, withSubqueries } from './resolve/queries.js';
import type { Translation } from './translation.js';

function resolveAssignments(
  translation: Translation,
  assignments: readonly Assignment[],
  table: TableSchema,
  resolver: ExpressionResolver,
): Assignment[] {
  return assignments.map(({ targets: [first, ...others], value }) => {
    if (others.length > 0) refuse('a list of columns that are set together');
    const column = translation.columnNamed(table, first!.name) ?? refuse('an unknown column');
    const resolved = resolver.resolve(value);
    return assignmentNode(column.bareName, column.type.family === 'boolean' ? asBoolean(resolved) : asValue(resolved));
  });
}

/** Returns the key by which the rows of an upsert meet those that are there. */
export function conflictKey(target: TargetTable, given: readonly TargetColumn[]): TargetColumn[] | undefined {
  const keys = target.indexes
    .filter(({ role, where }) => role !== 'index' && !where)
    .sort((a, b) => Number(b.role === 'primary') - Number(a.role === 'primary'));
  return keys
    .map(({ parts }) => parts.flatMap(({ column }) => column ?? []))
    .find((key) => key.length > 0 && key.every((column) => given.includes(column)));
}

/** Translates `ON DUPLICATE KEY UPDATE …` or `ON CONFLICT … DO UPDATE SET …`. */
export function translateUpsert(
  translation: Translation,
  tail: Written<InsertTail | Unparsed>,
  table: TableSchema,
  usualKey: TargetColumn[],
): Conflict {
  const { tree, session } = tail;
  if (tree.kind === 'unparsed') refuse(tree.obstacle ?? 'its syntax');
  const upsert = tree.upsert ?? refuse('its kind');
  if (upsert.where || tree.returning) refuse(upsert.where ? '"WHERE"' : '"RETURNING"');
  if (tree.columns) refuse('a list of columns after an alias');
  const alias = tree.alias?.text.toLowerCase() ?? 'excluded';
  const own = translation.scopeOf(table, pathOf(translation.tables.get(table)!));
  const newValue = (name: QualifiedName): Expression | undefined => {
    const column = translation.columnNamed(table, name);
    return (
      column && { kind: 'builtin', name: NEW_VALUE, operands: [nameNode(column.bareName)], family: column.type.family }
    );
  };
  const scope: Scope = {
    newValue,
    column: (name) => (name.at(-2)?.text.toLowerCase() === alias ? newValue(name) : own.column(name)),
  };
  const named = Array.isArray(upsert.key) ? upsert.key : undefined;
  const key = named?.map((name) => translation.columnNamed(table, [name]) ?? refuse('an unknown column')) ?? usualKey;
  const assignments = resolveAssignments(translation, upsert.assignments, table, translation.resolver(session, scope));
  return { action: 'update', key, assignments: assignments.map((assignment) => translation.lower(assignment)) };
}

export function deleteAll(path: QualifiedName): Delete {
  return { kind: 'delete', modifiers: [], tables: [{ kind: 'table', name: path }] };
}

function resolveInsert(
  translation: Translation,
  { head, rows, tail }: Insert,
  table: TableSchema,
  context: QueryContext,
): Insert {
  if (
    head.verb !== 'INSERT' ||
    head.modifiers.length > 0 ||
    tail.upsert ||
    tail.returning ||
    !rows ||
    Array.isArray(rows)
  )
    refuse('its kind');
  const columns = head.columns?.map((name) => translation.columnNamed(table, [name]) ?? refuse('an unknown column'));
  const path = pathOf(translation.tables.get(table)!);
  return {
    kind: 'insert',
    head: { kind: 'insert head', verb: 'INSERT', modifiers: [], table: path, columns: columns && namesOf(columns) },
    rows: resolveQuery(rows, context).tree,
    tail: { kind: 'insert tail' },
  };
}

function resolveChange(translation: Translation, tree: StatementTree, table: TableSchema, session: Session): Change {
  const path = pathOf(translation.tables.get(table)!);
  const context = translation.queryContext(session);
  if (tree.kind === 'truncate') return tree.rest ? refuse(`"${tree.rest.text}"`) : deleteAll(path);
  if (tree.kind !== 'insert' && tree.kind !== 'update' && tree.kind !== 'delete')
    refuse((tree.kind === 'unparsed' && tree.obstacle) || 'its kind');
  if (tree.with) refuse('"WITH"');
  if (tree.kind === 'insert') return resolveInsert(translation, tree, table, context);
  const [first, ...more] = tree.tables;
  if (first?.kind !== 'table' || first.alias || more.length > 0 || tree.others) refuse('an alias or a join');
  const extra = first.isOnly ? 'ONLY' : tree.modifiers[0];
  if (extra || tree.orderBy || tree.limit || tree.returning)
    refuse(`"${extra ?? (tree.returning ? 'RETURNING' : 'LIMIT')}"`);
  const resolver = translation.resolver(session, withSubqueries(translation.scopeOf(table, path).column, context));
  const filtered = { ...deleteAll(path), where: tree.where && resolver.condition(tree.where) };
  if (tree.kind === 'delete') return filtered;
  return {
    ...filtered,
    kind: 'update',
    assignments: resolveAssignments(translation, tree.assignments, table, resolver),
  };
}

/** Translates an UPDATE, DELETE, TRUNCATE or INSERT … SELECT of one table. */
export function translateChange(translation: Translation, tree: StatementTree, statement: Statement): Change {
  const table =
    (statement.table && translation.source.schema.byTable.get(statement.table)) ?? refuse('an unknown table');
  if (table.partitionOf || !translation.tables.has(table)) refuse('a table that is not in the output');
  return translation.lower(resolveChange(translation, tree, table, statement.session));
}

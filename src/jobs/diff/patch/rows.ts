import { lineageOf } from '../../../schema/graph.js';
import { words } from '../../../syntax/printer/expressions.js';
import { either } from '../pairs.js';
import type { PatchScript } from './script.js';
import type { PatchSql } from './sql.js';
import type { TablePatch } from './suspension.js';
import type { TableRebuild } from './tables.js';

function insert(table: TablePatch, sql: PatchSql, script: PatchScript): void {
  const { targets, inserts } = table.edits!;
  if (inserts.isEmpty) return;
  const own = sql.table(either(table).table);
  // A default that draws on a sequence takes any value.
  const hasIdentity = targets.some(({ column }) => {
    const { identity } = sql.column(either(table), column);
    return identity && (identity.clause ? identity.clause === 'ALWAYS' : !identity.sequence);
  });
  const { before, clause, after } = (hasIdentity && sql.alterStatements.identityInsert?.(own)) || {};
  const names = targets.every(({ name }) => name) && `(${targets.map(({ name }) => name).join(', ')})`;
  script.add([before]);
  script.addRows(
    `${words('INSERT INTO', own.name, names, clause, 'VALUES')}\n`,
    inserts,
    sql.alterStatements.rowsPerInsert,
  );
  script.add([after]);
}

/**
 * Writes the deletes, children first, then the updates, then the inserts, parents first. `tables` has parents first.
 */
export function writeRows(
  tables: readonly TablePatch[],
  rebuilt: ReadonlyMap<TablePatch, TableRebuild>,
  sql: PatchSql,
  script: PatchScript,
): void {
  const { alterStatements, sides } = sql;
  const edited = tables.filter(({ edits }) => edits);
  const triggered = new Set([...sides.before.definitions.objects.values()].map(({ table }) => table));
  const silenced = edited.filter(({ before }) => before && lineageOf(before).some(({ table }) => triggered.has(table)));
  const switchTriggers = (isOn: boolean): void =>
    script.add(silenced.map((table) => alterStatements.switchTriggers?.(sql.table(either(table).table), isOn)));
  const inherited = new Set(sides.before.schema.tables.flatMap(({ inherits }) => inherits));
  const targetOf = (table: TablePatch): string =>
    rebuilt.get(table)?.waitingName ??
    words(inherited.has(table.before!) && alterStatements.only, sql.table(either(table).table).name);

  switchTriggers(false);
  for (const table of edited.toReversed()) {
    if (table.edits!.wantsAllRows) script.add([`DELETE FROM ${targetOf(table)}`]);
    script.addRows(`DELETE FROM ${targetOf(table)} `, table.edits!.deletes);
  }
  for (const table of edited) script.addRows(`UPDATE ${targetOf(table)} `, table.edits!.updates);
  for (const rebuild of rebuilt.values()) script.add(rebuild.putBack());
  for (const table of edited) insert(table, sql, script);
  switchTriggers(true);
}

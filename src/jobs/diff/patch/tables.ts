import { alter, named, words } from '../../../dialects/patching/patching.js';
import type { TableSchema } from '../../../schema/model.js';
import type { TableDiff } from '../comparison.js';
import { isBoth } from '../pairs.js';
import type { TableChange } from '../schema-changes.js';
import type { Sql } from './sql.js';

/** A table with its columns and primary key. Its other constraints come after its rows. */
export function createTable(table: TableSchema, sql: Sql): (string | undefined)[] {
  const { patching } = sql;
  const own = sql.table(table.table);
  const columns = table.columns.map((column) => sql.column(table, column));
  const keys = table.indexes.filter(({ role }) => role === 'primary').map((index) => sql.index(table, index));
  const elements = [
    ...columns.map(patching.column),
    ...keys.map(({ name, parts }) => words(named(name), `PRIMARY KEY (${parts.join(', ')})`)),
  ];
  const { partitionOf, partitionBound } = table;
  const options = partitionOf ? table.partitionBy : table.options;
  const commented = columns.filter(({ comment }) => comment);
  return [
    words(`CREATE TABLE ${own.name} (\n  ${elements.join(',\n  ')}\n)`, options),
    partitionOf && alter(sql.table(partitionOf.table), `ATTACH PARTITION ${own.name} ${partitionBound}`),
    ...commented.flatMap((column) => patching.commentColumn?.(own, column) ?? []),
    ...((patching.commentColumn && table.comment && patching.commentTable(own, sql.text(table.comment))) || []),
  ];
}

/** Where ALTER TABLE can only add a plain column at the end: whether this change needs more. */
export function needsRebuild(change: TableChange, sql: Sql): boolean {
  const { after, columns, indexes, foreignKeys, checks } = change;
  const tail = after.columns.slice(after.columns.length - columns.added.length);
  const canBeAdded = columns.added.every((column) => {
    const isConstant = column.default
      ? !column.default.sql.startsWith('(') && sql.sides.after.constantDefault(column)
      : column.nullable;
    return tail.includes(column) && !column.generated && isConstant;
  });
  const keys = [...indexes.added, ...indexes.removed].filter(({ role }) => !role.endsWith('index'));
  const others = [columns.removed, columns.modified, keys, ...Object.values(foreignKeys), ...Object.values(checks)];
  return !canBeAdded || change.isReordered || others.some((list) => list.length > 0);
}

/** Makes a table anew. Meanwhile its rows wait, and are changed, in a table without types or constraints. */
export class Rebuild {
  readonly waitingName: string;

  constructor(
    private readonly table: TableDiff,
    private readonly sql: Sql,
  ) {
    this.waitingName = sql.quote(`old rows of ${table.name}`);
  }

  takeOut(): (string | undefined)[] {
    const { table, sql, waitingName } = this;
    const { name } = sql.table(table.before!.table);
    const columns = this.stored.map((column) =>
      words(sql.quote(column.stored), column.default && `DEFAULT ${column.default.sql}`),
    );
    const kept = this.list(table.columns.filter(isBoth).flatMap(({ after }) => (after.generated ? [] : [after])));
    const key = table.rows?.layout.key?.after.columns;
    return [
      `CREATE TEMP TABLE ${waitingName} (${columns.join(', ')})`,
      kept && `INSERT INTO ${waitingName} (${kept}) SELECT ${kept} FROM ${name}`,
      key && `CREATE INDEX ${sql.quote(`old keys of ${table.name}`)} ON ${waitingName} (${this.list(key)})`,
      `DROP TABLE ${name}`,
    ];
  }

  putBack(): string[] {
    const { table, sql, waitingName } = this;
    const columns = this.list(this.stored);
    return [
      ...(sql.sides.after.definitions.tables.get(table.after!.table) ?? []),
      `INSERT INTO ${sql.table(table.after!.table).name} (${columns}) SELECT ${columns} FROM ${waitingName}`,
      `DROP TABLE ${waitingName}`,
    ];
  }

  private get stored() {
    return this.table.after!.columns.filter(({ generated }) => !generated);
  }

  private list(columns: readonly { stored: string }[]): string {
    return columns.map(({ stored }) => this.sql.quote(stored)).join(', ');
  }
}

import { alter } from '../../../dialects/parts/alter-statements.js';
import type { Column, TableSchema } from '../../../schema/model.js';
import type { QualifiedName } from '../../../sql/names.js';
import { defaultNode, idiom, nameNode, quoted, verbatim } from '../../../syntax/build.js';
import type {
  ColumnDefinition,
  Drop,
  IndexElement,
  Insert,
  Key,
  SelectItem,
  StatementTree,
} from '../../../syntax/tree/index.js';
import type { TableDiff } from '../comparison.js';
import { isBoth } from '../pairs.js';
import type { TableChange } from '../schema-changes.js';
import type { PatchSql } from './sql.js';

/** Creates a table with its columns and primary key. Its other constraints come after its rows. */
export function createTable(table: TableSchema, sql: PatchSql): StatementTree[] {
  const { column: define, commentColumn, commentTable } = sql.alterStatements;
  const own = sql.table(table.table);
  const columns = table.columns.map((column) => sql.column(table, column));
  const keys = table.indexes.filter(({ role }) => role === 'primary').map((index) => sql.index(table, index));
  const elements = [
    ...columns.map(define),
    ...keys.map(({ name, parts }): Key => ({ kind: 'key', role: 'primary', name, parts })),
  ];
  const { partitionOf, partitionBound = '', comment } = table;
  const options = idiom((partitionOf ? table.partitionBy?.sql : table.options) ?? '');
  const steps: StatementTree[] = [{ kind: 'create table', name: own.path, elements, options: [options] }];
  if (partitionOf)
    steps.push(
      alter(sql.table(partitionOf.table), {
        kind: 'attach partition',
        partition: own.path,
        rest: idiom(partitionBound),
      }),
    );
  // Where comments have no statements of their own, they stand in the definition.
  if (!commentColumn) return steps;
  const ofColumns = columns.flatMap((column) => (column.comment ? commentColumn(own, column) : []));
  return [...steps, ...ofColumns, ...((comment && commentTable(own, comment)) || [])];
}

export const dropTable = (name: QualifiedName): Drop => ({ kind: 'drop', object: 'TABLE', names: [name] });

/** Builds `INSERT INTO to (columns) SELECT columns FROM from`. */
function copyRows(from: QualifiedName, to: QualifiedName, columns: readonly Column[]): Insert {
  const items = columns.map(({ stored }): SelectItem => ({ kind: 'select item', value: nameNode(stored) }));
  return {
    kind: 'insert',
    head: {
      kind: 'insert head',
      verb: 'INSERT',
      modifiers: [],
      table: to,
      columns: columns.map(({ stored }) => quoted(stored)),
    },
    rows: { kind: 'query', body: { kind: 'select', items, from: [{ kind: 'table', name: from }] } },
    tail: { kind: 'insert tail' },
  };
}

/** Whether a change needs more than an ALTER TABLE that can only add a plain column at the end. */
export function needsRebuild(change: TableChange, sql: PatchSql): boolean {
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
export class TableRebuild {
  /** The table in which the rows wait, as SQL. */
  readonly waitingName: string;
  private readonly waiting: QualifiedName;

  constructor(
    private readonly table: TableDiff,
    private readonly sql: PatchSql,
  ) {
    this.waiting = [quoted(`old rows of ${table.name}`)];
    this.waitingName = sql.printer.name(this.waiting);
  }

  takeOut(): (StatementTree | undefined)[] {
    const { table, sql, waiting } = this;
    const { path } = sql.table(table.before!.table);
    const elements = this.stored.map((column): ColumnDefinition => {
      return {
        kind: 'column definition',
        name: quoted(column.stored),
        clauses: column.default ? [defaultNode(verbatim(column.default.sql))] : [],
      };
    });
    const kept = table.columns.filter(isBoth).flatMap(({ after }) => (after.generated ? [] : [after]));
    const parts = table.rows?.layout.key?.after.columns.map(
      ({ stored }): IndexElement => ({ kind: 'index element', value: nameNode(stored), descending: false }),
    );
    return [
      { kind: 'create table', modifiers: idiom('TEMP'), name: waiting, elements, options: [] },
      kept.length > 0 ? copyRows(path, waiting, kept) : undefined,
      parts && {
        kind: 'create index',
        isUnique: false,
        name: [quoted(`old keys of ${table.name}`)],
        table: waiting,
        parts,
      },
      dropTable(path),
    ];
  }

  putBack(): (StatementTree | string)[] {
    const { sql, waiting } = this;
    const { table } = this.table.after!;
    return [
      ...(sql.sides.after.definitions.tables.get(table) ?? []),
      copyRows(waiting, sql.table(table).path, this.stored),
      dropTable(waiting),
    ];
  }

  private get stored(): Column[] {
    return this.table.after!.columns.filter(({ generated }) => !generated);
  }
}

import type { ConstraintKind } from '../../../dialects/parts/alter-statements.js';
import type { Check, ForeignKey, Index, Schema, TableSchema } from '../../../schema/model.js';
import type { Identifier } from '../../../sql/names.js';
import { quoted, verbatim } from '../../../syntax/build.js';
import type { CheckClause, Reference } from '../../../syntax/tree/index.js';
import { expressionSignature, foldedName, foreignKeySignature, indexSignature, mentions } from '../signatures.js';
import type { PatchScript } from './script.js';
import type { PatchSql } from './sql.js';

const parentsOf = ({ partitionOf, inherits }: TableSchema): TableSchema[] => (partitionOf ? [partitionOf] : inherits);

/** The server gives a partition the keys and indexes of its table. */
const isInheritedIndex = (table: TableSchema, index: Index): boolean =>
  table.partitionOf?.indexes.some((other) => indexSignature(other, table) === indexSignature(index, table)) ?? false;

export const isInheritedKey = ({ partitionOf }: TableSchema, key: ForeignKey): boolean =>
  partitionOf?.foreignKeys.some((other) => foreignKeySignature(other) === foreignKeySignature(key)) ?? false;

/** A check may belong to a parent table or to a column's domain. */
function isInheritedCheck(table: TableSchema, { expression, line }: Check, schema: Schema): boolean {
  const ofTypes = [...schema.types.values()].flatMap(({ checks }) => checks);
  const ofParents = parentsOf(table).flatMap(({ checks }) => checks);
  return (
    ofTypes.some((other) => other.line === line && other.expression.sql === expression.sql) ||
    ofParents.some((other) => expressionSignature(other.expression, table) === expressionSignature(expression, table))
  );
}

/** Drops and adds indexes, foreign keys and checks. */
export class ConstraintSteps {
  constructor(
    private readonly sql: PatchSql,
    private readonly script: PatchScript,
  ) {}

  dropIndex(table: TableSchema, index: Index): void {
    if (isInheritedIndex(table, index)) return;
    const columns = index.parts.map(({ column }) => column?.stored ?? 'expr');
    this.drop(table, index.role, this.nameOf(table, index, index.role, columns));
  }

  addIndex(table: TableSchema, index: Index): void {
    const { sql, script } = this;
    if (isInheritedIndex(table, index)) return;
    const written = index.role.endsWith('index') ? sql.sides.after.definitions.indexSql(table, index) : undefined;
    script.add(written ? [written] : sql.alterStatements.addIndex(sql.table(table.table), sql.index(table, index)));
  }

  dropForeignKey(table: TableSchema, key: ForeignKey): void {
    if (!isInheritedKey(table, key)) this.drop(table, 'foreign key', this.keyName(table, key));
  }

  /** A key that was dropped only for the patch gets back the name that the server gave it. */
  addForeignKey(table: TableSchema, key: ForeignKey, wasThere: boolean): void {
    const name = wasThere || key.name !== undefined ? this.keyName(table, key) : undefined;
    const isDropped = !wasThere || name !== undefined;
    if (isDropped && !isInheritedKey(table, key)) this.add(table, this.sql.foreignKey(key, name), key);
  }

  /** `losesColumn` says whether a column is dropped, which drops an unnamed check on it too. */
  dropCheck(table: TableSchema, check: Check, losesColumn: (name: string) => boolean): void {
    if (isInheritedCheck(table, check, this.sql.sides.before.schema)) return;
    const used = mentions(check.expression);
    const columns = table.columns.filter((column) => used.has(foldedName(column))).map(({ stored }) => stored);
    if (check.name !== undefined || !columns.some(losesColumn))
      this.drop(table, 'check', this.nameOf(table, check, 'check', columns));
  }

  addCheck(table: TableSchema, check: Check): void {
    if (isInheritedCheck(table, check, this.sql.sides.after.schema)) return;
    const name = check.name === undefined ? undefined : this.sql.constraintName(check.name, table);
    this.add(table, { kind: 'check', name, condition: verbatim(check.expression.sql), states: [] }, check);
  }

  private add(
    { table }: TableSchema,
    node: CheckClause | Reference,
    { unchecked = false }: { unchecked?: boolean },
  ): void {
    this.script.add(this.sql.alterStatements.addConstraint(this.sql.table(table), node, unchecked));
  }

  private drop(table: TableSchema, kind: ConstraintKind, name: Identifier | undefined): void {
    const what = kind === 'primary' || kind === 'unique' ? `${kind} key` : kind;
    const steps = this.sql.alterStatements.drop(this.sql.table(table.table), kind, name);
    this.script.attempt(steps, `drop a ${what} of ${table.name}, whose name the dump does not give`);
  }

  private keyName(table: TableSchema, key: ForeignKey): Identifier | undefined {
    const ordinal = table.foreignKeys.filter(({ name }) => name === undefined).indexOf(key) + 1;
    return this.nameOf(
      table,
      key,
      'foreign key',
      key.columns.map(({ stored }) => stored),
      ordinal,
    );
  }

  private nameOf(
    table: TableSchema,
    { name }: { name?: string },
    kind: ConstraintKind,
    columns: string[],
    ordinal = 1,
  ) {
    const { sql } = this;
    if (name !== undefined) return sql.constraintName(name, table);
    const given = sql.alterStatements.nameOf?.(sql.table(table.table), kind, columns, ordinal);
    return given === undefined ? undefined : quoted(given);
  }
}

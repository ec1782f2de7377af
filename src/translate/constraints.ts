import type { TargetColumn, TargetIndex, TargetTable } from '../dialects/writing.js';
import { Kind } from '../rows/value.js';
import type { Check, ForeignKey, Index, IndexPart, TableSchema } from '../schema/model.js';
import { formatText } from '../sql/notation.js';
import { requireStable } from './behaviour.js';
import type { Namer } from './namer.js';
import { refuse } from './operand.js';
import { attempt, type Translation } from './translation.js';

/** How much of a value too long for an index entry is indexed, in characters. */
const LONG_VALUE_PREFIX = 255;

const sameSet = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((each) => b.includes(each));

/** Translates one table's keys, indexes and checks. */
export class Constraints {
  constructor(
    private readonly translation: Translation,
    private readonly table: TableSchema,
    private readonly target: TargetTable,
    private readonly namers: { constraints: Namer; indexes: Namer },
  ) {}

  private claim(namer: Namer, given: string | undefined, line: number, ...words: string[]): string {
    const { translation, target } = this;
    if (given === undefined) return translation.quote(namer.claim([target.bareName, ...words].join('_')));
    const wanted = translation.spellStored(given);
    const name = namer.claim(wanted, `${target.bareName}_${wanted}`);
    if (name !== wanted) {
      translation.notes.feature(
        'renamed index or constraint',
        { line, table: this.table.name },
        `${wanted} is renamed to ${name}`,
        { harmless: true },
      );
    }
    return translation.quote(name);
  }

  private leaveOut(
    feature: string,
    { name, line }: { name?: string; line: number },
    detail = '',
  ): (obstacle: string) => void {
    return (obstacle) => {
      const message = `${feature}${name === undefined ? '' : ` ${name}`}${detail} is left out, because of ${obstacle}`;
      this.translation.notes.feature(feature, { line, table: this.table.name }, message);
    };
  }

  addIndexes(): void {
    for (const index of this.table.indexes) {
      attempt(() => this.addIndex(index), this.leaveOut(index.role === 'index' ? 'index' : 'unique key', index));
    }
  }

  private addIndex(index: Index): void {
    const { translation, table, target } = this;
    const { can } = translation.writing;
    if (index.method && !/^(hash|bitmap)$/.test(index.method)) refuse(`its kind (${index.method})`);
    if (index.where && !can.partialIndexes && index.role !== 'index') refuse('its WHERE');
    const parts = index.parts.map((part) => this.indexPart(part, index));
    const condition =
      index.where && can.partialIndexes
        ? translation.wholeExpression(index.where, translation.scopeOf(table))
        : undefined;
    let { role } = index;
    if (
      role === 'primary' &&
      index.parts.some(({ column }) => column && translation.source.profiles.of(column).has(Kind.Null))
    ) {
      translation.notes.feature(
        'primary key',
        { line: index.line, table: table.name },
        'the primary key holds NULL, and becomes a unique key',
      );
      role = 'unique';
    }
    if (role !== 'index' && parts.some(({ sql, column }) => sql !== column?.name)) role = 'unique index';
    const words =
      role === 'primary'
        ? ['pkey']
        : [...parts.map(({ column }) => column?.bareName ?? 'expr'), role === 'index' ? 'idx' : 'key'];
    const name = this.claim(this.namers.indexes, index.name, index.line, ...words);
    target.indexes.push({
      name,
      role,
      parts,
      where: condition && requireStable(translation, translation.build.clause(condition)),
    });
  }

  private indexPart({ column, expression, descending, prefix }: IndexPart, index: Index): TargetIndex['parts'][number] {
    const { translation } = this;
    const { build, writing } = translation;
    const target = column && translation.columns.get(column);
    if (!target) {
      if (!expression || !writing.can.expressionIndexes) refuse('an expression among its columns');
      const { sql } = build.value(translation.wholeExpression(expression, translation.scopeOf(this.table)));
      return { sql: `(${requireStable(translation, sql)})`, descending };
    }
    if (/^(json|xml|point|polygon)$/.test(target.type.sql) && writing.maxIndexedBytes)
      refuse(`the type of ${column.name}`);
    // A prefix matters only where a value is longer than it, or than an index entry can be.
    const isTooLong =
      target.use.length > (writing.maxIndexedBytes ?? Number.POSITIVE_INFINITY) && !translation.isNative;
    const length = isTooLong
      ? (prefix ?? (index.role === 'index' ? LONG_VALUE_PREFIX : refuse(`the length of ${column.name}`)))
      : undefined;
    const sql =
      length === undefined ? target.name : build.call('substring', 'text', target.name, '1', String(length)).sql;
    return { sql, column: target, descending };
  }

  addChecks(): void {
    const { translation, table, target } = this;
    for (const check of table.checks)
      attempt(() => this.addCheck(check), this.leaveOut('check', check, ` (${check.expression.sql})`));
    for (const column of table.columns) {
      const { name, bareName, type } = translation.columns.get(column)!;
      if (column.type.kind !== 'enum' || type.isEnum || type.family !== 'text' || !column.type.values?.length) continue;
      const values = column.type.values.map((value) => formatText(value, translation.writing.literals));
      const checkName = this.claim(this.namers.constraints, undefined, column.line, bareName, 'check');
      target.checks.push({ name: checkName, sql: `${name} IN (${values.join(', ')})`, unchecked: false });
    }
  }

  private addCheck({ name, expression, line, unchecked = false }: Check): void {
    const { translation, table } = this;
    const [first, , subject] = expression.tokens;
    const column = first?.key === 'JSON_VALID' ? table.column(subject?.text ?? '') : undefined;
    if (column && /^jsonb?$/.test(translation.columns.get(column)?.type.sql ?? '')) return;
    const sql = requireStable(
      translation,
      translation.build.clause(translation.wholeExpression(expression, translation.scopeOf(table))),
    );
    this.target.checks.push({ name: this.claim(this.namers.constraints, name, line, 'check'), sql, unchecked });
  }

  /** Every table must have its indexes by now. */
  addForeignKeys(): void {
    for (const key of this.table.foreignKeys) attempt(() => this.addForeignKey(key), this.leaveOut('foreign key', key));
  }

  private addForeignKey(key: ForeignKey): void {
    const { translation } = this;
    const parent =
      (key.parent && translation.tables.get(key.parent)) ??
      refuse(`the table ${key.parentName.at(-1)?.text}, which is not in the output`);
    const targetsOf = (columns: ForeignKey['columns']): TargetColumn[] =>
      columns.map((column) => translation.columns.get(column) ?? refuse('a dropped column'));
    const [columns, parentColumns] = [targetsOf(key.columns), targetsOf(key.parentColumns ?? [])];
    const referred = parent.indexes.find(({ role, where, parts }) => {
      return (
        role !== 'index' &&
        !where &&
        sameSet(
          parts.map(({ sql }) => sql),
          parentColumns.map(({ name }) => name),
        )
      );
    });
    if (!referred) refuse('parent columns that are not unique');
    if (columns.some(({ type }, index) => type.family !== parentColumns[index]!.type.family))
      refuse('columns of different types');
    // Some targets want the columns in the order of the key that they refer to.
    const order = referred.parts.map(({ column }) => parentColumns.indexOf(column!));
    const action = (given: string | undefined): string | undefined => (given === 'NO ACTION' ? undefined : given);
    this.target.foreignKeys.push({
      name: this.claim(this.namers.constraints, key.name, key.line, ...columns.map(({ bareName }) => bareName), 'fkey'),
      columns: order.map((index) => columns[index]!),
      parent,
      parentColumns: order.map((index) => parentColumns[index]!),
      onDelete: action(key.onDelete),
      onUpdate: action(key.onUpdate),
      deferred: key.deferred ?? false,
      unchecked: key.unchecked ?? false,
    });
  }
}

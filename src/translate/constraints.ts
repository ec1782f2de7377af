import type { TargetColumn, TargetIndexPart, TargetName, TargetTable } from '../dialects/parts/target.js';
import { wholeColumnOf } from '../dialects/parts/target-nodes.js';
import { Kind } from '../rows/value.js';
import type { Check, ForeignKey, Index, IndexPart, TableSchema, WrittenExpression } from '../schema/model.js';
import { nameNode, numberNode, textNode } from '../syntax/build.js';
import type { Expression, In, ReferentialAction } from '../syntax/tree/index.js';
import type { Namer } from './namer.js';
import { attempt, refuse } from './obstacle.js';
import { asCondition, asValue, builtin } from './resolve/families.js';
import { jsonCheckedColumn } from './settle.js';
import type { Translation } from './translation.js';

/** How much of a value too long for an index entry is indexed, in characters. */
const LONG_VALUE_PREFIX = 255;

const sameSet = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((each) => b.includes(each));

/** Translates one table's keys, indexes and checks. */
export class ConstraintTranslator {
  constructor(
    private readonly translation: Translation,
    private readonly table: TableSchema,
    private readonly target: TargetTable,
    private readonly namers: { constraints: Namer; indexes: Namer },
  ) {}

  private claim(namer: Namer, given: string | undefined, line: number, ...words: string[]): TargetName {
    const { translation, target } = this;
    const wanted = given === undefined ? undefined : translation.spellStored(given);
    const bareName =
      wanted === undefined
        ? namer.claim([target.bareName, ...words].join('_'))
        : namer.claim(wanted, `${target.bareName}_${wanted}`);
    if (wanted !== undefined && bareName !== wanted) {
      translation.notes.feature(
        'renamed index or constraint',
        { line, table: this.table.name },
        `${wanted} is renamed to ${bareName}`,
        { harmless: true },
      );
    }
    return { name: translation.quote(bareName), bareName };
  }

  /** Translates the condition of a check, or the WHERE of an index. */
  private conditionOf(expression: WrittenExpression): Expression {
    const { translation, table } = this;
    return translation.lowerStable(asCondition(translation.resolve(expression, translation.scopeOf(table))));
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
    const { can } = translation.target;
    if (index.method && !/^(hash|bitmap)$/.test(index.method)) refuse(`its kind (${index.method})`);
    if (index.where && !can.partialIndexes && index.role !== 'index') refuse('its WHERE');
    const parts = index.parts.map((part) => this.indexPart(part, index));
    const where = index.where && can.partialIndexes ? this.conditionOf(index.where) : undefined;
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
    if (role !== 'index' && !parts.every(wholeColumnOf)) role = 'unique index';
    const words =
      role === 'primary'
        ? ['pkey']
        : [...parts.map(({ column }) => column?.bareName ?? 'expr'), role === 'index' ? 'idx' : 'key'];
    target.indexes.push({ ...this.claim(this.namers.indexes, index.name, index.line, ...words), role, parts, where });
  }

  private indexPart({ column, expression, descending, prefix }: IndexPart, index: Index): TargetIndexPart {
    const { translation } = this;
    const { can, maxIndexedBytes = Number.POSITIVE_INFINITY } = translation.target;
    const target = column && translation.columns.get(column);
    if (!target) {
      if (!expression || !can.expressionIndexes) refuse('an expression among its columns');
      return {
        value: translation.lowerStable(asValue(translation.resolve(expression, translation.scopeOf(this.table)))),
        descending,
      };
    }
    if (target.type.isUnordered) refuse(`the type of ${column.name}`);
    // A prefix matters only where a value is longer than it, or than an index entry can be.
    const isTooLong = target.use.length > maxIndexedBytes && !translation.isNative;
    const length = isTooLong
      ? (prefix ?? (index.role === 'index' ? LONG_VALUE_PREFIX : refuse(`the length of ${column.name}`)))
      : undefined;
    const whole = nameNode(target.bareName);
    const value =
      length === undefined ? whole : translation.lower(builtin('substring', whole, numberNode(1), numberNode(length)));
    return { value, column: target, descending };
  }

  addChecks(): void {
    const { translation, table, target } = this;
    for (const check of table.checks)
      attempt(() => this.addCheck(check), this.leaveOut('check', check, ` (${check.expression.sql})`));
    for (const column of table.columns) {
      const { bareName, type } = translation.columns.get(column)!;
      if (column.type.kind !== 'enum' || type.isEnum || type.family !== 'text' || !column.type.values?.length) continue;
      const condition: In = {
        kind: 'in',
        operand: nameNode(bareName),
        among: column.type.values.map(textNode),
        isNegated: false,
      };
      target.checks.push({
        ...this.claim(this.namers.constraints, undefined, column.line, bareName, 'check'),
        condition,
        unchecked: false,
      });
    }
  }

  private addCheck({ name, expression, line, unchecked = false }: Check): void {
    const column = jsonCheckedColumn(expression.tree, this.table);
    if (column && this.translation.columns.get(column)?.type.isJson) return;
    const condition = this.conditionOf(expression);
    this.target.checks.push({ ...this.claim(this.namers.constraints, name, line, 'check'), condition, unchecked });
  }

  /** Adds the table's foreign keys. Every table must have its indexes by now. */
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
      return role !== 'index' && !where && sameSet(parts.map(wholeColumnOf), parentColumns);
    });
    if (!referred) refuse('parent columns that are not unique');
    if (columns.some(({ type }, index) => type.family !== parentColumns[index]!.type.family))
      refuse('columns of different types');
    // Some targets want the columns in the order of the key that they refer to.
    const order = referred.parts.map(({ column }) => parentColumns.indexOf(column!));
    const action = (given: ReferentialAction | undefined) => (given === 'NO ACTION' ? undefined : given);
    this.target.foreignKeys.push({
      ...this.claim(this.namers.constraints, key.name, key.line, ...columns.map(({ bareName }) => bareName), 'fkey'),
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

// This file translates what a column does by itself: its default, its formula and its counter.

import type { TargetColumn, TargetTable } from '../dialects/parts/target.js';
import { coerce } from '../rows/coerce.js';
import { Evaluator } from '../rows/evaluate.js';
import { Kind, type Value } from '../rows/value.js';
import type { Column, TableSchema, WrittenExpression } from '../schema/model.js';
import { numberNode, textNode } from '../syntax/build.js';
import { literalOf, withoutCasts } from '../syntax/inspect.js';
import type { Expression } from '../syntax/tree/index.js';
import { attempt, refuse } from './obstacle.js';
import { asBoolean, asNumber, asText, asValue, builtin, isNumeric } from './resolve/families.js';
import type { Translation } from './translation.js';
import { adaptValue, substitute } from './values.js';

/** Returns a default's value as its column would store it, or `undefined` if the default is not constant. */
function constantOf(
  { source: { dialect } }: Translation,
  column: Column,
  { tree, session }: WrittenExpression,
): Value | undefined {
  // PostgreSQL reads the string 'now' as the time at which it runs.
  let varies = literalOf(withoutCasts(tree)) === 'now';
  const notice = (): void => {
    varies = true;
  };
  const value = new Evaluator(
    { dialect, session, nextValue: () => undefined, notice },
    column.type.kind === 'binary',
  ).of(tree);
  return value && !varies && value.kind !== Kind.Default
    ? coerce(value, column.type, dialect.values, session)
    : undefined;
}

function literalFor(translation: Translation, given: Value, { type }: TargetColumn): Expression | undefined {
  const { holds } = translation.target;
  let value = adaptValue(given, type.adapt);
  const text = value.bytes.toString();
  if (value.kind === Kind.Null) return undefined;
  if (type.family === 'binary') value = { kind: Kind.Binary, bytes: value.bytes };
  if (type.family === 'boolean' && /^(t|true|f|false)$/i.test(text))
    value = { kind: Kind.Number, bytes: Buffer.from(/^t/i.test(text) ? '1' : '0') };
  if (['integer', 'number', 'boolean'].includes(type.family) && value.kind !== Kind.Number)
    refuse('a value that is no number');
  if (type.family === 'datetime') {
    const isImpossible =
      /^0000|-00\b(?!:)|infinity/.test(text.slice(0, 10)) && substitute(value, 'date', holds) !== undefined;
    if (isImpossible || !/\d[-:]\d|infinity/.test(text)) refuse('a date that does not exist');
  }
  if (value.kind === Kind.Binary) return { kind: 'hex', digits: value.bytes.toString('hex') };
  if (type.family === 'boolean') return { kind: 'boolean', value: Number(value.bytes.toString()) !== 0 };
  return type.family === 'integer' || type.family === 'number' ? numberNode(text) : textNode(text);
}

/** Converts a resolved expression to a value of the column's type. */
function valueFor(value: Expression, { type: { family } }: TargetColumn): Expression {
  if (family === 'boolean')
    return value.family === 'text' ? refuse('a value that is no truth value') : asBoolean(value);
  if (family === 'datetime' && literalOf(value) === 'now') refuse('a date that does not exist');
  if (family === 'text' && isNumeric(value)) return asText(value);
  if (family === 'integer' || family === 'number')
    return isNumeric(asNumber(value)) ? asNumber(value) : refuse('a value that is no number');
  return family === 'binary' && value.family !== 'binary' ? refuse('a value that is no blob') : asValue(value);
}

function translateGenerated(
  translation: Translation,
  table: TableSchema,
  column: Column,
  target: TargetColumn,
  expression: WrittenExpression,
): Expression {
  const scope = translation.scopeOf(table);
  const operand = translation.resolve(expression, {
    column(name) {
      const other = table.column(name.at(-1)!.text);
      const operand = scope.column(name);
      if (other?.generated || other?.identity) refuse('a column that is itself generated');
      // Turning a date into text depends on the session.
      return operand?.family === 'datetime' && target.type.family === 'text' && column.type.kind !== 'any'
        ? refuse('a date as text')
        : operand;
    },
  });
  if (column.type.kind === 'any') {
    const kind = (
      { integer: 'integer', number: 'decimal', boolean: 'boolean', condition: 'boolean', text: 'text' } as const
    )[operand.family as 'text'];
    target.type = translation.target.type(
      { kind: kind ?? refuse('a value of unknown type'), name: '', written: '' },
      target.use,
      translation.quote,
    );
  }
  return translation.lowerStable(valueFor(operand, target));
}

/** Adds what a column does by itself. Every column of the table must have its name and type by now. */
export function translateBehaviour(
  translation: Translation,
  table: TableSchema,
  column: Column,
  targetTable: TargetTable,
): void {
  const { notes, source, options } = translation;
  const { can } = translation.target;
  const target = translation.columns.get(column)!;
  const place = { line: column.line, table: table.name, column: column.name };
  const leaveOut =
    (feature: string, { sql }: WrittenExpression) =>
    (obstacle: string): undefined => {
      notes.feature(
        feature,
        place,
        `the ${feature} of ${column.name} (${sql}) is left out, because of ${obstacle}${feature === 'formula' ? '; it is NULL where the dump has no value' : ''}`,
      );
      // Without the lost value, a NOT NULL column would refuse the inserts that relied on it.
      if (!table.primaryKey?.includes(column)) target.nullable = true;
    };
  const { identity, generated, onUpdate } = column;

  if (identity && target.type.family === 'integer' && !(targetTable.partitionOf && can.partition)) {
    target.identity = {
      start: identity.start,
      increment: identity.increment,
      next: source.counters.following(identity),
    };
    target.nullable = false;
  } else if (identity && !targetTable.partitionOf) {
    notes.feature(
      'identity',
      place,
      `${column.name} no longer counts by itself, since it is of type ${target.type.sql}`,
    );
  }

  if (generated && options.keepsValues?.(column)) {
    notes.feature(
      'generated column',
      place,
      `${column.name} is loaded with its dumped values, and no longer follows ${generated.expression.sql}`,
    );
  } else if (generated) {
    const value = attempt(
      () => translateGenerated(translation, table, column, target, generated.expression),
      leaveOut('formula', generated.expression),
    );
    target.generated = value && { value, stored: generated.stored || target.use.inKey };
  }

  const expression = column.default;
  if (expression && !identity) {
    target.default = attempt(
      () => {
        const constant = constantOf(translation, column, expression);
        const value = constant
          ? literalFor(translation, constant, target)
          : valueFor(translation.resolve(expression, { column: () => undefined }), target);
        return value && translation.lower(value);
      },
      leaveOut('default', expression),
    );
  }

  if (onUpdate && can.onUpdate) target.onUpdate = translation.lower(builtin('now'));
  else if (onUpdate) {
    notes.feature('ON UPDATE', place, `${column.name} is no longer set to ${onUpdate.sql} by an update`, {
      suggestion: 'Set it in a trigger.',
    });
  }
}

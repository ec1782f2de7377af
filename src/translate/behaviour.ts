// What a column does by itself: its default, its formula and its counter.
import type { TargetColumn, TargetTable } from '../dialects/writing.js';
import { coerce } from '../rows/coerce.js';
import { Evaluator } from '../rows/evaluate.js';
import { Kind, type Value } from '../rows/value.js';
import { formatValue } from '../rows/writer.js';
import type { Column, Expression, TableSchema } from '../schema/model.js';
import { Cursor } from '../sql/cursor.js';
import { encodeText } from '../sql/encoding.js';
import { type Operand, refuse } from './operand.js';
import { attempt, type Translation } from './translation.js';
import { adaptValue, substitute } from './values.js';

/** A default that is one value, as its column would store it. */
function constantOf(translation: Translation, column: Column, { sql, session }: Expression): Value | undefined {
  const { reading, source } = translation;
  const { syntax } = source.dialect;
  let varies = false;
  const notice = (): void => {
    varies = true;
  };
  const cursor = new Cursor(encodeText(sql, session.encoding), syntax, session);
  const value = new Evaluator(
    cursor,
    { syntax, reading, session, nextValue: () => undefined, notice },
    column.type.kind === 'binary',
  ).whole();
  return value && !varies && value.kind !== Kind.Default && !/^'now'/.test(sql)
    ? coerce(value, column.type, reading, session)
    : undefined;
}

function literalFor(translation: Translation, given: Value, { type }: TargetColumn): string | undefined {
  const { literals, holds } = translation.writing;
  let value = adaptValue(given, type.adapt);
  const text = value.bytes.toString();
  if (value.kind === Kind.Null) return undefined;
  if (type.family === 'binary') value = { kind: Kind.Binary, bytes: value.bytes };
  if (type.family === 'boolean' && /^(t|true|f|false)$/i.test(text))
    value = { kind: Kind.Number, bytes: Buffer.from(/^t/i.test(text) ? '1' : '0') };
  if (['integer', 'number', 'boolean'].includes(type.family) && value.kind !== Kind.Number)
    refuse('a value that is no number');
  if (type.family === 'moment') {
    const isImpossible =
      /^0000|-00\b(?!:)|infinity/.test(text.slice(0, 10)) && substitute(value, 'date', holds) !== undefined;
    if (isImpossible || !/\d[-:]\d|infinity/.test(text)) refuse('a date that does not exist');
  }
  return formatValue(
    value,
    literals,
    type.family === 'boolean' ? 'boolean' : type.family === 'integer' || type.family === 'number' ? undefined : 'text',
  );
}

/** An expression as a value of the column's type. */
function valueFor(translation: Translation, operand: Operand, { type }: TargetColumn): string {
  const { build, writing } = translation;
  if (type.family === 'boolean' && writing.can.booleans) return build.condition(operand);
  if (type.family === 'text' && (operand.family === 'integer' || operand.family === 'number'))
    return build.text(operand);
  if (type.family === 'integer' || type.family === 'number') {
    const number = build.number(operand);
    return number.family === 'integer' || number.family === 'number' ? number.sql : refuse('a value that is no number');
  }
  return type.family === 'binary' && operand.family !== 'binary'
    ? refuse('a value that is no blob')
    : build.value(operand).sql;
}

/** Checks, indexes and generated columns must give the same result every time. */
export function requireStable({ writing }: Translation, sql: string): string {
  const { now, today, clock, uuid } = writing.functions;
  return [now, today, clock, uuid].some((call) => call && sql.includes(call))
    ? refuse('the time or a random value')
    : sql;
}

function translateGenerated(
  translation: Translation,
  table: TableSchema,
  column: Column,
  target: TargetColumn,
  expression: Expression,
): string {
  const scope = translation.scopeOf(table);
  const operand = translation.wholeExpression(expression, {
    column(name) {
      const other = table.column(name.at(-1)!.text);
      const operand = scope.column(name);
      if (other?.generated || other?.identity) refuse('a column that is itself generated');
      // Turning a date into text depends on the session.
      return operand?.family === 'moment' && target.type.family === 'text' && column.type.kind !== 'any'
        ? refuse('a date as text')
        : operand;
    },
  });
  if (column.type.kind === 'any') {
    const kind = (
      { integer: 'integer', number: 'decimal', boolean: 'boolean', condition: 'boolean', text: 'text' } as const
    )[operand.family as 'text'];
    target.type = translation.writing.type(
      { kind: kind ?? refuse('a value of unknown type'), name: '', written: '' },
      target.use,
      translation.quote,
    );
  }
  return requireStable(translation, valueFor(translation, operand, target));
}

/** Adds what a column does by itself. Every column of the table must have its name and type by now. */
export function translateBehaviour(
  translation: Translation,
  table: TableSchema,
  column: Column,
  targetTable: TargetTable,
): void {
  const { notes, writing, source, options } = translation;
  const target = translation.columns.get(column)!;
  const place = { line: column.line, table: table.name, column: column.name };
  const leaveOut =
    (feature: string, { sql }: Expression) =>
    (obstacle: string): undefined => {
      notes.feature(
        feature,
        place,
        `the ${feature} of ${column.name} (${sql}) is left out, because of ${obstacle}${feature === 'formula' ? '; it is NULL where the dump has no value' : ''}`,
      );
      // Inserts that relied on it would be refused.
      if (!table.primaryKey?.includes(column)) target.nullable = true;
    };
  const { identity, generated, onUpdate } = column;

  if (identity && target.type.family === 'integer' && !(targetTable.partitionOf && writing.can.partition)) {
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
    const sql = attempt(
      () => translateGenerated(translation, table, column, target, generated.expression),
      leaveOut('formula', generated.expression),
    );
    target.generated = sql === undefined ? undefined : { sql, stored: generated.stored || target.use.inKey };
  }

  const expression = column.default;
  if (expression && !identity) {
    target.default = attempt(
      () => {
        const constant = constantOf(translation, column, expression);
        if (constant) return literalFor(translation, constant, target);
        return valueFor(translation, translation.wholeExpression(expression, { column: () => undefined }), target);
      },
      leaveOut('default', expression),
    );
  }

  if (onUpdate && writing.can.onUpdate) target.onUpdate = writing.functions.now;
  else if (onUpdate) {
    notes.feature('ON UPDATE', place, `${column.name} is no longer set to ${onUpdate.sql} by an update`, {
      suggestion: 'Set it in a trigger.',
    });
  }
}

import type { ValueRules } from '../dialects/parts/values.js';
import type { Dump } from '../scan/dump.js';
import type { Statement } from '../scan/statement.js';
import type { Column, Schema } from '../schema/model.js';
import type { Session } from '../sql/session.js';
import { formatCount, plural, preview } from '../support/format.js';
import { SqlParser } from '../syntax/parse.js';
import { TOO_DEEP } from '../syntax/parser/parser.js';
import type { RowBatch, ValueFault } from './batch.js';
import { coerce } from './coerce.js';
import type { Counters } from './counters.js';
import { type Environment, Evaluator, toUtf8 } from './evaluate.js';
import { splitRow } from './fields.js';
import { Slot } from './kernel.js';
import { settledFlags, ValueClass } from './plan.js';
import type { Profiles } from './profile.js';
import { Kind, NULL, numberValue, type Value } from './value.js';

const NOTICES = {
  clock: 'asks for the current time, and gets the time of this run in UTC',
  random: 'asks for a random UUID, and gets one that is made from its place in the dump',
  crlf: "has a raw CRLF inside a string; it is read as LF, as the database's own client reads it",
};

function holdsBytes({ type }: Column, valueRules: ValueRules): boolean {
  return type.kind === 'binary' || (!valueRules.binaryInText && (type.kind === 'bits' || type.kind === 'boolean'));
}

function faultOf({ type }: Column, { kind, bytes }: Value): ValueFault['fault'] {
  const text = kind === Kind.Text ? bytes.toString('latin1', 0, 40) : '';
  if (type.kind === 'date' || type.kind === 'timestamp')
    return /^(\d{4,}-\d\d-\d\d|-?infinity$)/.test(text) ? 'date' : 'type';
  return /^(NaN|-?Infinity)$/.test(text) ? 'number' : 'type';
}

/** Finishes what the kernel leaves: unusual rows, expressions, defaults, other encodings and loosely written values. */
export class SlowPath {
  private readonly valueRules: ValueRules;
  private batch!: RowBatch;
  private row = 0;
  private column = 0;

  constructor(
    private readonly dump: Dump,
    private readonly schema: Schema,
    private readonly counters: Counters,
    private readonly profiles: Profiles,
  ) {
    this.valueRules = dump.dialect.values;
  }

  /** Returns what a row that leaves the column out gets, if that is the same for every row. */
  constantDefault(column: Column): Value | undefined {
    if (column.identity) return undefined;
    if (!column.default) return NULL;
    let varies = false;
    const notice = (): void => {
      varies = true;
    };
    const value = this.defaultOf(column, {
      ...this.environmentOf(column.default.session),
      nextValue: () => undefined,
      notice,
    });
    return varies || !value ? undefined : coerce(value, column.type, this.valueRules, column.default.session);
  }

  /** Finishes a batch that the kernel has read. `listed` holds the numbers of the fields to look at, in order. */
  complete(batch: RowBatch, listed: Int32Array): void {
    const { width, plan } = batch;
    const identities = plan.classes.flatMap((valueClass, index) => (valueClass === ValueClass.Identity ? [index] : []));
    this.batch = batch;
    // From here on all text is UTF-8.
    batch.kernel.words[Slot.CheckText] = 0;
    for (let row = 0, next = 0; row < batch.rowCount; row++) {
      this.row = row;
      if (!batch.isRead(row)) this.readRow();
      for (; next < listed.length && listed[next]! < (row + 1) * width; next++) {
        if (batch.isRead(row)) this.settle(listed[next]! % width);
      }
      for (const index of identities) {
        const digits = batch.isRead(row) && batch.kind(row, index) === Kind.Number ? batch.text(row, index) : '';
        if (/^\d+$/.test(digits)) this.counters.pass(plan.columns[index]!.identity!, BigInt(digits));
      }
    }
  }

  private get statement(): Statement {
    return this.batch.piece.statement;
  }

  private readRow(): void {
    const { batch, row } = this;
    const { plan, piece } = batch;
    const [start, end] = [piece.spans[row * 3]!, piece.spans[row * 3 + 1]!];
    const { head, session } = this.statement;
    const bytes = piece.bytes.subarray(start, end);
    const isEmptyLine = head?.copy && plan.slots.length === 0;
    const fields = isEmptyLine ? [] : splitRow(bytes, head!, this.dump.dialect.syntax, session);
    if (plan.fault) batch.reject(row, 'COLUMN_COUNT', plan.fault);
    else if (!fields)
      batch.reject(row, 'SYNTAX', `the row is not a list of values: ${preview(bytes.toString('utf8', 0, 500))}`);
    else if (fields.length !== plan.slots.length) {
      batch.reject(
        row,
        'COLUMN_COUNT',
        `the row has ${plural(fields.length, 'value')} for ${plural(plan.slots.length, 'column')}`,
      );
    } else {
      batch.setRead(row, true);
      fields.forEach((field, index) => {
        const column = plan.slots[index]!;
        batch.set(row, column, field.value ?? { kind: Kind.Expression, bytes: bytes.subarray(field.start, field.end) });
        batch.setLiteral(row, column, start + field.start, start + field.end);
      });
      for (let column = 0; column < batch.width && batch.isRead(row); column++) this.settle(column);
    }
  }

  private settle(index: number): void {
    const { batch, row, valueRules } = this;
    const column = batch.columns[index]!;
    const valueClass = batch.plan.classes[index]!;
    if (valueClass === ValueClass.Unread) return;
    this.column = index;
    let value = this.valueOf(column, batch.value(row, index));
    if (!value) return;
    const { session } = this.statement;
    value = coerce(value, column.type, valueRules, session);
    const isZero = value.bytes.length === 1 && value.bytes[0] === 0x30 && valueRules.zeroTakesIdentity?.(session);
    if (column.identity && (isZero || (value.kind === Kind.Null && valueRules.nullTakesIdentity))) {
      value = numberValue(this.counters.draw(column.identity));
    }
    if (value.kind === Kind.Binary && valueClass === ValueClass.Characters && !valueRules.looseTypes) {
      value = { kind: Kind.Text, bytes: toUtf8(value.bytes, undefined, this.environmentOf(session)) };
    }
    if (value.kind === Kind.Number && valueClass === ValueClass.Characters) value = { ...value, kind: Kind.Text };
    batch.set(row, index, value);
    if (this.inspect(valueClass, value)) return;
    const fault = faultOf(column, value);
    this.markFault(fault);
    this.profiles.of(column).note(value.kind);
  }

  /** Adds a settled value to its column's profile. Returns false if it does not have the column's form. */
  private inspect(valueClass: ValueClass, { kind, bytes }: Value): boolean {
    const { batch, row, column } = this;
    const field = row * batch.width + column;
    const as = (wanted: ValueClass, flags = 0): boolean => batch.kernel.run.inspectField(field, wanted, flags) !== 0;
    if (valueClass === ValueClass.Slow || kind === Kind.Null) return as(ValueClass.Any);
    if (valueClass === ValueClass.Bytes && kind === Kind.Text) return !as(ValueClass.Any);
    if (valueClass === ValueClass.Time && !as(valueClass) && /^-?\d+:\d\d(:[\d.]+)?$/.test(bytes.toString())) {
      this.profiles.of(batch.columns[column]!).exceedsDay ||= !/^([01]?\d|2[0-3]):/.test(bytes.toString());
      return as(ValueClass.Any);
    }
    if (valueClass >= ValueClass.Date && valueClass <= ValueClass.Zoned) {
      // An offset with seconds comes from local mean time, before standard zones, and is valid.
      const hasOldZone = valueClass === ValueClass.Zoned && /^\d{4}-.{14,}[+-]\d\d:\d\d:\d\d$/.test(bytes.toString());
      return as(valueClass, settledFlags(batch.plan)) || (hasOldZone && as(ValueClass.Any));
    }
    const isStrict = valueClass === ValueClass.Boolean || valueClass === ValueClass.Characters;
    const flags = isStrict ? settledFlags(batch.plan) : 0;
    if (as(valueClass === ValueClass.Identity ? ValueClass.Integer : valueClass, flags)) return true;
    // The length and digits of a faulty value still belong in the profile.
    as(ValueClass.Any);
    return false;
  }

  /** Returns the field as a plain value in UTF-8, or undefined if its row had to be rejected. */
  private valueOf(column: Column, given: Value): Value | undefined {
    const { batch, row, column: index, statement } = this;
    const environment = this.environmentOf(statement.session);
    const wantsBytes = holdsBytes(column, this.valueRules);
    if (given.kind === Kind.Text && !wantsBytes && batch.literalStart(row, index) >= 0) {
      return { kind: Kind.Text, bytes: toUtf8(given.bytes, statement.session.encoding, environment) };
    }
    let value: Value | undefined = given;
    if (given.kind === Kind.Expression) {
      value = new Evaluator({ ...environment, assignments: statement.assignments }, wantsBytes).ofSql(given.bytes);
    }
    const isDefault = value?.kind === Kind.Default;
    if (isDefault) {
      value = column.identity ? numberValue(this.counters.draw(column.identity)) : this.defaultOf(column, environment);
    }
    if (value) return value;
    const written = isDefault ? `its default, ${column.default?.sql}` : given.bytes.toString('utf8', 0, 500);
    const tree = isDefault
      ? column.default?.tree
      : new SqlParser(given.bytes, this.dump.dialect, statement.session).asExpression();
    const cause = tree?.kind === 'unparsed' && tree.obstacle === TOO_DEEP ? `, because of ${TOO_DEEP}` : '';
    batch.reject(
      row,
      'EXPRESSION',
      `only a server can work out the value of ${column.name}${cause}: ${preview(written)}`,
    );
    return undefined;
  }

  private defaultOf(column: Column, environment: Environment): Value | undefined {
    if (!column.default) return NULL;
    const { tree, session } = column.default;
    return new Evaluator({ ...environment, session }, holdsBytes(column, this.valueRules)).of(tree);
  }

  private environmentOf(session: Session): Environment {
    return {
      dialect: this.dump.dialect,
      session,
      nextValue: this.nextValue,
      notice: this.notice,
      place: this.place,
    };
  }

  private readonly nextValue: Environment['nextValue'] = (name) => {
    const key = this.dump.registry.find(name, this.statement.session);
    const sequence = key && this.schema.sequences.get(key);
    return sequence && this.counters.draw(sequence);
  };

  private readonly place = (): string => `${this.batch?.offsetOf(this.row)}:${this.column}`;

  private readonly notice: Environment['notice'] = (what) => {
    const { batch, row, column } = this;
    if (what === 'encoding') this.markFault(what);
    else {
      const place = `line ${formatCount(batch.lineOf(row))} (${batch.table.name}.${batch.columns[column]?.name})`;
      this.dump.warnings.once(`${place} ${NOTICES[what]}; so does any later value like it`, what, {
        line: batch.lineOf(row),
        table: batch.table.name,
        column: batch.columns[column]?.name,
      });
    }
  };

  private markFault(fault: ValueFault['fault']): void {
    const { batch, row, column } = this;
    batch.valueFaults.push({ row, column, fault });
    this.profiles.of(batch.columns[column]!).faults.add(fault);
  }
}

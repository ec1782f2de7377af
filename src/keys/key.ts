import type { Dialect } from '../dialects/dialect.js';
import type { Overlooked } from '../dialects/parts/collation.js';
import type { RowBatch } from '../rows/batch.js';
import { describeValue, Kind } from '../rows/value.js';
import type { Column, TableSchema } from '../schema/model.js';
import { canonicalNumber, canonicalTimestamp, canonicalUuid, foldWidely } from './canonical.js';

/**
 * The values of some columns, such that equal values give `===` keys and others never do. A lone integer of up to 15
 * digits is a number. Any other key is a string of bytes, one to a character.
 */
export type Key = number | string;

/**
 * When two texts count as one key. `exactly` asks that they are the same. `surely` asks that the server is sure to
 * equate them, which finds duplicates. `possibly` asks only that it might, which suits following foreign keys.
 */
export type KeyEquality = 'exactly' | 'surely' | 'possibly';

/** How the values of one column are compared. */
export interface KeyRule extends Overlooked {
  /** The form in which values are compared. With `any`, each value goes by its own kind. */
  form: 'number' | 'text' | 'timestamp' | 'uuid' | 'any';
  /** Case and accents are overlooked beyond ASCII too. */
  isWide?: boolean;
}

function formOf({ type }: Column, dialect: Dialect): KeyRule['form'] {
  if (type.kind === 'integer' || type.kind === 'decimal' || type.kind === 'float') return 'number';
  if (type.kind === 'text') return 'text';
  if (dialect.values.looseTypes) return 'any';
  if (type.kind === 'date' || type.kind === 'time' || type.kind === 'timestamp') return 'timestamp';
  return type.kind === 'uuid' ? 'uuid' : 'any';
}

/** A column with a character set of its own does not take its table's collation. */
export function collationIn(table: TableSchema, column: Column): string | undefined {
  const isText = ['text', 'enum', 'set'].includes(column.type.kind);
  return column.collation ?? (isText && !column.charset ? table.collation : undefined);
}

/** Returns the rules for some columns of a table. Both ends of a foreign key take those of the parent's columns. */
export function keyRules(
  dialect: Dialect,
  table: TableSchema,
  columns: readonly Column[],
  equality: KeyEquality,
): KeyRule[] {
  return columns.map((column) => {
    const { type } = column;
    const form = formOf(column, dialect);
    const isText = form === 'text' || form === 'any';
    const isCollated = isText && type.kind !== 'binary' && equality !== 'exactly';
    const overlooked = isCollated
      ? dialect.collation(collationIn(table, column)?.toLowerCase() ?? '', type.name)[equality]
      : {};
    const trailingSpaces = overlooked.trailingSpaces || (form === 'text' && type.fixed);
    return { ...overlooked, form, trailingSpaces, isWide: equality === 'possibly' };
  });
}

const MAX_DIGITS = 15;
const NULL_PART = '0';

function smallInteger(memory: Buffer, start: number, end: number): number | undefined {
  const first = memory[start] === 0x2d ? start + 1 : start;
  if (first >= end || end - first > MAX_DIGITS) return undefined;
  let value = 0;
  for (let at = first; at < end; at++) {
    const digit = memory[at]! - 0x30;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  return first === start ? value : 0 - value;
}

function foldedText(bytes: string, rule: KeyRule): string {
  if (rule.form === 'timestamp') return canonicalTimestamp(bytes);
  if (rule.form === 'uuid') return canonicalUuid(bytes);
  let end = bytes.length;
  while (rule.trailingSpaces && bytes.charCodeAt(end - 1) === 0x20) end--;
  const text = bytes.slice(0, end);
  if (!rule.letterCase && !rule.accents) return text;
  if (!/[\x80-\xff]/.test(text)) return rule.letterCase ? text.toUpperCase() : text;
  if (!rule.isWide) return rule.letterCase ? text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : text;
  return Buffer.from(foldWidely(Buffer.from(text, 'latin1').toString(), rule)).toString('latin1');
}

/** Returns the key of one value that is not NULL. */
export function keyOfValue(kind: Kind, memory: Buffer, start: number, end: number, rule: KeyRule): Key {
  if (kind === Kind.Binary) return `b${memory.toString('latin1', start, end)}`;
  const isNumber = rule.form === 'number' || (kind === Kind.Number && rule.form !== 'text');
  const integer = isNumber ? smallInteger(memory, start, end) : undefined;
  if (integer !== undefined) return integer;
  const bytes = memory.toString('latin1', start, end);
  const digits = isNumber ? canonicalNumber(bytes) : undefined;
  if (digits === undefined) return `t${foldedText(bytes, rule)}`;
  return /^-?\d{1,15}$/.test(digits) ? Number(digits) : `n${digits}`;
}

/** Reads the key in some columns from the rows of a table's batches. */
export class KeyReader {
  private layout: readonly Column[] | undefined;
  private places: number[] = [];

  constructor(
    readonly columns: readonly Column[],
    private readonly rules: readonly KeyRule[],
  ) {}

  /** Returns a row's key, or undefined if a column is NULL: such a key refers to no row, and equals no other. */
  read(batch: RowBatch, row: number): Key | undefined {
    return this.join(batch, row, undefined);
  }

  /** Returns a row's key with NULL as a value like any other. */
  readWithNulls(batch: RowBatch, row: number): Key {
    return this.join(batch, row, NULL_PART)!;
  }

  /** Shows a row's key in a message: `id = 7`, or `(a, b) = (1, 'x')`. */
  describe(batch: RowBatch, row: number): string {
    const names = this.columns.map((column) => column.name).join(', ');
    const values = this.placesIn(batch).map((place) => (place < 0 ? 'NULL' : describeValue(batch.value(row, place))));
    return values.length === 1 ? `${names} = ${values[0]}` : `(${names}) = (${values.join(', ')})`;
  }

  /** Returns where the columns stand in a batch. A partition has columns of its own with the same names. */
  placesIn({ columns, table }: RowBatch): readonly number[] {
    if (columns !== this.layout) {
      this.layout = columns;
      this.places = this.columns.map((column) =>
        columns.indexOf(columns.includes(column) ? column : table.column(column.stored)!),
      );
    }
    return this.places;
  }

  private join(batch: RowBatch, row: number, forNull: string | undefined): Key | undefined {
    const places = this.placesIn(batch);
    if (places.length === 1) return this.part(batch, row, 0) ?? forNull;
    let key = '';
    for (let index = 0; index < places.length; index++) {
      const part = this.part(batch, row, index) ?? forNull;
      if (part === undefined) return undefined;
      key += typeof part === 'number' ? `${part},` : `${part.length}:${part}`;
    }
    return key;
  }

  private part(batch: RowBatch, row: number, index: number): Key | undefined {
    const place = this.places[index]!;
    const kind = place < 0 ? Kind.Null : batch.kind(row, place);
    if (kind === Kind.Null) return undefined;
    return keyOfValue(kind, batch.memory, batch.start(row, place), batch.end(row, place), this.rules[index]!);
  }
}

import type { Column } from '../schema/model.js';
import type { ValueFault } from './batch.js';
import { PROFILE_BYTES } from './kernel.js';
import { Kind } from './value.js';

// These flags mirror kernel/rows/inspect.ts. The lower bits are one for each `Kind`.
const BEYOND_BOOLEAN = 256;
const HAS_EXPONENT = 512;
const HAS_FRACTION = 1024;

/** What a column's values have been like, for choosing a type that holds them all. */
export class ColumnProfile {
  /** The length of the longest value, in bytes. */
  maxLength = 0;
  /** The most digits before the point of a number. */
  maxDigits = 0;
  /** The most digits after the point of a number or of a time's seconds. */
  maxScale = 0;
  /** The largest value of an identity column. */
  maxInteger = 0n;
  /** Some time value is negative, or longer than a day. */
  exceedsDay = false;
  /** Some JSON value holds `\u0000`, which not every JSON type takes. */
  hasEscapedNul = false;
  readonly faults = new Set<ValueFault['fault']>();
  private facts = 0;

  has(kind: Kind): boolean {
    return (this.facts & (1 << kind)) !== 0;
  }

  /** Returns whether every value that is not NULL is of this kind. */
  hasOnly(kind: Kind): boolean {
    return (this.facts & 0xff & ~(1 << kind) & ~(1 << Kind.Null)) === 0;
  }

  get isBoolean(): boolean {
    return this.hasOnly(Kind.Number) && (this.facts & BEYOND_BOOLEAN) === 0;
  }

  get hasExponent(): boolean {
    return (this.facts & HAS_EXPONENT) !== 0;
  }

  get hasFraction(): boolean {
    return (this.facts & HAS_FRACTION) !== 0;
  }

  note(kind: Kind): void {
    this.facts |= 1 << kind;
  }

  add(record: Buffer, at: number): void {
    this.facts |= record.readInt32LE(at);
    this.maxLength = Math.max(this.maxLength, record.readInt32LE(at + 4));
    this.maxDigits = Math.max(this.maxDigits, record.readInt32LE(at + 8));
    this.maxScale = Math.max(this.maxScale, record.readInt32LE(at + 12));
    if (record.readInt32LE(at + 16) !== 0 || record.readInt32LE(at + 20) !== 0)
      this.raiseInteger(record.readBigInt64LE(at + 16));
  }

  /** Adds the values of another column. */
  merge(other: ColumnProfile): void {
    this.facts |= other.facts;
    this.exceedsDay ||= other.exceedsDay;
    this.hasEscapedNul ||= other.hasEscapedNul;
    for (const field of ['maxLength', 'maxDigits', 'maxScale'] as const)
      this[field] = Math.max(this[field], other[field]);
    for (const fault of other.faults) this.faults.add(fault);
    this.raiseInteger(other.maxInteger);
  }

  raiseInteger(value: bigint): void {
    if (value > this.maxInteger) this.maxInteger = value;
  }
}

export class Profiles {
  private readonly byColumn = new Map<Column, ColumnProfile>();

  of(column: Column): ColumnProfile {
    let profile = this.byColumn.get(column);
    if (!profile) {
      profile = new ColumnProfile();
      this.byColumn.set(column, profile);
    }
    return profile;
  }

  /** Adds the kernel's records of one batch. */
  add(columns: readonly Column[], records: Buffer): void {
    columns.forEach((column, index) => {
      this.of(column).add(records, index * PROFILE_BYTES);
    });
  }
}

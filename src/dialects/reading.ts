import type { Cursor } from '../sql/cursor.js';
import type { QualifiedName } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import type { TypeRule } from '../sql/types.js';
import type { Dialect } from './dialect.js';
import { mssqlReading } from './mssql/reading.js';
import { mysqlReading } from './mysql/reading.js';
import { oracleReading } from './oracle/reading.js';
import { postgresReading } from './postgres/reading.js';
import { sqliteReading } from './sqlite/reading.js';

/** How a server reads a date that is not written year first. */
export interface DateHabits {
  order: 'mdy' | 'dmy' | 'ymd';
  /** A two-digit year below this is in the 2000s. */
  pivot: number;
  /** The session's format model, for dialects that have one. */
  format?: string;
}

/** What a statement in a dialect's own idiom says of the table or sequence that it is about. */
export type Declaration =
  | { kind: 'counter'; value: bigint; isUsed: boolean }
  | { kind: 'comment'; column: string | undefined; text: string }
  | { kind: 'identity'; column: string; sequence: QualifiedName }
  | { kind: 'type'; name: string; definition: Cursor; nullable: boolean };

/** All that reading definitions and rows needs to know of a dialect. */
export interface Reading {
  types: ReadonlyMap<string, TypeRule>;
  /** For a name that `types` lacks. Left out, it is a type of the dump's own or an `other`. */
  unknownType?(name: string): TypeRule;
  declaration?(cursor: Cursor): Declaration | undefined;
  /** MODIFY replaces a column's definition, rather than adding to it. */
  modifyRedefines?: boolean;
  /** Integer types that count by themselves. */
  serialTypes?: RegExp;
  /** A sole primary key of this type counts by itself. */
  rowIdType?: string;
  /** Any column may hold any value, whatever its type. */
  looseTypes?: boolean;
  /** Columns that an INSERT without a column list gives no value for. */
  implicitlySkips: readonly ('generated' | 'identity')[];
  /** Such an INSERT may stop before the last column. */
  allowsShortRows?: boolean;
  /** NULL asks an identity column for its next value. */
  nullTakesIdentity?: boolean;
  zeroTakesIdentity?(session: Session): boolean;
  emptyIsNull?: boolean;
  /** The empty string is 0 in a numeric column, and this day in a date column. */
  emptyIsZero?: { day: string };
  /** A number in quotes may have a comma for its point, as exports write it in most of Europe. */
  allowsDecimalComma?: boolean;
  /** `N'…'` is padded text, which loses its trailing spaces. */
  nationalIsPadded?: boolean;
  /** The usual client turns a raw CRLF inside a string into LF. */
  clientFoldsCrlf?: boolean;
  /** Text becomes binary by hex digits: after `\x`, or bare. Otherwise it is its own bytes. */
  binaryInText?: 'prefixed' | 'bare';
  /** What `+` and `||` do. */
  plusJoinsText?: boolean;
  pipesMeanOr?: boolean;
  /** `char(n)` gives a byte, not a code point. */
  charGivesBytes?: boolean;
  /** `CONVERT(type, value)` rather than `CONVERT(value, type)`. */
  convertsTypeFirst?: boolean;
  /** A select list may open with `TOP n`, and name an item with `name = …`. */
  hasTransactSelect?: boolean;
  /** Dates that are cast from binary use SQL Server's storage format. */
  hasBinaryDates?: boolean;
  /** Text keys that differ only by case or trailing spaces are equal, unless a collation says otherwise. */
  ignoresCase?: boolean;
  /** A grouped query may select a column that it does not group by, and gets any one of its values. */
  allowsUngrouped?: boolean;
  /** Integers divide to an integer. */
  integerDivision?: boolean;
  /** LIKE knows `[a-z]`. */
  likeHasClasses?: boolean;
  dates(session: Session): DateHabits;
}

const readings: Record<string, Reading> = {
  mysql: mysqlReading,
  postgres: postgresReading,
  sqlite: sqliteReading,
  mssql: mssqlReading,
  oracle: oracleReading,
};

export function readingOf(dialect: Dialect): Reading {
  return readings[dialect.name]!;
}

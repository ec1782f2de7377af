import type { Session } from '../../sql/session.js';

/** How a server reads a date that is not written year first. */
export interface DateSettings {
  order: 'mdy' | 'dmy' | 'ymd';
  /** A two-digit year below this is in the 2000s. */
  pivot: number;
  /** The session's format model, for dialects that have one. */
  format?: string;
}

/** How a server turns what a dump writes into the values that it stores. */
export interface ValueRules {
  /** Any column may hold any value, whatever its type. */
  looseTypes?: boolean;
  /** Columns that an INSERT without a column list gives no value for. */
  implicitlySkips: readonly ('generated' | 'identity')[];
  /** An INSERT without a column list may stop before the last column. */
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
  /** The form of hex digits in text that becomes binary: after `\x`, or bare. By default, text is its own bytes. */
  binaryInText?: 'prefixed' | 'bare';
  /** `+` joins two texts. */
  plusJoinsText?: boolean;
  /** `char(n)` gives a byte, not a code point. */
  charGivesBytes?: boolean;
  /** Dates that are cast from binary use SQL Server's storage format. */
  hasBinaryDates?: boolean;
  /** A unique key holds NULL only once. */
  nullsAreEqual?: boolean;
  dates(session: Session): DateSettings;
}

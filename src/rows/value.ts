export enum Kind {
  Null,
  /** The bytes are digits, in the form that JSON asks of a number. A boolean is 0 or 1. */
  Number,
  /** The bytes are UTF-8. Dates are `2024-02-29 23:59:59.5+01`, and bits are `0101`. */
  Text,
  Binary,
  /**
   * The bytes are SQL that was not evaluated. This occurs only in rows with a problem and in columns that are not read.
   */
  Expression,
  Default,
  /** The bytes are written as they are, whatever the notation. */
  Verbatim,
}

export interface Value {
  kind: Kind;
  bytes: Buffer;
}

const EMPTY = Buffer.alloc(0);
export const NULL: Value = { kind: Kind.Null, bytes: EMPTY };
export const DEFAULT: Value = { kind: Kind.Default, bytes: EMPTY };

export const textValue = (text: string): Value => ({ kind: Kind.Text, bytes: Buffer.from(text) });
export const numberValue = (digits: string | number | bigint): Value => ({
  kind: Kind.Number,
  bytes: Buffer.from(String(digits)),
});
export const binaryValue = (bytes: Buffer): Value => ({ kind: Kind.Binary, bytes });
export const verbatimValue = (text: string): Value => ({ kind: Kind.Verbatim, bytes: Buffer.from(text) });

export function hexValue(digits: string): Value | undefined {
  return /^[\da-f]*$/i.test(digits)
    ? binaryValue(Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex'))
    : undefined;
}

/** Shows the start of a value in a message. */
export function describeValue({ kind, bytes }: Value): string {
  if (kind === Kind.Null) return 'NULL';
  const more = bytes.length > 40 ? '…' : '';
  if (kind === Kind.Binary) return `\\x${bytes.toString('hex', 0, 40)}${more}`;
  return kind === Kind.Text ? `'${bytes.toString('utf8', 0, 40)}${more}'` : `${bytes.toString('utf8', 0, 40)}${more}`;
}

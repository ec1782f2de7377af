export enum Kind {
  Null,
  /** Digits, in the form that JSON asks of a number. A boolean is 0 or 1. */
  Number,
  /** UTF-8. Dates are `2024-02-29 23:59:59.5+01`, and bits are `0101`. */
  Text,
  Binary,
  /** Not worked out; the bytes are its SQL. Found only in rows with a problem and in columns that are not read. */
  Expression,
  Default,
  /** Written as it is, whatever the notation. */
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

/** For a message. */
export function describeValue({ kind, bytes }: Value): string {
  if (kind === Kind.Null) return 'NULL';
  const more = bytes.length > 40 ? '…' : '';
  if (kind === Kind.Binary) return `\\x${bytes.toString('hex', 0, 40)}${more}`;
  return kind === Kind.Text ? `'${bytes.toString('utf8', 0, 40)}${more}'` : `${bytes.toString('utf8', 0, 40)}${more}`;
}

import { quoteWith } from '../../sql/names.js';
import type { Notation } from '../../sql/notation.js';

/** How to write values so that a dialect's client and server read them back exactly. */
export interface Literals {
  plain: Notation;
  /** The notation for a session in which a backslash escapes, if the dialect has such sessions. */
  withEscapes?: Notation;
  /** Returns a literal for `2024-02-29 23:59:59` that no session setting can misread. */
  timestamp?(text: string): string;
  bits?(digits: string): string;
  /** What an INSERT gives a generated column, for the server to work it out. */
  recompute: string;
}

export const hexOf = (text: string): string => Buffer.from(text).toString('hex');

/** Joins quoted stretches and single characters by their code, for the characters that a client would change. */
export function byCodes(
  pattern: RegExp,
  quote: (text: string) => string,
  code: (point: number) => string,
  operator: string,
) {
  return (text: string): string => {
    const parts = text.split(pattern).map((part, index) => (index % 2 === 0 ? quote(part) : code(part.charCodeAt(0))));
    return parts.filter((part, index) => index === 0 || part !== quote('')).join(operator);
  };
}

export const standardString = (text: string): string => quoteWith("''", text);

export const standardNotation: Notation = {
  null: 'NULL',
  booleans: ['0', '1'],
  text: ["'", "'"],
  binary: ["X'", "'"],
  escapes: { "'": "''" },
};

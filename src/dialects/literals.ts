import type { CopyOptions } from '../sql/copy-options.js';
import { quoteWith } from '../sql/names.js';
import type { Notation } from '../sql/notation.js';
import { copyNotation, csvNotation } from '../sql/notation.js';
import type { Session } from '../sql/session.js';
import type { Dialect, ScriptDialect } from './dialect.js';

/** Returns the notation for literals that a dialect's client and server read back exactly, under a session. */
export function literalsOf(dialect: Dialect, session: Session = dialect.initialSession): Notation {
  const { plain, withEscapes = plain } = dialect.literals;
  return session.backslashEscapes ? withEscapes : plain;
}

/** Returns the notation for the fields of a COPY with these options. */
export function copyFieldsOf({ format, delimiter, nullText }: CopyOptions): Notation {
  if (format === 'csv') return { ...csvNotation(delimiter, nullText), booleans: copyNotation.booleans };
  return { ...copyNotation, null: nullText, escapes: { [delimiter]: `\\${delimiter}`, ...copyNotation.escapes } };
}

/** Puts a name in the dialect's own quotes. */
export function quoteName(dialect: ScriptDialect, name: string): string {
  return quoteWith(dialect.syntax.identifierQuotes[0]!, name);
}

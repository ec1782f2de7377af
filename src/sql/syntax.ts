/** A dialect's lexical rules, as data. */
export interface Syntax {
  /** The pairs of characters that quote a name, such as `[]`. */
  identifierQuotes: readonly string[];
  /** `'-- '` is two dashes that need white space after them. */
  lineComments: readonly ('--' | '-- ' | '#' | '//')[];
  blockComments: 'flat' | 'nested' | 'none';
  /** `/*!50003 …` holds code, not a remark. */
  versionedComments?: boolean;
  /** `tagged` allows `$fn$`; `plain` allows only `$$`. */
  dollarQuotes?: 'tagged' | 'plain';
  /** `E'…'` takes backslash escapes whatever the session says. */
  escapeStrings?: boolean;
  /** `q'[…]'` is a string, as in Oracle. */
  alternativeQuotes?: boolean;
  /** The characters that a word may hold beyond letters, digits and the underscore. */
  wordCharacters: string;
  /** Outside quotes, a backslash starts a client command of one letter, or of the rest of the line. */
  backslashCommands?: 'letter' | 'line';
  /** A line that ends a batch, and the character (in lower case) that it starts with. */
  batchSeparator?: { first: string; line: RegExp };
  /** Whether `COPY … FROM stdin` is followed by its data. */
  inlineCopy?: boolean;
}

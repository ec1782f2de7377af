import type { CopyOptions } from '../sql/copy-options.js';
import { quoteWith } from '../sql/names.js';
import { copyNotation, csvNotation, type Notation } from '../sql/notation.js';
import type { Session } from '../sql/session.js';
import type { Dialect } from './dialect.js';

const hexOf = (text: string): string => Buffer.from(text).toString('hex');

/** Joins quoted stretches and single characters by their code, for the characters that a client would change. */
function byCodes(pattern: RegExp, quote: (text: string) => string, code: (point: number) => string, operator: string) {
  return (text: string): string => {
    const parts = text.split(pattern).map((part, index) => (index % 2 === 0 ? quote(part) : code(part.charCodeAt(0))));
    return parts.filter((part, index) => index === 0 || part !== quote('')).join(operator);
  };
}

const standard = (text: string): string => quoteWith("''", text);

const mysql: Notation = {
  null: 'NULL',
  booleans: ['0', '1'],
  text: ["'", "'"],
  binary: ["X'", "'"],
  escapes: { "'": "''", '\\': '\\\\', '\0': '\\0', '\n': '\\n', '\r': '\\r', '\x1a': '\\Z' },
};

const mysqlWithoutEscapes: Notation = {
  ...mysql,
  escapes: { "'": "''", '\0': null, '\r': null },
  spell: (text) => `_utf8mb4 X'${hexOf(text)}'`,
};

const postgres: Notation = {
  null: 'NULL',
  booleans: ['false', 'true'],
  text: ["'", "'"],
  binary: ["'\\x", "'"],
  escapes: { "'": "''", '\0': null },
};

const postgresWithEscapes: Notation = {
  ...postgres,
  binary: ["'\\\\x", "'"],
  escapes: { ...postgres.escapes, '\\': '\\\\' },
};

// The shell drops a raw CR before a line feed.
const sqlite: Notation = {
  ...mysql,
  escapes: { "'": "''", '\0': null, '\r': null },
  spell: (text) => `CAST(X'${hexOf(text)}' AS TEXT)`,
};

// A backslash before a line break joins the lines, and sqlcmd takes `$(name)` for a variable.
const mssqlHazards = /(\0|\r|\\(?=[\r\n])|\$(?=\()|(?<=\n[ \t]*)[Gg](?=[Oo]\b))/;
const mssqlPieces = byCodes(
  mssqlHazards,
  (text) => `N${standard(text)}`,
  (point) => `NCHAR(${point})`,
  ' + ',
);

const mssql: Notation = {
  null: 'NULL',
  booleans: ['0', '1'],
  text: ["N'", "'"],
  binary: ['0x', ''],
  escapes: { "'": "''", '\0': null, '\r': null, '\n': null, $: null },
  // Joined strings are cut at 4,000 characters unless the first is of the large kind.
  spell: (text) =>
    `${text.length > 4000 && mssqlHazards.test(text) ? "CAST(N'' AS NVARCHAR(MAX)) + " : ''}${mssqlPieces(text)}`,
};

// SQL*Plus takes `&name` for a variable, and ends a statement at a blank line.
const oracle: Notation = {
  ...mysql,
  binary: ["HEXTORAW('", "')"],
  escapes: { "'": "''", '\0': null, '\r': null, '\n': null, '&': null },
  spell: byCodes(/([\0\r\n&])/, standard, (point) => `CHR(${point})`, '||'),
};

const notations: Record<string, [plain: Notation, withEscapes?: Notation]> = {
  mysql: [mysqlWithoutEscapes, mysql],
  postgres: [postgres, postgresWithEscapes],
  sqlite: [sqlite],
  mssql: [mssql],
  oracle: [oracle],
};

/** How to write literals that a dialect's client and server read back exactly, under a session. */
export function literalsOf(dialect: Dialect, session: Session = dialect.initialSession): Notation {
  const [plain, withEscapes = plain] = notations[dialect.name]!;
  return session.backslashEscapes ? withEscapes : plain;
}

/** How to write the fields of a COPY with these options. */
export function copyFieldsOf({ format, delimiter, nullText }: CopyOptions): Notation {
  if (format === 'csv') return { ...csvNotation(delimiter, nullText), booleans: copyNotation.booleans };
  return { ...copyNotation, null: nullText, escapes: { [delimiter]: `\\${delimiter}`, ...copyNotation.escapes } };
}

/** A name in the dialect's own quotes. */
export function quoteName(dialect: Dialect, name: string): string {
  return quoteWith(dialect.syntax.identifierQuotes[0]!, name);
}

import type { Notation } from '../../sql/notation.js';
import type { Literals } from '../parts/literals.js';
import { byCodes, standardString } from '../parts/literals.js';

// A backslash before a line break joins the lines, and sqlcmd takes `$(name)` for a variable.
const HAZARDS = /(\0|\r|\\(?=[\r\n])|\$(?=\()|(?<=\n[ \t]*)[Gg](?=[Oo]\b))/;
const inPieces = byCodes(
  HAZARDS,
  (text) => `N${standardString(text)}`,
  (point) => `NCHAR(${point})`,
  ' + ',
);

const plain: Notation = {
  null: 'NULL',
  booleans: ['0', '1'],
  text: ["N'", "'"],
  binary: ['0x', ''],
  escapes: { "'": "''", '\0': null, '\r': null, '\n': null, $: null },
  // Joined strings are cut at 4,000 characters unless the first has a `max` type.
  spell: (text) =>
    `${text.length > 4000 && HAZARDS.test(text) ? "CAST(N'' AS NVARCHAR(MAX)) + " : ''}${inPieces(text)}`,
};

export const mssqlLiterals: Literals = {
  plain,
  timestamp: (text) => `'${text.replace(' ', 'T')}'`,
  recompute: 'DEFAULT',
};

import type { Notation } from '../../sql/notation.js';
import type { Literals } from '../parts/literals.js';
import { byCodes, standardNotation, standardString } from '../parts/literals.js';

// SQL*Plus takes `&name` for a variable, and ends a statement at a blank line.
const plain: Notation = {
  ...standardNotation,
  binary: ["HEXTORAW('", "')"],
  escapes: { "'": "''", '\0': null, '\r': null, '\n': null, '&': null },
  spell: byCodes(/([\0\r\n&])/, standardString, (point) => `CHR(${point})`, '||'),
};

export const oracleLiterals: Literals = {
  plain,
  timestamp: (text) => `TIMESTAMP '${text}'`,
  recompute: 'DEFAULT',
};

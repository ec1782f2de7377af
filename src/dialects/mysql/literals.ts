import type { Notation } from '../../sql/notation.js';
import type { Literals } from '../parts/literals.js';
import { hexOf, standardNotation } from '../parts/literals.js';

const withEscapes: Notation = {
  ...standardNotation,
  escapes: { "'": "''", '\\': '\\\\', '\0': '\\0', '\n': '\\n', '\r': '\\r', '\x1a': '\\Z' },
};

const plain: Notation = {
  ...standardNotation,
  escapes: { "'": "''", '\0': null, '\r': null },
  spell: (text) => `_utf8mb4 X'${hexOf(text)}'`,
};

export const mysqlLiterals: Literals = {
  plain,
  withEscapes,
  bits: (digits) => `b'${digits}'`,
  recompute: 'DEFAULT',
};

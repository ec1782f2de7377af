import type { Notation } from '../../sql/notation.js';
import type { Literals } from '../parts/literals.js';

const plain: Notation = {
  null: 'NULL',
  booleans: ['false', 'true'],
  text: ["'", "'"],
  binary: ["'\\x", "'"],
  escapes: { "'": "''", '\0': null },
};

const withEscapes: Notation = {
  ...plain,
  binary: ["'\\\\x", "'"],
  escapes: { ...plain.escapes, '\\': '\\\\' },
};

export const postgresLiterals: Literals = {
  plain,
  withEscapes,
  recompute: 'DEFAULT',
};

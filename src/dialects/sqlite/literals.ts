import type { Notation } from '../../sql/notation.js';
import type { Literals } from '../parts/literals.js';
import { hexOf, standardNotation } from '../parts/literals.js';

// The shell drops a raw CR before a line feed.
const plain: Notation = {
  ...standardNotation,
  escapes: { "'": "''", '\0': null, '\r': null },
  spell: (text) => `CAST(X'${hexOf(text)}' AS TEXT)`,
};

export const sqliteLiterals: Literals = {
  plain,
  recompute: 'NULL',
};

import type { CollationRule } from '../parts/collation.js';
import { knownCollation } from '../parts/collation.js';

export const sqliteCollation: CollationRule = (name) =>
  knownCollation({ letterCase: name === 'nocase', trailingSpaces: name === 'rtrim' });

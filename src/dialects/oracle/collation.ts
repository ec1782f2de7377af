import type { CollationRule } from '../parts/collation.js';
import { knownCollation } from '../parts/collation.js';

export const oracleCollation: CollationRule = (name) =>
  knownCollation({ letterCase: /_[ac]i$/.test(name), accents: name.endsWith('_ai') });

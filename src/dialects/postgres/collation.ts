import type { CollationRule } from '../parts/collation.js';
import { knownCollation } from '../parts/collation.js';

// A collation of the dump's own making may be nondeterministic.
export const postgresCollation: CollationRule = (name, typeName) => {
  if (/(^|\.)citext$/.test(typeName)) return knownCollation({ letterCase: true });
  const isBuiltIn =
    /^(pg_catalog\.)?(|c|c\.utf-?8|posix|default|ucs_basic|unicode|[a-z]{2,3}([-_][a-z]{2}\b.*|-x-icu))$/;
  return { surely: {}, possibly: isBuiltIn.test(name) ? {} : { letterCase: true, accents: true } };
};

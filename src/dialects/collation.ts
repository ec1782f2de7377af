import type { Dialect } from './dialect.js';

/** Which differences between two texts a comparison overlooks. */
export interface Overlooked {
  letterCase?: boolean;
  accents?: boolean;
  trailingSpaces?: boolean;
}

/** A dump seldom says all about a collation: there is what it overlooks for sure, and what it may. */
export interface Collation {
  surely: Overlooked;
  possibly: Overlooked;
}

/** `name` is in lower case, and empty where the dump declares none. */
type CollationRule = (name: string, typeName: string) => Collation;

const known = (overlooked: Overlooked): Collation => ({ surely: overlooked, possibly: overlooked });

const mysql: CollationRule = (name) => {
  const pads = !/0900|nopad|^binary$/.test(name);
  const letterCase = name === '' || name.endsWith('_ci');
  return {
    // The default pads on MariaDB and not on MySQL 8. In Turkish, I is not the capital of i.
    surely: { letterCase: letterCase && !/turkish|_tr_/.test(name), trailingSpaces: pads && name !== '' },
    possibly: {
      letterCase,
      accents: letterCase ? !name.includes('_as_') : name.includes('_ai_'),
      trailingSpaces: pads,
    },
  };
};

// Management Studio leaves collations out unless asked, so a script without one may come from any.
const mssql: CollationRule = (name) => ({
  surely: { letterCase: /_ci(_|$)/.test(name) && !/turkish|azeri/.test(name), trailingSpaces: true },
  possibly: { letterCase: !/_(cs|bin2?)(_|$)/.test(name), accents: /_ai(_|$)/.test(name), trailingSpaces: true },
});

// A collation of the dump's own making may be nondeterministic.
const postgres: CollationRule = (name, typeName) => {
  if (/(^|\.)citext$/.test(typeName)) return known({ letterCase: true });
  const isBuiltIn =
    /^(pg_catalog\.)?(|c|c\.utf-?8|posix|default|ucs_basic|unicode|[a-z]{2,3}([-_][a-z]{2}\b.*|-x-icu))$/;
  return { surely: {}, possibly: isBuiltIn.test(name) ? {} : { letterCase: true, accents: true } };
};

const rules: Record<string, CollationRule> = {
  mysql,
  mssql,
  postgres,
  sqlite: (name) => known({ letterCase: name === 'nocase', trailingSpaces: name === 'rtrim' }),
  oracle: (name) => known({ letterCase: /_[ac]i$/.test(name), accents: name.endsWith('_ai') }),
};

export function collationOf(dialect: Dialect, name: string | undefined, typeName: string): Collation {
  return rules[dialect.name]!(name?.toLowerCase() ?? '', typeName);
}

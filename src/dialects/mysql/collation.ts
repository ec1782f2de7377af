import type { CollationRule } from '../parts/collation.js';

export const mysqlCollation: CollationRule = (name) => {
  const pads = !/0900|nopad|^binary$/.test(name);
  const letterCase = name === '' || name.endsWith('_ci');
  return {
    // The default collation pads on MariaDB and not on MySQL 8. In Turkish, I is not the capital of i.
    surely: { letterCase: letterCase && !/turkish|_tr_/.test(name), trailingSpaces: pads && name !== '' },
    possibly: {
      letterCase,
      accents: letterCase ? !name.includes('_as_') : name.includes('_ai_'),
      trailingSpaces: pads,
    },
  };
};

import type { CollationRule } from '../parts/collation.js';

// Management Studio leaves collations out unless asked, so a script without one may come from any.
export const mssqlCollation: CollationRule = (name) => ({
  surely: { letterCase: /_ci(_|$)/.test(name) && !/turkish|azeri/.test(name), trailingSpaces: true },
  possibly: { letterCase: !/_(cs|bin2?)(_|$)/.test(name), accents: /_ai(_|$)/.test(name), trailingSpaces: true },
});

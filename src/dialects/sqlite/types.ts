import type { TypeRule } from '../../sql/types.js';
import { decimal, float, integer, plain, temporal, typeRules, varying } from '../../sql/types.js';
import type { SourceTypes } from '../parts/types.js';

/** Applies SQLite's rules of affinity, in SQLite's order. A column of numeric affinity holds whatever it is given. */
function affinity(name: string): TypeRule {
  if (name.includes('int')) return integer(8);
  if (/char|clob|text/.test(name)) return varying('text');
  return /real|floa|doub/.test(name) ? float(8) : plain('any');
}

export const sqliteTypes: SourceTypes = {
  rules: typeRules({
    'boolean, bool, bit': plain('boolean'),
    'numeric, decimal, dec, number, money': decimal(),
    date: plain('date'),
    'datetime, timestamp': temporal('timestamp', 6),
    'json, uuid, guid, time': plain('any'),
  }),
  unknownType: affinity,
  rowIdType: 'integer',
  limits: {},
};

import { standardString } from '../parts/literals.js';
import type { LoadRules } from '../parts/loading.js';

export const postgresLoading: LoadRules = {
  sessionWords: /\b(NEXTVAL|CURRVAL|LASTVAL|SELECT)\b/i,
  remarks: /^\\(q?echo|warn)\b/,
  statistics: /^SELECT\b[^(]*\bpg_restore_(attribute|extended)_stats\s*\(/i,
  overriding: 'OVERRIDING SYSTEM VALUE',
  afterAll({ table, storedColumn, sequence }, lastValue) {
    const owned = `pg_catalog.pg_get_serial_sequence(${standardString(table)}, ${standardString(storedColumn)})`;
    const name = sequence ? `coalesce(${owned}, ${standardString(sequence)})` : owned;
    return `SELECT pg_catalog.setval(${name}, ${lastValue});`;
  },
};

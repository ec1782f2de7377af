import type { TypeFacts } from '../sql/types.js';
import type { Dialect } from './dialect.js';

/** What a type demands of a new value, beyond what reading it needs to know. */
export interface TypeLimits {
  kind?: TypeFacts['kind'] | 'ipv4' | 'ipv6';
  length?: number;
  range?: readonly [min: bigint, max: bigint];
}

/** All that putting new values into a dump needs to know of a dialect. */
export interface Storing {
  /** By the type's name. */
  limits: Readonly<Record<string, TypeLimits>>;
  /** Text types, as written, whose length is in bytes. */
  byteTypes?: RegExp;
  /** A literal for `2024-02-29 23:59:59` that no session setting can misread. */
  timestamp?(text: string): string;
  bits?(digits: string): string;
  /** What an INSERT gives a generated column, for the server to work it out. */
  recompute: string;
  /** A unique key holds NULL only once. */
  nullsAreEqual?: boolean;
  /** Statements that restore the planner's statistics, which hold samples of a table's values. */
  statistics?: RegExp;
}

const storings: Record<string, Storing> = {
  mysql: {
    limits: {
      tinytext: { length: 255 },
      tinyblob: { length: 255 },
      year: { range: [1901n, 2155n] },
      inet4: { kind: 'ipv4' },
      inet6: { kind: 'ipv6' },
      vector: { kind: 'other' },
    },
    byteTypes: /^tinytext/i,
    bits: (digits) => `b'${digits}'`,
    recompute: 'DEFAULT',
    statistics: /^ANALYZE\b.*\bUPDATE\s+HISTOGRAM\b.*\bUSING\s+DATA\b/is,
  },
  postgres: {
    limits: {
      name: { length: 63 },
      oid: { range: [0n, 2n ** 32n - 1n] },
      inet: { kind: 'ipv4' },
      cidr: { kind: 'ipv4' },
      tsvector: { kind: 'text' },
    },
    byteTypes: /^name$/i,
    recompute: 'DEFAULT',
    statistics: /^SELECT\b[^(]*\bpg_restore_(attribute|extended)_stats\s*\(/i,
  },
  sqlite: {
    limits: {},
    recompute: 'NULL',
    statistics: /^INSERT\s+INTO\s+\W?sqlite_stat[234]\b/i,
  },
  mssql: {
    limits: { hierarchyid: { kind: 'other' }, geography: { kind: 'other' }, geometry: { kind: 'other' } },
    byteTypes: /^\[?(var)?char/i,
    timestamp: (text) => `'${text.replace(' ', 'T')}'`,
    recompute: 'DEFAULT',
    nullsAreEqual: true,
    statistics: /^(UPDATE|CREATE)\s+STATISTICS\b.*\bSTATS_STREAM\b/is,
  },
  oracle: {
    limits: { rowid: { kind: 'other' }, urowid: { kind: 'other' } },
    byteTypes: /^(var)?char(?!.*\bchar\s*\))/i,
    timestamp: (text) => `TIMESTAMP '${text}'`,
    recompute: 'DEFAULT',
  },
};

export function storingOf(dialect: Dialect): Storing {
  return storings[dialect.name]!;
}

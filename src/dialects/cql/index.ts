import { plainSession } from '../../sql/session.js';
import type { Boundary } from '../boundary.js';
import { Opening } from '../boundary.js';
import type { ScriptDialect } from '../dialect.js';

/** A batch is one statement, from BEGIN BATCH to APPLY BATCH. */
class CqlBoundary implements Boundary {
  private readonly batch = new Opening(/^BEGIN (UNLOGGED |COUNTER )?BATCH /);
  private previous = '';
  private applied = false;

  token(key: string): boolean {
    this.batch.add(key);
    this.applied ||= this.previous === 'APPLY' && key === 'BATCH';
    this.previous = key;
    return false;
  }

  delimiter(): boolean {
    return !this.inBlock;
  }

  get inBlock(): boolean {
    return this.batch.matches && !this.applied;
  }
}

export const cql: ScriptDialect = {
  name: 'cql',
  title: 'CQL',
  aliases: ['cassandra'],
  syntax: {
    identifierQuotes: ['""'],
    lineComments: ['--', '//'],
    blockComments: 'flat',
    dollarQuotes: 'plain',
    wordCharacters: '',
  },
  naming: { unquotedCase: 'lower', letterCase: 'matters', qualifier: 'database' },
  initialSession: plainSession,
  syntaxCheck: {},
  boundary: () => new CqlBoundary(),
  transaction: { commit: '' },
  signs: [
    {
      pattern: /\bCREATE KEYSPACE\b|\bAPPLY BATCH\b|\bCLUSTERING ORDER BY\b|\bALLOW FILTERING\b|\bUSING TTL\b/i,
      weight: 20,
    },
    // CQL writes a set, a map or a UUID without quotes.
    { pattern: /[(,=]\s*(\{\s*'|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\b)/i, weight: 12 },
    { pattern: /\b(frozen|map|list|set)<\w|\btimeuuid\b/i, weight: 10 },
  ],
};

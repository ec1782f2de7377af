import type { Cursor } from '../../sql/cursor.js';
import { parseNameInString } from '../../sql/names.js';
import { plainSession } from '../../sql/session.js';
import { Opening } from '../boundary.js';
import type { Bookkeeping, Boundary, Dialect } from '../dialect.js';
import { postgresPartialRestore } from './partial-restore.js';
import { applyPostgresSetting } from './session.js';

/** As in psql: a semicolon ends nothing inside parentheses or a routine's `BEGIN ATOMIC … END`. */
class PostgresBoundary implements Boundary {
  private readonly routine = new Opening(/^CREATE (OR REPLACE )?(FUNCTION|PROCEDURE) /);
  private blocks = 0;

  token(key: string, depth: number): boolean {
    this.routine.add(key);
    if (!this.routine.matches || depth > 0) return false;
    if (key === 'BEGIN' || (key === 'CASE' && this.inBlock)) this.blocks++;
    if (key === 'END' && this.inBlock) this.blocks--;
    return false;
  }

  delimiter(depth: number): boolean {
    return depth === 0 && !this.inBlock;
  }

  get inBlock(): boolean {
    return this.blocks > 0;
  }
}

function sequenceValue(cursor: Cursor): Bookkeeping | undefined {
  if (!cursor.accept('SELECT')) return undefined;
  cursor.accept('PG_CATALOG', '.');
  if (!cursor.accept('SETVAL', '(')) return undefined;
  cursor.accept('PG_CATALOG', '.');
  const byColumn = cursor.accept('PG_GET_SERIAL_SEQUENCE', '(');
  if (cursor.peek().kind !== 'string') return undefined;
  const name = parseNameInString(cursor.peek().text);
  return byColumn ? { role: 'counter', table: name } : { role: 'counter', object: name };
}

export const postgres: Dialect = {
  name: 'postgres',
  title: 'PostgreSQL',
  aliases: ['postgresql', 'pg'],
  syntax: {
    identifierQuotes: ['""'],
    lineComments: ['--'],
    blockComments: 'nested',
    dollarQuotes: 'tagged',
    escapeStrings: true,
    wordCharacters: '$',
    backslashCommands: 'line',
    inlineCopy: true,
  },
  naming: { unquotedCase: 'lower', letterCase: 'matters', qualifier: 'schema', defaultSchema: 'public' },
  initialSession: plainSession,
  boundary: () => new PostgresBoundary(),
  isDirective: (line) => line.startsWith('\\'),
  applySetting: applyPostgresSetting,
  bookkeeping: sequenceValue,
  transaction: { begin: 'BEGIN;', commit: 'COMMIT;' },
  sequenceUses: /(?:\bnextval\s*\(+\s*'+|\bSEQUENCE NAME\s+)((?:"[^"]*"|[^'"\s)])+)/gi,
  partialRestore: postgresPartialRestore,
  closingLines: [
    {
      header: /^--\r?\n-- PostgreSQL database cluster dump\r?$/m,
      closing: /^-- PostgreSQL database cluster dump complete/m,
      text: '-- PostgreSQL database cluster dump complete',
    },
    {
      header: /^--\r?\n-- PostgreSQL database dump\r?$/m,
      closing: /^-- PostgreSQL database dump complete/m,
      text: '-- PostgreSQL database dump complete',
    },
  ],
  signs: [
    { pattern: /PostgreSQL.{0,20} dump|pg_dump|Source Server Type\s*: PostgreSQL/i, weight: 12, inComments: true },
    { pattern: /\bFROM\s+stdin$/i, weight: 14 },
    { pattern: /\bSET\s+(client_encoding|standard_conforming_strings|search_path|statement_timeout)\b/i, weight: 12 },
    { pattern: /\bpg_catalog\.|\bOWNER TO\b|\bCREATE EXTENSION\b|\bALTER TABLE ONLY\b|\bplpgsql\b/i, weight: 10 },
    { pattern: /^\\(c|connect|set|restrict|echo|i|encoding)\s/m, weight: 10 },
    { pattern: /\b(AS|DO)\s+\$\w*\$/i, weight: 8 },
    { pattern: /\b(BYTEA|JSONB|BIGSERIAL|TIMESTAMPTZ|WITHOUT TIME ZONE)\b|\bnextval\(|\bAS ENUM\b/i, weight: 7 },
    {
      pattern: /\b(SERIAL[248]|SMALLSERIAL|INT[248]|FLOAT[48]|BPCHAR)\b|\b(gen_random_uuid|uuid_generate_v4)\(/i,
      weight: 5,
    },
    { pattern: /[')\w]::[a-z"]/i, weight: 5 },
    { pattern: /\bSERIAL\b|\bCHARACTER VARYING\b|[(,\s]E'|\bpublic\.|\bARRAY\[|\b(text|int|integer)\[\]/i, weight: 4 },
    { pattern: /\bON CONFLICT\s*(\(|DO\b|ON\b)|\bAS IDENTITY\b|\bCREATE SEQUENCE\b|\bCOMMENT ON\b/i, weight: 2 },
    { pattern: /\b(TABLE|INTO)\s+"/i, weight: 1 },
  ],
};

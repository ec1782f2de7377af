import type { Sign } from '../parts/signs.js';

export const postgresSigns: readonly Sign[] = [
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
];

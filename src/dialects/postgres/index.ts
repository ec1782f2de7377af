import { plainSession } from '../../sql/session.js';
import type { Dialect } from '../dialect.js';
import { PostgresBoundary } from './boundary.js';
import { postgresCollation } from './collation.js';
import { postgresBookkeeping, postgresDeclaration } from './idioms.js';
import { postgresLiterals } from './literals.js';
import { postgresLoading } from './loading.js';
import { postgresPartialRestore } from './partial-restore.js';
import { postgresSemantics } from './semantics.js';
import { applyPostgresSetting } from './session.js';
import { postgresSigns } from './signs.js';
import { postgresGrammar, postgresSyntax, postgresSyntaxCheck } from './syntax.js';
import { postgresTypes } from './types.js';
import { postgresValues } from './values.js';

export const postgres: Dialect = {
  name: 'postgres',
  title: 'PostgreSQL',
  aliases: ['postgresql', 'pg'],
  syntax: postgresSyntax,
  grammar: () => postgresGrammar,
  syntaxCheck: postgresSyntaxCheck,
  signs: postgresSigns,
  types: postgresTypes,
  values: postgresValues,
  literals: postgresLiterals,
  collation: postgresCollation,
  semantics: postgresSemantics,
  loading: postgresLoading,
  partialRestore: postgresPartialRestore,
  declaration: postgresDeclaration,
  loadPrinter: async () => (await import('./printer.js')).postgresPrinter,
  loadAlterStatements: async () => (await import('./alter-statements.js')).postgresAlterStatements,
  loadTarget: async () => (await import('./target.js')).postgresTarget,
  naming: { unquotedCase: 'lower', letterCase: 'matters', qualifier: 'schema', defaultSchema: 'public' },
  initialSession: plainSession,
  boundary: () => new PostgresBoundary(),
  isDirective: (line) => line.startsWith('\\'),
  applySetting: applyPostgresSetting,
  bookkeeping: postgresBookkeeping,
  transaction: { begin: 'BEGIN;', commit: 'COMMIT;' },
  sequenceUses: /(?:\bnextval\s*\(+\s*'+|\bSEQUENCE NAME\s+)((?:"[^"]*"|[^'"\s)])+)/gi,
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
};

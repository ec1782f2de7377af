import { plainSession } from '../../sql/session.js';
import type { Dialect } from '../dialect.js';
import { SqliteBoundary } from './boundary.js';
import { sqliteCollation } from './collation.js';
import { sqliteBookkeeping, sqliteDeclaration } from './idioms.js';
import { sqliteLiterals } from './literals.js';
import { sqliteLoading } from './loading.js';
import { sqlitePartialRestore } from './partial-restore.js';
import { sqliteSemantics } from './semantics.js';
import { applyPragma } from './session.js';
import { sqliteSigns } from './signs.js';
import { sqliteGrammar, sqliteSyntax, sqliteSyntaxCheck } from './syntax.js';
import { sqliteTypes } from './types.js';
import { sqliteValues } from './values.js';

export const sqlite: Dialect = {
  name: 'sqlite',
  title: 'SQLite',
  aliases: ['sqlite3'],
  syntax: sqliteSyntax,
  grammar: () => sqliteGrammar,
  syntaxCheck: sqliteSyntaxCheck,
  signs: sqliteSigns,
  types: sqliteTypes,
  values: sqliteValues,
  literals: sqliteLiterals,
  collation: sqliteCollation,
  semantics: sqliteSemantics,
  loading: sqliteLoading,
  partialRestore: sqlitePartialRestore,
  declaration: sqliteDeclaration,
  loadPrinter: async () => (await import('./printer.js')).sqlitePrinter,
  loadAlterStatements: async () => (await import('./alter-statements.js')).sqliteAlterStatements,
  loadTarget: async () => (await import('./target.js')).sqliteTarget,
  naming: { unquotedCase: 'kept', letterCase: 'ignored', qualifier: 'schema', defaultSchema: 'main' },
  initialSession: plainSession,
  boundary: () => new SqliteBoundary(),
  isDirective: (line) => /^(\.[a-z]|#)/i.test(line),
  applySetting: applyPragma,
  bookkeeping: sqliteBookkeeping,
  catalogTables: /^sqlite_(sequence|master|schema|stat\d)$/i,
  transaction: { begin: 'BEGIN TRANSACTION;', commit: 'COMMIT;' },
  unorderedLoad: { before: 'PRAGMA foreign_keys = OFF;', after: 'PRAGMA foreign_keys = ON;' },
  closingLines: [
    { header: /^PRAGMA foreign_keys=OFF;\r?\nBEGIN TRANSACTION;/m, closing: /^(COMMIT|END)\b/im, text: 'COMMIT;' },
    { header: /^(\xef\xbb\xbf)?BEGIN TRANSACTION;\s*(CREATE|DROP) TABLE/, closing: /^COMMIT\b/im, text: 'COMMIT;' },
  ],
};

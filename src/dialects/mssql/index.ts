import { plainSession } from '../../sql/session.js';
import type { Dialect } from '../dialect.js';
import { MssqlBoundary } from './boundary.js';
import { mssqlCollation } from './collation.js';
import { mssqlBookkeeping, mssqlDeclaration } from './idioms.js';
import { mssqlLiterals } from './literals.js';
import { mssqlLoading } from './loading.js';
import { mssqlPartialRestore } from './partial-restore.js';
import { mssqlSemantics } from './semantics.js';
import { applyMssqlSetting } from './session.js';
import { mssqlSigns } from './signs.js';
import { mssqlGrammar, mssqlSyntax, mssqlSyntaxCheck } from './syntax.js';
import { mssqlTypes } from './types.js';
import { mssqlValues } from './values.js';

export const mssql: Dialect = {
  name: 'mssql',
  title: 'SQL Server',
  aliases: ['sqlserver', 'tsql'],
  syntax: mssqlSyntax,
  grammar: () => mssqlGrammar,
  syntaxCheck: mssqlSyntaxCheck,
  signs: mssqlSigns,
  types: mssqlTypes,
  values: mssqlValues,
  literals: mssqlLiterals,
  collation: mssqlCollation,
  semantics: mssqlSemantics,
  loading: mssqlLoading,
  partialRestore: mssqlPartialRestore,
  declaration: mssqlDeclaration,
  loadPrinter: async () => (await import('./printer.js')).mssqlPrinter,
  loadAlterStatements: async () => (await import('./alter-statements.js')).mssqlAlterStatements,
  loadTarget: async () => (await import('./target.js')).mssqlTarget,
  naming: { unquotedCase: 'kept', letterCase: 'ignored', qualifier: 'schema', defaultSchema: 'dbo' },
  initialSession: plainSession,
  boundary: () => new MssqlBoundary(),
  isDirective: (line) => /^(:[a-z]|!!)/i.test(line),
  applySetting: applyMssqlSetting,
  bookkeeping: mssqlBookkeeping,
  blocks: { openers: ['IF', 'WHILE', 'BEGIN'], type: 'TSQL_BLOCK', inner: ['INSERT', 'CREATE', 'ALTER', 'DROP'] },
  optionalTerminator: true,
  transaction: { begin: 'BEGIN TRANSACTION\nGO', commit: 'COMMIT\nGO' },
  batchEnd: 'GO',
  sequenceUses: /\bNEXT\s+VALUE\s+FOR\s+((?:\[[^\]]*\]|"[^"]*"|[\w$#.])+)/gi,
};

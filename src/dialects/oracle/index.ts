import { plainSession } from '../../sql/session.js';
import type { Dialect } from '../dialect.js';
import { CLIENT_COMMAND, OracleBoundary } from './boundary.js';
import { oracleCollation } from './collation.js';
import { oracleDeclaration } from './idioms.js';
import { oracleLiterals } from './literals.js';
import { oracleLoading } from './loading.js';
import { oraclePartialRestore } from './partial-restore.js';
import { oracleSemantics } from './semantics.js';
import { applyOracleSetting } from './session.js';
import { oracleSigns } from './signs.js';
import { oracleGrammar, oracleSyntax } from './syntax.js';
import { oracleTypes } from './types.js';
import { oracleValues } from './values.js';

export const oracle: Dialect = {
  name: 'oracle',
  title: 'Oracle',
  aliases: ['plsql'],
  syntax: oracleSyntax,
  grammar: () => oracleGrammar,
  syntaxCheck: { loadGrammar: async () => (await import('./full-grammar.js')).loadPlsqlGrammar() },
  signs: oracleSigns,
  types: oracleTypes,
  values: oracleValues,
  literals: oracleLiterals,
  collation: oracleCollation,
  semantics: oracleSemantics,
  loading: oracleLoading,
  partialRestore: oraclePartialRestore,
  declaration: oracleDeclaration,
  loadPrinter: async () => (await import('./printer.js')).oraclePrinter,
  loadAlterStatements: async () => (await import('./alter-statements.js')).oracleAlterStatements,
  loadTarget: undefined,
  naming: { unquotedCase: 'upper', letterCase: 'matters', qualifier: 'schema' },
  initialSession: plainSession,
  boundary: () => new OracleBoundary(),
  isDirective: (line) => CLIENT_COMMAND.test(line),
  applySetting: applyOracleSetting,
  blocks: { openers: ['BEGIN', 'DECLARE', '<<'], type: 'PLSQL_BLOCK', inner: ['INSERT'] },
  transaction: { commit: 'COMMIT;', implicit: true, definitionsCommit: true },
  sequenceUses: /(?<![\w$#."])((?:"?[\w$#]+"?\.)?"?[\w$#]+"?)\."?nextval\b/gi,
};

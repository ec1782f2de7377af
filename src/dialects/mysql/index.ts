import { plainSession } from '../../sql/session.js';
import { plainBoundary } from '../boundary.js';
import type { Dialect } from '../dialect.js';
import { RoutineBoundary } from './boundary.js';
import { mysqlCollation } from './collation.js';
import { mysqlLiterals } from './literals.js';
import { mysqlLoading } from './loading.js';
import { mysqlPartialRestore } from './partial-restore.js';
import { mysqlSemantics } from './semantics.js';
import { applyMysqlSetting } from './session.js';
import { mysqlSigns } from './signs.js';
import { mysqlGrammar, mysqlSyntax, mysqlSyntaxCheck } from './syntax.js';
import { mysqlTypes } from './types.js';
import { mysqlValues } from './values.js';

export const mysql: Dialect = {
  name: 'mysql',
  title: 'MySQL',
  aliases: ['mariadb'],
  syntax: mysqlSyntax,
  grammar: mysqlGrammar,
  syntaxCheck: mysqlSyntaxCheck,
  signs: mysqlSigns,
  types: mysqlTypes,
  values: mysqlValues,
  literals: mysqlLiterals,
  collation: mysqlCollation,
  semantics: mysqlSemantics,
  loading: mysqlLoading,
  partialRestore: mysqlPartialRestore,
  declaration: () => undefined,
  loadPrinter: async () => (await import('./printer.js')).mysqlPrinter,
  loadAlterStatements: async () => (await import('./alter-statements.js')).mysqlAlterStatements,
  loadTarget: async () => (await import('./target.js')).mysqlTarget,
  naming: { unquotedCase: 'kept', letterCase: 'tables', qualifier: 'database' },
  initialSession: { ...plainSession, backslashEscapes: true, doubleQuotedStrings: true },
  boundary: () => plainBoundary,
  routineBoundary: () => new RoutineBoundary(),
  isDirective: (line, { delimiter }) =>
    // Where a statement could start, the client takes any line that opens with `--` for a comment.
    /^(delimiter\s+\S|\/\*M?!999999\\-|\\[^gG]|--\S)/i.test(line) ||
    (/^(use|source)\s+\S+\s*$/i.test(line) && !line.includes(delimiter)),
  applySetting: applyMysqlSetting,
  transaction: { begin: 'START TRANSACTION;', commit: 'COMMIT;', definitionsCommit: true },
  unorderedLoad: { before: 'SET FOREIGN_KEY_CHECKS = 0;', after: 'SET FOREIGN_KEY_CHECKS = 1;' },
  sequenceUses: /\b(?:nextval\s*\(\s*|next\s+value\s+for\s+)((?:`[^`]*`|[\w$.])+)/gi,
  closingLines: [
    {
      header: /^-- (MySQL|MariaDB) dump [\s\S]*^-- Server version/m,
      closing: /^-- Dump completed/m,
      text: '-- Dump completed',
    },
    { header: /^-- phpMyAdmin SQL Dump[\s\S]*^START TRANSACTION;/m, closing: /^COMMIT\b/m, text: 'COMMIT;' },
  ],
};

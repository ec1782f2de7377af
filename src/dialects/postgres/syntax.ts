import type { Syntax } from '../../sql/syntax.js';
import type { Grammar } from '../../syntax/grammar.js';
import { COMPARISONS, verbsWith } from '../../syntax/grammar.js';
import type { SyntaxCheck } from '../parts/syntax-check.js';

export const postgresSyntax: Syntax = {
  identifierQuotes: ['""'],
  lineComments: ['--'],
  blockComments: 'nested',
  dollarQuotes: 'tagged',
  escapeStrings: true,
  wordCharacters: '$',
  backslashCommands: 'line',
  inlineCopy: true,
};

export const postgresGrammar: Grammar = {
  operators: [
    ['OR'],
    ['AND'],
    ['prefix NOT'],
    ['IS', 'ISNULL', 'NOTNULL'],
    COMPARISONS,
    ['IN', 'BETWEEN', 'LIKE', 'ILIKE', 'SIMILAR'],
    ['other', 'prefix ~'],
    ['+', '-'],
    ['*', '/', '%'],
    ['^'],
    ['AT'],
    ['COLLATE'],
    ['prefix -', 'prefix +'],
  ],
  // The server writes LIKE back as the operators that stand for it.
  synonyms: { '!=': '<>', '~~': 'LIKE', '!~~': 'NOT LIKE', '~~*': 'ILIKE', '!~~*': 'NOT ILIKE' },
  verbs: verbsWith(
    'ABORT ANALYSE ANALYZE CALL CHECKPOINT CLOSE CLUSTER COMMENT COPY DEALLOCATE DECLARE DISCARD DO END EXECUTE EXPLAIN ' +
      'FETCH GRANT IMPORT LISTEN LOAD LOCK MERGE MOVE NOTIFY PREPARE REASSIGN REFRESH REINDEX RELEASE RESET REVOKE ' +
      'SAVEPOINT SECURITY SET SHOW START TABLE TRUNCATE UNLISTEN VACUUM VALUES',
  ),
  intersectsFirst: true,
};

export const postgresSyntaxCheck: SyntaxCheck = {
  loadGrammar: async () => (await import('./full-grammar.js')).loadPostgresGrammar(),
};

import type { Syntax } from '../../sql/syntax.js';
import type { Grammar } from '../../syntax/grammar.js';
import { COMPARISONS, verbsWith } from '../../syntax/grammar.js';

export const oracleSyntax: Syntax = {
  identifierQuotes: ['""'],
  lineComments: ['--'],
  blockComments: 'flat',
  alternativeQuotes: true,
  wordCharacters: '$#',
  batchSeparator: { first: '/', line: /^\/\s*$/ },
};

export const oracleGrammar: Grammar = {
  operators: [
    ['OR'],
    ['AND'],
    ['prefix NOT'],
    [...COMPARISONS, 'IS', 'IN', 'BETWEEN', 'LIKE'],
    ['+', '-', '||'],
    ['*', '/'],
    ['prefix -', 'prefix +', 'prefix PRIOR'],
    ['COLLATE', 'AT'],
  ],
  synonyms: { '!=': '<>', '^=': '<>' },
  verbs: verbsWith(
    '< << ADMINISTER ANALYZE ASSOCIATE AUDIT CALL COMMENT DECLARE DISASSOCIATE EXPLAIN FLASHBACK GRANT LOCK MERGE NOAUDIT ' +
      'PURGE RENAME REVOKE SAVEPOINT SET TRUNCATE',
  ),
};

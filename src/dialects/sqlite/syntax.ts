import type { Syntax } from '../../sql/syntax.js';
import type { Grammar } from '../../syntax/grammar.js';
import { verbsWith } from '../../syntax/grammar.js';
import type { SyntaxCheck } from '../parts/syntax-check.js';

export const sqliteSyntax: Syntax = {
  identifierQuotes: ['""', '``', '[]'],
  lineComments: ['--'],
  blockComments: 'flat',
  wordCharacters: '$',
};

export const sqliteGrammar: Grammar = {
  operators: [
    ['OR'],
    ['AND'],
    ['prefix NOT'],
    ['=', '<>', 'IS', 'ISNULL', 'NOTNULL', 'IN', 'BETWEEN', 'LIKE', 'GLOB', 'MATCH', 'REGEXP'],
    ['<', '<=', '>', '>='],
    ['&', '|', '<<', '>>'],
    ['+', '-'],
    ['*', '/', '%'],
    ['||', '->', '->>'],
    ['COLLATE'],
    ['prefix -', 'prefix +', 'prefix ~'],
  ],
  synonyms: { '!=': '<>', '==': '=' },
  verbs: verbsWith('ANALYZE ATTACH DETACH END EXPLAIN PRAGMA REINDEX RELEASE REPLACE SAVEPOINT VACUUM VALUES'),
  isTakesAnyValue: true,
  hasFreeTypeNames: true,
};

export const sqliteSyntaxCheck: SyntaxCheck = {};

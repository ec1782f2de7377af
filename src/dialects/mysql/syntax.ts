import type { Session } from '../../sql/session.js';
import type { Syntax } from '../../sql/syntax.js';
import type { Grammar, OperatorTable } from '../../syntax/grammar.js';
import { COMPARISONS, verbsWith } from '../../syntax/grammar.js';
import type { SyntaxCheck } from '../parts/syntax-check.js';

export const mysqlSyntax: Syntax = {
  identifierQuotes: ['``', '""'],
  lineComments: ['-- ', '#'],
  blockComments: 'flat',
  versionedComments: true,
  wordCharacters: '$@',
  backslashCommands: 'letter',
};

/**
 * The table follows the server's own grammar, where IN and LIKE bind more tightly than `=`, whatever the manual's table
 * says.
 */
const operatorsWith = (...joinsText: string[]): OperatorTable => [
  [':='],
  ['OR'],
  ['XOR'],
  ['AND'],
  ['prefix NOT'],
  [...COMPARISONS, '<=>', 'IS'],
  ['IN', 'BETWEEN', 'LIKE', 'REGEXP'],
  ['|'],
  ['&'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%', 'DIV'],
  ['^'],
  joinsText,
  ['prefix -', 'prefix +', 'prefix ~', 'prefix !', 'prefix BINARY'],
  ['COLLATE'],
  ['->', '->>'],
];

const synonyms = { '!=': '<>', '&&': 'AND', MOD: '%', RLIKE: 'REGEXP' };

const usual: Grammar = {
  operators: operatorsWith(),
  synonyms: { ...synonyms, '||': 'OR' },
  verbs: verbsWith(
    'ANALYZE BACKUP BINLOG CACHE CALL CASE CHANGE CHARSET CHECK CHECKSUM CLONE CONNECT DEALLOCATE DECLARE DESC DESCRIBE DO ' +
      'EXECUTE EXIT EXPLAIN FLUSH FOR GET GRANT HANDLER HELP IF IMPORT INSTALL KILL LOAD LOCK LOOP NOTEE NOWARNING OPTIMIZE ' +
      'PREPARE PURGE QUIT RELEASE RENAME REPAIR REPEAT REPLACE RESET RESIGNAL RESTART REVOKE SAVEPOINT SET SHOW SHUTDOWN ' +
      'SIGNAL SOURCE START STATUS STOP SYSTEM TABLE TEE TRUNCATE UNINSTALL UNLOCK USE VALUES WARNINGS WHILE XA',
  ),
  intersectsFirst: true,
  hasIntervalExpressions: true,
  hasInlineIndexes: true,
};

const withPipesAsConcat: Grammar = { ...usual, operators: operatorsWith('||'), synonyms };

/** The modes under which `||` joins text. */
const JOINING_MODES = /\b(PIPES_AS_CONCAT|ANSI|ORACLE|POSTGRESQL|MSSQL|DB2|MAXDB)\b/i;

export function mysqlGrammar({ settings }: Session): Grammar {
  return JOINING_MODES.test(settings.get('sql_mode')?.value ?? '') ? withPipesAsConcat : usual;
}

/** BEGIN is no reserved word in MySQL, so only what follows tells a block from a column. */
const BLOCK_STARTS =
  /^(NOT|DECLARE|SELECT|INSERT|UPDATE|DELETE|REPLACE|SET|IF|CASE|WHILE|LOOP|REPEAT|RETURN|CALL|BEGIN|CREATE|DROP|START)$/;

export const mysqlSyntaxCheck: SyntaxCheck = {
  opensBlock: (next, type) =>
    /^(CREATE_(PROCEDURE|FUNCTION|TRIGGER|EVENT)|BEGIN|BLOCK)$/.test(type) && BLOCK_STARTS.test(next),
  otherEnds: ['IF', 'LOOP', 'WHILE', 'REPEAT', 'FOR'],
};

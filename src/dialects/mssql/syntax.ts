import type { Syntax } from '../../sql/syntax.js';
import type { Grammar } from '../../syntax/grammar.js';
import { COMPARISONS, verbsWith } from '../../syntax/grammar.js';
import type { SyntaxCheck } from '../parts/syntax-check.js';

export const mssqlSyntax: Syntax = {
  identifierQuotes: ['[]', '""'],
  lineComments: ['--'],
  blockComments: 'nested',
  wordCharacters: '$@#',
  batchSeparator: { first: 'g', line: /^go(\s+\d+)?\s*(;\s*)?(--.*)?\r?$/i },
};

export const mssqlGrammar: Grammar = {
  // A sign binds no more tightly than a sum here, so `-a * b` is `-(a * b)`.
  operators: [
    ['OR'],
    ['AND'],
    ['prefix NOT'],
    [...COMPARISONS, 'IS', 'IN', 'BETWEEN', 'LIKE'],
    ['+', '-', '&', '^', '|', '||', 'prefix -', 'prefix +'],
    ['*', '/', '%'],
    ['prefix ~'],
    ['COLLATE', 'AT'],
  ],
  synonyms: { '!=': '<>' },
  verbs: verbsWith(
    'ADD BACKUP BREAK BULK CHECKPOINT CLOSE CONTINUE DBCC DEALLOCATE DECLARE DENY DISABLE DUMP ELSE ENABLE END EXEC EXECUTE ' +
      'EXIT FETCH GET GOTO GRANT IF KILL MERGE MOVE OPEN PRINT QUIT RAISERROR READTEXT RECEIVE RECONFIGURE RESTORE RETURN ' +
      'REVERT REVOKE SAVE SEND SET SETUSER SHUTDOWN THROW TRUNCATE UPDATETEXT USE WAITFOR WHILE WRITETEXT',
  ),
  hasBareCalls: true,
  allowsLastComma: true,
  intersectsFirst: true,
  convertsTypeFirst: true,
  hasTransactSelect: true,
  hasMoneyLiterals: true,
  hasStaticMethods: true,
  hasInlineIndexes: true,
};

export const mssqlSyntaxCheck: SyntaxCheck = {
  opensBlock: (next) => !/^(TRAN|TRANSACTION|DISTRIBUTED|DIALOG|CONVERSATION)$/.test(next),
  otherEnds: ['CONVERSATION'],
};

import { plainSession } from '../../sql/session.js';
import { plainBoundary } from '../boundary.js';
import type { Dialect } from '../dialect.js';
import { mysqlPartialRestore } from './partial-restore.js';
import { RoutineBoundary } from './routine-boundary.js';
import { applyMysqlSetting } from './session.js';

export const mysql: Dialect = {
  name: 'mysql',
  title: 'MySQL',
  aliases: ['mariadb'],
  syntax: {
    identifierQuotes: ['``', '""'],
    lineComments: ['-- ', '#'],
    blockComments: 'flat',
    versionedComments: true,
    wordCharacters: '$@',
    backslashCommands: 'letter',
  },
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
  partialRestore: mysqlPartialRestore,
  closingLines: [
    {
      header: /^-- (MySQL|MariaDB) dump [\s\S]*^-- Server version/m,
      closing: /^-- Dump completed/m,
      text: '-- Dump completed',
    },
    { header: /^-- phpMyAdmin SQL Dump[\s\S]*^START TRANSACTION;/m, closing: /^COMMIT\b/m, text: 'COMMIT;' },
  ],
  signs: [
    {
      pattern: /\b(MySQL|MariaDB)\b.{0,20}\b(dump|Workbench)|phpMyAdmin|Sequel (Pro|Ace)|HeidiSQL/i,
      weight: 12,
      inComments: true,
    },
    { pattern: /Source Server Type\s*: (MySQL|MariaDB)|Navicat MySQL/i, weight: 12, inComments: true },
    { pattern: /\/\*M?!\d{5}/, weight: 12 },
    { pattern: /\)\s*(ENGINE|TYPE)\s*=|\bDEFAULT (CHARSET|CHARACTER SET)\b/i, weight: 12 },
    { pattern: /\bAUTO_INCREMENT\b/i, weight: 8 },
    { pattern: /^\s*DELIMITER\s+\S+\s*$/im, weight: 12 },
    {
      pattern:
        /\bSET\s+(@\w+\s*=\s*@@|(SESSION\s+)?(sql_mode|foreign_key_checks|unique_checks|autocommit|time_zone)\s*=)/i,
      weight: 10,
    },
    { pattern: /\bSET NAMES\b|\bLOCK TABLES\b|\bON DUPLICATE KEY\b|\bINSERT\s+IGNORE\b/i, weight: 8 },
    { pattern: /\b(UNSIGNED|MEDIUMINT|LONGTEXT|MEDIUMTEXT|LONGBLOB)\b|\bENUM\(|\b(TINY|BIG)?INT\(\d+\)/i, weight: 3 },
    { pattern: /^\s*(UNIQUE |FULLTEXT )?KEY\s+\S{1,200}\s*\(/im, weight: 4 },
    { pattern: /`/, weight: 5 },
    { pattern: /^#|^USE\s+[\w`]+;/im, weight: 2 },
    { pattern: /'\\'/, weight: 4 },
  ],
};

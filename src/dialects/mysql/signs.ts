import type { Sign } from '../parts/signs.js';

export const mysqlSigns: readonly Sign[] = [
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
];

import type { Sign } from '../parts/signs.js';

export const oracleSigns: readonly Sign[] = [
  { pattern: /DDL for (Table|Index|Sequence)|Source Server Type\s*: Oracle/i, weight: 12, inComments: true },
  { pattern: /\bN?VARCHAR2\b|\bCREATE OR REPLACE (EDITIONABLE|PACKAGE)\b|\bALTER SESSION SET\b/i, weight: 12 },
  {
    pattern: /^\s*(REM|PROMPT|SPOOL|WHENEVER)\s|^\s*SET\s+(DEFINE|ECHO|FEEDBACK|SERVEROUTPUT|VERIFY)\b/im,
    weight: 12,
  },
  { pattern: /^[ \t]*\/[ \t]*\r?$/m, weight: 9 },
  { pattern: /:(NEW|OLD)\.|\.NEXTVAL\b|\bHEXTORAW\(|\bDBMS_\w+\.|\bINSERT ALL\b|[(,\s]q'/i, weight: 8 },
  { pattern: /\bNUMBER\s*(\(\s*[\d*]|NOT NULL|PRIMARY)|\bSYSDATE\b(?!\()|\bSYSTIMESTAMP\b|\bNOCYCLE\b/i, weight: 7 },
  { pattern: /\bTO_(DATE|TIMESTAMP)\s*\(|\bFROM DUAL\b|\bCLOB\b/i, weight: 3 },
];

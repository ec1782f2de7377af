import type { Cursor } from '../../sql/cursor.js';
import { plainSession, type Session, withSetting } from '../../sql/session.js';
import { Opening } from '../boundary.js';
import type { Boundary, Dialect } from '../dialect.js';
import { oraclePartialRestore } from './partial-restore.js';

const UNIT =
  /^(DECLARE|BEGIN|< <|WITH (FUNCTION|PROCEDURE) \w+|CREATE (OR REPLACE )?((NON)?EDITIONABLE )?(AND \w+ )?(FUNCTION|PROCEDURE|PACKAGE|TRIGGER|TYPE|LIBRARY|JAVA)) (?<! AS )/;

/** As in SQL*Plus: a PL/SQL unit keeps its semicolons, and only a `/` line ends it. */
class OracleBoundary implements Boundary {
  private readonly unit = new Opening(UNIT);
  private previous = '';
  private beforePrevious = '';
  private isType = false;
  private looksClosed = false;

  token(key: string): boolean {
    if (!this.unit.matches) this.isType = key === 'TYPE';
    else if (this.previous === 'TYPE' && key === 'BODY') this.isType = false;
    this.unit.add(key);
    this.beforePrevious = this.previous;
    this.previous = key;
    this.looksClosed = false;
    return false;
  }

  delimiter(): boolean {
    const closesInner = ['IF', 'LOOP', 'CASE'].includes(this.previous);
    this.looksClosed = this.isType || this.previous === 'END' || (this.beforePrevious === 'END' && !closesInner);
    return !this.unit.matches;
  }

  get inBlock(): boolean {
    return this.unit.matches && !this.looksClosed;
  }
}

const COMMAND =
  /^(@|(rem(ark)?|pro(mpt)?|spo(ol)?|conn(ect)?|disc(onnect)?|exit|quit|whenever|def(ine)?|undef(ine)?|show?|col(umn)?|accept|pause|var(iable)?|print|exec(ute)?|desc(ribe)?|start|host|clear|ttitle|btitle|break|compute|timing)(?![\w$#])|set\s+(?!transaction\b|role\b|constraints?\b)\w)/i;

function applySetting(cursor: Cursor): Session | undefined {
  const { session } = cursor;
  if (cursor.accept('SET')) {
    const option = cursor.next().key;
    // These change how the client reads what follows; the others only change what it shows.
    if (!/^(DEF|DEFINE|SCAN|ESC|ESCAPE|SQLBL|SQLBLANKLINES)$/.test(option)) return session;
    return withSetting(session, option.toLowerCase(), { value: cursor.peek().text, sql: cursor.source().trim() });
  }
  if (!cursor.accept('ALTER', 'SESSION', 'SET')) return undefined;
  let next = session;
  while (cursor.peek(1).key === '=') {
    const start = cursor.index;
    const key = cursor.next().text.toLowerCase();
    cursor.next();
    const token = cursor.next();
    const sql = `ALTER SESSION SET ${cursor.textSince(start)};`;
    next = withSetting(next, key, {
      value: token.text,
      sql,
      scriptOnly: key === 'current_schema' || key === 'container',
    });
    if (key === 'current_schema') next = { ...next, schema: token.key || token.text };
  }
  return next;
}

export const oracle: Dialect = {
  name: 'oracle',
  title: 'Oracle',
  aliases: ['plsql'],
  syntax: {
    identifierQuotes: ['""'],
    lineComments: ['--'],
    blockComments: 'flat',
    alternativeQuotes: true,
    wordCharacters: '$#',
    batchSeparator: { first: '/', line: /^\/\s*$/ },
  },
  naming: { unquotedCase: 'upper', letterCase: 'matters', qualifier: 'schema' },
  initialSession: plainSession,
  boundary: () => new OracleBoundary(),
  isDirective: (line) => COMMAND.test(line),
  applySetting,
  blocks: { openers: ['BEGIN', 'DECLARE', '<<'], type: 'PLSQL_BLOCK', inner: ['INSERT'] },
  transaction: { commit: 'COMMIT;', implicit: true, definitionsCommit: true },
  sequenceUses: /(?<![\w$#."])((?:"?[\w$#]+"?\.)?"?[\w$#]+"?)\."?nextval\b/gi,
  partialRestore: oraclePartialRestore,
  signs: [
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
  ],
};

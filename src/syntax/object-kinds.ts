import type { Cursor } from '../sql/cursor.js';

/** What CREATE, ALTER and DROP can name. Longer names come before their beginnings. */
const OBJECTS = [
  ...'MATERIALIZED VIEW LOG,MATERIALIZED VIEW,PACKAGE BODY,TYPE BODY,EVENT TRIGGER,DATABASE LINK,USER MAPPING'.split(
    ',',
  ),
  ...'DEFAULT PRIVILEGES,LARGE OBJECT,TEXT SEARCH,FOREIGN DATA WRAPPER,XML SCHEMA COLLECTION,FULLTEXT CATALOG'.split(
    ',',
  ),
  ...'PARTITION FUNCTION,PARTITION SCHEME,ACCESS METHOD,OPERATOR CLASS,OPERATOR FAMILY,MASTER KEY'.split(','),
  ...'TRANSFORM CONVERSION ROUTINE AUTHORIZATION CERTIFICATE ASSEMBLY JAVA OWNED'.split(' '),
  ...'TABLE VIEW INDEX TRIGGER SEQUENCE PROCEDURE PROC FUNCTION PACKAGE TYPE DOMAIN SCHEMA DATABASE KEYSPACE'.split(
    ' ',
  ),
  ...'EVENT EXTENSION AGGREGATE RULE POLICY ROLE USER LOGIN SYNONYM TABLESPACE SESSION SYSTEM STATISTICS CAST'.split(
    ' ',
  ),
  ...'OPERATOR COLLATION LANGUAGE SERVER PUBLICATION SUBSCRIPTION LIBRARY DIRECTORY CLUSTER PROFILE CONTEXT'.split(' '),
].map((name) => name.split(' '));
const OBJECT_STARTS = new Set(OBJECTS.map((words) => words[0]));

const MAX_MODIFIERS = 24;

/** Moves past modifiers such as `OR REPLACE` and the kind of object, which it returns as `MATERIALIZED_VIEW` or the like. */
export function readObjectKind(cursor: Cursor): string | undefined {
  for (let skipped = 0; skipped < MAX_MODIFIERS && !cursor.done && cursor.key !== '('; skipped++) {
    const words = OBJECT_STARTS.has(cursor.key) ? OBJECTS.find((each) => cursor.accept(...each)) : undefined;
    if (words) return words[0] === 'PROC' ? 'PROCEDURE' : words.join('_');
    // The value of `DEFINER = user` is no keyword.
    if (cursor.next().key === '=') cursor.next();
    cursor.accept('(', ')');
  }
  return undefined;
}

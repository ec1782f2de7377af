// This file tells garbage from SQL by its tokens. Every fault named here is one that each server refuses.

import type { Cursor } from '../sql/cursor.js';
import type { Grammar } from './grammar.js';

/** What the scanner has made of a statement. */
interface StatementKind {
  type: string;
  role: string;
}

/** Statements that hold no other, so that a second verb means that a terminator is missing. */
const SIMPLE =
  /^(CREATE_TABLE|CREATE_INDEX|ALTER_TABLE|DROP_\w+|SET|USE|UPDATE|DELETE|TRUNCATE|(UN)?LOCK_TABLES?|PRAGMA)$/;
const ROW_SOURCES = 'VALUES VALUE SELECT SET EXEC EXECUTE TABLE WITH BULK'.split(' ');

/** Objects that the scanner has no name for. */
const RARE_OBJECTS = new Set(
  (
    'ACCESS ANALYTIC APPLICATION ASSEMBLY ASYMMETRIC ATTRIBUTE AUDIT AUTHORIZATION AVAILABILITY BROKER CERTIFICATE COLUMN ' +
    'CONTRACT CONTROLFILE CONVERSION CREDENTIAL CRYPTOGRAPHIC DEFAULT DIMENSION DISKGROUP EDITION ENDPOINT EXTERNAL FLASHBACK ' +
    'FULLTEXT GROUP HIERARCHY INDEXTYPE INMEMORY INSTANCE JAVA JSON LOCKDOWN LOGFILE MASTER MATERIALIZED MESSAGE MLE OR ' +
    'OUTLINE OWNED PARTITION PFILE PREPARE PROPERTY PUBLIC QUEUE REMOTE RESOURCE RESTORE ROLLBACK ROUTE ROUTINE SEARCH ' +
    'SENSITIVITY SERVICE SIGNATURE SNAPSHOT SPATIAL SPFILE SYMMETRIC TABLES TRANSFORM UNDO WORKLOAD'
  ).split(' '),
);

function verbFault(cursor: Cursor, { type }: StatementKind, grammar: Grammar): string | undefined {
  while (cursor.accept('('));
  if (cursor.done) return undefined;
  if (grammar.verbs.has(cursor.key)) {
    const isUnknown = /^(CREATE|ALTER|DROP)$/.test(type) && !RARE_OBJECTS.has(cursor.peek(1).key);
    return isUnknown ? `${type} names no kind of object` : undefined;
  }
  if (!grammar.hasBareCalls) return 'this is not a statement';
  const name = cursor.qualifiedName();
  const isCall = name && (name.length > 1 || name[0]!.quoted || /^(u?sp|xp)_?/i.test(name[0]!.text));
  return isCall || cursor.key === ':' ? undefined : 'this is not a statement';
}

function shapeFault(cursor: Cursor, { type, role }: StatementKind, grammar: Grammar): string | undefined {
  const isSimple = SIMPLE.test(type) && cursor.key !== 'WITH' && !cursor.at('SET', 'STATEMENT');
  const isTable = type === 'CREATE_TABLE';
  let lacksRows = role === 'change' && (type === 'INSERT' || type === 'REPLACE');
  let depth = 0;
  while (!cursor.done) {
    const { key } = cursor.next();
    if (key === '(') depth++;
    if (key === ')' && --depth < 0) return 'a ")" has no "(" before it';
    if (ROW_SOURCES.includes(key)) lacksRows = false;
    const isLastComma = key === ',' && cursor.key === ')' && !grammar.allowsLastComma;
    if (isTable && (isLastComma || (cursor.key === ',' && (key === ',' || key === '('))))
      return 'a comma has no column after it';
    if (isSimple && (cursor.at('INSERT', 'INTO') || cursor.at('CREATE', 'TABLE') || cursor.at('DROP', 'TABLE')))
      return `a terminator is missing before ${cursor.key} ${cursor.peek(1).key}`;
  }
  if (depth > 0) return 'a "(" is never closed';
  return lacksRows ? `the ${type} has no rows` : undefined;
}

/** Returns what is wrong with a statement that has no literal rows, if anything shows. */
export function statementFault(cursor: Cursor, statement: StatementKind, grammar: Grammar): string | undefined {
  const fault = verbFault(cursor, statement, grammar);
  cursor.index = 0;
  return fault ?? shapeFault(cursor, statement, grammar);
}

const INFIXES = new Set(
  'AND AT BETWEEN COLLATE DIV ESCAPE GLOB ILIKE IN IS ISNULL LIKE MOD NOT NOTNULL OR REGEXP RLIKE SIMILAR UESCAPE XOR'.split(
    ' ',
  ),
);

/** Whether a value is two with nothing between them, as a lost comma or a stray quote leaves it. */
export function runsTogether(cursor: Cursor): boolean {
  const { kind, key } = cursor.next();
  const next = cursor.peek();
  if (kind !== 'string' && kind !== 'number' && key !== 'NULL') return false;
  if (next.kind === 'word') return !INFIXES.has(next.key);
  return next.kind === 'number' || (next.kind === 'string' && kind !== 'string');
}

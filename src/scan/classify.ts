import type { ScriptDialect } from '../dialects/dialect.js';
import type { Cursor } from '../sql/cursor.js';
import type { QualifiedName } from '../sql/names.js';
import { readObjectKind } from '../syntax/object-kinds.js';
import { readModifiers, skipTop } from '../syntax/parser/insert-head.js';
import { describeInsertHead, readCopyHead } from './heads.js';
import type { Description } from './statement.js';

export function readTableName(cursor: Cursor): QualifiedName | undefined {
  if (cursor.peek(1).kind === 'word' || cursor.peek(1).kind === 'name') cursor.accept('ONLY');
  return cursor.qualifiedName();
}

/** A statement about several tables belongs to none of them. */
function readSoleTable(cursor: Cursor): QualifiedName | undefined {
  const name = readTableName(cursor);
  return cursor.key === ',' ? undefined : name;
}

function tableAfter(cursor: Cursor, keyword: string): QualifiedName | undefined {
  // A rule's event comes between its name and its table: `AS ON DELETE TO orders`.
  if (keyword === 'TO') cursor.accept('AS', 'ON');
  if (!cursor.skipTo(keyword, 'AS', 'BEGIN') || !cursor.accept(keyword)) return undefined;
  if (cursor.acceptAny('DATABASE', 'SCHEMA', 'ALL', 'CLUSTER')) return undefined;
  return readTableName(cursor);
}

/** For each object that lives on a table, the word before the table's name. */
const TABLE_KEYWORDS: Record<string, string> = {
  INDEX: 'ON',
  TRIGGER: 'ON',
  POLICY: 'ON',
  RULE: 'TO',
  STATISTICS: 'FROM',
};

function readPartition(cursor: Cursor, table: QualifiedName): Description['partition'] {
  const isChild = cursor.accept('PARTITION', 'OF');
  const other = isChild || cursor.accept('ATTACH', 'PARTITION') ? cursor.qualifiedName() : undefined;
  if (!other) return undefined;
  return isChild ? { name: table, parent: other } : { name: other, parent: table };
}

function describeDefinition(cursor: Cursor, verb: string, dialect: ScriptDialect): Description {
  const kind = readObjectKind(cursor);
  if (!kind) return { type: verb, role: 'schema' };
  const type = `${verb}_${kind}`;
  if (kind === 'DATABASE' || (kind === 'SCHEMA' && dialect.naming.qualifier === 'database'))
    return { type, role: 'database' };
  cursor.accept('CONCURRENTLY');
  if (!cursor.accept('IF', 'NOT', 'EXISTS')) cursor.accept('IF', 'EXISTS');

  if (kind === 'TABLE') {
    const tableName = readSoleTable(cursor);
    const framesRows =
      cursor.at('DISABLE', 'KEYS') || cursor.at('ENABLE', 'KEYS') || cursor.at('DISABLE', 'TRIGGER', 'ALL');
    const role = framesRows || cursor.at('ENABLE', 'TRIGGER', 'ALL') ? 'load' : 'schema';
    return { type, role, tableName, partition: tableName && readPartition(cursor, tableName) };
  }
  const objectName = cursor.key === 'ON' ? undefined : cursor.qualifiedName();
  const keyword = verb === 'DROP' && kind === 'RULE' ? 'ON' : TABLE_KEYWORDS[kind];
  let tableName = keyword ? tableAfter(cursor, keyword) : undefined;
  if (kind === 'SEQUENCE' && cursor.skipTo('OWNED') && cursor.accept('OWNED', 'BY')) {
    const column = cursor.qualifiedName() ?? [];
    if (column.length > 1) tableName = column.slice(0, -1);
  }
  return { type, role: 'schema', objectName, tableName };
}

function describeComment(cursor: Cursor): Description {
  const description: Description = { type: 'COMMENT', role: 'schema' };
  cursor.accept('ON');
  const kind = cursor.next().key;
  if (kind === 'DATABASE') return { ...description, role: 'database' };
  if (kind === 'TABLE') return { ...description, tableName: cursor.qualifiedName() };
  if (kind === 'INDEX' || kind === 'SEQUENCE') return { ...description, objectName: cursor.qualifiedName() };
  if (kind === 'COLUMN') {
    const column = cursor.qualifiedName() ?? [];
    return column.length > 1 ? { ...description, tableName: column.slice(0, -1) } : description;
  }
  if (!['CONSTRAINT', 'TRIGGER', 'POLICY', 'RULE'].includes(kind)) return description;
  cursor.qualifiedName();
  return cursor.accept('ON') && cursor.key !== 'DOMAIN'
    ? { ...description, tableName: cursor.qualifiedName() }
    : description;
}

const NOT_TABLES =
  'SCHEMA FUNCTION PROCEDURE ROUTINE ALL LANGUAGE TYPE DOMAIN LARGE FOREIGN TABLESPACE DIRECTORY'.split(' ');

function describeGrant(cursor: Cursor, type: string): Description {
  const description: Description = { type, role: 'schema' };
  if (!cursor.skipTo('ON', 'TO', 'FROM') || !cursor.accept('ON')) return description;
  if (cursor.key === 'DATABASE') return { type, role: 'database' };
  if (NOT_TABLES.includes(cursor.key)) return description;
  if (cursor.accept('SEQUENCE')) return { ...description, objectName: cursor.qualifiedName() };
  if (!cursor.accept('TABLE')) cursor.accept('OBJECT', '::');
  const tableName = readSoleTable(cursor);
  return cursor.key === '*' ? description : { ...description, tableName };
}

function describeChange(cursor: Cursor, type: string): Description {
  skipTop(cursor);
  readModifiers(cursor);
  while (cursor.acceptAny('FROM', 'INTO', 'TABLE'));
  return { type, role: 'change', tableName: readSoleTable(cursor) };
}

function describeSet(cursor: Cursor): Description {
  if (cursor.accept('IDENTITY_INSERT')) return { type: 'SET', role: 'load', tableName: cursor.qualifiedName() };
  return { type: cursor.key === 'TRANSACTION' ? 'SET_TRANSACTION' : 'SET', role: 'setting' };
}

function describeLock(cursor: Cursor): Description {
  if (cursor.at('INSTANCE', 'FOR')) return { type: 'LOCK_INSTANCE', role: 'other' };
  cursor.acceptAny('TABLE', 'TABLES');
  const name = readTableName(cursor);
  return { type: 'LOCK_TABLE', role: 'load', tableName: cursor.skipTo(',') ? undefined : name };
}

function describeUpkeep(cursor: Cursor, type: string): Description {
  cursor.acceptAny('TABLE', 'STATISTICS', 'VERBOSE');
  return { type, role: 'other', tableName: readSoleTable(cursor) };
}

const TRANSACTION_WORDS = ['TRAN', 'TRANSACTION', 'DISTRIBUTED'];

function describeVerb(cursor: Cursor, dialect: ScriptDialect): Description {
  while (cursor.accept('('));
  const first = cursor.peek();
  const verb = first.kind === 'word' ? first.key : 'UNKNOWN';
  if (verb === 'INSERT' || verb === 'REPLACE') return describeInsertHead(cursor);
  cursor.next();
  if (dialect.blocks?.openers.includes(first.key) && !TRANSACTION_WORDS.includes(cursor.key)) {
    return { type: dialect.blocks.type, role: 'block' };
  }
  switch (verb) {
    case 'CREATE':
    case 'ALTER':
    case 'DROP':
      return describeDefinition(cursor, verb, dialect);
    case 'COPY':
      return readCopyHead(cursor);
    case 'UPDATE':
      return cursor.key === 'STATISTICS' ? describeUpkeep(cursor, 'UPDATE_STATISTICS') : describeChange(cursor, verb);
    case 'DELETE':
    case 'MERGE':
    case 'TRUNCATE':
      return describeChange(cursor, verb);
    case 'LOAD':
    case 'BULK':
      cursor.skipTo('INTO', 'INSERT');
      return cursor.acceptAny('INTO', 'INSERT') ? describeChange(cursor, 'LOAD_DATA') : { type: verb, role: 'other' };
    case 'WITH':
      // The first name may be a word such as `update`.
      cursor.accept('RECURSIVE');
      cursor.next();
      if (!cursor.skipTo('SELECT', 'INSERT', 'UPDATE', 'DELETE', 'MERGE')) return { type: 'SELECT', role: 'other' };
      return { ...describeVerb(cursor, dialect), head: undefined };
    case 'COMMENT':
      return describeComment(cursor);
    case 'GRANT':
    case 'REVOKE':
    case 'DENY':
      return describeGrant(cursor, verb);
    case 'SET':
      return describeSet(cursor);
    case 'LOCK':
      return describeLock(cursor);
    case 'UNLOCK':
      return { type: 'UNLOCK_TABLES', role: 'load' };
    case 'ANALYZE':
    case 'OPTIMIZE':
    case 'CLUSTER':
      return describeUpkeep(cursor, verb);
    case 'ENABLE':
    case 'DISABLE':
      return {
        type: cursor.key === 'TRIGGER' ? `${verb}_TRIGGER` : verb,
        role: 'schema',
        tableName: tableAfter(cursor, 'ON'),
      };
    case 'BEGIN':
    case 'START':
      if (cursor.at('NOT', 'ATOMIC')) return { type: 'BLOCK', role: 'block' };
      if (cursor.key === 'BATCH' || cursor.peek(1).key === 'BATCH') return { type: 'BATCH', role: 'change' };
      return verb === 'BEGIN' || cursor.key === 'TRANSACTION'
        ? { type: 'BEGIN', role: 'transaction' }
        : { type: verb, role: 'other' };
    case 'COMMIT':
    case 'END':
      return { type: 'COMMIT', role: 'transaction' };
    case 'ABORT':
    case 'ROLLBACK':
      return { type: 'ROLLBACK', role: cursor.skipTo('TO') ? 'other' : 'transaction' };
    case 'SAVE':
      return { type: 'SAVEPOINT', role: 'other' };
    case 'USE':
      return { type: verb, role: 'database' };
    case 'EXPLAIN':
      return { type: cursor.key === 'PLAN' ? 'EXPLAIN_PLAN' : verb, role: 'other' };
    case 'EXEC':
      return { type: 'EXECUTE', role: 'other' };
    case 'DO':
      return { type: verb, role: 'block' };
    case 'REFRESH':
    case 'RENAME':
      return { type: verb, role: 'schema' };
    default:
      return { type: verb, role: 'other' };
  }
}

/** Says what a statement is and what it is about, from as few of its tokens as that takes. */
export function classify(cursor: Cursor, dialect: ScriptDialect): Description {
  if (cursor.accept('\\', 'COPY')) return readCopyHead(cursor);
  const description = describeVerb(cursor, dialect);
  cursor.index = 0;
  const bookkeeping = dialect.bookkeeping?.(cursor);
  if (!bookkeeping) return description;
  const { role, table, object } = bookkeeping;
  return { type: description.type, role, tableName: table, objectName: object, bookkeeping };
}

import { Cursor } from '../../sql/cursor.js';
import type { SqlText } from '../../sql/sql-text.js';
import type { Conditions, PartialRestore, Refill } from '../parts/partial-restore.js';
import { endWithDelimiter, lastWordOf } from '../parts/partial-restore.js';
import { extensionProvides } from './extensions.js';
import { postgresUpkeep } from './upkeep.js';

/** The quote of the blocks that are written here, by which `unwrap` knows them again. */
const BLOCK_TAG = 'sql_splitter';
const MAX_NAME_BYTES = 63;
const ROWS_COMMENT = /^-- Data for Name: (.+); Type: TABLE DATA; Schema: (.+?); Owner: /gm;

const ALREADY_THERE = ['duplicate_object', 'duplicate_table', 'duplicate_function', 'duplicate_schema'];
/** Large objects and text search objects are kept apart only by a unique index of the catalogue. */
const KEPT_APART_BY_INDEX = /^(LARGE_OBJECT|TEXT_SEARCH)$/;
/** A column, a primary key, an identity and an ATTACH PARTITION that come twice each have a code of their own. */
const PART_ALREADY_THERE = [
  'duplicate_column',
  'invalid_table_definition',
  'object_not_in_prerequisite_state',
  'wrong_object_type',
];
const SOMETHING_MISSING = ['undefined_table', 'undefined_object', 'undefined_function', 'invalid_schema_name'];

/** Writes text as a string constant that nothing in it can end, whatever the session makes of backslashes. */
function dollarQuoted(text: string, tag = 'sql'): string {
  let quote = `$${tag}$`;
  for (let serial = 1; `${text}$`.includes(quote); serial++) quote = `$${tag}${serial}$`;
  return `${quote}${text}${quote}`;
}

const block = (lines: readonly string[]): string => `DO ${dollarQuoted(`\n${lines.join('\n')}\n`, BLOCK_TAG)};`;
const setFlag = (flag: string, value: string): string =>
  `PERFORM pg_catalog.set_config('sql_splitter.${flag}', '${value}', false);`;

/** CREATE DATABASE cannot run inside a block, and psql takes no backslash command while it is restricted. */
function createDatabase(sql: SqlText, name: string): string {
  const restriction = sql.session.settings.get('restrict');
  const isMissing = `NOT EXISTS (SELECT FROM pg_catalog.pg_database WHERE datname = ${dollarQuoted(name, 'name')})`;
  const create = `SELECT ${dollarQuoted(sql.text, BLOCK_TAG)}\nWHERE ${isMissing} \\gexec`;
  return restriction ? [restriction.undo, create, restriction.sql].join('\n') : create;
}

function conditional(given: SqlText, conditions: Conditions): string | undefined {
  const { whereMissing, setsFlag, ifFlag, wherePossible, unlessPresent } = conditions;
  const kind = whereMissing?.kind ?? '';
  if (whereMissing && kind === 'DATABASE') return createDatabase(given, whereMissing.name);
  if (/^(TABLESPACE|SUBSCRIPTION)$/.test(kind)) return undefined;
  const hasOwnClause = /^(EXTENSION|SEQUENCE|TABLE)$/.test(kind);
  if (hasOwnClause && !setsFlag && !wherePossible) return endWithDelimiter(given.withWordsAfter(kind, 'IF NOT EXISTS'));

  let sql = given.without('CONCURRENTLY');
  if (whereMissing) sql = sql.without('OR REPLACE').without('IF NOT EXISTS');
  const run = `EXECUTE ${dollarQuoted(sql.text)};`;
  const lines = ['BEGIN'];
  if (ifFlag)
    lines.push(
      `  IF pg_catalog.current_setting('sql_splitter.${ifFlag}', true) = 'on' THEN`,
      `    ${run}`,
      '  END IF;',
    );
  else lines.push(`  ${run}`);
  if (setsFlag) lines.push(`  ${setFlag(setsFlag, 'on')}`);

  const handlers: string[] = [];
  const unset = setsFlag ? setFlag(setsFlag, 'off') : 'NULL;';
  if (whereMissing || unlessPresent) {
    const codes = [...ALREADY_THERE, ...(unlessPresent ? PART_ALREADY_THERE : [])];
    handlers.push(
      `  WHEN ${(KEPT_APART_BY_INDEX.test(kind) ? ['unique_violation'] : codes).join(' OR ')} THEN`,
      `    ${unset}`,
    );
  }
  // The server asks for the right to create an object before it looks whether the object exists.
  if (whereMissing) handlers.push('  WHEN insufficient_privilege THEN', "    RAISE WARNING 'not created: %', SQLERRM;");
  if (wherePossible)
    handlers.push(`  WHEN ${SOMETHING_MISSING.join(' OR ')} THEN`, "    RAISE WARNING 'skipped: %', SQLERRM;");
  return block([...lines, ...(handlers.length > 0 ? ['EXCEPTION', ...handlers] : []), 'END']);
}

function ifExists(drop: SqlText, kind: string): string {
  const cursor = drop.cursor();
  if (cursor.key === 'ALTER') {
    return endWithDelimiter(drop.withWordsAfter('TABLE', 'IF EXISTS').withWordsAfter('CONSTRAINT', 'IF EXISTS'));
  }
  if (kind === 'TEXT_SEARCH') return endWithDelimiter(drop.withWordsAfter(cursor.peek(3).key, 'IF EXISTS'));
  return endWithDelimiter(drop.withWordsAfter(lastWordOf(kind), 'IF EXISTS'));
}

/** Returns queries for the statements that take off a table what the script will add again. */
function partsOfTable({ keys }: Refill): string[] {
  // Whether a name was quoted is not known here, so it may have been folded.
  const names =
    keys && [...new Set(keys.flatMap((key) => [key, key.toLowerCase()]))].map((key) => dollarQuoted(key, 'name'));
  const isAddedAgain = names ? ` AND conname = ANY (ARRAY[${names.join(', ')}]::name[])` : '';
  return [
    "SELECT format('DROP TRIGGER %I ON %s', tgname, kept) FROM pg_trigger WHERE tgrelid = kept AND NOT tgisinternal",
    "SELECT format('DROP RULE %I ON %s', rulename, kept) FROM pg_rewrite WHERE ev_class = kept",
    "SELECT format('DROP POLICY %I ON %s', polname, kept) FROM pg_policy WHERE polrelid = kept",
    `SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', kept, conname) FROM pg_constraint
        WHERE conrelid = kept AND contype IN ('f', 'p', 'u', 'x')${isAddedAgain}`,
    "SELECT format('DROP INDEX %s', indexrelid::regclass) FROM pg_index WHERE indrelid = kept",
  ];
}

/** In the replica role no key cascades. TRUNCATE needs no such role, but refuses a table that keys point at. */
function emptying(table: string, { isReferenced, isPartitioned }: Refill): string[] {
  if (isPartitioned) return [];
  if (!isReferenced) return [`TRUNCATE ONLY ${table};`];
  return [
    "PERFORM set_config('session_replication_role', 'replica', true);",
    `DELETE FROM ONLY ${table};`,
    "PERFORM set_config('session_replication_role', role_before, true);",
  ];
}

function dropOrEmpty({ text: table }: SqlText, refill: Refill): string {
  return block([
    'BEGIN',
    ...(refill.mustStay
      ? [
          `  IF to_regclass(${dollarQuoted(table, 'name')}) IS NOT NULL THEN RAISE dependent_objects_still_exist; END IF;`,
        ]
      : []),
    `  EXECUTE ${dollarQuoted(`DROP TABLE IF EXISTS ${table}`)};`,
    'EXCEPTION WHEN dependent_objects_still_exist THEN',
    '  DECLARE',
    `    kept regclass := ${dollarQuoted(table, 'name')};`,
    "    role_before text := current_setting('session_replication_role');",
    '    step text;',
    '  BEGIN',
    '    -- This fails, before anything is changed, if the table no longer has the columns of the dump.',
    `    EXECUTE ${dollarQuoted(`SELECT ${refill.columns.join(', ')} FROM ${table} LIMIT 0`)};`,
    "    RAISE WARNING 'other objects depend on %, so it is emptied and refilled, and keeps its columns', kept;",
    `    FOREACH step IN ARRAY ARRAY(${partsOfTable(refill).join('\n      UNION ALL ')})`,
    '    LOOP',
    '      BEGIN',
    '        EXECUTE step;',
    '      EXCEPTION WHEN dependent_objects_still_exist OR invalid_table_definition OR undefined_object OR undefined_table THEN',
    '        NULL;',
    '      END;',
    '    END LOOP;',
    ...emptying(table, refill).map((line) => `    ${line}`),
    '  END;',
    'END',
  ]);
}

/**
 * Returns the statement in `BEGIN … EXCEPTION WHEN … THEN NULL; END` or `BEGIN IF … THEN … END IF; END`, as migrations
 * write.
 */
function soleStatement(body: Cursor): Buffer | undefined {
  if (!body.accept('BEGIN')) return undefined;
  const isUnderIf = body.accept('IF') && body.skipTo('THEN') && body.accept('THEN');
  const { start, key } = body.peek();
  if (!/^(CREATE|ALTER|DROP)$/.test(key) || !body.skipTo(';')) return undefined;
  const statement = body.bytes.subarray(start, body.offset);
  body.next();
  if (isUnderIf && !body.accept('END', 'IF', ';')) return undefined;
  body.accept('EXCEPTION');
  while (body.accept('WHEN') && body.skipTo('THEN') && (body.accept('THEN', 'NULL') || body.accept('THEN', 'RAISE'))) {
    body.skipTo(';');
    body.next();
  }
  const isClosed = body.accept('END');
  body.accept(';');
  return isClosed && body.done ? statement : undefined;
}

function unwrap(cursor: Cursor): Buffer | undefined {
  const verb = cursor.acceptAny('DO', 'SELECT');
  if (verb === 'DO' && cursor.accept('LANGUAGE')) cursor.next();
  const { bytes, start } = cursor.peek();
  if (!verb || !bytes) return undefined;
  const isOurs = cursor.source(start, start + BLOCK_TAG.length + 1) === `$${BLOCK_TAG}`;
  if (verb === 'SELECT') return isOurs ? bytes : undefined;
  const body = new Cursor(bytes, cursor.syntax, cursor.session);
  if (!isOurs) return soleStatement(body);
  return body.skipTo('EXECUTE') ? body.peek(1).bytes : undefined;
}

/** The server shortens the longer of the two names until the whole fits. */
function impliedSequence(table: string, column: string): string {
  const parts: [string[], string[]] = [[...table], [...column]];
  const size = (characters: string[]): number => Buffer.byteLength(characters.join(''));
  while (size(parts[0]) + size(parts[1]) + '__seq'.length > MAX_NAME_BYTES) {
    parts[size(parts[0]) > size(parts[1]) ? 0 : 1].pop();
  }
  return `${parts[0].join('')}_${parts[1].join('')}_seq`;
}

export const postgresPartialRestore: PartialRestore = {
  upkeep: postgresUpkeep,
  unwrap,
  serverSettings: /^SELECT\b[^;]*\)\s*,/i,
  rowsOwner: (comments) => {
    const [, name, schema] = [...comments.matchAll(ROWS_COMMENT)].at(-1) ?? [];
    return name && schema ? [schema, name].map((text) => ({ text, quoted: true })) : undefined;
  },
  rollsBackDefinitions: true,
  harmless: /^\\(q?echo|warn|p?set|unset|timing|x|t|a|q|quit)\b/,
  largeObjectTypes: /\b(oid|lo)\b/i,
  extensionProvides,
  impliedSequence,
  terminate: endWithDelimiter,
  ifExists,
  conditional,
  dropsSeveral: true,
  dropOrEmpty,
  withoutValidation: (key) => key.with(`${key.without('NOT VALID').text} NOT VALID`),
  dropLargeObject: (id) =>
    `SELECT pg_catalog.lo_unlink(oid) FROM pg_catalog.pg_largeobject_metadata WHERE oid = '${id}';`,
};

// This file parses INSERT, UPDATE, DELETE, MERGE, TRUNCATE and SET.
import type {
  Assignment,
  Change,
  Delete,
  Insert,
  InsertTail,
  Merge,
  MergeBranch,
  Query,
  SelectItem,
  SetStatement,
  Source,
  Truncate,
  Update,
  Upsert,
  With,
} from '../tree/index.js';
import { readInsertHead, readModifiers } from './insert-head.js';
import { parseTarget } from './operands.js';
import type { Parser } from './parser.js';
import {
  parseJoins,
  parseLimit,
  parseOrderBy,
  parseQuery,
  parseRow,
  parseSelectItem,
  parseSource,
  parseWith,
} from './queries.js';

export function parseAssignment(parser: Parser): Assignment {
  const start = parser.index;
  const targets =
    parser.key === '(' ? parser.enclosed(() => parser.list(() => parseTarget(parser))) : [parseTarget(parser)];
  const operator = parser.acceptPhrase('=', ':=') ?? parser.fail();
  return parser.spanned<Assignment>(start, { kind: 'assignment', targets, operator, value: parser.expression() });
}

const parseAssignments = (parser: Parser): Assignment[] => parser.list(() => parseAssignment(parser));
const parseSources = (parser: Parser): Source[] => parser.list(() => parseJoins(parser));

function parseReturning(parser: Parser): SelectItem[] | undefined {
  return parser.accept('RETURNING') ? parser.list(() => parseSelectItem(parser)) : undefined;
}

function parseUpsert(parser: Parser): Upsert | undefined {
  if (parser.accept('ON', 'DUPLICATE', 'KEY', 'UPDATE'))
    return { kind: 'upsert', form: 'ON DUPLICATE KEY', assignments: parseAssignments(parser) };
  if (!parser.accept('ON', 'CONFLICT')) return undefined;
  const key =
    parser.key === 'DO'
      ? undefined
      : parser.extent(
          () => parser.skipTo('DO', 'WHERE'),
          () => parser.identifierList() ?? parser.fail(),
        );
  const keyWhere = parser.expressionAfter('WHERE');
  if (parser.accept('DO', 'NOTHING')) return { kind: 'upsert', form: 'ON CONFLICT', key, keyWhere, assignments: [] };
  parser.expect('DO', 'UPDATE', 'SET');
  return {
    kind: 'upsert',
    form: 'ON CONFLICT',
    key,
    keyWhere,
    assignments: parseAssignments(parser),
    where: parser.expressionAfter('WHERE'),
  };
}

export function parseInsertTail(parser: Parser): InsertTail {
  const alias = parser.accept('AS') ? parser.expectIdentifier() : undefined;
  return {
    kind: 'insert tail',
    alias,
    columns: alias && parser.identifierList(),
    upsert: parseUpsert(parser),
    returning: parseReturning(parser),
  };
}

function parseInsert(parser: Parser, commonTables: With | undefined): Insert {
  const { head, isWhole } = readInsertHead(parser) ?? parser.fail('this kind of INSERT');
  if (!isWhole) parser.fail('a TOP, a partition or a hint');
  let rows: Insert['rows'];
  if (parser.accept('SET')) rows = parseAssignments(parser);
  else if (!parser.accept('DEFAULT', 'VALUES')) rows = parser.query();
  return { kind: 'insert', with: commonTables, head, rows, tail: parseInsertTail(parser) };
}

function parseFilter(parser: Parser): Pick<Update, 'where' | 'orderBy' | 'limit' | 'returning'> {
  return {
    where: parser.expressionAfter('WHERE'),
    orderBy: parseOrderBy(parser),
    limit: parseLimit(parser),
    returning: parseReturning(parser),
  };
}

function parseUpdate(parser: Parser, commonTables: With | undefined): Update {
  const modifiers = readModifiers(parser);
  const tables = parseSources(parser);
  parser.expect('SET');
  const assignments = parseAssignments(parser);
  const others = parser.accept('FROM') ? parseSources(parser) : undefined;
  return { kind: 'update', with: commonTables, modifiers, tables, assignments, others, ...parseFilter(parser) };
}

function parseDelete(parser: Parser, commonTables: With | undefined): Delete {
  const modifiers = readModifiers(parser);
  parser.accept('FROM');
  const first = parseSources(parser);
  const hasTargets = parser.accept('FROM');
  const targets = hasTargets
    ? first.map((each) => (each.kind === 'table' && !each.alias ? each.name : parser.fail('FROM')))
    : undefined;
  const tables = hasTargets ? parseSources(parser) : first;
  const others = parser.accept('USING') ? parseSources(parser) : undefined;
  return { kind: 'delete', with: commonTables, modifiers, targets, tables, others, ...parseFilter(parser) };
}

function parseMergeBranch(parser: Parser): MergeBranch {
  const when =
    parser.acceptPhrase('MATCHED', 'NOT MATCHED BY SOURCE', 'NOT MATCHED BY TARGET', 'NOT MATCHED') ?? parser.fail();
  const condition = parser.expressionAfter('AND');
  parser.expect('THEN');
  const action = parser.acceptPhrase('UPDATE', 'INSERT', 'DELETE', 'DO NOTHING') ?? parser.fail();
  const branch: MergeBranch = { kind: 'merge branch', when, condition, action };
  if (action === 'UPDATE') {
    parser.expect('SET');
    branch.assignments = parseAssignments(parser);
  } else if (action === 'INSERT') {
    branch.columns = parser.identifierList();
    parser.expect('VALUES');
    branch.values = parseRow(parser);
  }
  branch.where = parser.expressionAfter('WHERE');
  return branch;
}

function parseMerge(parser: Parser, commonTables: With | undefined): Merge {
  parser.accept('INTO');
  const table = parseSource(parser);
  parser.expect('USING');
  const source = parseJoins(parser);
  const on = parser.expressionAfter('ON') ?? parser.fail();
  const branches: MergeBranch[] = [];
  while (parser.accept('WHEN')) branches.push(parseMergeBranch(parser));
  return { kind: 'merge', with: commonTables, table, source, on, branches };
}

function parseTruncate(parser: Parser): Truncate {
  parser.accept('TABLE');
  if (parser.key === 'ONLY') parser.fail();
  const tables = parser.list(() => parser.expectName());
  const start = parser.index;
  while (
    parser.acceptPhrase('RESTART IDENTITY', 'CONTINUE IDENTITY', 'CASCADE', 'RESTRICT', 'DROP STORAGE', 'REUSE STORAGE')
  );
  return { kind: 'truncate', tables, rest: parser.index > start ? parser.unparsedSince(start) : undefined };
}

export const DML_VERBS = ['SELECT', 'WITH', 'INSERT', 'REPLACE', 'UPDATE', 'DELETE', 'MERGE', 'TRUNCATE'];

export function parseChangeOrQuery(parser: Parser): Change | Query {
  if (parser.accept('TRUNCATE')) return parseTruncate(parser);
  const commonTables = parseWith(parser);
  if (parser.key === 'INSERT' || parser.key === 'REPLACE') return parseInsert(parser, commonTables);
  if (parser.accept('UPDATE')) return parseUpdate(parser, commonTables);
  if (parser.accept('DELETE')) return parseDelete(parser, commonTables);
  if (parser.accept('MERGE')) return parseMerge(parser, commonTables);
  return parser.nested(() => parseQuery(parser, commonTables));
}

export function parseSet(parser: Parser): SetStatement {
  parser.expect('SET');
  const assignments = parser.list((): Assignment => {
    const scope =
      parser.peek(1).kind === 'word' ? parser.acceptAny('SESSION', 'GLOBAL', 'LOCAL', 'PERSIST') : undefined;
    return { ...parseAssignment(parser), scope };
  });
  return { kind: 'set', assignments };
}

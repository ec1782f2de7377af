// This file parses CREATE, ALTER, DROP and COMMENT, for every kind of object.

import { readObjectKind } from '../object-kinds.js';
import type {
  CommentOn,
  CreateIndex,
  CreateView,
  CreationHead,
  NodeOf,
  StatementTree,
  Unparsed,
} from '../tree/index.js';
import { parseColumnBody } from './columns.js';
import { parseIndexElements } from './constraints.js';
import { parseSequenceOption } from './options.js';
import type { Parser } from './parser.js';
import { parseRow } from './queries.js';
import { parseRoutine, parseTrigger } from './routines.js';
import { parseAlterTable, parseCreateTable } from './tables.js';

const AFTER_VIEW_QUERY = ['NO', 'DATA', 'CHECK', 'CASCADED', 'LOCAL', 'READ'];

function parseKeyword(parser: Parser, key: string): NodeOf<'keyword'> | undefined {
  const start = parser.index;
  return parser.accept(key) ? { kind: 'keyword', span: parser.spanSince(start) } : undefined;
}

function parseIndex(parser: Parser, modifiers: Unparsed | undefined): CreateIndex {
  const concurrently = parseKeyword(parser, 'CONCURRENTLY');
  const ifNotExists = parser.accept('IF', 'NOT', 'EXISTS');
  const name = parser.key === 'ON' ? undefined : parser.expectName();
  const methodOf = (): string | undefined =>
    parser.accept('USING') ? parser.expectIdentifier().text.toLowerCase() : undefined;
  const earlyMethod = methodOf();
  parser.expect('ON');
  const only = parser.peek(1).kind === 'symbol' ? undefined : parseKeyword(parser, 'ONLY');
  const table = parser.expectName();
  const method = methodOf() ?? earlyMethod;
  // Oracle lets the table have an alias, which the parts may use and which means nothing beyond them.
  if (parser.peek(1).key === '(') parser.identifier();
  const parts = parseIndexElements(parser);
  const options = parser.unparsedTo('WHERE');
  const where = parser.accept('WHERE') ? parser.expressionTo('WITH', 'ON') : undefined;
  const isUnique = modifiers?.tokens.some(({ key }) => key === 'UNIQUE') ?? false;
  return {
    kind: 'create index',
    modifiers,
    isUnique,
    concurrently,
    ifNotExists,
    name,
    only,
    table,
    method,
    parts,
    options,
    where,
    rest: parser.unparsedTo(),
  };
}

function parseView(parser: Parser, opening: CreationHead, isMaterialized: boolean): CreateView {
  const columns = parser.identifierList();
  const options = parser.unparsedTo('AS');
  parser.expect('AS');
  const skipQuery = (): void => {
    while (
      !parser.done &&
      parser.key !== ';' &&
      !(parser.key === 'WITH' && AFTER_VIEW_QUERY.includes(parser.peek(1).key))
    )
      parser.skip();
  };
  const query = parser.extent(skipQuery, () => parser.query());
  return { ...opening, kind: 'create view', isMaterialized, columns, options, query, rest: parser.unparsedTo() };
}

const parseSequenceOptions = (parser: Parser) =>
  parser.clauses(
    () => false,
    () => parseSequenceOption(parser),
  );

/** Reads the rest of a CREATE. Returns `undefined` for an object of which only the name is understood. */
function parseCreated(parser: Parser, opening: CreationHead, object: string): StatementTree | undefined {
  switch (object) {
    case 'TABLE':
      return parseCreateTable(parser, opening);
    case 'VIEW':
    case 'MATERIALIZED VIEW':
      return parseView(parser, opening, object !== 'VIEW');
    case 'SEQUENCE':
      return { ...opening, kind: 'create sequence', options: parseSequenceOptions(parser) };
    case 'DOMAIN':
      parser.accept('AS');
      return { ...opening, kind: 'create domain', object, ...parseColumnBody(parser) };
    case 'TYPE':
      if (parser.accept('AS', 'ENUM')) return { ...opening, kind: 'create enum', labels: parseRow(parser) };
      return parser.accept('FROM')
        ? { ...opening, kind: 'create domain', object, ...parseColumnBody(parser) }
        : undefined;
    case 'TRIGGER':
      return parser.attempt(
        () => parseTrigger(parser, opening),
        () => undefined,
      );
    case 'FUNCTION':
    case 'PROCEDURE':
    case 'AGGREGATE':
      return parser.attempt(
        () => parseRoutine(parser, opening, object),
        () => undefined,
      );
    default:
      return undefined;
  }
}

function parseCreate(parser: Parser, object: string, modifiers: Unparsed | undefined): StatementTree {
  if (object === 'INDEX') return parseIndex(parser, modifiers);
  const opening = { modifiers, ifNotExists: parser.accept('IF', 'NOT', 'EXISTS'), name: parser.expectName() };
  return (
    parseCreated(parser, opening, object) ?? { ...opening, kind: 'create object', object, rest: parser.unparsedTo() }
  );
}

function parseAlter(parser: Parser, object: string, modifiers: Unparsed | undefined): StatementTree {
  if (object === 'TABLE') return parseAlterTable(parser, modifiers);
  if (modifiers || (object !== 'SEQUENCE' && object !== 'TYPE')) parser.fail('its kind');
  parser.accept('IF', 'EXISTS');
  const name = parser.expectName();
  if (object === 'SEQUENCE' && parser.key !== 'OWNER')
    return { kind: 'alter sequence', name, options: parseSequenceOptions(parser) };
  parser.expect('ADD', 'VALUE');
  return {
    kind: 'add label',
    name,
    ifNotExists: parser.accept('IF', 'NOT', 'EXISTS'),
    label: parser.expression(),
    rest: parser.unparsedTo(),
  };
}

/** Reads a statement that opens with CREATE, ALTER or DROP. */
export function parseDefinition(parser: Parser): StatementTree {
  const verb = parser.next().key;
  const start = parser.index;
  const object = readObjectKind(parser)?.replaceAll('_', ' ') ?? parser.fail('its kind');
  const afterKind = parser.index;
  parser.index -= object.split(' ').length;
  const modifiers = parser.index > start ? parser.unparsedSince(start) : undefined;
  parser.index = afterKind;
  if (verb === 'CREATE') return parseCreate(parser, object, modifiers);
  if (verb === 'ALTER') return parseAlter(parser, object, modifiers);
  if (parser.key === 'CONCURRENTLY') parser.fail();
  const ifExists = parser.accept('IF', 'EXISTS');
  return {
    kind: 'drop',
    modifiers,
    object,
    ifExists,
    names: parser.list(() => parser.expectName()),
    rest: parser.unparsedTo(),
  };
}

export function parseComment(parser: Parser): CommentOn {
  parser.expect('COMMENT', 'ON');
  const object = parser.acceptPhrase('TABLE', 'COLUMN') ?? parser.fail('its kind');
  const name = parser.expectName();
  parser.expect('IS');
  return { kind: 'comment', object, name, text: parser.expression() };
}

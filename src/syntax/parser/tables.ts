// This file parses CREATE TABLE and ALTER TABLE. A clause that is not understood becomes an unparsed node, and the rest
// is still read.
import type {
  Add,
  AlterAction,
  AlterColumn,
  AlterTable,
  CreateTable,
  CreationHead,
  DropPart,
  Modify,
  TableElement,
  Unparsed,
} from '../tree/index.js';
import { parseColumn, parseColumnBody, parseDefaultValue } from './columns.js';
import { parseTableConstraint, startsConstraint } from './constraints.js';
import { parseOptionValue, parseTableOption, TABLE_OPTIONS } from './options.js';
import type { Parser } from './parser.js';
import { parseType } from './types.js';

/** These words open an action of their own, even in the list that follows SQL Server's one ADD. */
const ACTION_WORDS =
  /^(OWNER|ENABLE|DISABLE|SET|RENAME|ROW_FORMAT|ALGORITHM|LOCK|CLUSTER|REPLICA|CONVERT|VALIDATE|FORCE)$/;

/** Reads one item of a list by a rule, or else as an unparsed node up to its comma. */
function orUnparsed<Item extends Pick<Unparsed, 'span'>>(parser: Parser, read: () => Item): Item | Unparsed {
  const start = parser.index;
  return parser.attempt(
    () => parser.spanned(start, read()),
    (obstacle) => {
      parser.skipTo(',');
      return parser.unparsedSince(start, obstacle);
    },
  );
}

function parseElement(parser: Parser): TableElement {
  if (parser.accept('LIKE')) return { kind: 'like table', table: parser.expectName(), rest: parser.unparsedTo(',') };
  if (!startsConstraint(parser)) return parseColumn(parser);
  const constraint = parseTableConstraint(parser);
  constraint.rest = parser.unparsedTo(',', 'CONSTRAINT', 'FOREIGN', 'UNIQUE', 'CHECK');
  return constraint;
}

/** Reads up to the next comma. SQLite lets one table constraint follow another without one. */
function parseElementRun(parser: Parser): TableElement[] {
  const elements: TableElement[] = [];
  while (!parser.endsItem) elements.push(orUnparsed(parser, () => parseElement(parser)));
  return elements;
}

function parseElements(parser: Parser): TableElement[] {
  parser.expect('(');
  const elements = parser.list(() => parseElementRun(parser)).flat();
  // The columns of a definition that lacks its last parenthesis still tell what its rows hold.
  parser.accept(')');
  return elements;
}

function parseCreateOption(parser: Parser): CreateTable['options'][number] | undefined {
  if (parser.accept('INHERITS'))
    return { kind: 'inherits', parents: parser.enclosed(() => parser.list(() => parser.expectName())) };
  if (!parser.accept('PARTITION', 'BY')) return parseTableOption(parser);
  const method = parser.unparsedTo('(')?.text.toUpperCase() ?? '';
  const key = () => parser.expressionTo(',');
  return { kind: 'partition by', method, keys: parser.enclosed(() => (parser.key === ')' ? [] : parser.list(key))) };
}

function startsTableQuery(parser: Parser): boolean {
  const ahead = parser.key === 'AS' ? 1 : 0;
  const { key } = parser.peek(ahead);
  return (
    key === 'SELECT' ||
    (key === '(' && parser.peek(ahead + 1).key === 'SELECT') ||
    (ahead === 1 && ['(', 'WITH', 'VALUES', 'TABLE'].includes(key))
  );
}

/** Reads what follows the table's name. */
export function parseCreateTable(parser: Parser, opening: CreationHead): CreateTable {
  const { modifiers, ifNotExists, name } = opening;
  const table: CreateTable = { kind: 'create table', modifiers, ifNotExists, name, options: [] };
  if (parser.accept('PARTITION', 'OF')) table.partitionOf = parser.expectName();
  if (parser.accept('LIKE')) table.like = parser.expectName();
  if (parser.accept('SHARING', '=')) table.sharing = parser.next().key;
  if (parser.key === '(' && !startsTableQuery(parser)) table.elements = parseElements(parser);
  table.optionsSpan = { start: parser.offset, end: parser.bytes.length };
  if (table.partitionOf) table.bound = parser.unparsedTo('PARTITION', 'TABLESPACE', 'USING');
  table.options = parser.clauses(
    () => startsTableQuery(parser),
    () => parseCreateOption(parser),
  );
  if (parser.done) return table;
  parser.accept('AS');
  return {
    ...table,
    query: parser.extent(
      () => parser.skipToEnd(),
      () => parser.query(),
    ),
  };
}

function parseAdd(parser: Parser, flags: Pick<Add, 'isUnchecked' | 'continues'>): Add {
  if (parser.key === 'PARTITION') parser.fail();
  const isColumn = parser.accept('COLUMN');
  const ifNotExists = parser.accept('IF', 'NOT', 'EXISTS');
  if (parser.endsItem) parser.fail();
  if (parser.key === '(') return { kind: 'add', ...flags, ifNotExists, elements: parseElements(parser) };
  return { kind: 'add', ...flags, ifNotExists, elements: isColumn ? [parseColumn(parser)] : parseElementRun(parser) };
}

/** Reads `thing` or `(thing, thing)`. */
function oneOrSeveral<Thing>(parser: Parser, read: () => Thing): Thing[] {
  return parser.key === '(' ? parser.enclosed(() => parser.list(read)) : [read()];
}

function parseDrop(parser: Parser): DropPart {
  if (parser.accept('PRIMARY', 'KEY')) return { kind: 'drop part', part: 'PRIMARY KEY', names: [] };
  if (parser.key === 'PARTITION' && parser.peek(1).kind !== 'end') parser.fail();
  const part = parser.acceptPhrase('FOREIGN KEY', 'CONSTRAINT', 'INDEX', 'KEY', 'CHECK', 'COLUMN') ?? 'COLUMN';
  const ifExists = parser.accept('IF', 'EXISTS');
  return { kind: 'drop part', part, ifExists, names: oneOrSeveral(parser, () => parser.expectIdentifier()) };
}

function parseModify(parser: Parser, renames: boolean): Modify {
  parser.accept('COLUMN');
  const formerName = renames ? parser.expectIdentifier() : undefined;
  return { kind: 'modify', formerName, columns: oneOrSeveral(parser, () => parseColumn(parser)) };
}

function parseAlterColumn(parser: Parser): AlterColumn {
  parser.accept('COLUMN');
  const name = parser.expectIdentifier();
  const change = parser.accept('SET', 'DATA', 'TYPE')
    ? 'TYPE'
    : (parser.acceptPhrase(
        'SET DEFAULT',
        'DROP DEFAULT',
        'SET NOT NULL',
        'DROP NOT NULL',
        'DROP IDENTITY',
        'TYPE',
        'RESTART',
        'ADD',
        'SET',
      ) ?? '');
  const action: AlterColumn = { kind: 'alter column', name, change, clauses: [] };
  if (change === 'SET DEFAULT') action.value = parseDefaultValue(parser);
  if (change === 'TYPE') action.type = parseType(parser);
  if (change === 'RESTART') parser.accept('WITH');
  if (change === 'RESTART' && !parser.endsItem) action.value = parseOptionValue(parser);
  if (change === '' && parser.key === 'DROP') parser.fail();
  return change === '' || change === 'ADD' ? { ...action, ...parseColumnBody(parser) } : action;
}

function parseAction(parser: Parser, followsAdd: boolean): Exclude<AlterAction, Unparsed> {
  const isUnchecked = parser.acceptPhrase('WITH NOCHECK', 'WITH CHECK') === 'WITH NOCHECK';
  if (parser.accept('ADD')) return parseAdd(parser, { isUnchecked });
  if (parser.accept('DROP')) return parseDrop(parser);
  if (parser.accept('ATTACH', 'PARTITION')) return { kind: 'attach partition', partition: parser.expectName() };
  const verb =
    parser.peek(1).key === 'CONSTRAINT' ? parser.acceptPhrase('CHECK', 'NOCHECK', 'ENABLE', 'DISABLE') : undefined;
  if (verb) {
    parser.expect('CONSTRAINT');
    return { kind: 'switch constraint', verb, name: parser.expectIdentifier() };
  }
  if (parser.accept('RENAME', 'COLUMN')) {
    const from = parser.expectIdentifier();
    parser.expect('TO');
    return { kind: 'rename column', from, to: parser.expectIdentifier() };
  }
  if (parser.accept('ALTER')) return parseAlterColumn(parser);
  if (parser.key === 'MODIFY' || parser.key === 'CHANGE') return parseModify(parser, parser.next().key === 'CHANGE');
  const first = parser.at('DEFAULT', 'CHARSET') || parser.at('DEFAULT', 'COLLATE') ? parser.peek(1) : parser.peek();
  if (TABLE_OPTIONS.includes(first.key)) {
    return {
      kind: 'set options',
      options: parser.clauses(
        () => parser.endsItem,
        () => parseTableOption(parser),
      ),
    };
  }
  const continues = followsAdd && !ACTION_WORDS.test(parser.key) && !parser.at('DEFAULT', 'CHARACTER');
  return continues ? parseAdd(parser, { continues }) : parser.fail();
}

/** Reads what follows `ALTER TABLE`. */
export function parseAlterTable(parser: Parser, modifiers: Unparsed | undefined): AlterTable {
  const ifExists = parser.accept('IF', 'EXISTS');
  const isOnly = parser.peek(1).kind !== 'symbol' && parser.accept('ONLY');
  const name = parser.expectName();
  let followsAdd = false;
  const actions = parser.list(() => {
    const action = orUnparsed(parser, () => ({ ...parseAction(parser, followsAdd), rest: parser.unparsedTo(',') }));
    followsAdd ||= action.kind === 'add';
    return action;
  });
  return { kind: 'alter table', modifiers, ifExists, isOnly, name, actions };
}

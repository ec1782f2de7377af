import type { Identifier } from '../../sql/names.js';
import type {
  CheckClause,
  Default,
  IndexElement,
  Key,
  Reference,
  ReferentialAction,
  TableConstraint,
} from '../tree/index.js';
import type { Parser } from './parser.js';

const STATES = [
  'NOT VALID',
  'NOT ENFORCED',
  'NOT DEFERRABLE',
  'INITIALLY DEFERRED',
  'INITIALLY IMMEDIATE',
  'DEFERRABLE',
  'DISABLE',
  'ENABLE',
  'NOVALIDATE',
  'VALIDATE',
  'RELY',
];
const ACTIONS: ReferentialAction[] = ['CASCADE', 'SET NULL', 'SET DEFAULT', 'RESTRICT', 'NO ACTION'];
const KEY_MODIFIERS = ['CLUSTERED', 'NONCLUSTERED', 'NULLS NOT DISTINCT', 'NULLS DISTINCT', 'IF NOT EXISTS'];
const CONSTRAINT_WORDS = ['PRIMARY', 'UNIQUE', 'FOREIGN', 'CHECK', 'DEFAULT'];

/** Reads a column, with the length of its prefix if it has one. Returns `undefined` if an expression comes next. */
function parseIndexedColumn(parser: Parser): Pick<IndexElement, 'value' | 'prefix'> | undefined {
  const start = parser.index;
  const name = parser.key === 'CASE' ? undefined : parser.identifier();
  const value = name && parser.spanned<IndexElement['value']>(start, { kind: 'name', name: [name] });
  const hasPrefix = parser.key === '(' && parser.peek(1).kind === 'number' && parser.peek(2).key === ')';
  const prefix = hasPrefix ? Number(parser.enclosed(() => parser.next().text)) : undefined;
  // After a column may come its operator class, which is a word.
  const goesOn =
    parser.peek().kind === 'symbol' ? !parser.endsItem : parser.levels.has(parser.key) && parser.key !== 'COLLATE';
  if (value && !goesOn) return { value, prefix };
  parser.index = start;
  return undefined;
}

function parseIndexElement(parser: Parser): IndexElement {
  const subject = parseIndexedColumn(parser) ?? {
    value: parser.expressionTo(',', 'ASC', 'DESC', 'COLLATE', 'NULLS'),
  };
  const collation = parser.accept('COLLATE') ? parser.expectName() : undefined;
  const start = parser.index;
  const direction = parser.acceptAny('ASC', 'DESC');
  // A direction that follows an operator class stays with it among the other words.
  const descending = direction === 'DESC' || (!direction && parser.skipTo(',', 'DESC') && parser.key === 'DESC');
  if (!direction) parser.index = start;
  return { kind: 'index element', ...subject, collation, descending, rest: parser.unparsedTo(',') };
}

export function parseIndexElements(parser: Parser): IndexElement[] {
  return parser.enclosed(() => parser.list(() => parseIndexElement(parser)));
}

function parseKey(parser: Parser, name: Identifier | undefined): Key {
  const opener = parser.next().key;
  const role = ({ PRIMARY: 'primary', UNIQUE: 'unique' } as const)[opener] ?? 'index';
  const key: Key = { kind: 'key', name, role, parts: [] };
  if (opener === 'FULLTEXT' || opener === 'SPATIAL') key.method = opener.toLowerCase();
  if (opener !== 'KEY' && opener !== 'INDEX') parser.acceptAny('KEY', 'INDEX');
  while (parser.key !== '(') {
    const modifier = parser.acceptPhrase(...KEY_MODIFIERS, 'UNIQUE');
    if (modifier === 'UNIQUE') key.role = 'unique';
    else if (modifier) key.modifiers = [...(key.modifiers ?? []), modifier];
    else if (parser.accept('USING')) key.method ??= parser.expectIdentifier().text.toLowerCase();
    else key.indexName = key.indexName ? parser.fail() : parser.expectIdentifier();
  }
  key.parts = parseIndexElements(parser);
  if (parser.accept('INCLUDE')) key.included = parser.identifierList() ?? parser.fail();
  if (parser.accept('WHERE')) key.where = parser.expressionTo(',', 'WITH', 'ON');
  return key;
}

/** Reads what follows `REFERENCES`. */
export function parseReference(parser: Parser, name: Identifier | undefined): Reference {
  const key: Reference = {
    kind: 'foreign key',
    name,
    parent: parser.expectName(),
    parentColumns: parser.identifierList(),
    states: [],
  };
  const action = (): ReferentialAction => parser.acceptPhrase(...ACTIONS) ?? parser.fail();
  for (;;) {
    const state = parser.acceptPhrase(...STATES);
    if (state) key.states.push(state);
    else if (parser.accept('ON', 'DELETE')) key.onDelete = action();
    else if (!parser.peek(2).key.startsWith('CURRENT') && parser.accept('ON', 'UPDATE')) key.onUpdate = action();
    else if (parser.accept('MATCH')) key.match = parser.next().key;
    else return key;
  }
}

/** Reads what follows `CHECK`. */
export function parseCheck(parser: Parser, name: Identifier | undefined): CheckClause {
  const skipsReplication = parser.accept('NOT', 'FOR', 'REPLICATION');
  const condition = parser.enclosed(() => parser.expressionTo());
  const states: string[] = [];
  for (let state = parser.acceptPhrase(...STATES); state; state = parser.acceptPhrase(...STATES)) states.push(state);
  return { kind: 'check', name, condition, skipsReplication, states };
}

function parseForeignKey(parser: Parser, name: Identifier | undefined): Reference {
  parser.accept('IF', 'NOT', 'EXISTS');
  const indexName = parser.key === '(' ? undefined : parser.expectIdentifier();
  const columns = parser.identifierList() ?? parser.fail();
  parser.expect('REFERENCES');
  return { ...parseReference(parser, name), indexName, columns };
}

/** Reads SQL Server's `DEFAULT value FOR column`. */
function parseDefaultFor(parser: Parser, name: Identifier | undefined): Default {
  const skipValue = (): void => {
    while (parser.skipTo('FOR', ',', 'NEXT') && parser.key === 'NEXT') {
      if (!parser.accept('NEXT', 'VALUE', 'FOR')) parser.next();
    }
  };
  const value = parser.extent(skipValue, () => parser.expression());
  parser.expect('FOR');
  return { kind: 'default clause', name, value, column: parser.expectIdentifier() };
}

/** A script whose dialect is only a guess may have a column named `key`, so the words that follow decide. */
function startsIndex(parser: Parser): boolean {
  if (!parser.grammar.hasInlineIndexes || !['KEY', 'INDEX', 'FULLTEXT', 'SPATIAL'].includes(parser.key)) return false;
  for (let ahead = 1; ahead <= 6; ahead++) {
    const { key, kind } = parser.peek(ahead);
    if (kind === 'end' || [',', ')', 'CHECK', 'DEFAULT', 'REFERENCES', 'AS'].includes(key)) return false;
    if (key !== '(') continue;
    const first = parser.peek(ahead + 1);
    return first.kind !== 'number' && first.kind !== 'string' && first.key !== 'MAX';
  }
  return false;
}

export function startsConstraint(parser: Parser): boolean {
  if (parser.key === 'CONSTRAINT' || CONSTRAINT_WORDS.includes(parser.key) || startsIndex(parser)) return true;
  return (
    parser.at('EXCLUDE', 'USING') ||
    parser.at('EXCLUDE', '(') ||
    parser.at('PERIOD', 'FOR') ||
    parser.at('SUPPLEMENTAL', 'LOG')
  );
}

/** Reads `CONSTRAINT name`. MySQL lets the name go unsaid. */
export function parseConstraintName(parser: Parser): Identifier | undefined {
  return parser.accept('CONSTRAINT') && !CONSTRAINT_WORDS.includes(parser.key) ? parser.expectIdentifier() : undefined;
}

export function parseTableConstraint(parser: Parser): TableConstraint {
  const name = parseConstraintName(parser);
  if (parser.accept('FOREIGN', 'KEY')) return parseForeignKey(parser, name);
  if (parser.accept('CHECK')) return parseCheck(parser, name);
  if (parser.accept('DEFAULT')) return parseDefaultFor(parser, name);
  return parser.at('PRIMARY', 'KEY') || parser.key === 'UNIQUE' || startsIndex(parser)
    ? parseKey(parser, name)
    : parser.fail();
}

import type { Identifier } from '../../sql/names.js';
import { wordSet } from '../grammar.js';
import type {
  CommonTable,
  Expression,
  Join,
  Limit,
  Query,
  QueryTerm,
  Select,
  SelectItem,
  SetOperation,
  SortKey,
  Source,
  TableSource,
  With,
} from '../tree/index.js';
import type { Parser } from './parser.js';

/** Words that open a clause or, where statements need no terminator, the next statement. */
const NOT_ALIASES =
  wordSet(`FROM WHERE GROUP HAVING ORDER LIMIT UNION EXCEPT INTERSECT MINUS FETCH OFFSET WINDOW FOR CONNECT START
  ON USING JOIN INNER LEFT RIGHT FULL CROSS OUTER NATURAL STRAIGHT_JOIN WITH SET INTO RETURNING OUTPUT WHEN THEN ELSE END LOOP
  USE FORCE IGNORE SELECT INSERT UPDATE DELETE MERGE IF WHILE BEGIN DECLARE PRINT EXEC EXECUTE RETURN COMMIT ROLLBACK`);
const SET_OPERATORS = ['UNION', 'EXCEPT', 'INTERSECT', 'MINUS'];

export function startsQuery(parser: Parser): boolean {
  const { key } = parser;
  return (
    key === 'SELECT' || key === 'WITH' || (key === 'VALUES' && parser.peek(1).key === '(' && !isValuesFunction(parser))
  );
}

/** In MySQL's upserts, `VALUES(a)` is the value that was to be inserted. */
function isValuesFunction(parser: Parser): boolean {
  return ['word', 'name'].includes(parser.peek(2).kind) && parser.peek(2).key !== 'NULL' && parser.peek(3).key === ')';
}

export function continuesQuery({ key }: Parser): boolean {
  return SET_OPERATORS.includes(key) || key === 'ORDER' || key === 'LIMIT';
}

function parseAlias(parser: Parser): Identifier | undefined {
  if (parser.accept('AS')) return parser.expectIdentifier();
  return parser.peek().kind === 'string' || NOT_ALIASES.has(parser.key) ? undefined : parser.identifier();
}

export function parseOrderBy(parser: Parser): SortKey[] | undefined {
  if (!parser.accept('ORDER', 'BY')) return undefined;
  return parser.list(() => {
    const value = parser.expression();
    const descending = parser.acceptAny('ASC', 'DESC') === 'DESC';
    const nulls = parser.accept('NULLS') ? (parser.acceptPhrase('FIRST', 'LAST') ?? parser.fail()) : undefined;
    return { kind: 'sort key', value, descending, nulls };
  });
}

/** Reads `LIMIT … OFFSET …`, or the standard's `OFFSET … ROWS FETCH FIRST … ROWS ONLY`. */
export function parseLimit(parser: Parser): Limit | undefined {
  let count = parser.expressionAfter('LIMIT');
  if (count && parser.accept(',')) return { kind: 'limit', offset: count, count: parser.expression() };
  const offset = parser.expressionAfter('OFFSET');
  if (offset) parser.acceptAny('ROW', 'ROWS');
  count ??= parser.expressionAfter('LIMIT');
  if (count || !parser.acceptPhrase('FETCH FIRST', 'FETCH NEXT'))
    return count || offset ? { kind: 'limit', count, offset } : undefined;
  count = parser.key === 'ROW' || parser.key === 'ROWS' ? { kind: 'number', digits: '1' } : parser.expression();
  const isPercent = parser.accept('PERCENT');
  parser.acceptAny('ROW', 'ROWS');
  const withTies = (parser.acceptPhrase('ONLY', 'WITH TIES') ?? parser.fail()) === 'WITH TIES';
  return { kind: 'limit', count, offset, isPercent, withTies };
}

function parseTop(parser: Parser): Limit {
  const count = parser.expression(Number.POSITIVE_INFINITY);
  return { kind: 'limit', count, isPercent: parser.accept('PERCENT'), withTies: parser.accept('WITH', 'TIES') };
}

function parseHints(parser: Parser): TableSource['hints'] {
  const start = parser.index;
  if (parser.at('WITH', '(')) parser.next();
  if (parser.index > start || parser.at('(', 'NOLOCK')) parser.skip();
  while (parser.acceptPhrase('USE INDEX', 'FORCE INDEX', 'IGNORE INDEX', 'USE KEY', 'FORCE KEY', 'IGNORE KEY'))
    parser.skip();
  return parser.index > start ? parser.unparsedSince(start) : undefined;
}

function derivedTable(parser: Parser, from: Query | Expression, isLateral: boolean): Source {
  if (from.kind !== 'query' && from.kind !== 'call') parser.fail('this kind of table');
  const alias = parseAlias(parser);
  return { kind: 'derived table', from, isLateral, alias, columns: alias && parser.identifierList() };
}

/** Reads a subquery or a join in parentheses. */
function parseEnclosedSource(parser: Parser, isLateral: boolean): Source {
  const inner = parser.enclosed((): Query | Source => {
    if (startsQuery(parser) || parser.key === 'VALUES') return parser.query();
    const source = parser.nested(() => parseJoins(parser));
    const isBareQuery = source.kind === 'derived table' && !source.alias;
    return isBareQuery && source.from.kind === 'query' ? parseQueryFrom(parser, source.from) : source;
  });
  return inner.kind === 'query' ? derivedTable(parser, inner, isLateral) : inner;
}

export function parseSource(parser: Parser): Source {
  const isLateral = parser.accept('LATERAL');
  if (parser.key === '(') return parseEnclosedSource(parser, isLateral);
  const isOnly =
    ['word', 'name'].includes(parser.peek(1).kind) && !NOT_ALIASES.has(parser.peek(1).key) && parser.accept('ONLY');
  const start = parser.index;
  const name = parser.expectName();
  if (parser.key === '(' && parser.peek(1).key !== 'NOLOCK') {
    parser.index = start;
    return derivedTable(parser, parser.expression(Number.POSITIVE_INFINITY), isLateral);
  }
  const early = parseHints(parser);
  const alias = parseAlias(parser);
  const hints = early ?? parseHints(parser);
  return { kind: 'table', name, isOnly, alias, hints, columns: alias && parser.identifierList() };
}

function parseJoin(parser: Parser): Join | undefined {
  const applied = parser.acceptPhrase('CROSS APPLY', 'OUTER APPLY');
  if (applied) return { kind: 'join', type: applied, source: parseSource(parser) };
  const isNatural = parser.accept('NATURAL');
  const type = parser.acceptPhrase('INNER', 'LEFT', 'RIGHT', 'FULL', 'CROSS');
  if (type) parser.accept('OUTER');
  if (!parser.acceptAny('JOIN', 'STRAIGHT_JOIN')) return type || isNatural ? parser.fail() : undefined;
  const source = parseSource(parser);
  const using = parser.accept('USING') ? (parser.identifierList() ?? parser.fail()) : undefined;
  const on =
    using || isNatural || parser.at('ON', 'DUPLICATE') || parser.at('ON', 'CONFLICT')
      ? undefined
      : parser.expressionAfter('ON');
  return { kind: 'join', type: type ?? 'INNER', isNatural, source, on, using };
}

export function parseJoins(parser: Parser): Source {
  const first = parseSource(parser);
  // Joins apply from the left, so parentheses around the first of them say nothing.
  const joined = first.kind === 'joined' ? first : { kind: 'joined' as const, first, joins: [] as Join[] };
  for (let join = parseJoin(parser); join; join = parseJoin(parser)) joined.joins.push(join);
  return joined.joins.length > 0 ? joined : first;
}

export function parseSelectItem(parser: Parser): SelectItem {
  const isNamedFirst = parser.grammar.hasTransactSelect && parser.peek(1).key === '=' && !parser.key.startsWith('@');
  const leading = isNamedFirst ? parser.expectIdentifier() : undefined;
  if (leading) parser.next();
  const value = parser.expression();
  return { kind: 'select item', value, alias: leading ?? parseAlias(parser) };
}

function parseInto(parser: Parser): Select['into'] {
  if (!parser.accept('INTO')) return undefined;
  return parser.list(() => {
    const target = parser.expression(Number.POSITIVE_INFINITY);
    return target.kind === 'name' || target.kind === 'variable' ? target : parser.fail('this kind of INTO');
  });
}

function parseSelect(parser: Parser): Select {
  parser.expect('SELECT');
  const expressions = (): Expression[] => parser.list(() => parser.expression());
  const isDistinct = parser.acceptAny('DISTINCT', 'ALL') === 'DISTINCT';
  const distinctOn = isDistinct && parser.accept('ON') ? parser.enclosed(expressions) : undefined;
  const top = parser.grammar.hasTransactSelect && parser.accept('TOP') ? parseTop(parser) : undefined;
  const items = parser.list(() => parseSelectItem(parser));
  const into = parseInto(parser);
  const from = parser.accept('FROM') ? parser.list(() => parseJoins(parser)) : [];
  const where = parser.expressionAfter('WHERE');
  const groupBy = parser.accept('GROUP', 'BY') ? expressions() : undefined;
  const having = parser.expressionAfter('HAVING');
  return {
    kind: 'select',
    isDistinct,
    distinctOn,
    top,
    items,
    into: into ?? parseInto(parser),
    from,
    where,
    groupBy,
    having,
  };
}

export function parseRow(parser: Parser): Expression[] {
  return parser.accept('(', ')') ? [] : parser.enclosed(() => parser.list(() => parser.expression()));
}

/** Parentheses around a term say nothing, unless it has an order, a limit or common tables of its own. */
const asTerm = (query: Query): QueryTerm => (query.with || query.orderBy || query.limit ? query : query.body);

function parseTerm(parser: Parser): QueryTerm {
  if (parser.key === '(') return asTerm(parser.enclosed(() => parser.query()));
  if (parser.acceptAny('VALUES', 'VALUE')) return { kind: 'values', rows: parser.list(() => parseRow(parser)) };
  return parseSelect(parser);
}

function parseSetOperations(parser: Parser, first: QueryTerm, operators: readonly string[]): QueryTerm {
  let left = first;
  while (operators.includes(parser.key)) {
    const word = parser.next().key.replace('MINUS', 'EXCEPT');
    const operator = (parser.acceptAny('ALL', 'DISTINCT') === 'ALL' ? `${word} ALL` : word) as SetOperation['operator'];
    const term = parseTerm(parser);
    const right =
      parser.grammar.intersectsFirst && word !== 'INTERSECT' ? parseSetOperations(parser, term, ['INTERSECT']) : term;
    if (left.kind === 'set operation' && left.operator === operator) {
      left.terms.push(right);
    } else {
      parser.deepen();
      left = { kind: 'set operation', operator, terms: [left, right] };
    }
  }
  return left;
}

function finishQuery(parser: Parser, first: QueryTerm, commonTables?: With): Query {
  const body = parseSetOperations(parser, first, SET_OPERATORS);
  const query: Query = {
    kind: 'query',
    with: commonTables,
    body,
    orderBy: parseOrderBy(parser),
    limit: parseLimit(parser),
  };
  return body.kind === 'query' && asTerm(query) === body ? body : query;
}

/** Reads the rest of a query whose first term, in parentheses, has been read. */
export function parseQueryFrom(parser: Parser, first: Query): Query {
  return finishQuery(parser, asTerm(first));
}

export function parseWith(parser: Parser): With | undefined {
  if (!parser.accept('WITH')) return undefined;
  const isRecursive = parser.accept('RECURSIVE');
  const tables = parser.list((): CommonTable => {
    const name = parser.expectIdentifier();
    const columns = parser.identifierList();
    parser.expect('AS');
    return { kind: 'common table', name, columns, query: parser.enclosed(() => parser.query()) };
  });
  return { kind: 'with', isRecursive, tables };
}

export function parseQuery(parser: Parser, commonTables = parseWith(parser)): Query {
  return finishQuery(parser, parseTerm(parser), commonTables);
}

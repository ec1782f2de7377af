import type { Dialect } from '../../dialects/dialect.js';
import type { Identifier, QualifiedName } from '../../sql/names.js';
import { lastPart } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import { nameNode, numberNode, operation, quoted } from '../../syntax/build.js';
import { fingerprint } from '../../syntax/fingerprint.js';
import { literalOf, saysUnparsed, wordOf } from '../../syntax/inspect.js';
import type {
  Expression,
  Family,
  Join,
  Limit,
  Query,
  QueryTerm,
  Select,
  SelectItem,
  SortKey,
  Source,
} from '../../syntax/tree/index.js';
import { refuse } from '../obstacle.js';
import type { Scope } from './expressions.js';
import { ExpressionResolver } from './expressions.js';
import { asValue, builtin, familyOf, usesBuiltin } from './families.js';

/** A table or a view of the output, as a query sees it. */
export interface OutputRelation {
  path: QualifiedName;
  columns: RelationColumn[];
}

export interface RelationColumn {
  /** The relation's name in the source, without quotes. */
  source: string;
  /** The relation's name in the output, without quotes. */
  name: string;
  family: Family;
}

export interface QueryContext {
  dialect: Dialect;
  session: Session;
  /** Returns the output's name for an alias. */
  spell(identifier: Identifier): string;
  relation(name: QualifiedName): OutputRelation | undefined;
}

export interface ResolvedQuery<Tree = Query> {
  tree: Tree;
  columns: RelationColumn[];
}

/** A table or a subquery in a FROM clause. */
interface BoundSource {
  alias: string;
  /** The alias in the output. */
  qualifier: string;
  columns: RelationColumn[];
  /** The columns that USING has merged into those of an earlier table. */
  hidden: RelationColumn[];
}

interface Item {
  value: Expression;
  name: string | undefined;
}

const same = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

function findColumn({ columns }: BoundSource, name: string): RelationColumn | undefined {
  return columns.find(({ source }) => source === name) ?? columns.find(({ source }) => same(source, name));
}

const columnValue = ({ qualifier }: BoundSource, { name, family }: RelationColumn): Expression => ({
  ...nameNode(qualifier, name),
  family,
});

const isDual = ([first, ...others]: Source[]): boolean =>
  first?.kind === 'table' && others.length === 0 && !first.name[0]!.quoted && wordOf(first) === 'DUAL';

/** Returns a scope in which subqueries may stand, and may name what the scope knows. */
export function withSubqueries(column: Scope['column'], context: QueryContext): Scope {
  const subquery: Scope['subquery'] = (query) => {
    const { tree, columns } = resolveQuery(query, context, { column });
    return { query: tree, family: columns[0]?.family ?? 'other' };
  };
  return { column, subquery };
}

/** Binds every name of one SELECT, so that the result cannot name what the output lacks. */
class SelectResolver {
  private readonly sources: BoundSource[] = [];
  /** The select list, for the clauses that may name its items. */
  private items: Item[] = [];
  private groupedBy: string[] = [];
  private readonly expressions: ExpressionResolver;

  constructor(
    private readonly context: QueryContext,
    outer: Scope | undefined,
  ) {
    const scope = withSubqueries((name) => this.column(name) ?? outer?.column(name), context);
    this.expressions = new ExpressionResolver(context.dialect, context.session, scope);
  }

  resolve(select: Select): ResolvedQuery<Select> {
    if (select.distinctOn || select.into) refuse(select.into ? '"INTO"' : 'DISTINCT ON');
    const from = isDual(select.from) ? [] : select.from.map((source) => this.source(source));
    const items = select.items.flatMap((item) => this.selectItem(item));
    const where = select.where && this.expressions.condition(select.where);
    this.items = items;
    const groupBy = select.groupBy?.map((key) => this.positional(key));
    this.groupedBy = groupBy?.map((key) => fingerprint(key)) ?? [];
    const having = select.having && this.expressions.condition(select.having);
    const columns = items.map(({ name, value }, at) => ({
      source: name ?? '',
      name: name ?? `column_${at + 1}`,
      family: familyOf(value),
    }));
    const list = items.map(
      ({ value }, at): SelectItem => ({
        kind: 'select item',
        value: this.grouped(value),
        alias: quoted(columns[at]!.name),
      }),
    );
    return {
      tree: { kind: 'select', isDistinct: select.isDistinct, items: list, from, where, groupBy, having },
      columns,
    };
  }

  sortValue(value: Expression): Expression {
    return this.grouped(this.positional(value));
  }

  /** Where the source takes any one value of a group, the target must be told which, so it gets the minimum. */
  private grouped(value: Expression): Expression {
    if (!this.context.dialect.semantics.allowsUngrouped || this.groupedBy.length === 0) return value;
    const canPick =
      ['text', 'integer', 'number', 'datetime'].includes(familyOf(value)) && literalOf(value) === undefined;
    return canPick && !this.groupedBy.includes(fingerprint(value)) && !usesBuiltin(value, 'isAggregate')
      ? builtin('min', value)
      : value;
  }

  private selectItem({ value: node, alias }: SelectItem): Item[] {
    if (node.kind === 'star') return this.expand(node.qualifier && lastPart(node.qualifier).text);
    const value = asValue(this.expressions.resolve(node));
    if (alias) return [{ value, name: this.context.spell(alias) }];
    return [{ value, name: value.kind === 'name' ? lastPart(value.name).text : undefined }];
  }

  private expand(qualifier: string | undefined): Item[] {
    const sources = this.sources.filter(({ alias }) => qualifier === undefined || same(alias, qualifier));
    if (sources.length === 0) refuse('a star without a table');
    return sources.flatMap((source) => {
      const shown = source.columns.filter((column) => qualifier !== undefined || !source.hidden.includes(column));
      return shown.map((column) => ({ value: columnValue(source, column), name: column.name }));
    });
  }

  private source(source: Source): Source {
    if (source.kind === 'joined')
      return { kind: 'joined', first: this.source(source.first), joins: source.joins.map((join) => this.join(join)) };
    if (source.columns) refuse('a list of columns after an alias');
    if (source.kind === 'derived table') {
      if (source.from.kind === 'call' || source.isLateral)
        refuse(source.from.kind === 'call' ? `the function ${wordOf(source.from)}` : '"LATERAL"');
      const { tree, columns } = resolveQuery(source.from, this.context);
      return {
        kind: 'derived table',
        from: tree,
        alias: this.bind(source.alias ?? quoted(`query_${this.sources.length + 1}`), columns),
      };
    }
    // ONLY changes which rows a query sees, and so does READPAST, alone among the hints.
    if (source.isOnly || saysUnparsed(source.hints, 'READPAST')) refuse(source.isOnly ? '"ONLY"' : '"READPAST"');
    const { path, columns } = this.context.relation(source.name) ?? refuse(`the table ${lastPart(source.name).text}`);
    const alias = this.bind(source.alias ?? lastPart(source.name), columns);
    return { kind: 'table', name: path, alias: path.length === 1 && path[0]!.text === alias.text ? undefined : alias };
  }

  private bind(alias: Identifier, columns: RelationColumn[]): Identifier {
    const qualifier = this.context.spell(alias);
    this.sources.push({ alias: alias.text, qualifier, columns, hidden: [] });
    return quoted(qualifier);
  }

  private join({ type, isNatural, source: right, on, using }: Join): Join {
    if (isNatural || type.endsWith('APPLY')) refuse(`"${isNatural ? 'NATURAL' : type}"`);
    const source = this.source(right);
    const joinType = type === 'CROSS' ? 'INNER' : type;
    if (using && (right.kind === 'joined' || (joinType !== 'INNER' && joinType !== 'LEFT')))
      refuse('USING in this kind of join');
    if (using) return { kind: 'join', type: joinType, source, on: this.sharedColumns(using) };
    if (on) return { kind: 'join', type: joinType, source, on: this.expressions.condition(on) };
    return joinType === 'INNER' ? { kind: 'join', type: 'CROSS', source } : refuse('a join without ON');
  }

  /** Turns `USING (a, b)` into a condition. The right side's copies of those columns are then hidden from `*`. */
  private sharedColumns(names: readonly Identifier[]): Expression {
    const right = this.sources.at(-1)!;
    const tests = names.map((name) => {
      const [own, left] = [findColumn(right, name.text), this.column([name])];
      if (!own || !left) refuse(`the name ${name.text}`);
      right.hidden.push(own);
      return operation('=', [left, columnValue(right, own)]);
    });
    return tests.length > 0 ? operation('AND', tests) : refuse('USING');
  }

  private column(name: QualifiedName): Expression | undefined {
    const wanted = lastPart(name).text;
    const qualifier = name.at(-2)?.text;
    for (const source of this.sources) {
      const column = qualifier === undefined || same(source.alias, qualifier) ? findColumn(source, wanted) : undefined;
      if (column) return columnValue(source, column);
    }
    return qualifier === undefined ? this.items.find((item) => same(item.name ?? '', wanted))?.value : undefined;
  }

  /** In GROUP BY and ORDER BY, a number is a place in the select list. */
  private positional(node: Expression): Expression {
    if (node.kind !== 'number') return asValue(this.expressions.resolve(node));
    return this.items[Number(node.digits) - 1]?.value ?? refuse('that position');
  }
}

function resolveLimit({ count, offset, isPercent, withTies }: Limit): Limit | undefined {
  if (offset || withTies) refuse(offset ? '"OFFSET"' : 'WITH TIES');
  if (count?.kind !== 'number') refuse('a limit that is no number');
  // `TOP 100 PERCENT` is how old views got an order, and limits nothing.
  if (isPercent) return count.digits === '100' ? undefined : refuse('a limit in percent');
  return { kind: 'limit', count };
}

function resolveTerm(term: QueryTerm, context: QueryContext, outer: Scope | undefined): ResolvedQuery<QueryTerm> {
  if (term.kind === 'values') refuse('"VALUES"');
  if (term.kind === 'query' || (term.kind === 'select' && term.top && resolveLimit(term.top)))
    refuse('an order or a limit inside a UNION');
  if (term.kind === 'select') return new SelectResolver(context, outer).resolve(term);
  const terms = term.terms.map((inner) => resolveTerm(inner, context, outer));
  return {
    tree: { kind: 'set operation', operator: term.operator, terms: terms.map(({ tree }) => tree) },
    columns: terms[0]!.columns,
  };
}

/** Resolves a query of plain SQL. Its stars are written out, and each of its items has a name. */
export function resolveQuery(query: Query, context: QueryContext, outer?: Scope): ResolvedQuery {
  const { body } = query;
  if (query.with) refuse('"WITH"');
  const select = body.kind === 'select' ? new SelectResolver(context, outer) : undefined;
  const { tree, columns } = body.kind === 'select' ? select!.resolve(body) : resolveTerm(body, context, outer);
  const orderBy = query.orderBy?.map(({ value, descending, nulls }): SortKey => {
    if (nulls) refuse('"NULLS"');
    const name = value.kind === 'name' && value.name.length === 1 ? value.name[0]!.text : undefined;
    const place = name === undefined ? 0 : columns.findIndex(({ source }) => same(source, name)) + 1;
    if (place > 0) return { kind: 'sort key', value: numberNode(place), descending };
    // After a UNION, only its columns can be named.
    const other = select?.sortValue(value) ?? (value.kind === 'number' ? value : refuse('this order after a UNION'));
    return { kind: 'sort key', value: other, descending };
  });
  const limit = query.limit ?? (body.kind === 'select' ? body.top : undefined);
  return { tree: { kind: 'query', body: tree, orderBy, limit: limit && resolveLimit(limit) }, columns };
}

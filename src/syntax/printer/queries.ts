import type { Identifier } from '../../sql/names.js';
import type { Join, Limit, Query, QueryTerm, Select, SelectItem, SetOperation, Source, With } from '../tree/index.js';
import { ExpressionPrinter, words } from './expressions.js';

/** Joins the parts that are there with line breaks. */
export const lines = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join('\n');

const isIntersection = ({ operator }: SetOperation): boolean => operator.startsWith('INTERSECT');

export abstract class QueryPrinter extends ExpressionPrinter {
  query(query: Query): string {
    const body = query.body.kind === 'query' ? `(${this.query(query.body)})` : this.term(query.body);
    return lines(this.with(query.with), body, this.orderBy(query.orderBy), query.limit && this.limit(query.limit));
  }

  protected with(node: With | undefined): string | undefined {
    const tables = node?.tables.map(({ name, columns, query }) =>
      words(this.identifier(name), this.identifiers(columns), `AS (${this.query(query)})`),
    );
    return node && words('WITH', node.isRecursive && 'RECURSIVE', tables?.join(', '));
  }

  protected limit(limit: Limit): string {
    if (limit.isPercent || limit.withTies) return this.fetchFirst(limit);
    return words(this.clause('LIMIT', limit.count), this.clause('OFFSET', limit.offset));
  }

  /** Prints a limit in the standard's way, with OFFSET and FETCH FIRST. */
  protected fetchFirst({ count, offset, isPercent, withTies }: Limit): string {
    const fetch =
      count &&
      words(this.clause('FETCH FIRST', count), isPercent && 'PERCENT', 'ROWS', withTies ? 'WITH TIES' : 'ONLY');
    return words(offset && `${this.clause('OFFSET', offset)} ROWS`, fetch);
  }

  protected tableAlias(alias: Identifier): string {
    return `AS ${this.identifier(alias)}`;
  }

  protected selectItems(items: readonly SelectItem[]): string {
    return items
      .map(({ value, alias }) => words(this.expression(value), alias && `AS ${this.identifier(alias)}`))
      .join(', ');
  }

  protected sources(sources: readonly Source[]): string {
    return sources.map((source) => this.source(source)).join(', ');
  }

  protected source(source: Source): string {
    if (source.kind === 'joined')
      return lines(this.source(source.first), ...source.joins.map((join) => this.join(join)));
    const alias = words(source.alias && this.tableAlias(source.alias), this.identifiers(source.columns));
    if (source.kind === 'table')
      return words(source.isOnly && 'ONLY', this.name(source.name), alias, source.hints?.text);
    const from = source.from.kind === 'query' ? `(${this.query(source.from)})` : this.expression(source.from);
    return words(source.isLateral && 'LATERAL', from, alias);
  }

  private join({ type, isNatural, source, on, using }: Join): string {
    const right = source.kind === 'joined' ? `(${this.source(source)})` : this.source(source);
    const joiner = type.endsWith('APPLY') ? type : `${type} JOIN`;
    return words(
      isNatural && 'NATURAL',
      joiner,
      right,
      this.clause('ON', on),
      using && `USING ${this.identifiers(using)}`,
    );
  }

  private term(term: QueryTerm): string {
    switch (term.kind) {
      case 'select':
        return this.select(term);
      case 'values':
        return `VALUES ${term.rows.map((row) => `(${this.expressions(row)})`).join(', ')}`;
      case 'query':
        return this.query(term);
      case 'set operation': {
        const texts = term.terms.map((inner, at) =>
          this.needsParentheses(inner, term, at) ? `(${this.term(inner)})` : this.term(inner),
        );
        return texts.join(`\n${term.operator}\n`);
      }
    }
  }

  /** Whether a term of a set operation would bind otherwise without parentheses. */
  needsParentheses(term: QueryTerm, parent: SetOperation, place: number): boolean {
    if (term.kind !== 'set operation') return term.kind === 'query';
    if (!this.grammar.intersectsFirst || isIntersection(term) === isIntersection(parent)) return place > 0;
    return isIntersection(parent);
  }

  private select(select: Select): string {
    const { top, into, from, groupBy, distinctOn } = select;
    const count = top?.count && (top.count.kind === 'number' ? top.count.digits : this.parenthesized(top.count));
    const opening = words(
      'SELECT',
      select.isDistinct && 'DISTINCT',
      distinctOn && `ON (${this.expressions(distinctOn)})`,
      top && words('TOP', count, top.isPercent && 'PERCENT', top.withTies && 'WITH TIES'),
      this.selectItems(select.items),
      into && `INTO ${this.expressions(into)}`,
    );
    return lines(
      opening,
      from.length > 0 && `FROM ${this.sources(from)}`,
      this.clause('WHERE', select.where),
      groupBy && `GROUP BY ${this.expressions(groupBy)}`,
      this.clause('HAVING', select.having),
    );
  }
}

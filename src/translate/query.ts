import type { Reading } from '../dialects/reading.js';
import type { Cursor } from '../sql/cursor.js';
import type { Identifier, QualifiedName } from '../sql/names.js';
import { ExpressionTranslator, type Scope } from './expression.js';
import { type Operand, type Operands, refuse } from './operand.js';

/** A table, view or subquery, as a query sees it. */
export interface Relation {
  sql: string;
  columns: RelationColumn[];
}

export interface RelationColumn {
  /** What the source calls it, and the target, without quotes. */
  source: string;
  name: string;
  family: Operand['family'];
}

export interface QueryContext {
  build: Operands;
  reading: Reading;
  quote(name: string): string;
  /** The target's name for an alias. */
  spell(identifier: Identifier): string;
  relation(name: QualifiedName): Relation | undefined;
}

interface Source extends Relation {
  alias: string;
  /** The alias in the target, quoted. */
  qualifier: string;
  hidden?: RelationColumn[];
}

const CLAUSES =
  'FROM WHERE GROUP HAVING ORDER LIMIT UNION EXCEPT INTERSECT MINUS FETCH OFFSET WINDOW FOR CONNECT START'.split(' ');
const NOT_ALIASES = new Set([...CLAUSES, ...'ON USING JOIN INNER LEFT RIGHT FULL CROSS NATURAL WITH'.split(' ')]);

const AGGREGATE = /\b(COUNT|SUM|AVG|MIN|MAX|string_agg|group_concat)\(/i;

const same = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function findColumn({ columns }: Relation, name: string): RelationColumn | undefined {
  return columns.find(({ source }) => source === name) ?? columns.find(({ source }) => same(source, name));
}

/** Translates a SELECT of plain SQL. Every name is resolved, so that the result cannot name what the target lacks. */
export class QueryTranslator {
  private sources: Source[] = [];
  /** The select list, for the clauses that may name its items. */
  private items: Operand[] = [];
  private top: string | undefined;
  private groupedBy: string[] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly context: QueryContext,
    private readonly outer?: Scope,
  ) {}

  private readonly scope: Scope = {
    column: (name) => this.column(name) ?? this.outer?.column(name),
    subquery: () => {
      const { sql, columns } = new QueryTranslator(this.cursor, this.context, this.scope).query();
      return { sql, family: columns[0]?.family ?? 'other' };
    },
  };

  query(): Relation {
    const { cursor } = this;
    const first = this.select();
    let { sql } = first;
    while (['UNION', 'EXCEPT', 'INTERSECT', 'MINUS'].includes(cursor.key)) {
      const operator = cursor.next().key.replace('MINUS', 'EXCEPT');
      sql += `\n${operator}${cursor.accept('ALL') ? ' ALL' : ''}\n${this.select().sql}`;
    }
    const order = cursor.accept('ORDER', 'BY') ? this.order(sql === first.sql ? undefined : first) : '';
    const limit = cursor.accept('LIMIT') ? this.count() : this.top;
    const { columns } = first;
    if (limit !== undefined && sql !== first.sql && (this.top || !this.context.build.writing.can.limit))
      refuse('a limit on a UNION');
    if (this.context.build.writing.can.limit)
      return { sql: `${sql}${order}${limit ? `\nLIMIT ${limit}` : ''}`, columns };
    // SQL Server allows an order in a view only where it picks rows.
    return { sql: limit ? `${sql.replace(/^SELECT (DISTINCT )?/, `$&TOP ${limit} `)}${order}` : sql, columns };
  }

  private expression(): Operand {
    return new ExpressionTranslator(this.cursor, this.scope, this.context.build, this.context.reading).expression();
  }

  private select(): Relation {
    const { cursor, context } = this;
    if (cursor.accept('(')) {
      const inner = this.select();
      return cursor.accept(')') ? inner : refuse(`"${cursor.peek().text}"`);
    }
    if (!cursor.accept('SELECT')) refuse(`"${cursor.peek().text}"`);
    const distinct = cursor.acceptAny('DISTINCT', 'ALL') === 'DISTINCT' ? 'DISTINCT ' : '';
    if (context.reading.hasTransactSelect && cursor.accept('TOP')) this.readTop();
    const listStart = cursor.index;
    cursor.skipTo(...CLAUSES);
    const listEnd = cursor.index;
    this.sources = [];
    this.items = [];
    const from = cursor.accept('FROM') && !cursor.accept('DUAL') ? `\nFROM ${this.joins()}` : '';
    const rest = cursor.index;
    cursor.index = listStart;
    const items = this.list(() => this.selectItem()).flat();
    if (cursor.index !== listEnd) refuse(`"${cursor.peek().text}"`);
    cursor.index = rest;

    const where = cursor.accept('WHERE') ? `\nWHERE ${context.build.clause(this.expression())}` : '';
    this.items = items;
    const keys = cursor.accept('GROUP', 'BY') ? this.list(() => this.positional().sql) : [];
    const group = keys.length > 0 ? `\nGROUP BY ${keys.join(', ')}` : '';
    this.groupedBy = keys;
    const having = cursor.accept('HAVING') ? `\nHAVING ${context.build.clause(this.expression())}` : '';
    const columns = items.map(({ name, family }, index) => ({
      source: name ?? '',
      name: name ?? `column_${index + 1}`,
      family,
    }));
    const list = items.map((item, index) => `${this.grouped(item)} AS ${context.quote(columns[index]!.name)}`);
    return { sql: `SELECT ${distinct}${list.join(', ')}${from}${where}${group}${having}`, columns };
  }

  /** Where the source takes any one value of a group, the others must be told which. */
  private grouped({ sql, family, literal }: Operand): string {
    const isLoose = this.context.reading.allowsUngrouped && this.groupedBy.length > 0 && !this.groupedBy.includes(sql);
    const canPick =
      ['text', 'integer', 'number', 'moment'].includes(family) && literal === undefined && !AGGREGATE.test(sql);
    return isLoose && canPick ? `MIN(${sql})` : sql;
  }

  private selectItem(): Operand[] {
    const { cursor, context } = this;
    const start = cursor.index;
    const qualifier = cursor.key === '*' ? undefined : cursor.qualifiedName();
    if (cursor.key === '*' && (!qualifier || cursor.tokensSince(start).at(-1)?.key === '.')) {
      cursor.next();
      const sources = this.sources.filter(({ alias }) => !qualifier || same(alias, qualifier.at(-1)!.text));
      return sources.flatMap((source) =>
        source.columns
          .filter((column) => qualifier || !source.hidden?.includes(column))
          .map((column) => this.operandOf(source, column)),
      );
    }
    cursor.index = start;
    // In T-SQL, `total = a + b` names an item.
    const leading = context.reading.hasTransactSelect && cursor.peek(1).key === '=' ? cursor.identifier() : undefined;
    if (leading) cursor.next();
    const operand = context.build.value(this.expression());
    const alias = leading ?? this.alias();
    return [{ ...operand, name: alias ? context.spell(alias) : operand.name }];
  }

  private alias(): Identifier | undefined {
    const { cursor } = this;
    if (cursor.accept('AS')) return cursor.identifier();
    return cursor.peek().kind !== 'string' && !NOT_ALIASES.has(cursor.key) ? cursor.identifier() : undefined;
  }

  private joins(): string {
    const { cursor, context } = this;
    let sql = this.source();
    for (;;) {
      if (cursor.accept(',')) {
        sql += `, ${this.source()}`;
        continue;
      }
      const kind = cursor.acceptAny('INNER', 'LEFT', 'RIGHT', 'FULL', 'CROSS') ?? 'INNER';
      cursor.accept('OUTER');
      if (!cursor.accept('JOIN')) return sql;
      if (kind === 'FULL' && !context.build.writing.can.fullJoin) refuse('a full join');
      const right = this.source();
      if (cursor.accept('USING')) sql += `\n${kind} JOIN ${right} ON ${this.sharedColumns(kind)}`;
      else if (cursor.accept('ON')) sql += `\n${kind} JOIN ${right} ON ${context.build.clause(this.expression())}`;
      else sql += kind === 'INNER' || kind === 'CROSS' ? `\nCROSS JOIN ${right}` : refuse('a join without ON');
    }
  }

  /** `USING (a, b)` as a condition. The right side's copies of those columns are then hidden from `*`. */
  private sharedColumns(kind: string): string {
    if (kind !== 'INNER' && kind !== 'LEFT') refuse('USING in this kind of join');
    const right = this.sources.at(-1)!;
    const names = this.cursor.identifierList() ?? refuse('USING');
    const tests = names.map((name) => {
      const [own, left] = [findColumn(right, name.text), this.column([name])];
      if (!own || !left) refuse(`the name ${name.text}`);
      right.hidden = [...(right.hidden ?? []), own];
      return `${left.sql} = ${this.operandOf(right, own).sql}`;
    });
    return tests.join(' AND ');
  }

  private source(): string {
    const { cursor, context } = this;
    const isEnclosed = cursor.accept('(');
    if (isEnclosed && cursor.key !== 'SELECT') {
      const count = this.sources.length;
      const inner = this.joins();
      if (!cursor.accept(')')) refuse(`"${cursor.peek().text}"`);
      // Joins bind from the left anyway, and SQLite hides the names inside parentheses.
      return count === 0 || this.sources.length === count + 1 ? inner : `(${inner})`;
    }
    const name = isEnclosed ? undefined : (cursor.qualifiedName() ?? refuse(`"${cursor.peek().text}"`));
    const relation = name
      ? (context.relation(name) ?? refuse(`the table ${name.at(-1)!.text}`))
      : new QueryTranslator(cursor, context).query();
    if (isEnclosed && !cursor.accept(')')) refuse(`"${cursor.peek().text}"`);
    const alias = this.alias() ?? name?.at(-1) ?? { text: `query_${this.sources.length + 1}`, quoted: true };
    // A locking hint changes no result.
    if (cursor.at('WITH', '(')) cursor.index++;
    if (cursor.at('(', 'NOLOCK')) cursor.skip();
    const qualifier = context.quote(context.spell(alias));
    this.sources.push({ ...relation, alias: alias.text, qualifier });
    const sql = isEnclosed ? `(${relation.sql})` : relation.sql;
    return sql === qualifier ? sql : `${sql} AS ${qualifier}`;
  }

  private operandOf({ qualifier }: Source, { name, family }: RelationColumn): Operand {
    return { sql: `${qualifier}.${this.context.quote(name)}`, name, family };
  }

  private column(name: QualifiedName): Operand | undefined {
    const wanted = name.at(-1)!.text;
    const qualifier = name.at(-2)?.text;
    for (const source of this.sources) {
      const column = qualifier === undefined || same(source.alias, qualifier) ? findColumn(source, wanted) : undefined;
      if (column) return this.operandOf(source, column);
    }
    return qualifier === undefined ? this.items.find((item) => same(item.name ?? '', wanted)) : undefined;
  }

  private positional(): Operand {
    const operand = this.expression();
    return operand.family === 'integer' && operand.literal
      ? (this.items[Number(operand.literal) - 1] ?? refuse('that position'))
      : operand;
  }

  /** After a UNION, only the places of its columns can be named. */
  private order(union: Relation | undefined): string {
    const { cursor } = this;
    const terms = this.list(() => {
      const named = cursor.peek(1).key !== '.' && cursor.peek(1).key !== '(' ? cursor.peek().text : '';
      const place = (union?.columns ?? this.items).findIndex(({ name }) => same(name ?? '', named)) + 1;
      if (place > 0) cursor.next();
      const sql =
        place > 0 ? String(place) : union ? refuse('this order after a UNION') : this.grouped(this.positional());
      return cursor.acceptAny('ASC', 'DESC') === 'DESC' ? `${sql} DESC` : sql;
    });
    return `\nORDER BY ${terms.join(', ')}`;
  }

  private count(): string {
    const { cursor } = this;
    const isEnclosed = cursor.accept('(');
    const { kind, text } = cursor.next();
    return kind === 'number' && (!isEnclosed || cursor.accept(')')) ? text : refuse('a limit that is no number');
  }

  /** `TOP 100 PERCENT` is how old views got an order, and limits nothing. */
  private readTop(): void {
    const count = this.count();
    if (!this.cursor.accept('PERCENT')) this.top = count;
    else if (count !== '100') refuse('a limit in percent');
  }

  private list<T>(read: () => T): T[] {
    const items = [read()];
    while (this.cursor.accept(',')) items.push(read());
    return items;
  }
}

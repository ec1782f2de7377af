import type { Reading } from '../dialects/reading.js';
import { formatDate, formatMoment, parseMoment } from '../rows/dates.js';
import { readType } from '../schema/types.js';
import type { Cursor } from '../sql/cursor.js';
import type { QualifiedName } from '../sql/names.js';
import { formatText } from '../sql/notation.js';
import type { ColumnType } from '../sql/types.js';
import { BARE_FUNCTIONS, caseOf, translateCall, translateLike } from './functions.js';
import { type Operand, type Operands, refuse } from './operand.js';

/** What the names in an expression mean. */
export interface Scope {
  column(name: QualifiedName): Operand | undefined;
  /** Reads a SELECT. Left out where none is allowed. */
  subquery?(): { sql: string; family: Operand['family'] };
  /** `VALUES(column)` in an upsert. */
  newValue?(name: QualifiedName): Operand | undefined;
}

const COMPARISONS: Record<string, string> = {
  '=': '=',
  '==': '=',
  '<>': '<>',
  '!=': '<>',
  '^=': '<>',
  '<': '<',
  '>': '>',
  '<=': '<=',
  '>=': '>=',
};
const CAST_FAMILIES: Record<string, Operand['family']> = {
  integer: 'integer',
  decimal: 'number',
  float: 'number',
  text: 'text',
  timestamp: 'moment',
  date: 'moment',
  boolean: 'boolean',
};
const MAX_DEPTH = 200;

const condition = (sql: string): Operand => ({ sql: `(${sql})`, bare: sql, family: 'condition' });
const isNumeric = ({ family }: Operand): boolean => family === 'integer' || family === 'number';

/** Translates an expression of plain SQL as it reads it. Throws `Untranslatable` at anything else. */
export class ExpressionTranslator {
  private depth = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly scope: Scope,
    private readonly build: Operands,
    private readonly reading: Reading,
  ) {}

  expression(): Operand {
    if (this.depth++ > MAX_DEPTH) refuse('an expression nested so deeply');
    const result = this.logical('OR', () => this.logical('AND', () => this.negation()));
    this.depth--;
    return result;
  }

  private logical(operator: 'OR' | 'AND', read: () => Operand): Operand {
    const parts = [read()];
    const symbol = operator === 'OR' ? '||' : '&&';
    while (this.cursor.accept(operator) || (this.reading.pipesMeanOr && this.cursor.accept(symbol))) parts.push(read());
    return parts.length === 1
      ? parts[0]!
      : condition(parts.map((part) => this.build.condition(part)).join(` ${operator} `));
  }

  private negation(): Operand {
    let count = 0;
    while (this.cursor.accept('NOT')) count++;
    const operand = this.comparison();
    return count % 2 === 1 ? condition(`NOT ${this.build.condition(operand)}`) : operand;
  }

  private comparison(): Operand {
    const { cursor, build } = this;
    const left = this.sum();
    const operator = COMPARISONS[cursor.key];
    if (operator) {
      cursor.next();
      return this.compare(left, operator);
    }
    if (cursor.accept('IS')) return this.is(left);
    const isNegated = cursor.accept('NOT') || cursor.key.startsWith('!~');
    const test = cursor.acceptAny('IN', 'BETWEEN', 'LIKE', '~~', '!~~', 'REGEXP', 'RLIKE', '~', '!~');
    if (!test) return isNegated ? refuse(`NOT ${cursor.key}`) : left;
    let sql: string;
    if (test === 'IN') sql = this.membership(left);
    else if (test === 'BETWEEN') {
      const low = this.sum();
      this.expect('AND');
      const [value, from, to] = this.comparable([left, low, this.sum()]);
      sql = `(${value} BETWEEN ${from} AND ${to})`;
    } else if (/LIKE$|~~/.test(test) && test !== 'RLIKE') sql = translateLike(left, this.sum(), build, this.reading);
    else sql = build.call('matches', 'condition', build.text(left), this.sum().sql).sql;
    return isNegated ? condition(`NOT ${sql}`) : { sql, family: 'condition' };
  }

  /** A literal that is compared with a date is one, however the source writes dates. */
  private comparable(operands: Operand[]): string[] {
    const values = this.build.alike(operands);
    const isMoment = values.some(({ family }) => family === 'moment');
    return values.map(({ sql, literal }) => {
      const moment = isMoment && literal ? parseMoment(literal, this.reading.dates(this.cursor.session)) : undefined;
      if (!moment || /^\d{4}-\d\d-\d\d/.test(literal!)) return sql;
      return formatText(
        literal!.includes(':') ? formatMoment(moment) : formatDate(moment),
        this.build.writing.literals,
      );
    });
  }

  private compare(left: Operand, operator: string): Operand {
    const quantifier = this.cursor.acceptAny('ANY', 'ALL');
    const right = this.sum();
    if (!quantifier) return condition(this.comparable([left, right]).join(` ${operator} `));
    if (!right.elements || operator !== (quantifier === 'ANY' ? '=' : '<>')) refuse(quantifier);
    const [value, ...elements] = this.comparable([left, ...right.elements]);
    return condition(`${value} ${quantifier === 'ALL' ? 'NOT ' : ''}IN (${elements.join(', ')})`);
  }

  private is(left: Operand): Operand {
    const { cursor, build } = this;
    const isNegated = cursor.accept('NOT');
    if (cursor.accept('NULL')) return condition(`${build.value(left).sql} IS ${isNegated ? 'NOT ' : ''}NULL`);
    const truth = cursor.acceptAny('TRUE', 'FALSE') ?? refuse(`IS ${cursor.key}`);
    return condition(
      `CASE WHEN ${truth === 'FALSE' ? 'NOT ' : ''}${build.condition(left)} THEN 1 ELSE 0 END = ${isNegated ? 0 : 1}`,
    );
  }

  private membership(left: Operand): string {
    this.expect('(');
    if (this.cursor.key === 'SELECT') return `(${this.build.value(left).sql} IN ${this.subquery().sql})`;
    const [value, ...elements] = this.comparable([left, ...this.list(')')]);
    return `(${value} IN (${elements.join(', ')}))`;
  }

  private sum(): Operand {
    const { cursor, build, reading } = this;
    let left = this.product();
    while (cursor.key === '+' || cursor.key === '-' || (cursor.key === '||' && !reading.pipesMeanOr)) {
      const operator = cursor.next().key;
      const right = this.product();
      const joinsText = operator === '+' && reading.plusJoinsText && left.family === 'text' && right.family === 'text';
      left =
        operator === '||' || joinsText
          ? build.concatenate([left, right], reading.emptyIsNull ?? false)
          : this.arithmetic(left, operator, right);
    }
    return left;
  }

  private product(): Operand {
    let left = this.unary();
    while (['*', '/', '%', 'DIV', 'MOD'].includes(this.cursor.key))
      left = this.arithmetic(left, this.cursor.next().key, this.unary());
    return left;
  }

  private arithmetic(left: Operand, operator: string, right: Operand): Operand {
    const { build, reading } = this;
    const [a, b] = [build.number(left), build.number(right)];
    if (!isNumeric(a) || !isNumeric(b)) refuse('arithmetic on something that is no number');
    const areIntegers = a.family === 'integer' && b.family === 'integer';
    if (operator === 'DIV' || (operator === '/' && areIntegers && reading.integerDivision)) {
      return areIntegers ? build.call('divide', 'integer', a.sql, b.sql) : refuse('DIV of fractions');
    }
    // SQLite stores a whole decimal as an integer, so any division there could be one of integers.
    if (operator === '/')
      return { sql: `(${a.sql}${build.writing.can.integerDivision ? ' * 1.0' : ''} / ${b.sql})`, family: 'number' };
    return {
      sql: `(${a.sql} ${operator === 'MOD' ? '%' : operator} ${b.sql})`,
      family: areIntegers ? 'integer' : 'number',
    };
  }

  private unary(): Operand {
    const { cursor } = this;
    const sign = cursor.acceptAny('-', '+');
    let operand = this.primary();
    while (cursor.accept('::')) operand = this.cast(operand, this.type());
    if (cursor.accept('AT', 'TIME', 'ZONE'))
      operand = translateCall('TIMEZONE', [this.unary(), operand], this.build, this.reading);
    if (sign !== '-') return operand;
    if (!isNumeric(operand)) refuse('the negative of something that is no number');
    const isPlain = operand.literal !== undefined && !operand.sql.startsWith('-');
    return {
      sql: isPlain ? `-${operand.sql}` : `(- ${operand.sql})`,
      family: operand.family,
      literal: isPlain ? `-${operand.literal}` : undefined,
    };
  }

  private primary(): Operand {
    const { cursor, build } = this;
    const { literals } = build.writing;
    const { kind, key, text } = cursor.peek();
    if (kind === 'word' || kind === 'name') return this.named();
    cursor.next();
    if (kind === 'number') return { sql: text, literal: text, family: /^\d+$/.test(text) ? 'integer' : 'number' };
    if (kind === 'string') return { sql: formatText(text, literals), literal: text, family: 'text' };
    if (kind === 'hex') return { sql: literals.binary.join(text), family: 'binary' };
    if (key !== '(') return refuse(`"${text}"`);
    if (cursor.key === 'SELECT') return this.subquery();
    const inner = this.expression();
    this.expect(')');
    return inner;
  }

  /** Reads up to and with the closing parenthesis. */
  private subquery(): Operand {
    const { sql, family } = this.scope.subquery?.() ?? refuse('a subquery');
    this.expect(')');
    return { sql: `(${sql})`, family };
  }

  private named(): Operand {
    const { cursor, build, scope } = this;
    const { literals } = build.writing;
    if (cursor.accept('NULL')) return { sql: 'NULL', family: 'other' };
    const truth = cursor.acceptAny('FALSE', 'TRUE');
    if (truth) return { sql: literals.booleans[truth === 'TRUE' ? 1 : 0], family: 'boolean' };
    if (cursor.accept('CASE')) return this.caseExpression();
    if (cursor.accept('EXISTS', '(')) return condition(`EXISTS ${this.subquery().sql}`);
    if (cursor.accept('ARRAY', '[')) return { sql: '', family: 'other', elements: this.list(']') };
    if (/^(DATE|TIMESTAMP|_\w+)$/.test(cursor.key) && cursor.peek(1).kind === 'string') {
      cursor.next();
      return this.primary();
    }
    const name = cursor.qualifiedName()!;
    const last = name.at(-1)!;
    const word = last.text.toUpperCase();
    if (cursor.accept('(')) return this.call(word);
    const column = scope.column(name);
    if (column) return column;
    return !last.quoted && BARE_FUNCTIONS.test(word)
      ? translateCall(word, [], build, this.reading)
      : refuse(`the name ${last.text}`);
  }

  private call(name: string): Operand {
    const { cursor, build, reading } = this;
    if (name === 'CAST' || name === 'CONVERT') return this.conversion(name);
    if (name === 'COUNT' && cursor.accept('*', ')')) return this.plainCall({ sql: 'COUNT(*)', family: 'integer' });
    if (name === 'VALUES') {
      const value = this.scope.newValue?.(cursor.qualifiedName() ?? refuse('VALUES()'));
      this.expect(')');
      return value ?? refuse('VALUES()');
    }
    if (name === 'EXTRACT') {
      const unit = cursor.next().text.toUpperCase();
      this.expect('FROM');
      return translateCall(unit, this.list(')'), build, reading);
    }
    const isDistinct = /^(COUNT|SUM|AVG)$/.test(name) && cursor.accept('DISTINCT');
    const result = translateCall(name, this.list(')'), build, reading);
    return this.plainCall(isDistinct ? { ...result, sql: result.sql.replace('(', '(DISTINCT ') } : result);
  }

  private plainCall(result: Operand): Operand {
    const { cursor } = this;
    return cursor.at('OVER') || cursor.at('FILTER', '(') || cursor.at('WITHIN', 'GROUP')
      ? refuse('a window or a filter')
      : result;
  }

  private conversion(name: string): Operand {
    const { cursor, reading } = this;
    const first = name === 'CONVERT' && reading.convertsTypeFirst ? this.type() : undefined;
    if (first) this.expect(',');
    const operand = this.expression();
    let type = first;
    if (cursor.accept('USING')) type = { kind: 'text', name: cursor.next().text, written: '' };
    else if (!first && cursor.acceptAny('AS', ',')) type = this.type();
    if (cursor.accept('CHARSET') || cursor.accept('CHARACTER', 'SET')) cursor.next();
    this.expect(')');
    return this.cast(operand, type ?? refuse('a cast without a type'));
  }

  private type(): ColumnType {
    const type = readType(this.cursor, this.reading)?.type ?? refuse('a cast without a type');
    return /^(un)?signed/.test(type.name) ? { ...type, kind: 'integer' } : type;
  }

  /** pg_dump casts nearly everything, mostly to what it is already. */
  private cast(operand: Operand, type: ColumnType): Operand {
    const family = CAST_FAMILIES[type.kind];
    const { literal } = operand;
    if (operand.elements || operand.sql === 'NULL') return operand;
    if (literal !== undefined && (family === 'integer' || family === 'number') && /^-?\d+(\.\d+)?$/.test(literal))
      return { sql: literal, literal, family };
    if (literal !== undefined && operand.family === 'text' && family !== 'boolean') return operand;
    if (type.kind === 'date') return this.build.call('date', 'moment', operand.sql);
    if (family === operand.family && type.scale === undefined) return operand;
    if (family === 'number' && type.scale !== undefined)
      return this.build.call('round', 'number', this.build.number(operand).sql, String(type.scale));
    if (family === 'number' && operand.family === 'integer') return { sql: `(${operand.sql} * 1.0)`, family };
    // Dialects disagree on whether a fraction is cut off or rounded.
    if (family === 'integer' && operand.family === 'number') refuse('a cast of a fraction to an integer');
    if (family === operand.family) return operand;
    const target = family && family !== 'condition' ? this.build.writing.casts[family] : undefined;
    return target && family
      ? { sql: `CAST(${this.build.number(operand).sql} AS ${target})`, family }
      : refuse(`a cast to ${type.written}`);
  }

  private caseExpression(): Operand {
    const { cursor, build } = this;
    const subject = cursor.key === 'WHEN' ? undefined : this.expression();
    const branches: [string, Operand][] = [];
    while (cursor.accept('WHEN')) {
      const test = this.expression();
      this.expect('THEN');
      branches.push([
        subject ? this.comparable([subject, test]).join(' = ') : build.condition(test),
        this.expression(),
      ]);
    }
    const otherwise = cursor.accept('ELSE') ? this.expression() : undefined;
    this.expect('END');
    return caseOf(branches, otherwise, build);
  }

  private list(closer: string): Operand[] {
    const operands: Operand[] = [];
    if (this.cursor.accept(closer)) return operands;
    do operands.push(this.expression());
    while (this.cursor.acceptAny(',', 'SEPARATOR'));
    this.expect(closer);
    return operands;
  }

  private expect(key: string): void {
    if (!this.cursor.accept(key))
      refuse(this.cursor.done ? 'an unfinished expression' : `"${this.cursor.peek().text}"`);
  }
}
